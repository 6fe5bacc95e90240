"""The picture of a set of sensitivity runs."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from spmlab.assessment.sensitivity import BASE, Sensitivity
from spmlab.common.display import per_year
from spmlab.common.errors import instance
from spmlab.plot.machinery.figure import draw
from spmlab.plot.machinery.marks import Line, Mark, Points, VLine, uprights
from spmlab.plot.machinery.panel import Panel
from spmlab.plot.machinery.style import Role

LONGEST_NAME = 24  # letters, which leaves half of a panel's width for its axes


def sensitivity(result: Sensitivity) -> Figure:
    """Plot the status, MSY and advice of each sensitivity run, one run to a row.

    Points are medians, and lines are 80% intervals. A dotted line marks the base's value, and a
    dashed one marks Bmsy or Fmsy. A run that failed has no row.

    Parameters
    ----------
    result : Sensitivity
        The result of `spm.sensitivity`.

    Returns
    -------
    Figure
        Four panels.

    Examples
    --------
    >>> quick = {"chains": 8, "warmup": 50, "draws": 20, "extend": 0}  # too few for real use
    >>> post = spm.sample(spm.load("namibian_hake"), **quick, seed=1)
    >>> spm.plot.sensitivity(spm.sensitivity(post, {"Fox": {"shape": "fox", **quick}}))
    <Picture size ... with 4 Axes>
    """
    instance("result", result, Sensitivity, "spm.sensitivity(post)")
    base, rows = result.advice[BASE], -np.arange(len(result.posteriors))
    names: dict[float, str] = {
        row: _shortened(name) for row, name in zip(rows.tolist(), result.posteriors, strict=True)
    }

    def panel(values: list[float], title: str, xlabel: str, role: Role, *others: Mark) -> Panel:
        of_base = VLine(values[0], style=":", role=role, label="base")
        marks = [of_base, *others, Points(values, rows, role=role)]
        limits = rows[-1] - 0.5, 0.5
        return Panel(
            marks, title=title, xlabel=xlabel, ylabel="", xlim=(0, None), ylim=limits, yticks=names
        )

    def estimates(key: str, title: str, xlabel: str, role: Role, *others: Mark) -> Panel:
        posteriors = result.posteriors.values()
        low, high = np.transpose([post.interval(key) for post in posteriors])
        y, x = uprights(rows, low, high)  # with the axes exchanged, the strokes lie flat
        medians = [post.median(key) for post in posteriors]
        return panel(
            medians, title, xlabel, role, *others, Line(x, y, role=role, label="80% interval")
        )

    unit = per_year(base.unit)
    return draw(
        estimates("b_over_bmsy", "Latest biomass", "B / Bmsy", "biomass", VLine(1)),
        estimates("f_over_fmsy", "Latest fishing mortality", "F / Fmsy", "fishing", VLine(1)),
        estimates("msy", "MSY", f"MSY ({unit})", "production"),
        panel([*result.advice.values()], f"Advice for {base.year}", f"Catch ({unit})", "catch"),
        about=result,
    )


def _shortened(name: str) -> str:
    """A long name without its middle, since runs' names often differ only at one end."""
    half = LONGEST_NAME // 2
    return name if len(name) <= LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
