"""Finding the tables in a grid by their shape: a run of years with numbers beside it.

Titles, notes and blocks of parameters may stand above, below or beside a table. Their words may
look like headings, so words only choose among the rows just above a run of years.
"""

import itertools
import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace

from spmlab.data.machinery.cells import (
    is_calendar_year,
    is_datum,
    is_missing,
    is_number,
    readings,
    year_of,
)
from spmlab.data.machinery.grid import Cell, Grid, check_size, padded, spelling
from spmlab.data.machinery.headings import meaning, names_year, words

SAMPLE = 200  # the rows and the columns in which the years are sought
FEWEST_YEARS = 3  # fewer may be parameters, unless they stand under a year heading
LONGEST_STEP = 5  # years, as between two surveys

_PROJECTION = re.compile(r"projection|forecast|proyecci|proyeksi|pr[ée]vision", re.I)
# openMSE's rows by age or by length, which stand among its rows by year.
_COMPOSITION = re.compile(r"vuln[ _]|(caa|cal)([ _](\d+|bins|mids))?$", re.I)


def tables_in(grid: Grid) -> list[Grid]:
    """Each table as a Grid that knows its row of headings. Several are told apart as sheets."""
    rows = padded(grid.rows)
    corner = [row[:SAMPLE] for row in rows[:SAMPLE]]
    across = [year_steps(row) for row in corner]
    down = [year_steps(column) for column in zip(*corner, strict=True)]
    # The years are in the row or the column where most of them follow one another.
    if rows and max(across) >= max(FEWEST_YEARS, max(down) + 1):
        return [_turned(grid, rows, across.index(max(across)))]
    if any(down):
        return _stacked(grid, rows, down.index(max(down)))
    # The years are numbered 1, 2, 3, or there is only one.
    for first, row in enumerate(corner):
        if _is_year_heading(row[0]) and list(map(year_of, row[1:4])) == [1, 2, 3]:
            return [_turned(grid, rows, first)]
        if len(data := _data(row)) > 1:
            return [replace(grid, header=_header(rows, first, data[0]))]
    return [grid]


def year_steps(cells: Sequence[Cell], longest: int = LONGEST_STEP) -> int:
    """How many times one year follows another in these cells."""
    years = [year_of(cell) or 0 for cell in cells if is_calendar_year(cell)]
    return sum(0 < abs(b - a) <= longest for a, b in itertools.pairwise(years))


def _stacked(grid: Grid, rows: list[list[Cell]], year: int) -> list[Grid]:
    """The tables whose years run down the column `year`, each with the notes above it."""
    tables: list[Grid] = []
    runs = _runs_of_years(rows, year)
    top = 0
    for run in runs:
        end = _end(rows, grid.lines, run[-1], year)
        header = _header(rows[top:end], run[0] - top, year)
        table = replace(grid, rows=grid.rows[top:end], lines=grid.lines[top:end], header=header)
        # The first table of a sheet keeps the sheet's name.
        if len(runs) > 1 and (tables or not grid.sheet):
            table = replace(table, sheet=f"{grid.sheet} from row {table.lines[header]}".strip())
        tables.append(table)
        top = end
    return tables


def _runs_of_years(rows: list[list[Cell]], year: int) -> list[list[int]]:
    """The rows of data of each table. Headings begin another table, unless they repeat the last.

    So does a title such as "Projection".
    """
    headed = [i for i, row in enumerate(rows) if _is_year_heading(row[year])]
    alike = itertools.groupby(headed, lambda i: [meaning(spelling(cell)) for cell in rows[i]])
    titled = [i for i, row in enumerate(rows) if _PROJECTION.match(spelling(row[year]))]
    starts = sorted([next(repeats) for _, repeats in alike] + titled)
    dated = [i for i, row in enumerate(rows) if is_calendar_year(row[year])]
    with_values = [i for i in dated if any(map(is_datum, rows[i][year + 1 :] + rows[i][:year]))]
    # The rows of one table have the same number of starts above them.
    groups = itertools.groupby(with_values or dated, lambda i: bisect(starts, i))
    runs = [list(run) for _, run in groups]
    if len(runs) > 1 and runs[0][0] < starts[0] and len(runs[0]) < FEWEST_YEARS:
        return runs[1:]
    return runs


def _is_year_heading(cell: Cell) -> bool:
    """Whether this is "Year" or "Año" alone, and not a note or a parameter that has the word."""
    return isinstance(cell, str) and cell[:1].isalpha() and names_year(cell) and not words(cell)[1:]


def _data(row: Sequence[Cell]) -> list[int]:
    """The positions of a row's numbers and years."""
    return [i for i, cell in enumerate(row) if is_datum(cell)]


