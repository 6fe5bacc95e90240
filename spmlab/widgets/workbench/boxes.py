"""Boxes: the workbench's controls, which show a Job and report each change to it."""

import contextlib
import functools
from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from spmlab.assessment.beliefs import RESILIENCES
from spmlab.common.errors import InputError, number, one_of
from spmlab.data import ROLES, Inspection
from spmlab.data.machinery.columns import Column
from spmlab.model.choices import read_shape
from spmlab.reports import markup
from spmlab.widgets.shell import grid, reveal
from spmlab.widgets.workbench.job import BLANK, KNOWN, LABELS, MODEL, RANGES, Job

MOST_COLUMNS = 120  # room for the 50 indices that a Stock may have, with their errors
LISTS: dict[str, dict[str, Any]] = {
    "sheet": {"as the reader finds": ""},
    "stock": {"choose one": ""},
    "decimal": {"as the reader finds": "", "point: 1.5": ".", "comma: 1,5": ","},
    "shape": {"Schaefer": "schaefer", "Fox": "fox", "estimate it": "estimate"},
    "dynamics": {"annual steps": "annual", "continuous, as ASPIC": "continuous"},
    "resilience": {"not known": "", **{word: word for word in RESILIENCES}},
    **{
        key: {"not known": "", **{f"{w}: B/K {a} to {b}": w for w, (a, b) in answers.items()}}
        for key, answers in RANGES.items()
    },
    # These are log-scale SDs, and the words give two of them.
    "catch_error": {"exactly": 0.0, "within 10%": 0.05, "within 20%": 0.1, "within 40%": 0.2},
}
FOLDED = ("decimal", "missing", "assume_se", "encoding", "name", "unit")
TICKS = ("no_index", "add_catches", "sum_to_years", "checked")
HINTS = {
    "first": "all",
    "last": "all",
    "missing": "such as 0 -1",
    "assume_se": "where one is 0 or blank",
    "initial": "a number, or estimate",
    "catch": "the advice, or recent mean",
    "interim_catch": "of the year after the data",
}
NOTES = {
    "model": (
        "“Dynamics” and “Future process error” apply only to the quick fit. If “Initial depletion” "
        "is empty, the assessment estimates it, and the quick fit takes 1 or the answer below."
    ),
    "known": (
        "Answer from knowledge that is not in these data. FishBase gives a species' resilience. "
        "Each range holds 90% of a prior. The error in the catches is random, and is no bias."
    ),
}


def as_typed(boxes: dict[str, Any]) -> dict[str, Any]:
    """Keywords as the boxes hold them, which is mostly as text."""
    typed: dict[str, Any] = {}
    for key, value in boxes.items():
        one_of("The setting", key, BLANK)
        if value is None:
            typed[key] = BLANK[key]
        elif key == "shape" and not isinstance(value, str):
            typed[key] = read_shape(value)
        elif key == "catch_error":
            typed[key] = number(key, value, at_least=0, at_most=1)
        elif key in LISTS and key not in ("sheet", "stock"):
            typed[key] = one_of(key, value, list(LISTS[key].values()))
        elif key == "missing" and isinstance(value, list | tuple):
            typed[key] = " ".join(map(str, value))
        elif key in TICKS:
            typed[key] = bool(value)
        else:
            typed[key] = str(value)
    return typed


