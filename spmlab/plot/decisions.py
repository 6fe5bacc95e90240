"""Pictures that compare policies."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spmlab.common.arrays import Array
from spmlab.common.display import per_year
from spmlab.common.errors import instance, one_of
from spmlab.plot.machinery.figure import draw
from spmlab.plot.machinery.marks import Band, Line, Mark, Note, Points
from spmlab.plot.machinery.panel import Panel
from spmlab.plot.machinery.style import Role
from spmlab.risk import DecisionTable, KobeMatrix

FAMILY_ROLES: dict[str, Role] = {"quota": "catch", "F": "fishing", "rule": "production"}
_MARKERS = {"quota": "o", "F": "s", "rule": "^"}


def cell_percent(words: str) -> str:
    """A probability in words, made short enough for a cell."""
    lone_run = {"0 of 1 run": "no", "1 of 1 run": "yes"}
    return lone_run.get(words) or words.replace("under ", "<").replace("over ", ">")


def grid_marks(texts: Sequence[Sequence[str]], shades: Array, role: Role) -> list[Mark]:
    """A table as marks: cell (i, j) is centred on x = j, y = -i, and shaded from 0 to 1."""
    marks: list[Mark] = []
    drop = 0.05 * len(texts)  # a Note's middle is a twentieth of the panel above its point
    for (row, column), shade in np.ndenumerate(shades):
        across, alpha = [column - 0.48, column + 0.48], 0.6 * float(shade)
        if alpha:
            marks.append(Band(across, -row - 0.47, -row + 0.47, role=role, alpha=alpha))
        marks.append(Note(column, -row - drop, texts[row][column], role="data"))
    return marks


def grid_panel(
    marks: Sequence[Mark], rows: Sequence[str], columns: Sequence[str], title: str, xlabel: str
) -> Panel:
    """Axes for `grid_marks`."""
    return Panel(
        marks,
        title=title,
        xlabel=xlabel,
        ylabel="",
        xlim=(-0.5, len(columns) - 0.5),
        ylim=(0.5 - len(rows), 0.5),
        xticks=dict(enumerate(columns)),
        yticks={-row: name for row, name in enumerate(rows)},
    )


def strategy_matrix(matrix: KobeMatrix, *, ax: Axes | None = None) -> Figure:
    """Plot a Kobe II strategy matrix: the chance of meeting a goal, by policy and year.

    Each cell is a percentage, and is greener for a greater chance. At most ten evenly spaced years
    are shown, ending with the last.

    Parameters
    ----------
    matrix : KobeMatrix
        The result of `spm.kobe_matrix`.
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, with a row for each policy.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 100, seed=1)
    >>> spm.plot.strategy_matrix(spm.kobe_matrix(boot, catch=[200, 250, 300], seed=1))
    <Picture size ... with 1 Axes>
    """
    instance("matrix", matrix, KobeMatrix, "spm.kobe_matrix(boot, catch=[200, 250, 300])")
    shown = matrix.shown()
    chances = matrix.probability[:, shown]
    texts = []
    for row in chances:
        texts.append([cell_percent(matrix.percent(chance)).removesuffix("%") for chance in row])
    years = [str(year) for year in matrix.year[shown]]
    marks, title = grid_marks(texts, chances, "production"), f"Chance of {matrix.goal} (%)"
    return draw(grid_panel(marks, matrix.policies, years, title, "Year"), ax=ax, about=matrix)


def yield_and_risk(
    table: DecisionTable, risk: str = "ever below 0.2 K", *, ax: Axes | None = None
) -> Figure:
    """Plot each policy's mean catch against its risk.

    The best policies are at the upper left. A line joins the policies of each family: quotas,
    values of F and harvest rules.

    Parameters
    ----------
    table : DecisionTable
        The result of `spm.decision_table`.
    risk : str, default "ever below 0.2 K"
        One of "ever below 0.2 K", "ever below 0.1 K", "ends below 0.2 K" and "ends below 0.1
        K".
    ax : matplotlib Axes, optional
        Axes to draw on. By default a new figure is made.

    Returns
    -------
    Figure
        One panel, of catch in the stock's unit per year against risk in per cent.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 100, seed=1)
    >>> table = spm.decision_table(boot, catch=[200, 250, 300], F=[0.1, 0.2, 0.3], seed=1)
    >>> spm.plot.yield_and_risk(table)
    <Picture size ... with 1 Axes>
    """
    instance("table", table, DecisionTable, "spm.decision_table(boot, catch=[200, 250, 300])")
    risks = [name for name in next(iter(table.measures.values())) if "below" in name]
    chance = 100 * np.array(table.column(one_of("risk", risk, risks)))
    catch, families = np.array(table.column("mean catch")), np.array(list(table.families.values()))
    marks: list[Mark] = []
    for family, role in FAMILY_ROLES.items():
        own = families == family
        if own.any():
            x, y = chance[own], catch[own]
            marks.append(Line(x, y, role=role, width=1.2))
            marks.append(Points(x, y, role=role, marker=_MARKERS[family], label=family))
    panel = Panel(
        marks,
        title=f"{table.name}: yield and risk over {table.years} years",
        xlabel=f"Risk: {risk} (%)",
        ylabel=f"Mean catch ({per_year(table.unit)})",
        xlim=(0, None),
        ylim=(None, None),
    )
    return draw(panel, ax=ax, about=table)
