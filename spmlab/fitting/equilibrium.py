"""The equilibrium method, which the course keeps only to show how it misleads."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from spmlab.common.arrays import Array, frozen
from spmlab.common.display import Caution, Result, Table, counted, per_year
from spmlab.common.errors import InputError, quote
from spmlab.data.stock import Stock, as_stock
from spmlab.fitting.cautions import unused_survey
from spmlab.model.choices import NAMED_SHAPES, SCHAEFER, read_shape

FOX = NAMED_SHAPES["fox"]


@dataclass(frozen=True, repr=False, eq=False)
class EquilibriumFit(Result):
    """The regression of CPUE, or of its logarithm, on effort, as `equilibrium_fit` returns it.

    Attributes
    ----------
    effort : array
        The catch divided by the index, in each year that has an index value.
    cpue : array
        The index in those years.
    intercept, slope : float
        The coefficients of the line, which predicts the index, or ln(index) for Fox's model.
    unit : str
        The unit of the catch.
    warnings : tuple of Caution
        The stock's warnings, and one that the method misleads.
    n : float
        The shape: 2 for Schaefer's model and 1 for Fox's.

    Examples
    --------
    >>> line = spm.equilibrium_fit(spm.load("namibian_hake"))
    >>> line.slope < 0, line.warns("equilibrium")
    (True, True)
    """

    effort: Array
    cpue: Array
    intercept: float
    slope: float
    unit: str
    warnings: tuple[Caution, ...] = ()
    n: float = 2.0

    @property
    def effort_at_msy(self) -> float:
        """The effort that gives MSY, in catch per unit of index; infinite unless the line falls."""
        if self.slope >= 0:
            return math.inf
        return -1 / self.slope if self.n == FOX else -self.intercept / (2 * self.slope)

    @property
    def msy(self) -> float:
        """MSY in the unit of the catch per year; infinite unless the line falls."""
        if self.slope >= 0:
            return math.inf
        cpue_at_msy = math.exp(self.intercept - 1) if self.n == FOX else self.intercept / 2
        return cpue_at_msy * self.effort_at_msy

    def _table(self) -> Table:
        rows = [("MSY", self.msy, per_year(self.unit))]
        rows.append(("effort at MSY", self.effort_at_msy, "catch / index"))
        title = f"Equilibrium regression: {'Fox' if self.n == FOX else 'Schaefer'}"
        return Table(title, ("quantity", "value", "unit"), rows)


def equilibrium_fit(stock: Stock, shape: str | float = SCHAEFER) -> EquilibriumFit:
    """Regress the index on effort, as if the stock were always at equilibrium.

    The method overstates MSY for a falling stock, so use `fit` for any real purpose. With I the
    index and E = catch / I the effort, it is::

        Schaefer:    I    = a - b E,    MSY = a^2 / (4 b)       at E = a / (2 b)
        Fox (1970):  ln I = a - b E,    MSY = exp(a - 1) / b    at E = 1 / b

    Parameters
    ----------
    stock : Stock
        The catches, and one index with at least three values.
    shape : {"schaefer", "fox"}, default "schaefer"
        The production model. Its n, which is 2 or 1, is also accepted.

    Returns
    -------
    EquilibriumFit
        The line, and the MSY that it implies.

    Examples
    --------
    >>> hake = spm.load("namibian_hake")
    >>> round(spm.equilibrium_fit(hake).msy), round(spm.equilibrium_fit(hake, "fox").msy)
    (346, 379)
    """
    n = read_shape(shape)
    if n not in NAMED_SHAPES.values():
        raise InputError(
            f"shape is {quote(shape)}, which gives no straight line. Give 'schaefer' or 'fox'."
        )
    seen = np.isfinite(as_stock(stock).index)
    cpue = stock.index[seen]
    effort = stock.catch[seen] / cpue
    if len(cpue) < 3 or np.ptp(effort) <= 1e-9 * effort.max():
        raise InputError(
            f"{stock.name} has {len(cpue)} index values, at {counted(len(set(effort)), 'level')} "
            "of effort. A regression needs at least 3 values, and an effort that varies."
        )
    response = np.log(cpue) if n == FOX else cpue
    slope = float(np.cov(effort, response)[0, 1] / effort.var(ddof=1))
    intercept = float(response.mean() - slope * effort.mean())
    text = (
        "This method takes every year's catch to be sustainable, and so overstates MSY for a "
        "falling stock. Use spm.fit for any real purpose."
    )
    warnings = [*stock.warnings, Caution("equilibrium", text), *unused_survey(stock)]
    if slope >= 0:
        text = "The index does not fall as the effort rises, so the yield has no maximum."
        warnings.append(Caution("no_maximum", text))
    return EquilibriumFit(
        frozen(effort), frozen(cpue), intercept, slope, stock.unit, tuple(warnings), n
    )
