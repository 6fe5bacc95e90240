"""Pictures of a fit or a posterior: the index, the residuals, the stock's status and its path."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from spmlab.bayes.posterior import Posterior
from spmlab.common.arrays import Array, Integers, Mask
from spmlab.common.chances import percent
from spmlab.common.display import per_year
from spmlab.common.errors import generator
from spmlab.data.stock import Stock, all_years, as_stock
from spmlab.diagnostics.checks import by_length, fit_or_posterior, indices_of
from spmlab.diagnostics.one_step import observed_indices, one_step_residuals, thinned
from spmlab.fitting.result import Fit, as_fit
from spmlab.model.draws import Draws, as_draws
from spmlab.plot.axes import series_panel
from spmlab.plot.curves import curve_line, peak_marks, production_panel
from spmlab.plot.decisions import cell_percent
from spmlab.plot.machinery.contours import outlines
from spmlab.plot.machinery.figure import draw
from spmlab.plot.machinery.marks import (
    Band,
    HLine,
    Line,
    Mark,
    Note,
    Points,
    VLine,
    bars,
    evenly_spaced,
    uprights,
)
from spmlab.plot.machinery.panel import Panel
from spmlab.plot.machinery.style import Role

_ROLES: tuple[Role, ...] = ("data", "limit", "fishing", "production", "comparison")
MOST_NAMED = 8  # indices that a legend has room for
MOST_DRAWS = 4000  # enough for the edges of a band
FEWEST_FOR_REGIONS = 500
# The role and the axis label of each measure of status.
STATUS_LOOKS: dict[str, tuple[Role, str]] = {
    "b_over_bmsy": ("biomass", "B / Bmsy"),
    "f_over_fmsy": ("fishing", "F / Fmsy"),
}


def index_points(stock: Stock, series: dict[str, Array], lone_label: str) -> list[Mark]:
    """One kind of marker for each index."""
    looks = zip(itertools.cycle(_ROLES), itertools.cycle("os^Dv<"))
    names = [name[:24] for name in series][:MOST_NAMED] if len(series) > 1 else [lone_label]
    labels = itertools.chain(names, itertools.repeat(""))
    year = all_years(stock)[0]
    return [
        Points(year[: len(values)], values, role=role, marker=marker, size=5, label=label)
        for values, (role, marker), label in zip(series.values(), looks, labels, strict=False)
    ]


def whole_ticks(values: Integers, most: int) -> dict[float, str]:
    """At most `most` evenly spaced ticks on whole numbers, from the first value to the last."""
    every = np.arange(values[0], values[-1] + 1)
    return {value: str(value) for value in every[:: len(every) // most + 1]}


def index_label(stock: Stock) -> str:
    """The label of an axis of the stock's index, with its unit if it has one."""
    return f"Index ({stock.index_unit})" if stock.index_unit else "Index"


def fit_panel(model: Fit | Posterior) -> Panel:
    """Observed and fitted index. Several indices are put on one scale by dividing each by its q."""
    stock = model.stock
    if isinstance(model, Posterior):
        return index_panel(model, *stock.indices) if len(stock.indices) == 1 else _pooled(model)
    if len(stock.indices) == 1:
        (predicted,) = model.predicted.values()
        marks: list[Mark] = [Line(stock.year, predicted, role="biomass", label="model")]
        marks += index_points(stock, dict(stock.indices), "observed")
        return series_panel(marks, "Fit to the index", index_label(stock))
    fitted = np.array([values / model.q[name] for name, values in model.predicted.items()])
    scaled = {name: stock.indices[name] / q for name, q in model.q.items()}
    marks = [Line(stock.year, fitted, role="biomass", label="model")]
    marks += index_points(stock, scaled, "observed")
    return series_panel(marks, "Fit to the indices", f"Index / q ({stock.unit})")


def index_panel(post: Posterior, name: str) -> Panel:
    """One index, over the posterior of its expected value and of a new observation."""
    year, _, indices, _ = all_years(post.stock)
    seen = np.isfinite(indices[name])
    year, values = year[seen], indices[name][seen]
    index = observed_indices(thinned(post, MOST_DRAWS))[name]
    columns = np.flatnonzero(seen)
    expected = values / np.exp(index.error[:, columns])
    errors = np.sqrt(index.variance[:, columns]) * generator(0).standard_normal(expected.shape)
    low, high = np.percentile(expected * np.exp(errors), [2.5, 97.5], axis=0)
    marks = [
        Band(year, low, high, role="biomass", alpha=0.12, label="95% predictive"),
        *_credible(year, expected),
        Points(year, values, role="data", size=5, label="observed"),
    ]
    title = name[:24] if len(indices) > 1 else "Fit to the index"
    return series_panel(marks, title, index_label(post.stock), xticks=whole_ticks(year, 4))


