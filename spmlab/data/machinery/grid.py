"""Grid: the cells of a file or sheet, before anything is made of them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from spmlab.common.display import Caution
from spmlab.common.errors import InputError

Cell: TypeAlias = str | float
Rows: TypeAlias = tuple[list[list[Cell]], list[int]]

MAX_BYTES = 20_000_000
MAX_CELLS, MAX_COLUMNS = 1_000_000, 2000
BLANKS = " "

# Web pages and word processors leave these behind, and nobody can see them.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad\x1a"))


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that are not blank, and the number by which their owner knows each.

    Once its table is found, `header` is the position of the row of headings, or -1 if there is
    none. `stock` names the stock that it belongs to, in an R file of many.
    """

    file: str
    rows: Sequence[Sequence[Cell]]
    lines: Sequence[int]
    sheet: str = ""
    separator: str = ""
    cautions: tuple[Caution, ...] = ()
    header: int | None = None
    transposed: bool = False
    stock: str = ""

    @property
    def origin(self) -> str:
        return f"{self.file}, sheet {self.sheet!r}" if self.sheet else self.file


def gather(origin: str, numbered: Iterable[tuple[int, Iterable[Any]]]) -> Rows:
    """A Grid's `rows` and `lines`, from numbered rows of any values."""
    rows, lines, width = [], [], 0
    for line, values in numbered:
        row = [_cell(value) for value in values]
        if any(cell != "" for cell in row):
            rows.append(row)
            lines.append(line)
            width = max(width, len(row))
            check_size(origin, len(rows), width)
    return rows, lines


def padded(rows: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    width = max(map(len, rows), default=0)
    return [[*row, *[""] * (width - len(row))] for row in rows]


def frame_grid(name: str, frame: Any) -> Grid:
    check_size(name, *frame.shape)
    headings = list(frame.columns)
    # Row labels may be the years; pandas' own numbering from 0 is no part of the data.
    if any(frame.index.names) or list(frame.index) != list(range(len(frame))):
        headings = [*frame.index.names, *headings]
        frame = frame.reset_index(allow_duplicates=True)
    headings = [" ".join(map(str, h)) if isinstance(h, tuple) else h for h in headings]
    rows = frame.itertuples(index=False, name=None)
    return Grid(name, *gather(name, enumerate([headings, *rows])))


def check_size(origin: str, height: int, width: int) -> None:
    if height * width > MAX_CELLS or width > MAX_COLUMNS:
        raise too_large(f"{origin} spans more than {MAX_CELLS:,} cells or {MAX_COLUMNS:,} columns")


def too_large(fault: str) -> InputError:
    return InputError(
        f"{fault}. Copy the table of years, catches and indices into a file of its own."
    )


def spelling(cell: Cell) -> str:
    """A cell as its owner sees it: a workbook's 1990.0 is 1990."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def column_letters(position: int) -> str:
    """A spreadsheet's name for a column: 0 is A and 26 is AA."""
    more, last = divmod(position, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + last)


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    text = "" if value is None else str(value)
    return " ".join((text if text.isprintable() else text.translate(_INVISIBLE)).split())
