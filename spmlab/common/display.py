"""How results show themselves: a short table with units, warnings first."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    import pandas as pd

UNKNOWN_UNIT = "catch units"
# Programs select a DataFrame's rows and columns by label, so a label that a table shows in other
# words than release 0.1.0 did keeps its released form there.
FRAME_LABELS = {
    "initial depletion": "first B/K",
    "initial biomass": "first biomass",
    "eigenvalue": "multiplier",
    "after a perturbation": "after a nudge",
    "AAV": "catch variability",
    "AAV (%)": "catch swing (%)",
    "transition catch": "catch during the lag",
    "Fmsy, biomass-weighted": "Fmsy, in biomass",
    "Fmsy, biomass-weighted (per yr)": "Fmsy, in biomass (per yr)",
}
# Plain words for the warnings whose names do not explain themselves.
IN_WORDS = {
    "above_msy": "catch above MSY",
    "bound": "an estimate is on its bound",
    "catch_only": "no index, so the status is its prior",
    "curved": "a curve fits better than this line",
    "equilibrium": "equilibrium assumed",
    "far_from_recent_catch": "advice far from recent catches",
    "flat_line": "no better than a flat line",
    "last_catch": "last catch may be incomplete",
    "no_learning": "the index adds little to the priors",
    "osa_autocorrelation": "autocorrelated residuals",
    "osa_bias": "biased one-step forecasts",
    "osa_normality": "residuals are not normal",
    "prior_bound": "cut off by a prior's bound",
    "rejected": "assessment rejected",
    "reservations": "accepted with reservations",
    "ridge": "a ridge in the likelihood",
    "rival": "another answer fits almost as well",
    "runs": "residuals fail the runs test",
    "small_se": "standard errors too small",
    "weak_bend": "no better than a straight line",
}
_LEFT = 'style="text-align:left"'  # JupyterLab would align a table's cells to the right


class Caution(str):
    """A warning on a result: a plain sentence, with a short name for programs to test.

    It is a string, and a result's `warnings` is a tuple of them.

    Parameters
    ----------
    name : str
        The short name, which is kept as the attribute `name`. A result's `warns` looks for it.
    sentence : str
        What is wrong, and what to do about it.

    Examples
    --------
    >>> (warning,) = spm.simulate(spm.Production(msy=100, K=1000), catch=2000).warnings
    >>> print(f"{warning.name}: {warning}")
    collapse: The stock could not supply the catch wanted in year 1.
    """

    name: str

    def __new__(cls, name: str, sentence: str) -> Self:
        caution = super().__new__(cls, sentence)
        caution.name = name
        return caution

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        """Tell `copy` and `pickle` to keep the name as well as the sentence."""
        return type(self), (self.name, str(self))


def gather_warnings(*sources: Any) -> tuple[Caution, ...]:
    """The warnings of several results, in order and without repeats.

    Parameters
    ----------
    *sources
        Each is a result, a list of warnings, or None.

    Examples
    --------
    >>> from spmlab.common.display import gather_warnings
    >>> ridge = spm.Caution("ridge", "The likelihood has a flat ridge.")
    >>> gather_warnings([ridge], None, [ridge])
    ('The likelihood has a flat ridge.',)
    """
    warnings: list[Caution] = []
    for source in sources:
        if source is not None:
            warnings.extend(getattr(source, "warnings", source))
    return tuple(dict.fromkeys(warnings))  # a dict keeps the first of equal keys, in order


def warnings_by_name(results: Mapping[str, Any]) -> tuple[Caution, ...]:
    """The warnings of named results. One that they do not all share says whose it is.

    Examples
    --------
    >>> from spmlab.common.display import warnings_by_name
    >>> ridge = spm.Caution("ridge", "The likelihood has a flat ridge.")
    >>> warnings_by_name({"cod": [ridge], "skate": []})
    ('cod: The likelihood has a flat ridge.',)
    """
    found = {name: gather_warnings(result) for name, result in results.items()}
    labelled = []
    for name, warnings in found.items():
        for warning in warnings:
            shared = all(warning in others for others in found.values())
            labelled.append(warning if shared else Caution(warning.name, f"{name}: {warning}"))
    return gather_warnings(labelled)


def warning_names(warnings: Iterable[Caution]) -> str:
    """Name each warning once, in plain words, for where there is no room for its sentence.

    Examples
    --------
    >>> from spmlab.common.display import warning_names
    >>> warning_names(spm.fit(spm.load("lemon_sole")).warnings[:1])
    'no better than a flat line'
    """
    names = dict.fromkeys(warning.name for warning in warnings)
    return "; ".join(IN_WORDS.get(name, name.replace("_", " ")) for name in names)


class _WarningsCell(str):
    text: str  # what a Table shows in place of the string itself


def warnings_cell(warnings: Sequence[Caution]) -> str:
    """A cell of a Table that shows plain words. A DataFrame has the names that programs test."""
    cell = _WarningsCell(", ".join(dict.fromkeys(warning.name for warning in warnings)))
    cell.text = warning_names(warnings)
    return cell


class Worded(float):
    """A number in a Table that is shown as `text`, and stays a number in a DataFrame."""

    text: str

    def __new__(cls, value: float, text: str = "") -> Self:
        worded = super().__new__(cls, value)
        worded.text = text
        return worded


def format_number(value: float, digits: int = 4) -> str:
    """`digits` significant figures, but never an exponent for a number of everyday size."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if 10 ** (digits - 1) <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"  # adding 0.0 turns -0.0 into 0.0


