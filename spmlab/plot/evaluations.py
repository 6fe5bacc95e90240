"""Pictures of a management strategy evaluation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from spmlab.common.display import per_year
from spmlab.common.errors import InputError, instance, whole_number
from spmlab.evaluation.mse import Evaluation
from spmlab.plot.machinery.figure import draw
from spmlab.plot.machinery.marks import Line, Mark, Points
from spmlab.plot.machinery.panel import Panel
from spmlab.plot.machinery.style import Role
from spmlab.plot.projections import fan_panel
from spmlab.risk.levels import checked_threshold
from spmlab.risk.measures import Measure

EXAMPLE = 'spm.mse(boot, {"fixed": 250, "index rule": spm.IndexRule()})'
ROLES: tuple[Role, ...] = ("catch", "biomass", "production", "fishing", "limit", "data")
MARKERS = "os^Dv"  # five shapes and six colours give 30 procedures a look of their own
MOST_PANELS = 4


def trade_off_panel(trial: Evaluation, measure: str, title: str, xlabel: str) -> Panel:
    """Each procedure's mean catch against one other measure, with two Monte Carlo errors."""
    marks: list[Mark] = []
    for position, name in enumerate(trial):
        measures: Mapping[str, Measure] = trial.measures(name)
        x, y = 100 * measures[measure], measures["mean catch"]
        role, marker = ROLES[position % len(ROLES)], MARKERS[position % len(MARKERS)]
        either_side = np.array([-2, 2])
        across = np.clip(x + either_side * 100 * measures[measure].error, 0, None)
        marks.append(Line(across, y, role=role, width=1.2))
        marks.append(Line(x, y + either_side * y.error, role=role, width=1.2))
        marks.append(Points(x, y, role=role, marker=marker, size=8, label=name))
    ylabel = f"Mean catch ({per_year(trial[name].draws.unit)})"
    return Panel(marks, title=title, xlabel=xlabel, ylabel=ylabel, ylim=(None, None))


def trade_offs(trial: Evaluation) -> Figure:
    """Plot each management procedure's mean catch against its risk, and against its AAV.

    The best place in each panel is the top left. The bars reach two Monte Carlo standard errors.

    Parameters
    ----------
    trial : Evaluation
        The result of `mse`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 200, seed=1)
    >>> trial = spm.mse(boot, {"fixed": 270, "index rule": spm.IndexRule()}, process_error=0.1)
    >>> spm.plot.trade_offs(trial)
    <Picture size ... with 2 Axes>
    """
    limit = checked_threshold(instance("trial", trial, Evaluation, EXAMPLE).below).label
    xlabel = f"Risk of ever falling below {limit} (%)"
    risk = trade_off_panel(trial, "risk", "Yield and risk (± 2 errors)", xlabel)
    xlabel = "Average annual variation in catch (%)"
    stability = trade_off_panel(trial, "AAV", "Yield and stability", xlabel)
    return draw(risk, _without_legend(stability), about=trial)


def worms(trial: Evaluation, quantity: str = "depletion", *, runs: int = 3) -> Figure:
    """Plot a few single runs over the spread of them all, in a panel for each procedure.

    A median is smoother than any future that can happen, and the single runs show by how much.
    Every panel has the same runs, so they differ only by the procedure.

    Parameters
    ----------
    trial : Evaluation
        The result of `mse`, with up to four procedures.
    quantity : {"depletion", "biomass", "b_over_bmsy", "catch", "F", "f_over_fmsy"}
        What to plot. The default is B/K.
    runs : int, default 3
        The number of single runs.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 200, seed=1)
    >>> trial = spm.mse(boot, {"fixed": 270, "index rule": spm.IndexRule()}, process_error=0.1)
    >>> spm.plot.worms(trial, "catch")
    <Picture size ... with 2 Axes>
    """
    futures = instance("trial", trial, Evaluation, EXAMPLE).projections
    if len(futures) > MOST_PANELS:
        raise InputError(
            f"The trial has {len(futures)} procedures, and there is room for {MOST_PANELS}. "
            f"Plot them one at a time, as in spm.plot.fan(trial[{next(iter(futures))!r}])."
        )
    runs = whole_number("runs", runs, 1, 20)
    top = max(np.percentile(future.by_year(quantity), 99.5) for future in futures.values())
    panels = [
        fan_panel(
            future, quantity, title=name, ylim=(0, 1.1 * top or None), past=False, examples=runs
        )
        for name, future in futures.items()
    ]
    return draw(panels[0], *map(_without_legend, panels[1:]), about=trial)


def _without_legend(panel: Panel) -> Panel:
    return replace(panel, marks=[replace(mark, label="") for mark in panel.marks])
