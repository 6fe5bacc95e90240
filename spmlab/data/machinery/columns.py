"""The columns of a table, each under its heading."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from spmlab.common.errors import InputError, quote
from spmlab.data.machinery.cells import is_calendar_year, is_datum, is_missing, is_number, year_of
from spmlab.data.machinery.choices import ReadError
from spmlab.data.machinery.grid import BLANKS, Cell, Grid, column_letters, padded, spelling
from spmlab.data.machinery.headings import meaning, names_year
from spmlab.data.machinery.layout import SAMPLE, side_blocks, tables_in
from spmlab.data.stock import IGNORED


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table. `label` is its name in `roles`, and differs from every other's."""

    label: str
    heading: str
    cells: Sequence[Cell] = field(repr=False)
    lines: Sequence[int] = field(repr=False)
    origin: str
    role: str = IGNORED
    guess: str = IGNORED
    timing: str = ""
    separator: str = ""
    transposed: bool = False

    @property
    def sample(self) -> tuple[str, ...]:
        """Its first few values, as written."""
        return tuple(spelling(cell) for cell in self.filled(4))

    def filled(self, most: int = 200) -> list[Cell]:
        cells = (cell for cell in self.cells if cell != "" and not is_missing(cell))
        return list(itertools.islice(cells, most))

    def mostly(self, test: Callable[[Cell], bool]) -> bool:
        cells = self.filled()
        return sum(map(test, cells)) > len(cells) / 2

    def counts_rows(self) -> bool:
        """Whether it goes up by one from row to row, as row numbers and years do."""
        numbers = [year_of(cell) for cell in self.filled(20)]
        steps = itertools.pairwise(numbers)
        return len(numbers) > 1 and all(a is not None and b == a + 1 for a, b in steps)

    def in_rows(self, rows: Sequence[int]) -> "Column":
        cells, lines = [self.cells[row] for row in rows], [self.lines[row] for row in rows]
        return replace(self, cells=cells, lines=lines)

    def shares_rows(self, other: "Column") -> bool:
        return (self.origin, self.lines) == (other.origin, other.lines)

    def place(self, row: int) -> str:
        line = self.lines[row]
        return f"column {column_letters(line)}" if self.transposed else f"row {line}"

    def fault(self, row: int, sentences: str, remedy: str = "") -> ReadError:
        return ReadError(f"{self.origin}, {self.place(row)}: {sentences}", remedy)


def find_columns(grid: Grid) -> list[Column]:
    """The columns under the headings; none if the grid holds no table of numbers."""
    if grid.header is None:
        grid = tables_in(grid)[0]
    if (header := grid.header) is None:
        return []
    headings = [spelling(cell) for cell in grid.rows[header]] if header >= 0 else []
    rows, lines = grid.rows[header + 1 :], grid.lines[header + 1 :]
    if headings and grid.separator:
        headings = _aligned(grid, headings, rows, lines)
    top, *body = padded([headings, *rows])
    headings = [spelling(cell) for cell in top]
    if body and header >= 0 and not any(map(is_datum, body[0])) and sum(map(bool, body[0])) > 1:
        headings = [_joined(*pair) for pair in zip(headings, map(spelling, body[0]), strict=True)]
        body, lines = body[1:], lines[1:]
    form: dict[str, Any] = {"separator": grid.separator, "transposed": grid.transposed}
    aside = side_blocks(list(zip(headings, *body[:SAMPLE], strict=True)))
    columns = []
    for position, cells in enumerate(zip(*body, strict=True)):
        heading = headings[position]
        if position not in aside and (heading or any(cell != "" for cell in cells)):
            label = heading or f"column {column_letters(position)}"
            columns.append(Column(label, heading, cells, lines, grid.origin, **form))
    return columns


def _joined(heading: str, below: str) -> str:
    """A heading with the second row of headings under it, which is usually a unit."""
    if not heading or is_missing(below):
        return heading or below
    names_a_role = meaning(below) in ("catch", "index", "se", "cv") and "/" not in below
    return f"{heading} {below}" if below[0] in "([" or names_a_role else f"{heading} ({below})"


def _aligned(
    grid: Grid, headings: list[str], rows: Sequence[Sequence[Cell]], lines: Sequence[int]
) -> list[str]:
    """The headings of a text file, once sure that each row's values lie under the right ones."""
    blanks = grid.separator == BLANKS
    if blanks and headings[0] == "#":
        headings = headings[1:]
    if all(len(row) == len(headings) for row in rows):
        return headings
    data = [(line, row) for line, row in zip(lines, rows, strict=True) if _is_data(row, blanks)]
    lengths = {len(row) for _, row in data}
    if lengths == {len(headings) + 1} and _has_row_names(headings, [row for _, row in data]):
        return ["", *headings]
    for line, row in data:
        extra = row[len(headings) :]
        written = [cell for cell in extra if cell != ""]
        if not blanks and any(map(is_number, written)) and not is_number(written[0]):
            continue  # a parameter's name and value, beside the table
        if blanks and len(row) != len(headings):
            remedy = "Write NA for a missing value, and use no blanks inside a heading or number."
        elif any(map(is_number, extra)) or (
            extra and len(row) > min(lengths) and grid.separator == "," and _has_cut_number(row)
        ):
            remedy = "Give each column a heading, and take out any separator inside a number."
        else:
            continue
        raise InputError(
            f"{grid.origin}, row {line}: {quote(row)} has {len(row)} values under "
            f"{len(headings)} headings. {remedy}"
        )
    return headings


def _is_data(row: Sequence[Cell], blanks: bool) -> bool:
    if not blanks:
        return any(str(cell).isdecimal() for cell in row) or any(map(is_datum, row))
    # A sentence cut at its blanks is a note, though it may hold a year.
    values = sum(is_missing(cell) or is_datum(cell) for cell in row)
    return values > 1 and values >= len(row) / 2 and any(year_of(c) is not None for c in row[:2])


def _has_row_names(headings: list[str], rows: list[Sequence[Cell]]) -> bool:
    """R's write.table gives its row names no heading, so the years sit one place to the right."""
    year = next((i for i, heading in enumerate(headings) if names_year(heading)), -1)
    return all(is_calendar_year(row[year + 1]) for row in rows) and (
        year < 0
        or not any(is_calendar_year(row[year]) for row in rows)
        or all(row[year] == row[year + 1] for row in rows)
    )


def _has_cut_number(row: Sequence[Cell]) -> bool:
    return any(re.fullmatch(r"\d{1,3},\d+(\.\d+)?", f"{a},{b}") for a, b in itertools.pairwise(row))