class Boxes:
    """The boxes of the form. A change by the user is passed to `on_box` or `on_role`.

    Attributes
    ----------
    controls : dict
        The widgets, by the names of a Job's boxes.
    roles : dict
        The menu of roles for each column of the file, by the column's label.
    found : Inspection or None
        What the reader made of the file on show; None for a data set of the catalogue.
    """

    def __init__(self, on_box: Callable[..., None], on_role: Callable[[str, str], None]) -> None:
        self._on_box, self._on_role, self._quiet = on_box, on_role, False
        self.controls = {key: self._control(key) for key in BLANK}
        self.roles: dict[str, Any] = {}
        self._cards: list[Any] = []  # reused, because ipywidgets never frees a widget
        self.found: Inspection | None = None
        self.columns, self.unlisted = grid([]), widgets.HTML()
        # An Accordion would do, but no key opens one.
        self.rare = self._grid(*FOLDED)
        self.more = widgets.ToggleButton(
            description="More ways to read the file", layout={"width": "max-content"}
        )
        self.more.observe(lambda _: self._fold(), "value")
        chosen = self._grid("sheet", "stock", "first", "last")
        ticks = self._grid(*TICKS)
        self.reading = widgets.VBox(
            [chosen, self.columns, self.unlisted, ticks, self.more, self.rare]
        )
        self.model, self.known = self._grid(*MODEL), self._grid(*KNOWN).add_class("spmlab-known")
        self.notes = {
            key: widgets.HTML(markup.block(markup.paragraph(text, "note")))
            for key, text in NOTES.items()
        }
        self._fold()

    @property
    def remedy(self) -> str:
        """The keyword of `read` that the file on show is waiting for, or ""."""
        return self.found.remedy if self.found else ""

    def show(self, job: Job) -> None:
        """Fill in the boxes from `job`, and hide those that its file has no use for."""
        try:
            found = job.found
        except InputError:  # a mistyped number must not empty the form
            found = job.changed(first="", last="", assume_se="").found
        self.found = found
        sheets = found.sheets if found else ()
        stocks = found.stocks if found else ()
        with self._quietly():
            for key, names in (("sheet", sheets), ("stock", stocks)):
                self._offer(key, names, job.boxes[key])
                reveal(self.controls[key], len(names) > 1 or job.boxes[key])
            for key in ("shape", "catch_error"):
                self._offer(key, (), job.boxes[key])
            for key, value in job.boxes.items():
                self.controls[key].value = value
            self._show_columns(found)
        self._show_ticks(job)
        if self.remedy in FOLDED:
            self.more.value = True
        self._fold()

    def _show_ticks(self, job: Job) -> None:
        """These tick boxes show while a message names them, and while they are ticked."""
        said = {warning.name for warning in self.found.warnings} if self.found else set()
        roles = list(self.found.roles.values()) if self.found else []
        adding = self.remedy == "catch" or "catches_added" in said or job.boxes["add_catches"]
        doubted = said & {"columns_left_out", "doubtful_column"} or self.remedy in ("se", "cv")
        reveal(self.controls["add_catches"], roles.count("catch") > 1 and adding)
        repeated = self.found and "sum_to_years" in self.found.problem
        reveal(self.controls["sum_to_years"], repeated or job.boxes["sum_to_years"])
        reveal(self.controls["checked"], doubted or job.boxes["checked"])

    def _fold(self) -> None:
        reveal(self.more, self.found)
        reveal(self.rare, self.found and self.more.value)
        self.more.icon = "caret-down" if self.more.value else "caret-right"

    def _control(self, key: str) -> Any:
        if key in LISTS:
            control = widgets.Dropdown(options=list(LISTS[key].items()), value=BLANK[key])
        elif key in TICKS:
            control = widgets.Checkbox(indent=False)
        else:
            hint = HINTS.get(key, "")
            control = widgets.Text(BLANK[key], placeholder=hint, continuous_update=False)
        control.description, control.layout.width = LABELS[key], "auto"
        control.observe(functools.partial(self._box_changed, key), "value")
        return control

    def _grid(self, *keys: str) -> Any:
        return grid([self.controls[key] for key in keys])

    def _offer(self, key: str, names: Sequence[str], chosen: Any) -> None:
        """Give a menu its usual options, then `names`, then `chosen` if that is not among them."""
        options = [*LISTS[key].items(), *((name, name) for name in names)]
        if chosen not in [value for _, value in options]:
            options.append((str(chosen), chosen))
        if tuple(options) != self.controls[key].options:
            self.controls[key].options = options

    def _show_columns(self, found: Inspection | None) -> None:
        columns = found.columns if found else ()
        listed = columns[:MOST_COLUMNS]
        while len(self._cards) < len(listed):
            self._cards.append(self._card())
        self.roles = {}
        for column, card in zip(listed, self._cards, strict=False):
            heading, role = card.children
            heading.value, role.value, role.tooltip = _heading(column), column.role, column.label
            self.roles[column.label] = role
        self.columns.children = self._cards[: len(listed)]
        rest = f"{len(columns) - len(listed)} more columns keep the reader's guess."
        self.unlisted.value = markup.paragraph(rest) if len(columns) > len(listed) else ""

    def _card(self) -> Any:
        role = widgets.Dropdown(options=ROLES, layout={"width": "auto"})
        role.observe(self._role_changed, "value")
        # A description would be typeset as LaTeX, so the column's name goes in HTML instead.
        return widgets.VBox([widgets.HTML(), role]).add_class("spmlab-column")

    def _box_changed(self, key: str, change: Any) -> None:
        if not self._quiet:
            self._on_box(**{key: change.new})

    def _role_changed(self, change: Any) -> None:
        if not self._quiet:
            label = next(label for label, role in self.roles.items() if role is change.owner)
            self._on_role(label, change.new)

    @contextlib.contextmanager
    def _quietly(self) -> Iterator[None]:
        """While the form fills in its own boxes, the changes are not the user's."""
        self._quiet = True
        try:
            yield
        finally:
            self._quiet = False


def _heading(column: Column) -> str:
    sample = "\u2003".join(value[:12] for value in column.sample[:3]) or "empty"
    return markup.block(f"<b>{escape(column.label[:80])}</b><br><small>{escape(sample)}</small>")