def listing(words: Sequence[str], conjunction: str = "and") -> str:
    """Words as a sentence would list them.

    Examples
    --------
    >>> from spmlab.common.display import listing
    >>> listing(["r", "K", "MSY"])
    'r, K and MSY'
    """
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def counted(count: int, noun: str) -> str:
    """A count with its noun, in the singular or the plural.

    Examples
    --------
    >>> from spmlab.common.display import counted
    >>> counted(1, "run"), counted(1000, "run")
    ('1 run', '1,000 runs')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def per_year(unit: str) -> str:
    """The unit of a yearly amount, such as "t/yr"."""
    return f"{unit}/yr"


def notice(text: str, colour: str) -> str:
    """An HTML box with a coloured edge. It takes the page's text colour, so suits any theme."""
    style = f"border-left:5px solid {colour};background:{colour}22;padding:6px 10px;margin:4px 0"
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{escape(text)}</div>'


def warning_notices(sentences: Iterable[str]) -> str:
    """An orange HTML box for each warning."""
    return "".join(notice(f"Warning: {text}", "#E69F00") for text in sentences)


@dataclass(frozen=True)
class Table:
    """What a result shows. The first column names the rows."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    note: str = ""

    def cells(self) -> list[list[str]]:
        return [[_cell_text(cell) for cell in row] for row in self.rows]

    def html(self, link: str = "") -> str:
        """The table for a notebook or a report. `link` is HTML that follows the note."""
        title = escape(self.title)
        head = "".join(f'<th scope="col" {_LEFT}>{escape(name)}</th>' for name in self.columns)
        body = "".join(_html_row(cells) for cells in self.cells())
        html = (
            f'<div class="table" tabindex="0"><b>{title}</b>'  # the keyboard can then scroll it
            f'<table aria-label="{title}" style="margin:4px 0">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
        )
        if self.note or link:
            html += f'<p class="note"><small>{escape(self.note)} {link}</small></p>'
        return html


def _html_row(cells: Sequence[str]) -> str:
    name, *values = cells
    html = f'<th scope="row" style="text-align:left;font-weight:normal">{escape(name)}</th>'
    html += "".join(f"<td {_LEFT}>{escape(value)}</td>" for value in values)
    return f'<tr class="flagged">{html}</tr>' if "FLAGGED" in values else f"<tr>{html}</tr>"


def _cell_text(cell: Any) -> str:
    if isinstance(cell, Worded | _WarningsCell):
        return cell.text
    return format_number(cell) if isinstance(cell, float) else str(cell)


class HasWarnings:
    """Anything that carries `warnings`: a result, or a number that came from one."""

    warnings: tuple[Caution, ...] = ()

    def warns(self, name: str) -> bool:
        """Test for a warning by its name.

        Parameters
        ----------
        name : str
            The short name of a warning, such as "collapse".

        Returns
        -------
        bool
            Whether any of the `warnings` has that name.

        Examples
        --------
        >>> spm.simulate(spm.Production(msy=100, K=1000), catch=150).warns("collapse")
        True
        """
        return any(warning.name == name for warning in self.warnings)


class Result(HasWarnings):
    """Gives a result its text, HTML and DataFrame forms from one table."""

    def _warning_names(self) -> str:
        """For a cell of a table that lists many results."""
        return warnings_cell(self.warnings)

    def _warnings_shown(self) -> tuple[Caution, ...]:
        """Those that stand above the table."""
        return self.warnings

    def _table(self) -> Table:
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        """The table that this result shows, at full precision.

        Returns
        -------
        pandas.DataFrame
            The table, indexed by its first column.

        Examples
        --------
        >>> table = spm.Production(msy=100, K=1000).to_frame()
        >>> round(table.loc["Bmsy", "value"])
        500
        """
        import pandas as pd

        table = self._table()
        frame = pd.DataFrame([list(row) for row in table.rows], columns=list(table.columns))
        frame = frame.set_index(table.columns[0])
        labels = self._frame_labels()
        return frame.rename(index=labels, columns=labels)

    def _frame_labels(self) -> dict[str, str]:
        return FRAME_LABELS

    def __repr__(self) -> str:
        table = self._table()
        grid = [list(table.columns), *table.cells()]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in grid]
        warnings = [f"Warning: {warning}" for warning in self._warnings_shown()]
        return "\n".join(filter(None, [*warnings, table.title, *lines, table.note]))

    def _repr_html_(self) -> str:
        html = warning_notices(self._warnings_shown()) + self._table().html()
        # The two class names stop MathJax from reading a user's "$" as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'