def _header(rows: Sequence[Sequence[Cell]], first: int, year: int) -> int:
    """The row of headings for the data that begin in row `first`, or -1 if there is none."""
    used = {i for row in rows[first : first + SAMPLE] for i in _data(row[:SAMPLE])}

    def could_head(row: Sequence[Cell]) -> bool:
        texts = [i for i, cell in enumerate(row) if not (is_missing(cell) or is_datum(cell))]
        wordy = len(texts) >= len(_data(row)) and any(i != year for i in texts)
        return _is_year_heading(row[year]) or (wordy and not is_datum(row[year]))

    def likeness(position: int) -> tuple[bool, int, int]:
        """A year heading counts first, then the headings understood, then nearness to the data."""
        texts = [spelling(rows[position][i]) for i in used]
        known = [text for text in texts if names_year(text) or meaning(text)]
        no_units = [text for text in known if text[0] not in "(["]
        return names_year(spelling(rows[position][year])), len(no_units), position

    # A row of units or a note may come between the headings and the data.
    nearest = [i for i in range(first) if could_head(rows[i])][-3:]
    return max(nearest, key=likeness, default=-1)


def _end(rows: Sequence[Sequence[Cell]], lines: Sequence[int], last: int, year: int) -> int:
    """Where the table ends. It keeps a total, a year with no values and a year that is mistyped."""
    for i in range(last + 1, len(rows)):
        # A row of numbers is attached if no blank row parts it, or its year is mistyped or blank.
        cell, beside = rows[i][year], set(_data(rows[i])) - {year}
        no_year = cell == "" and all(is_missing(other) or is_datum(other) for other in rows[i])
        attached = lines[i] == lines[i - 1] + 1 or spelling(cell)[:3].isdigit() or no_year
        if _is_year_heading(cell) or not (is_calendar_year(cell) or (attached and beside)):
            return i
    return len(rows)


def side_blocks(columns: Sequence[Sequence[Cell]]) -> set[int]:
    """The columns that a blank one parts from the years, and whose rows are not years.

    Each column begins with its heading. A block's first column names its parameters, or is the
    evenly spaced x of a curve.
    """
    years = max(sum(map(is_calendar_year, cells[1:])) for cells in columns)
    found: set[int] = set()
    for _, group in itertools.groupby(range(len(columns)), lambda i: set(columns[i]) == {""}):
        block = {i: columns[i] for i in group}
        dated = any(_is_year_heading(cells[0]) or year_steps(cells) > 1 for cells in block.values())
        if dated or len(block) < 2 or years < 2:
            continue
        keys, *values = (cells[1:] for cells in block.values())
        filled = [key for key in keys if key != ""]
        keyed = all(key != "" for key, *row in zip(keys, *values, strict=True) if _data(row))
        # A block with exactly one row for each year may belong to the table after all.
        if keyed and len(filled) != years and _are_keys(filled):
            found |= block.keys()
    return found


def _are_keys(cells: Sequence[Cell]) -> bool:
    """Whether these are names that all differ, or evenly spaced numbers other than row numbers."""
    if not all(map(is_number, cells)):
        return len(set(cells)) == len(cells) and not _data(cells)
    numbers = [min(readings(cell).values()) for cell in cells]
    steps = {round(b - a, 6) for a, b in itertools.pairwise(numbers)}
    return len(cells) > FEWEST_YEARS and len(steps) == 1 and not steps & {0, 1}


def _turned(grid: Grid, rows: list[list[Cell]], top: int) -> Grid:
    """A table whose years run across the row `top`, turned so that they run down."""
    first = next((i for i, cell in enumerate(rows[top]) if is_calendar_year(cell)), 1)
    # A row with one value or none is a parameter or a title.
    series = [row for row in rows[top:] if any(cell != "" for cell in row[first + 1 :])]
    series = [row for row in series if not _COMPOSITION.match(spelling(row[0]))]
    turned = [list(cells) for cells in zip(*series, strict=True)]
    check_size(grid.origin, len(turned), len(series))
    header = next((i for i in range(first) if any(cell != "" for cell in turned[i][1:])), -1)
    if header >= 0:
        # openMSE gives the unit of the catch in a row of its own.
        unit = next((row[1] for row in rows if row[0] == "Units" and not is_missing(row[1])), "")
        with_unit: dict[Cell, Cell] = {"Catch": f"Catch ({unit})"} if unit else {}
        turned[header] = ["year", *(with_unit.get(label, label) for label in turned[header][1:])]
    lines = range(len(turned))
    return replace(grid, rows=turned, lines=lines, separator="", header=header, transposed=True)
