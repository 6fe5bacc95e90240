"""Pictures of a Bayesian state-space model: its priors, its chains and its predictions."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spmlab.bayes.posterior import Posterior, StateSpaceDraws
from spmlab.common.arrays import Array
from spmlab.common.errors import InputError, instance
from spmlab.diagnostics.checks import indices_of
from spmlab.model import Draws
from spmlab.plot.axes import quantity_label, series_panel
from spmlab.plot.fits import index_label
from spmlab.plot.intervals import binned
from spmlab.plot.machinery.figure import draw
from spmlab.plot.machinery.marks import Band, HLine, Line, Mark, Points, evenly_spaced
from spmlab.plot.machinery.panel import Panel, Range, WantedRange
from spmlab.plot.machinery.style import Role
from spmlab.plot.projections import fan_marks

BINS = 32
MOST_PANELS = 12
_CHAIN_ROLES: tuple[Role, ...] = ("biomass", "limit", "production", "fishing")


def band_marks(year: Array, values: Array, role: Role = "biomass") -> list[Mark]:
    """The median and the middle 50% and 95% of `values`, shaped (draw, year)."""
    return fan_marks(year, values, role, 95, "")


def density_panel(
    post: StateSpaceDraws, name: str, span: Range | None = None, extra: Sequence[Mark] = ()
) -> Panel:
    """One quantity's draws over a logarithmic axis, under its prior where it has a proper one."""
    values, prior = post[name].ravel(), post.estimated.get(name)
    low, high = np.quantile(values, [0.001, 0.999]) * [0.999, 1.001]
    edges = np.geomspace(low, high, BINS + 1)
    heights = np.histogram(values, edges)[0] / (values.size * np.log(edges[1] / edges[0]))
    marks: list[Mark] = [binned(edges, heights, "posterior")]
    if prior and prior.proper:
        # A vague prior would squeeze the posterior to a line, so it may widen the view only so far.
        least, most = prior.quantile([0.01, 0.99])
        span = span or (np.clip(least, low / 5, low), np.clip(most, high, 5 * high))
        x = np.geomspace(*span, 300)
        marks.append(Line(x, prior.density_of_log(x), role="data", width=1.6, label="prior"))
    return Panel(
        [*marks, *extra],
        xlabel=quantity_label(name, post.unit),
        ylabel="Density",
        xlim=span or (low, high),
        xlog=True,
    )


def biomass_panel(draws: Draws, extra: Sequence[Mark] = (), ylim: WantedRange = (0, None)) -> Panel:
    """The median biomass by year, within the middle 50% and 95% of the draws."""
    biomass = draws.by_year("biomass")
    marks = band_marks(draws.year[0] + np.arange(float(biomass.shape[1])), biomass)
    ylabel = f"Biomass ({draws.unit})"
    return series_panel([*marks, *extra], "Biomass", ylabel, ylim=ylim)


def predictive_panel(draws: StateSpaceDraws, index: str) -> Panel:
    """One observed index, over the bands of its simulated copies."""
    stock = draws.stock
    observed = stock.indices[index]
    first, last = np.flatnonzero(np.isfinite(observed))[[0, -1]]
    year, copies = stock.year[first : last + 1], draws.replicate(index, seed=0)[:, first : last + 1]
    marks = band_marks(year.astype(float), copies)
    marks.append(Points(stock.year, observed, role="data", size=5, label="observed"))
    title = index[:24] if len(stock.indices) > 1 else f"{draws.method} predictive"
    return series_panel(marks, title, index_label(stock))


def process_error_panel(post: Posterior) -> Panel:
    """Each year's process error: its median, within the middle 50% and 95% of the draws."""
    errors = post.by_year("process_error")
    marks = [HLine(0), *band_marks(post.year.astype(float), errors, "production")]
    return series_panel(marks, "Process errors", "ln(biomass / expected)", ylim=(None, None))


def prior_posterior(post: Posterior, *names: str) -> Figure:
    """Plot the posterior distribution of each quantity, with its prior.

    Each x axis is logarithmic, and the heights are densities of the quantity's logarithm. A prior
    is drawn only for an estimated parameter whose prior is proper.

    Parameters
    ----------
    post : Posterior
        The result of `spm.sample`.
    *names : str
        Up to 12 quantities, such as "r" or "msy". By default they are the estimated parameters
        other than the catchabilities.

    Returns
    -------
    Figure
        One panel for each quantity.

    Examples
    --------
    >>> short_run = {"chains": 4, "warmup": 50, "draws": 30, "extend": 0}  # only to be quick
    >>> post = spm.sample(spm.load("namibian_hake"), seed=1, progress=False, **short_run)
    >>> spm.plot.prior_posterior(post, "r", "K")
    <Picture size ... with 2 Axes>
    """
    post = _checked(post)
    usual = [name for name in post.estimated if not name.startswith("q")]
    return draw(*(density_panel(post, name) for name in _names(post, names, usual)), about=post)


