"""Pictures of a fit's uncertainty: profiles, the joint region, draws and the shape sweep."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from spmlab.common.arrays import Array
from spmlab.common.display import per_year
from spmlab.common.errors import InputError, instance, quote
from spmlab.diagnostics.sweep import Sweep
from spmlab.fitting.joint_region import LEVELS, Region
from spmlab.fitting.profiles import RISE_95, Profile
from spmlab.model import Draws
from spmlab.plot.axes import axis_label, peak_panel, quantity_label
from spmlab.plot.machinery.figure import draw
from spmlab.plot.machinery.marks import Band, HLine, Line, Mark, Points, Surface, VLine
from spmlab.plot.machinery.panel import Panel, Range
from spmlab.risk import HockeyStick

HIGHEST_RISE = 5.0
WIDE = 8  # an axis that spans more than this ratio is logarithmic


def profile_panel(curve: Profile, level: float = 0.95, span: Range | None = None) -> Panel:
    """The rise in nll with the interval shaded. `span` is the x range, by default automatic."""
    threshold, least, most = curve.threshold(level), curve.values[0], curve.values[-1]
    top = max(HIGHEST_RISE, 1.3 * threshold)
    low, high = span or np.clip(curve.within(top), least, most)
    marks = [
        Band(np.clip(curve.interval(level), least, most), 0, top, role="limit", alpha=0.15),
        HLine(threshold, role="limit", label="threshold"),
        Line(
            curve.values, np.minimum(curve.rise, 1e3), role="biomass", label="profile", endless=True
        ),
        Points(curve.estimate, 0, role="data", label="estimate"),
    ]
    return Panel(
        marks,
        title="Profile likelihood",
        xlabel=axis_label(curve.name, curve.unit),
        ylabel="Rise in nll",
        xlim=(low, high),
        ylim=(0, top),
        xlog=high > WIDE * low,
    )


def binned(edges: Array, heights: Array, label: str) -> Band:
    """A histogram's bars, side by side."""
    steps = np.repeat(edges, 2)[1:-1], 0.0, np.repeat(heights, 2)
    return Band(*steps, role="biomass", alpha=0.5, label=label)


def histogram_marks(
    values: Array, span: Range, log: bool = False, *, scaled: bool = False
) -> list[Mark]:
    """Bars of the per cent of `values` in each of 40 bins across `span`.

    `scaled` makes the tallest 1, so that an explorer's axis can stand still.
    """
    edges = np.geomspace(*span, 41) if log else np.linspace(*span, 41)
    shares = 100 * np.histogram(values, edges)[0] / values.size
    return [binned(edges, shares / shares.max() if scaled else shares, "draws")]


def region_panel(joint: Region, rule: Callable[[Array], Array] | None = None) -> Panel:
    """Contours of the joint region of Bmsy and Fmsy, with a control rule from B/K to F."""
    fit = joint.fit
    rule = rule or HockeyStick(fit.fmsy, fit.curve.bmsy_over_K / 4, fit.curve.bmsy_over_K)
    right = 1.05 * max(joint.bmsy[-1], fit.biomass[-2])
    top = 1.1 * max(joint.fmsy[-1], fit.F[-1])
    biomass = np.linspace(0, right, 300)
    marks = [
        Line(biomass, rule(biomass / fit.K), role="fishing", label="control rule"),
        Points(fit.bmsy, fit.fmsy, role="data", marker="D", label="best (Bmsy, Fmsy)"),
        Points(fit.biomass[-2], fit.F[-1], role="catch", size=9, marker="s", label="last (B, F)"),
    ]
    levels = [100 * level for level in LEVELS]
    return Panel(
        marks,
        title="Joint confidence region (%)",
        xlabel=f"Biomass or Bmsy ({fit.stock.unit})",
        ylabel="F or Fmsy (per yr)",
        xlim=(0, right),
        ylim=(0, top),
        surface=Surface(joint.bmsy, joint.fmsy, 100 * joint.level, levels),
    )


def sweep_marks(peaks: Array, values: ArrayLike, flags: Sequence[object]) -> list[Mark]:
    """A line through the sound rows of a sweep, and open circles for the flagged ones."""
    flagged, y = np.array([bool(flag) for flag in flags]), np.array(values)
    return [
        Line(peaks, np.where(flagged, np.nan, y), role="biomass"),
        Points(peaks[~flagged], y[~flagged], role="biomass", size=5, label="fit"),
        Points(peaks[flagged], y[flagged], hollow=True, label="no biological meaning"),
    ]


