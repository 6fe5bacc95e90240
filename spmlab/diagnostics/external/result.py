"""ExternalFit: a production curve through an assessment's estimates, or the lack of one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spmlab.common.arrays import Array, unwrap
from spmlab.common.display import Caution, Result, Table, format_number
from spmlab.common.errors import non_negative
from spmlab.diagnostics.checks import LEVEL
from spmlab.diagnostics.external.forms import Curve
from spmlab.diagnostics.external.least_squares import MOST_PARTIAL, Squares
from spmlab.diagnostics.external.series import AnnualProduction
from spmlab.diagnostics.residuals import FEWEST, autocorrelation
from spmlab.fitting.machinery.options import RANGES
from spmlab.model import Production, quantities
from spmlab.model.curve import shape_name


class Solved(NamedTuple):
    """The problem behind a fit and its answer, in units of `scale`, the largest biomass."""

    squares: Squares
    form: Curve | None  # None if production does not even rise with biomass
    theta: Array  # (parameter, 1)
    scale: float


@dataclass(frozen=True, repr=False, eq=False)
class ExternalFit(Result):
    """Production fitted against another model's biomass, as `external_fit` returns it.

    Where Bmsy cannot be estimated the fit is the line P = r B. Then `curve` is None; `bmsy`, `msy`,
    `K` and `n` are NaN; and `fmsy` is r/2, as for a Schaefer curve of slope r at B = 0.
    Call the fit with a biomass to get the fitted production.

    Attributes
    ----------
    series : AnnualProduction
        The data that were fitted.
    curve : Production or None
        The fitted curve, if it has a peak.
    r : float
        The curve's r, or the slope of the line, per year.
    t, p : float
        The t statistic and one-sided p value that test the curve against the line. A dome has a
        negative t.
    ma, ma_t : array, shape (lag,)
        The moving-average coefficients, and their t statistics.
    errors : array, shape (year,)
        The residuals once the moving average is taken out, in the unit of production. A year that
        was not used has NaN.
    sigma : float
        The standard deviation of those errors at a weight of 1.
    nll : float
        The negative log-likelihood.
    solved
        For the package's own use: the least-squares problem and its answer.
    warnings : tuple of Caution
        The series' warnings, and the reasons to doubt this fit.

    Examples
    --------
    >>> biomass = [900, 780, 610, 450, 330, 260, 300, 380, 470]
    >>> catch = [160, 230, 260, 220, 150, 40, 10, 0]
    >>> series = spm.annual_production(biomass, catch)
    >>> fit = spm.external_fit(series)
    >>> fit.model, round(fit(500))
    ('Schaefer, independent errors', 99)
    """

    series: AnnualProduction
    curve: Production | None
    r: float
    t: float
    p: float
    ma: Array
    ma_t: Array
    errors: Array
    sigma: float
    nll: float
    solved: Solved = field(repr=False)
    warnings: tuple[Caution, ...] = ()

    @property
    def fmsy(self) -> float:
        """The fishing mortality that gives MSY, per year; NaN for a line that does not rise."""
        if self.curve:
            return self.curve.fmsy
        return self.r / 2 if self.r > 0 else math.nan

    @property
    def bmsy(self) -> float:
        """The biomass that gives MSY, in the unit of the series; NaN for a line."""
        return self.curve.bmsy if self.curve else math.nan

    @property
    def msy(self) -> float:
        """The maximum sustainable yield, in the unit of the series per year; NaN for a line."""
        return self.curve.msy if self.curve else math.nan

    @property
    def K(self) -> float:
        """The carrying capacity, in the unit of the series; NaN for a line."""
        return self.curve.K if self.curve else math.nan

    @property
    def n(self) -> float:
        """The shape of the curve; NaN for a line."""
        return self.curve.n if self.curve else math.nan

    @property
    def model(self) -> str:
        """A few words that name the curve and its errors."""
        errors = f"MA({len(self.ma)})" if len(self.ma) else "independent"
        return f"{shape_name(self.n) if self.curve else 'Linear'}, {errors} errors"

    def __call__(self, B: ArrayLike) -> Any:
        """The fitted production at these biomasses."""
        return self.curve(B) if self.curve else unwrap(self.r * non_negative("B", B))

    def _table(self) -> Table:
        names = ["fmsy", "bmsy", "msy", "r", "K"]
        if self.curve and self.n != 2:
            names.append("n")
        rows: list[tuple[Any, ...]] = []
        for name in names:
            value, unit = getattr(self, name), quantities.unit_of(name, self.series.unit)
            shown = ("cannot be estimated", "") if math.isnan(value) else (value, unit)
            rows.append((quantities.label(name), *shown))
        for lag, (value, t) in enumerate(zip(self.ma, self.ma_t, strict=True), 1):
            rows.append((f"moving average, lag {lag} (t = {t:.1f})", value, ""))
        year = self.series.year
        note = (
            f"{self.solved.squares.count} years in {year[0]}-{year[-1]}. "
            f"Test of curvature: t = {self.t:.2f}, one-sided p = {self.p:.2g}."
        )
        title = f"{self.series.name}: external fit, {self.model}"
        return Table(title, ("quantity", "value", "unit"), rows, note)


def cautions(fit: ExternalFit, asked_for_line: bool) -> Iterator[Caution]:
    """What may be wrong with an external fit, with what to try."""
    squares, theta = fit.solved.squares, fit.solved.theta
    test = f"t = {fit.t:.2f}, p = {fit.p:.2g}"
    if math.isnan(fit.fmsy):
        text = (
            "Production is negative on the whole, so no reference point can be estimated. "
            "Check that the catch is complete and in the same unit as the biomass."
        )
        yield Caution("no_production", text)
    elif fit.curve:
        yield from _curve_cautions(fit, test)
    elif fit.p >= LEVEL or not asked_for_line:
        text = (
            f"Bmsy cannot be estimated: production shows no clear peak ({test}). Fmsy is half "
            "the slope of a straight line, which density dependence makes too low."
        )
        yield Caution("no_bmsy", text)
    else:
        text = f"The curvature is significant ({test}), so a line puts Fmsy too low. Fit a curve."
        yield Caution("curved", text)
    if (np.abs(theta[squares.terms :]) > MOST_PARTIAL - 1e-4).any():
        text = "The moving average is on its bound, so its tests are unreliable. Try a lower ma."
        yield Caution("bound", text)
    lagged = autocorrelation(fit.errors * np.sqrt(squares.weight), 4)
    if squares.count >= FEWEST and lagged.p < LEVEL and fit.sigma > 1e-6 * fit.solved.scale:
        remedy = "Look for a change in productivity." if len(fit.ma) else "Try ma='best'."
        text = f"The errors are autocorrelated (p = {lagged.p:.2g}), so intervals mislead. {remedy}"
        yield Caution("autocorrelation", text)


def _curve_cautions(fit: ExternalFit, test: str) -> Iterator[Caution]:
    if fit.p >= LEVEL:
        text = f"The curve fits no better than a line ({test}), so Bmsy and MSY are unreliable."
        yield Caution("weak_bend", text)
    seen = fit.series.biomass[np.isfinite(fit.errors)]
    if not seen.min() <= fit.bmsy <= seen.max():
        text = (
            f"Bmsy lies outside the biomasses seen, {format_number(seen.min())} to "
            f"{format_number(seen.max())} {fit.series.unit}. It rests on the assumed shape."
        )
        yield Caution("extrapolation", text)
    estimated = fit.solved.form is not None and "n" in fit.solved.form.names
    if estimated and np.isclose(fit.n, RANGES["n"], rtol=1e-3).any():
        text = f"n is on its bound, {fit.n:.3g}, so these data do not show the shape. Assume one."
        yield Caution("bound", text)