def traces(post: Posterior, *names: str) -> Figure:
    """Plot four Markov chains draw by draw, over the range of all the chains.

    Chains that have converged overlap and show no trend. The chains with the lowest and the highest
    means are always among the four.

    Parameters
    ----------
    post : Posterior
        The result of `spm.sample`.
    *names : str
        Up to 12 quantities. By default they are "r", "K" and "process_sd", less any that is
        fixed.

    Returns
    -------
    Figure
        One panel for each quantity, with R-hat as its title where that has been computed.

    Examples
    --------
    >>> short_run = {"chains": 4, "warmup": 50, "draws": 30, "extend": 0}  # only to be quick
    >>> post = spm.sample(spm.load("namibian_hake"), seed=1, progress=False, **short_run)
    >>> spm.plot.traces(post, "K")
    <Picture size ... with 1 Axes>
    """

    def panel(name: str) -> Panel:
        values = post[name]
        step = np.arange(1.0, values.shape[1] + 1)
        marks: list[Mark] = [Band(step, values.min(axis=0), values.max(axis=0), label="all chains")]
        # The chains with the lowest and highest means are among those shown, so none can hide.
        chosen = np.argsort(values.mean(axis=1))[evenly_spaced(len(values), 4)]
        for chain, role in zip(chosen, _CHAIN_ROLES, strict=True):
            marks.append(Line(step, values[chain], role=role, width=0.6))
        rhat = post.convergence.rhat.get(name)
        title = f"R-hat {rhat:.3f}" if rhat else ""
        return Panel(
            marks, title=title, xlabel="Draw", ylabel=quantity_label(name, post.unit), ylog=True
        )

    post = _checked(post)
    shown = _names(post, names, ["r", "K", "process_sd"])
    return draw(*(panel(name) for name in shown), about=post)


def pairs(draws: Draws, *names: str) -> Figure:
    """Plot each of several quantities against each of the others.

    A narrow ridge shows that the data determine a combination of two quantities better than either
    alone. The axes are logarithmic, and at most 1500 draws are shown.

    Parameters
    ----------
    draws : Draws
        A bootstrap or a posterior.
    *names : str
        From two to five quantities. By default they are "r", "K" and "msy", less any that is
        fixed.

    Returns
    -------
    Figure
        One panel for each pair.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 100, seed=1)
    >>> spm.plot.pairs(boot, "r", "K")
    <Picture size ... with 1 Axes>
    """
    draws = instance("draws", getattr(draws, "posterior", draws), Draws, "spm.sample(stock)")
    chosen = _names(draws, names, ["r", "K", "msy"])
    if not 2 <= len(chosen) <= 5:
        raise InputError(f"The quantities to pair are {chosen}. Name from two to five.")
    some = evenly_spaced(len(draws), min(len(draws), 1500))

    def panel(x: str, y: str) -> Panel:
        across, up = draws[x].ravel()[some], draws[y].ravel()[some]
        cloud = Points(across, up, role="biomass", size=3, alpha=0.3)
        xlabel, ylabel = quantity_label(x, draws.unit), quantity_label(y, draws.unit)
        return Panel([cloud], xlabel=xlabel, ylabel=ylabel, xlog=True, ylog=True)

    return draw(*(panel(x, y) for x, y in itertools.combinations(chosen, 2)), about=draws)


def biomass_bands(draws: Draws, *, ax: Axes | None = None) -> Figure:
    """Plot biomass by year, as the median and the middle 50% and 95% of the draws.

    The biomass is that at the start of each year and after the last catch.

    Parameters
    ----------
    draws : Draws
        A bootstrap or a posterior.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, in the stock's unit, with a dashed line at the median Bmsy.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 100, seed=1)
    >>> spm.plot.biomass_bands(boot)
    <Picture size ... with 1 Axes>
    """
    draws = instance("draws", getattr(draws, "posterior", draws), Draws, "spm.sample(stock)")
    bmsy = HLine(draws.median("bmsy"), label="Bmsy")
    return draw(biomass_panel(draws, [bmsy]), ax=ax, about=draws)


def predictive(*draws: StateSpaceDraws, ax: Axes | None = None) -> Figure:
    """Plot the observed index among the indices that the model might have given.

    The bands hold the middle 50% and 95% of the simulated indices in each year. Draws from the
    prior give a prior predictive check, and a posterior gives a posterior predictive check.

    Parameters
    ----------
    *draws : StateSpaceDraws
        One or more results of `spm.sample_prior` or `spm.sample`.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel for each index of each set of draws. `ax` can be given only if there is one
        panel.

    Examples
    --------
    >>> prior = spm.sample_prior(spm.load("namibian_hake"), draws=200, seed=1)
    >>> spm.plot.predictive(prior)
    <Picture size ... with 1 Axes>
    """
    example = "spm.sample(stock) or spm.sample_prior(stock)"
    panels = []
    for each in draws or [None]:  # None stands for a missing argument, and is refused
        model = instance("draws", getattr(each, "posterior", each), StateSpaceDraws, example)
        panels += [predictive_panel(model, index) for index in indices_of(model.stock)]
    return draw(*panels, ax=ax, about=draws)


def process_errors(post: Posterior, *, ax: Axes | None = None) -> Figure:
    """Plot each year's departure from the production curve.

    The process error is ln(biomass / expected biomass) at the end of the year. A long run on one
    side of 0 suggests that the curve misses a lasting change in productivity.

    Parameters
    ----------
    post : Posterior
        The result of `spm.sample`.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, with the median and the middle 50% and 95% of the draws.

    Examples
    --------
    >>> short_run = {"chains": 4, "warmup": 50, "draws": 30, "extend": 0}  # only to be quick
    >>> post = spm.sample(spm.load("namibian_hake"), seed=1, progress=False, **short_run)
    >>> spm.plot.process_errors(post)
    <Picture size ... with 1 Axes>
    """
    post = _checked(post)
    return draw(process_error_panel(post), ax=ax, about=post)


def _checked(post: Posterior) -> Posterior:
    return instance("post", getattr(post, "posterior", post), Posterior, "spm.sample(stock)")


def _names(draws: Draws, given: Sequence[str], usual: Sequence[str]) -> list[str]:
    """The names given; or else those of the `usual` quantities that vary between draws."""
    if len(given) > MOST_PANELS:
        raise InputError(f"{len(given)} quantities are named. Name at most {MOST_PANELS}.")
    varying = [name for name in usual if np.ptp(draws[name]) > 0]
    return list(given) or varying[:MOST_PANELS] or ["depletion"]
