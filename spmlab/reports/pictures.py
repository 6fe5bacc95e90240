"""The pictures of a report, by name."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from matplotlib.figure import Figure

from spmlab.bayes.posterior import Posterior
from spmlab.common.display import Result
from spmlab.diagnostics.checks import by_length
from spmlab.diagnostics.retrospective import Retrospective
from spmlab.fitting import Fit
from spmlab.plot import Line, Panel, draw, fit_checks, fits, sensitivity_runs
from spmlab.plot.intervals import profile_panel
from spmlab.plot.posteriors import MOST_PANELS, density_panel, process_error_panel
from spmlab.plot.projections import fan_panel
from spmlab.reports.findings import Findings

SUMMARY = "summary"
STATUS = ("b_over_bmsy", "f_over_fmsy")

# The result that a picture is about, and how to make its panels.
Plans: TypeAlias = dict[str, tuple[Result, Callable[[], Sequence[Panel]]]]


def drawings(report: Findings, *, footnotes: bool = True) -> dict[str, Callable[[], Figure]]:
    """How to draw each picture. One whose analysis could not be run is left out.

    A saved picture is seen without its page, so footnotes name its warnings and assumptions.
    """
    model, runs = report.model, report.sensitivity
    stock = report.stock if footnotes else report.stock.replace(warnings=())

    def drawing(about: Result, panels: Callable[[], Sequence[Panel]]) -> Callable[[], Figure]:
        return lambda: draw(*panels(), about=about if footnotes else None)

    plans = _of_fit(report, model) if isinstance(model, Fit) else _of_posterior(report, model)
    if (future := report.future) is not None:
        quantity = "depletion" if isinstance(model, Fit) else "b_over_bmsy"
        title = f"Biomass under {future.policy}"
        plans["projection"] = (future, lambda: [fan_panel(future, quantity, title=title)])
    ready = {name: drawing(*plan) for name, plan in plans.items()}
    ready["data"] = lambda: fits.data(stock)
    if runs is not None:
        shown = runs if footnotes else replace(runs, warnings=())
        ready["sensitivity"] = lambda: sensitivity_runs.sensitivity(shown)
    return ready


def _of_fit(report: Findings, fit: Fit) -> Plans:
    draws = report.draws or fit.to_draws()
    plans: Plans = {
        SUMMARY: (draws, lambda: [fits.fit_panel(fit), fits.status_panel(draws, "b_over_bmsy")]),
        "fit": (fit, lambda: [fits.fit_panel(fit), fits.residual_panel(fit)]),
        "kobe": (draws, lambda: [fits.path_panel(fit), fits.kobe_panel(draws)]),
    }
    if report.draws is not None:
        plans["status"] = (draws, lambda: [fits.status_panel(draws, key) for key in STATUS])
    if (curve := report.profile) is not None:
        plans["profile"] = (curve, lambda: [profile_panel(curve)])
    return plans


def _of_posterior(report: Findings, post: Posterior) -> Plans:
    indices = by_length(post.stock)[:MOST_PANELS]
    priors = [name for name in post.estimated if not name.startswith("q")][:MOST_PANELS]
    plans: Plans = {
        SUMMARY: (post, lambda: [fits.status_panel(post, "b_over_bmsy"), fits.kobe_panel(post)]),
        "status": (post, lambda: [fits.status_panel(post, key) for key in STATUS]),
        "kobe": (post, lambda: [fits.kobe_panel(post)]),
    }
    if indices:
        plans["fit"] = (post, lambda: [fits.index_panel(post, name) for name in indices])
        plans["residuals"] = (post, lambda: [fits.residual_panel(post), process_error_panel(post)])
    if priors:
        plans["priors"] = (post, lambda: [density_panel(post, name) for name in priors])
    if (fit := report.fit) is not None:
        plans["comparison"] = (post, lambda: [_beside(post, fit, key) for key in STATUS])
    if report.diagnosis and (peels := report.diagnosis.retrospective) is not None:
        plans["retrospective"] = (post, lambda: [fit_checks.peel_panel(peels, k) for k in STATUS])
        if tried := list(peels.hindcasts)[:MOST_PANELS]:
            plans["hindcast"] = (post, lambda: [_hindcast(peels, k) for k in tried])
    return plans


def _hindcast(peels: Retrospective, index: str) -> Panel:
    """With a short title and few ticks, since three may share a row."""
    panel = fit_checks.hindcast_panel(peels, index)
    every_other = list((panel.xticks or {}).items())[::2]
    return replace(panel, title=f"MASE {peels.hindcasts[index].mase:.2f}", xticks=dict(every_other))


def _beside(post: Posterior, fit: Fit, key: str) -> Panel:
    """The posterior's status, with the simple fit's drawn over it."""
    panel, values = fits.status_panel(post, key), getattr(fit, key)
    year = post.year[0] + np.arange(len(values))
    line = Line(year, values, role="data", style="--", width=1.6, label="simple fit")
    return replace(panel, marks=[*panel.marks, line])
