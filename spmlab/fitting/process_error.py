"""The process-error regressions of Walters and Hilborn (1976) and of Schnute (1977)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from spmlab.common.arrays import Array
from spmlab.common.display import Caution, Result, Table, counted, listing, per_year
from spmlab.common.errors import InputError, one_of
from spmlab.data.stock import Stock, as_stock
from spmlab.fitting.cautions import unused_survey

METHODS = {"walters_hilborn": "Walters and Hilborn", "schnute": "Schnute"}
COEFFICIENTS = ("r", "r/(qK)", "q")


@dataclass(frozen=True, repr=False, eq=False)
class ProcessErrorFit(Result):
    """Schaefer's parameters from a regression, as `process_error_fit` returns them.

    Attributes
    ----------
    method : str
        "walters_hilborn" or "schnute".
    r, K, q : float
        The estimates as the regression gives them, even if they are negative.
    unit : str
        The unit of the catch.
    warnings : tuple of Caution
        The stock's warnings, one that the method is unreliable, and any about the estimates.

    Examples
    --------
    >>> sole = spm.process_error_fit(spm.load("lemon_sole"))
    >>> sole.warns("impossible"), sole.msy
    (True, nan)
    """

    method: str
    r: float
    K: float
    q: float
    unit: str
    warnings: tuple[Caution, ...] = ()

    @property
    def msy(self) -> float:
        """MSY = rK/4, in the unit of the catch per year; NaN unless r, K and q are all positive."""
        return math.nan if self.warns("impossible") else self.r * self.K / 4

    @property
    def effort_at_msy(self) -> float:
        """The effort r/(2q), in catch per unit of index; NaN unless r, K and q are all positive."""
        return math.nan if self.warns("impossible") else self.r / (2 * self.q)

    def _table(self) -> Table:
        rows = [
            ("MSY", self.msy, per_year(self.unit)),
            ("effort at MSY", self.effort_at_msy, "catch / index"),
            ("r", self.r, "per yr"),
            ("K", self.K, self.unit),
            ("q", self.q, f"index per {self.unit}"),
        ]
        title = f"Process-error regression: {METHODS[self.method]}"
        return Table(title, ("quantity", "value", "unit"), rows)


def process_error_fit(stock: Stock, method: str = "walters_hilborn") -> ProcessErrorFit:
    """Estimate Schaefer's model by regressing the index's growth on the index and the effort.

    These methods take the index to be exact, so use `fit` or `assess` for any real purpose. With I
    the index, E = catch / I the effort, and mean() the average of years t and t + 1, they are::

        Walters and Hilborn (1976):  I[t+1] / I[t] - 1 = r - r/(qK) I[t]    - q E[t]
        Schnute (1977):              ln(I[t+1] / I[t]) = r - r/(qK) mean(I) - q mean(E)

    The first assumes annual steps and an index at the start of the year. The second assumes
    continuous dynamics and an index that is the year's mean.

    Parameters
    ----------
    stock : Stock
        The catches, and one index with values in at least four pairs of consecutive years.
    method : {"walters_hilborn", "schnute"}, default "walters_hilborn"
        Which regression to use.

    Returns
    -------
    ProcessErrorFit
        The estimates of r, K and q, and the MSY and the effort at MSY that they imply.

    Examples
    --------
    >>> hake = spm.load("namibian_hake")
    >>> round(spm.process_error_fit(hake).msy), round(spm.process_error_fit(hake, "schnute").msy)
    (291, 265)
    """
    method = one_of("method", method, METHODS)
    index = as_stock(stock).index
    effort, ratio = stock.catch / index, index[1:] / index[:-1]
    if method == "schnute":
        growth = np.log(ratio)
        index, effort = (index[:-1] + index[1:]) / 2, (effort[:-1] + effort[1:]) / 2
    else:
        growth, index, effort = ratio - 1, index[:-1], effort[:-1]
    paired = np.isfinite(growth)
    design = np.column_stack([np.ones(len(growth)), -index, -effort])[paired]
    # Columns of like size make the test of rank independent of the units.
    scale = np.abs(design).max(axis=0, initial=np.finfo(float).tiny)
    if len(design) < 4 or np.linalg.matrix_rank(design / scale, tol=1e-9) < 3:
        raise InputError(
            f"{stock.name} has index values in {counted(len(design), 'pair')} of consecutive "
            "years. The regression needs at least 4, and an index and an effort that vary "
            "independently."
        )
    coefficients, half_widths = _least_squares(design / scale, growth[paired])
    r, crowding, q = map(float, coefficients / scale)
    K = r / (q * crowding) if q * crowding else math.nan
    warnings = (*stock.warnings, *_cautions(coefficients, half_widths), *unused_survey(stock))
    return ProcessErrorFit(method, r, K, q, stock.unit, warnings)


def _least_squares(design: Array, response: Array) -> tuple[Array, Array]:
    """The coefficients, and the half-widths of their 95% intervals."""
    inverse = np.linalg.pinv(design)
    coefficients, freedom = inverse @ response, len(response) - design.shape[1]
    variance = np.sum((response - design @ coefficients) ** 2) / freedom
    errors = np.sqrt(variance * np.sum(inverse**2, axis=1))
    return coefficients, stdtrit(freedom, 0.975) * errors


def _cautions(coefficients: Array, half_widths: Array) -> list[Caution]:
    text = (
        "This method takes the index to be exact, so observation error biases it. Use spm.fit or "
        "spm.assess for any real purpose."
    )
    cautions = [Caution("exact_index", text)]
    names = np.array(COEFFICIENTS)
    if negative := names[coefficients <= 0].tolist():
        text = (
            f"The regression gives zero or less for {listing(negative)}. No stock has such "
            "parameters, so there is no MSY. Do not change the signs to obtain one."
        )
        cautions.append(Caution("impossible", text))
    elif vague := names[coefficients <= half_widths].tolist():
        text = f"The 95% interval includes zero for {listing(vague)}, so MSY is poorly determined."
        cautions.append(Caution("imprecise", text))
    return cautions