def _pooled(post: Posterior) -> Panel:
    """All the indices of a posterior, each over the mean of its median prediction."""
    stock, post = post.stock, thinned(post, MOST_DRAWS)
    means = {name: np.median(post.predicted(name), axis=0).mean() for name in indices_of(stock)}
    scaled = {name: values / means[name] for name, values in all_years(stock)[2].items()}
    longest = by_length(stock)[0]
    marks = _credible(stock.year, post.predicted(longest) / means[longest])
    marks += index_points(stock, scaled, "observed")
    return series_panel(marks, "Fit to the indices", "Index / its mean prediction")


def _credible(year: Integers, values: Array) -> list[Mark]:
    """The median and the 95% credible interval of `values`, shaped (draw, year)."""
    low, median, high = np.percentile(values, [2.5, 50, 97.5], axis=0)
    return [
        Band(year, low, high, role="biomass", alpha=0.28, label="95% credible"),
        Line(year, median, role="biomass", label="median"),
    ]


def residual_panel(model: Fit | Posterior) -> Panel:
    """Each index's residuals by year, as stems from 0. A posterior's are one step ahead."""
    marks: list[Mark] = [HLine(0, style="-")]
    axes: dict[str, Any] = {"ylim": (None, None)}
    if isinstance(model, Posterior):
        indices_of(model.stock)
        year, series = one_step_residuals(model)
        title, ylabel = "One step ahead", "Standardised residual"
        marks += [HLine(-1.96, style=":"), HLine(1.96, style=":")]
        seen = year[np.isfinite(list(series.values())).any(axis=0)]
        axes |= {"xlim": (seen[0] - 1, seen[-1] + 1), "xticks": whole_ticks(seen, 4)}
    else:
        year, series = model.stock.year, dict(model.residuals)
        title, ylabel = "Residuals", model.posed.problem.error.residual_label
    for values in series.values():
        foot = np.where(np.isnan(values), np.nan, 0)  # a missing value has no stem
        marks.append(Line(*uprights(year, foot, values), width=1))
    marks += index_points(model.stock, series, "")
    return series_panel(marks, title, ylabel, **axes)


def central_series(draws: Draws, name: str) -> Array:
    """A quantity in each year: the best fit's value if the draws have one, or else their median."""
    return np.median((draws.estimate or draws).by_year(name), axis=0)


def interval_marks(
    draws: Draws, name: str, year: ArrayLike, role: Role, level: float
) -> list[Mark]:
    """The band of a quantity by year, bias-corrected for a bootstrap. A single draw has none."""
    if len(draws) == 1:
        return []
    low, high = draws.band(name, level, bias_corrected=draws.estimate is not None)
    return [Band(year, low, high, role=role, label=f"{level:.0%} interval")]


def status_panel(draws: Draws, name: str, level: float = 0.8, top: float | None = None) -> Panel:
    """The "b_over_bmsy" or "f_over_fmsy" of each year, with its band."""
    role, ylabel = STATUS_LOOKS[name]
    centre = central_series(draws, name)
    year = draws.year[0] + np.arange(len(centre))
    label = "estimate" if len(draws.estimate or draws) == 1 else "median"
    band = interval_marks(draws, name, year, role, level)
    marks = [HLine(1.0), *band, Line(year, centre, role=role, label=label)]
    return series_panel(marks, "Stock" if role == "biomass" else "Fishing", ylabel, ylim=(0, top))