def profile(curve: Profile, level: float = 0.95, *, ax: Axes | None = None) -> Figure:
    """Plot a likelihood profile, with its confidence interval shaded.

    The curve is the rise in the negative log-likelihood (nll) above its minimum. The interval holds
    the values at which the rise is below half the chi-squared quantile with one degree of freedom.

    Parameters
    ----------
    curve : Profile
        The result of `spm.profile`.
    level : float, default 0.95
        The confidence level, between 0 and 1.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel. Its x axis is logarithmic if it spans more than a factor of 8.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> spm.plot.profile(spm.profile(fit, "msy"))
    <Picture size ... with 1 Axes>
    """
    instance("curve", curve, Profile, 'spm.profile(fit, "msy")')
    return draw(profile_panel(curve, level), ax=ax, about=curve)


def region(
    joint: Region, rule: Callable[[Array], Array] | None = None, *, ax: Axes | None = None
) -> Figure:
    """Plot the joint confidence region of Bmsy and Fmsy, with a harvest control rule drawn on it.

    The contours are the 50%, 75%, 90%, 95% and 99% regions. A square marks the last year's F and
    the biomass at the start of that year.

    Parameters
    ----------
    joint : Region
        The result of `spm.region`.
    rule : callable, optional
        A function from an array of B/K to F per year, such as a `spm.HockeyStick`. The default
        fishes at Fmsy above Bmsy, and falls in a straight line to 0 at a quarter of Bmsy.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, of F or Fmsy per year against biomass or Bmsy.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> spm.plot.region(spm.region(fit), spm.HockeyStick(F=0.15))
    <Picture size ... with 1 Axes>
    """
    if rule is not None and not callable(rule):
        raise InputError(f"rule is {quote(rule)}. Give one such as spm.HockeyStick(F=0.2).")
    instance("joint", joint, Region, "spm.region(fit)")
    return draw(region_panel(joint, rule), ax=ax, about=joint)


def histogram(draws: Draws, name: str, level: float = 0.8, *, ax: Axes | None = None) -> Figure:
    """Plot the distribution of one quantity in a bootstrap or a posterior.

    The 40 bins leave out the lowest and the highest 0.2% of the draws. Dashed lines mark the
    percentile interval, with no bias correction.

    Parameters
    ----------
    draws : Draws
        A bootstrap or a posterior.
    name : str
        A quantity of the draws, such as "msy", "K", "r" or "b_over_bmsy".
    level : float, default 0.8
        The share of the draws between the dashed lines, between 0 and 1.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel. Its x axis is logarithmic if it spans more than a factor of 8.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 100, seed=1)
    >>> spm.plot.histogram(boot, "msy")
    <Picture size ... with 1 Axes>
    """
    draws = instance("draws", getattr(draws, "posterior", draws), Draws, "spm.bootstrap(fit)")
    values = draws[name].ravel()
    low, high = np.quantile(values, [0.002, 0.998]) * [0.999, 1.001]
    log = bool(low > 0 and high > WIDE * low)
    marks = histogram_marks(values, (low, high), log)
    marks += [VLine(end, label=f"middle {level:.0%}") for end in draws.interval(name, level)]
    xlabel = quantity_label(name, draws.unit)
    panel = Panel(marks, title=draws.method, xlabel=xlabel, ylabel="Draws (%)", xlog=log)
    return draw(panel, ax=ax, about=draws)


def sweep(result: Sweep) -> Figure:
    """Plot how a stock's assessment changes with the assumed Bmsy/K.

    The comparison follows Maunder and Starr (1995). Open circles are fits with no biological
    meaning. A shape whose rise in nll is above the dashed line is rejected at the 95% level.

    Parameters
    ----------
    result : Sweep
        The result of `spm.shape_sweep`.

    Returns
    -------
    Figure
        Four panels: the last B/K, the last B/Bmsy, MSY, and the rise in the negative
        log-likelihood above that of the best shape tried.

    Examples
    --------
    >>> spm.plot.sweep(spm.shape_sweep(spm.load("namibian_hake"), [0.3, 0.4, 0.5]))
    <Picture size ... with 4 Axes>
    """
    fits = instance("result", result, Sweep, "spm.shape_sweep(stock)").fits

    def panel(
        title: str, ylabel: str, values: list[float], *more: Mark, log: bool = False
    ) -> Panel:
        marks = [*more, *sweep_marks(result.bmsy_over_K, values, result.flags)]
        return peak_panel(marks, title, ylabel, xlim=(0, 1), ylog=log)

    best = min(fit.nll for fit in fits)
    return draw(
        panel("Depletion", "B / K", [fit.depletion for fit in fits]),
        panel("Status", "B / Bmsy", [fit.b_over_bmsy[-1] for fit in fits], HLine(1), log=True),
        panel("MSY", f"MSY ({per_year(fits[0].stock.unit)})", [fit.msy for fit in fits]),
        panel(
            "Profile likelihood",
            "Rise in nll",
            [fit.nll - best for fit in fits],
            HLine(RISE_95, role="limit"),
        ),
        about=result,
    )
