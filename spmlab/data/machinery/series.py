"""From the cells of a column to a number for each year."""

import math
import re
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from spmlab.common.display import Caution
from spmlab.common.errors import quote
from spmlab.data.machinery.cells import decimal_marks, is_missing, is_number, readings, year_of
from spmlab.data.machinery.choices import Choices, ReadError, listed, spans
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.grid import Cell, spelling
from spmlab.data.machinery.headings import TOTAL, YEAR, meaning, qualifier, words
from spmlab.data.stock import IGNORED
from spmlab.data.validation import MAX_YEARS

_SUMMARY = TOTAL | {"subtotal", "mean", "average", "media", "promedio", "moyenne", "sd"}
_STRAY_RATIO = 50
_COMMENT = re.compile(r"#(?![A-Z#])")  # but not a spreadsheet's #REF! or ####


@dataclass(frozen=True, eq=False)
class Series:
    """A column's values by year. `rows` also has the years whose value is missing."""

    column: Column
    rows: Mapping[int, int]
    values: Mapping[int, float]
    timing: str | float  # "" if the file does not give it

    def fault(self, year: int, advice: str, remedy: str = "") -> ReadError:
        found = f"{self.values[year]:g}" if year in self.values else "missing"
        sentence = f"{self.column.label!r} in {year} is {found}. {advice}"
        if year not in self.rows:
            return ReadError(f"{self.column.origin}: {sentence}", remedy)
        return self.column.fault(self.rows[year], sentence, remedy)


def series_of(table: Sequence[Column], choices: Choices) -> tuple[list[Series], list[Caution]]:
    """A Series for each column of numbers that has a role."""
    used = [column for column in table if column.role not in ("year", "stock", IGNORED)]
    years = [column for column in table if column.role == "year"]
    year_columns = {column: year_column(column, table, years) for column in used}
    dated: dict[Column, dict[int, list[int]]] = {}
    cautions: list[Caution] = []
    for year in dict.fromkeys(year_columns.values()):
        own = [column for column in used if year_columns[column] is year]
        dated[year], said = _rows_by_year(year, own, table, choices)
        cautions += said
    cells = {column: _present(column, dated[year_columns[column]], choices) for column in used}
    marks = {mark for found in cells.values() for mark in decimal_marks(found)}
    series = []
    for column, year in year_columns.items():
        numbers = _numbers(column, cells[column], marks, choices.decimal)
        timing = column.timing or _timing(year, numbers)
        series.append(Series(column, *_yearly(column, dated[year], numbers), timing))
    return series, cautions


def _yearly(
    column: Column, dated: Mapping[int, list[int]], numbers: Mapping[int, float]
) -> tuple[dict[int, int], dict[int, float]]:
    """A Series' `rows` and `values`, from one row a year or from several."""
    is_amount = column.role in ("catch", "effort")
    places, values = {}, {}
    for year, rows in dated.items():
        known = [numbers[row] for row in rows if row in numbers]
        # A blank part of a total, or a code such as -1, must not be hidden in a sum or a mean.
        blanks = [row for row in rows if row not in numbers and is_amount]
        codes = [row for row in rows if numbers.get(row, 1) < 0]
        codes += [row for row in rows if numbers.get(row) == 0 and not is_amount]
        places[year] = (codes + blanks + rows)[0]  # the row that a message would point to
        if codes:
            values[year] = numbers[codes[0]]
        elif known and not blanks:
            values[year] = sum(known) if is_amount else sum(known) / len(known)
    return places, values


def _summed(column: Column, dated: Mapping[int, list[int]]) -> Caution:
    usual = statistics.mode(len(rows) for rows in dated.values())
    sentence = (
        f"{column.origin}: the rows of each year were combined. Catch and effort were added up, "
        "and any index and its standard error were averaged."
    )
    if odd := [year for year, rows in dated.items() if len(rows) != usual]:
        sentence += f" Most years have {usual} rows, but not {spans(odd)}. Check their totals."
    return Caution("summed_to_years", sentence)