def kobe_panel(draws: Draws) -> Panel:
    """Each year's fishing against the biomass at its start, with the last year's uncertainty."""
    B, F = central_series(draws, "b_over_bmsy"), central_series(draws, "f_over_fmsy")
    last_B, last_F = draws.by_year("b_over_bmsy")[:, -2], draws.by_year("f_over_fmsy")[:, -1]
    # A bootstrap can have a few wild draws, so the cloud may widen the view only so far.
    right = max(2.0, 1.1 * B.max(), min(1.15 * np.quantile(last_B, 0.99), 2 * B.max()))
    top = max(2.0, 1.15 * F.max(), min(1.15 * np.quantile(last_F, 0.99), 2 * F.max()))
    B = B[:-1]  # the biomass after the last catch has no F to go with it
    far = 10 * max(right, top)  # so that the colours still fill axes that another plot has widened
    marks: list[Mark] = [
        Band([0, 1], 1, far, role="catch", alpha=0.16, endless=True),
        Band([1, far], 0, 1, role="production", alpha=0.16, endless=True),
        Band([0, 1, 1, far], [0, 0, 1, 1], [1, 1, far, far], role="limit", alpha=0.1, endless=True),
    ]
    first, last, title = draws.year[0], draws.year[-1], "Kobe plot"
    if len(draws) > 1:
        some = evenly_spaced(len(draws), min(len(draws), 1000))
        cloud, label = (last_B[some], last_F[some]), f"draws for {last}"
        marks.append(Points(*cloud, role="biomass", size=3, alpha=0.25, label=label, endless=True))
        marks += _regions(last_B, last_F)
        title += f": probabilities for {last}"
    marks += [
        Line(B, F, role="data", width=1.2),
        Points(B, F, role="data", size=3),
        Points(B[0], F[0], role="data", size=9, hollow=True, label=str(first)),
        Points(B[-1], F[-1], role="data", size=9, marker="s", label=str(last)),
        *_quadrant_notes(last_B < 1, last_F > 1, right, top),
    ]
    return Panel(
        marks,
        title=title,
        xlabel="B / Bmsy at the start of the year",
        ylabel="F / Fmsy in the year",
        xlim=(0, right),
        ylim=(0, top),
    )


def _quadrant_notes(overfished: Mask, overfishing: Mask, right: float, top: float) -> list[Mark]:
    """Each quadrant's name, with its share of the draws if there are several."""

    def note(name: str, inside: Mask, x: float, y: float) -> Note:
        text = f"{name}: {cell_percent(percent(inside.mean()))}" if len(inside) > 1 else name
        return Note(x, y, text, role="data", align="right" if x else "left", below=y > 0)

    # A cloud slopes down to the right, so it seldom reaches the top right of "neither".
    return [
        note("overfished and\noverfishing", overfished & overfishing, 0, top),
        note("overfishing", ~overfished & overfishing, right, top),
        note("overfished", overfished & ~overfishing, 0, 0),
        note("neither", ~overfished & ~overfishing, right, 1),
    ]


def _regions(B: Array, F: Array) -> list[Mark]:
    """The outlines of the densest 50%, 80% and 95% of the draws, on a logarithmic scale."""
    from scipy.ndimage import gaussian_filter

    if len(B) < FEWEST_FOR_REGIONS or not (B * F).all():
        return []
    logs = np.log([B, F])
    # The grid follows the cloud's own axes, or smoothing would widen a thin, slanting cloud.
    variances, axes = np.linalg.eigh(np.cov(logs))
    if variances[0] < 1e-8:
        return []
    centre, to_logs = logs.mean(axis=1, keepdims=True), axes * np.sqrt(variances)
    z, edges = np.linalg.solve(to_logs, logs - centre), np.linspace(-6, 6, 121)
    density = gaussian_filter(np.histogram2d(z[0], z[1], [edges, edges])[0], 3)
    cell = np.digitize(z, edges[1:-1])
    levels = np.quantile(density[cell[0], cell[1]], [0.5, 0.2, 0.05])
    middles = (edges[1:] + edges[:-1]) / 2
    rings = outlines(middles, middles, density.T, levels)
    paths = [np.exp(centre + to_logs @ ring.T) for _, ring in rings]
    label = "50%, 80%, 95%"
    return [Line(B, F, role="biomass", width=1, label=label, endless=True) for B, F in paths]


def path_panel(fit: Fit) -> Panel:
    """Each year's catch against the biomass at its start, over the production curve."""
    biomass, catch, year = fit.biomass[:-1], fit.stock.catch, fit.stock.year
    marks = [
        VLine(fit.K, style=":"),
        curve_line(fit.curve),
        *peak_marks(fit.curve),
        Line(biomass, catch, role="catch", width=1.2, label="catch, year by year"),
        Points(biomass, catch, role="catch", size=4),
        Points(biomass[0], catch[0], role="catch", size=9, hollow=True, label=str(year[0])),
        Points(biomass[-1], catch[-1], role="catch", size=9, marker="s", label=str(year[-1])),
    ]
    return production_panel(marks, fit.stock.unit, title="Production and catch")


def data(stock: Stock) -> Figure:
    """Plot a stock's catch and its index of abundance by year.

    Several indices are each divided by their own mean, so that they share an axis.

    Parameters
    ----------
    stock : Stock
        The data, from `spm.load` or `spm.read`.

    Returns
    -------
    Figure
        Two panels: the catch in the stock's unit per year, and the index if there is one.

    Examples
    --------
    >>> spm.plot.data(spm.load("namibian_hake"))
    <Picture size ... with 2 Axes>
    """
    series, ylabel = all_years(as_stock(stock))[2], index_label(stock)
    if len(series) > 1:
        series, ylabel = {k: v / np.nanmean(v) for k, v in series.items()}, "Index / its mean"
    catch = [bars(stock.year, stock.catch, role="catch")]
    panels = [series_panel(catch, "Catch", f"Catch ({per_year(stock.unit)})")]
    if series:
        panels.append(series_panel(index_points(stock, series, ""), "Index", ylabel))
    return draw(*panels, about=stock)