def year_column(column: Column, table: Sequence[Column], years: Sequence[Column]) -> Column:
    """The year column named after this one (year.index1, timeI), or the nearest to its left."""
    own = qualifier(column.heading, frozenset({"obs"}))
    named = [year for year in years if own and qualifier(year.heading, YEAR) == own]
    left = [year for year in years if table.index(year) < table.index(column)]
    return (named or left[-1:] or years)[0]


def _rows_by_year(
    column: Column, used: Sequence[Column], table: Sequence[Column], choices: Choices
) -> tuple[dict[int, list[int]], list[Caution]]:
    """The rows of each year, and warnings of any rows that are combined or left out."""
    first, last = choices.years or (None, None)
    years = [year_of(cell) for cell in column.cells]
    # Beside months or quarters, a year that is written once stands for the rows below it.
    for period in (other for other in table if meaning(other.heading) == "period"):
        for row in range(1, len(years)):
            if column.cells[row] == "" and period.cells[row] != "":
                years[row] = years[row - 1]
    end = max((row for row, year in enumerate(years) if year is not None), default=len(years))
    rows: dict[int, list[int]] = {}
    skipped = []
    for row, found in enumerate(years):
        written = spelling(column.cells[row])
        has_numbers = any(is_number(other.cells[row]) for other in used)
        if found is None:
            if has_numbers and not _is_aside(written, row, row > end, used, table):
                raise column.fault(
                    row,
                    f"{column.label!r} is {quote(written) if written else 'blank'}, which is not "
                    "a year. Write it as 1990 or 1990-91, or delete the row.",
                )
            skipped += [row] * has_numbers
            continue
        year = int(found)
        is_note = not has_numbers and re.search(r" [^\W\d]", written)
        if is_note or (first is not None and year < first) or (last is not None and year > last):
            continue
        rows.setdefault(year, []).append(row)
        if len(rows) > MAX_YEARS:
            remedy = "Choose fewer with years=(first, last)."
            raise column.fault(row, f"there are more than {MAX_YEARS} years. {remedy}")
    cautions = []
    if repeated := [year for year, several in rows.items() if len(several) > 1]:
        if not choices.sum_to_years:
            raise _repeat_fault(column, rows, repeated, table)
        for year in repeated:
            totals = [row for row in rows[year] if _is_summary(row, table)]
            if 0 < len(totals) < len(rows[year]):
                remedy = "Delete the totals, or keep only them."
                raise column.fault(totals[0], f"this total would be added to its parts. {remedy}")
        cautions.append(_summed(column, rows))
    if skipped:
        places = ", ".join(column.place(row) for row in skipped[:5])
        sentence = f"Left out as a total or note, for having no year: {column.origin}, {places}."
        cautions.append(Caution("rows_left_out", sentence))
    return dict(sorted(rows.items())), cautions


def _repeat_fault(
    column: Column, dated: Mapping[int, list[int]], repeated: Sequence[int], table: Sequence[Column]
) -> ReadError:
    first, second, *_ = dated[repeated[0]]
    cause = f"the year {repeated[0]} is also in {column.place(first)}."
    differing = [c for c in table if c.role == IGNORED and c.cells[first] != c.cells[second]]
    periods = [c for c in differing if meaning(c.heading) == "period"]
    names = [c.label for c in differing if c not in periods and not c.mostly(is_number)]
    if len(repeated) == 1:
        remedy = "Give each year one row, by correcting or deleting one of them."
    elif names and not periods:
        remedy = (
            f"The rows differ in {names[0]!r}. If it names stocks, say so with "
            f"roles={ {names[0]: 'stock'} }. If it names areas of one stock, give "
            "sum_to_years=True. If it names gears or kinds of data, give each its own column."
        )
    elif periods or second == first + 1:
        remedy = "If its rows are quarters, months or areas of one stock, give sum_to_years=True."
    else:
        remedy = (
            "The years begin again, as for another stock. Put each stock in a file of its own, "
            "or if a column numbers them, say so with roles={'its heading': 'stock'}."
        )
    return column.fault(second, f"{cause} {remedy}", "roles")