def fit(fit: Fit | Posterior, *, ax: Axes | None = None) -> Figure:
    """Plot the observed index and the index that the model predicts.

    For a fit, several indices are each divided by their catchability q, which puts them all in the
    stock's unit of biomass.

    For a posterior, the line is the median. The credible band is for the index without its
    observation error, and the predictive band should hold about 95% of the observations.

    Parameters
    ----------
    fit : Fit, Posterior or Assessment
        The result of `spm.fit`, `spm.sample` or `spm.assess`.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, with points for the observations and a line for the model. A posterior has
        a panel for each index and one of its one-step-ahead residuals; on `ax` it has all its
        indices together.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> spm.plot.fit(fit)
    <Picture size ... with 1 Axes>
    """
    model = fit_or_posterior(fit)
    if isinstance(model, Fit) or ax is not None:
        return draw(fit_panel(model), ax=ax, about=fit)
    panels = [index_panel(model, name) for name in model.stock.indices]
    return draw(*panels, residual_panel(model), about=fit)


def residuals(fit: Fit | Posterior, *, ax: Axes | None = None) -> Figure:
    """Plot the residuals of a fit or a posterior by year.

    A residual is ln(observed / fitted) under lognormal errors, and observed − fitted under normal
    errors. A long run of one sign suggests that the model misses something.

    A posterior's residuals are one step ahead, as `spm.residual_tests` describes. About 95% of
    them should lie between the dotted lines.

    Parameters
    ----------
    fit : Fit, Posterior or Assessment
        The result of `spm.fit`, `spm.sample` or `spm.assess`.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, with a different marker for each index.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> spm.plot.residuals(fit)
    <Picture size ... with 1 Axes>
    """
    return draw(residual_panel(fit_or_posterior(fit)), ax=ax, about=fit)


def stock_path(fit: Fit, *, ax: Axes | None = None) -> Figure:
    """Plot each year's catch against its biomass, over the fitted production curve.

    With annual dynamics, the stock falls in a year whose catch is above the curve, and grows in one
    whose catch is below it. The biomass is that at the start of the year.

    Parameters
    ----------
    fit : Fit
        The result of `spm.fit`.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, with the first and last years marked and a dotted line at K.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> spm.plot.stock_path(fit)
    <Picture size ... with 1 Axes>
    """
    return draw(path_panel(as_fit(fit)), ax=ax, about=fit)


def status(source: Fit | Draws, level: float = 0.8) -> Figure:
    """Plot B/Bmsy and F/Fmsy by year, with intervals where there are draws.

    The line is the best fit, or for a posterior the median. The intervals of a bootstrap are
    bias-corrected.

    Parameters
    ----------
    source : Fit or Draws
        A fit, a bootstrap or a posterior.
    level : float, default 0.8
        The confidence or credible level of each year's interval, between 0 and 1.

    Returns
    -------
    Figure
        Two panels. B/Bmsy is at the start of each year and after the last catch.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 100, seed=1)
    >>> spm.plot.status(boot)
    <Picture size ... with 2 Axes>
    """
    draws = as_draws("source", source)
    return draw(*(status_panel(draws, name, level) for name in STATUS_LOOKS), about=draws)


def kobe(source: Fit | Draws, *, ax: Axes | None = None) -> Figure:
    """Plot F/Fmsy against B/Bmsy through the years: the Kobe plot.

    Each year's F is paired with the biomass at the start of that year. The path is that of the best
    fit, or for a posterior the median. The stock is overfished to the left of 1, and overfishing is
    occurring above 1.

    Draws add a cloud for the last year with a catch, and each quadrant's share of it. With 500
    draws or more, lines enclose the densest 50%, 80% and 95%. The cloud's biomass is that before
    the last catch, so its shares differ from `draws.overfished()`, which is for a year later.

    Parameters
    ----------
    source : Fit or Draws
        A fit, a bootstrap or a posterior.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, with the first and last years marked.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 100, seed=1)
    >>> spm.plot.kobe(boot)
    <Picture size ... with 1 Axes>
    """
    return draw(kobe_panel(as_draws("source", source)), ax=ax, about=source)