def _is_aside(
    written: str, row: int, at_foot: bool, used: Sequence[Column], table: Sequence[Column]
) -> bool:
    """Whether a row with numbers and no year is a total or a note, and not a year mistyped."""
    if _COMMENT.match(spelling(table[0].cells[row])) or _is_summary(row, table):
        return True
    if at_foot and is_missing(written):
        return any(_is_sum_of_rest(column.cells[: row + 1]) for column in used)
    return at_foot and not re.match(r".?\d", written)


def _is_summary(row: int, table: Sequence[Column]) -> bool:
    """Whether one of the row's first cells calls it a total or a mean."""
    return any(_SUMMARY.intersection(words(spelling(c.cells[row]))[:2]) for c in table[:3])


def _is_sum_of_rest(cells: Sequence[Cell]) -> bool:
    for mark in ".,":
        *rest, total = [0.0 if is_missing(c) else readings(c).get(mark, 0.0) for c in cells]
        if total > 0 and math.isclose(sum(rest), total, rel_tol=1e-3):
            return True
    return False


def _present(column: Column, dated: Mapping[int, list[int]], choices: Choices) -> dict[int, Cell]:
    """The column's cells by row, in the years read, less those that mark a missing value."""
    # The user's codes leave the catch alone, so that missing=0 cannot remove a true zero catch.
    codes = [] if column.role == "catch" else listed(choices.missing)
    numbers = {readings(code).get(".") for code in codes if is_number(code)}

    def is_absent(cell: Cell) -> bool:
        return is_missing(cell) or cell in codes or bool(numbers & set(readings(cell).values()))

    cells = {row: column.cells[row] for rows in dated.values() for row in rows}
    return {row: cell for row, cell in cells.items() if not is_absent(cell)}


def _numbers(
    column: Column, cells: Mapping[int, Cell], table_marks: set[str], decimal: str | None
) -> dict[int, float]:
    own = decimal_marks(cells)
    if len(own) > 1 and not decimal:
        earlier, later = sorted(own.values())
        raise column.fault(
            later,
            f"{column.label!r} has {quote(cells[later])}, but {quote(cells[earlier])} in "
            f"{column.place(earlier)}. Use one decimal mark throughout.",
        )
    marks = {decimal} if decimal else set(own) or table_marks
    found = {row: readings(cell) for row, cell in cells.items()}
    doubtful = [row for row, options in found.items() if len(set(options.values())) > 1]
    sure = [abs(max(v.values())) for row, v in found.items() if v and row not in doubtful]
    if not marks and all("." in str(cells[row]) for row in doubtful):
        marks = set() if _may_group_with_points(column, sure) else {"."}
    mark = next(iter(marks)) if len(marks) == 1 else None
    numbers = {}
    for row, options in found.items():
        value = options.get(mark or next(iter(options), "."), math.nan)
        if not math.isfinite(value):
            hint = f" with decimal={decimal!r}" if options and decimal else ""
            raise column.fault(
                row,
                f"{column.label!r} is {quote(cells[row])}, which is not a number{hint}. "
                "Write the number alone, or leave the cell blank if it is missing.",
                "decimal" if hint else "",
            )
        # One "1,234" among values near 1 is more likely a slip than a thousand.
        stray = len(doubtful) < len(sure) and value > _STRAY_RATIO * max(sure) and value >= 1000
        if row in doubtful and (mark is None or (stray and not decimal)):
            raise column.fault(
                row,
                f"{column.label!r} is {quote(cells[row])}, which is ambiguous. Give decimal='.' "
                f"if it means {options['.']:g}, or decimal=',' if it means {options[',']:g}.",
                "decimal",
            )
        numbers[row] = value
    return numbers


def _may_group_with_points(column: Column, whole_numbers: Sequence[float]) -> bool:
    """Whether "1.250" could be a thousand and more, where no other cell shows the decimal mark."""
    counted = column.role in ("catch", "effort") and column.separator != ","
    return counted or column.separator == ";" or any(value >= 100 for value in whole_numbers)


def _timing(year: Column, numbers: Mapping[int, float]) -> str | float:
    """The mean fraction of years such as 1990.5, which give the time of a survey."""
    fractions = [(year_of(year.cells[row]) or 0.0) % 1 for row in numbers]
    return round(sum(fractions) / len(fractions), 9) if any(fractions) else ""
