"""What one cell says: a number, a year, or that a value is missing."""

import functools
import re
import unicodedata
from collections.abc import Mapping

from spmlab.data.machinery.grid import Cell, spelling

MISSING_CODES = (-99.0, -999.0, -9999.0, -99999.0)
CALENDAR = range(1500, 2200)

_MISSING = re.compile(r"|[-–—−]+|[.…]+|[#<]?n[./]?[ad]\.?>?|s[./]?d\.?|na[nt]|null|none|\\n", re.I)
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?P<group>[{group} '])(?:\d{{2,3}}(?P=group))*\d{{3}})"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[ed][-+]?\d+)?",
        re.I,
    )
    for mark, group in (".,", ",.")
}
_SPLIT_YEAR = re.compile(r"(\d{4}) ?[-–—−/_] ?(\d{4}|\d\d?)(?![-/.]?\d)(.*)")
_DATE = re.compile(
    r"(?:(\d{4})[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,9}[-/. ](\d{4}))(?:[ T]\d\d?:.*)?"
)
_MARKED_YEAR = re.compile(r"(\d{4})(?: ?[*†‡]+| ?[a-z]|[ -]?q[1-4]| ?\(.*\)| [^\W\d]+\.?)", re.I)


def readings(cell: Cell) -> dict[str, float]:
    """The number a cell means under each decimal mark that makes sense of it.

    "1,5" gives {",": 1.5}, "1,234" gives {".": 1234.0, ",": 1.234}, and text gives {}.
    """
    if isinstance(cell, float):
        return {".": cell, ",": cell}
    text = _plain(cell)
    found = {}
    for mark, pattern in _NUMBER.items():
        if match := pattern.fullmatch(text):
            digits = text.replace(match["group"] or " ", "").replace(mark, ".")
            found[mark] = float(digits.lower().replace("d", "e"))
    return found


def decimal_marks(cells: Mapping[int, Cell]) -> dict[str, int]:
    """Each decimal mark that some cell proves, with the key of the first cell to prove it."""
    marks: dict[str, int] = {}
    for key, cell in cells.items():
        if len(found := readings(cell)) == 1:
            marks.setdefault(next(iter(found)), key)
    return marks


def is_missing(cell: Cell) -> bool:
    if isinstance(cell, str) and _MISSING.fullmatch(cell):
        return True
    return (isinstance(cell, float) or cell[0] in "-–−") and any(
        value in MISSING_CODES for value in readings(cell).values()
    )


def is_number(cell: Cell) -> bool:
    return not is_missing(cell) and bool(readings(cell))


def has_figure(cell: Cell) -> bool:
    """Whether this is a number or begins with one, as "12 t" and "1990-91" do."""
    return is_number(cell) or spelling(cell)[:1].isdigit()


@functools.lru_cache(maxsize=4096)  # a file of many stocks repeats its years
def year_of(cell: Cell) -> float | None:
    """The year in 1990, 1990.5, 1990-91, 1990*, 1990-Q1 or a date.

    A split year takes its first part.
    """
    values = readings(cell).values()
    for value in values:
        if 1000 <= value < 10_000 or (0 <= value < 1000 and value == max(values) == int(value)):
            return value
    if values or isinstance(cell, float):
        return None
    text = _plain(cell)
    if match := _DATE.fullmatch(text):
        return float(match[1] or match[2])
    if match := _SPLIT_YEAR.fullmatch(text):
        follows = str(int(match[1]) + 1).endswith(match[2])
        is_month = 1 <= int(match[2]) <= 12 and int(match[1]) in CALENDAR
        return float(match[1]) if follows or is_month else None
    # R writes a heading of 1990 as X1990, and FishStatJ as [1990].
    match = _MARKED_YEAR.fullmatch(text) or re.fullmatch(r"[X\[](\d{4})]?", text)
    return float(match[1]) if match else None


def is_calendar_year(cell: Cell) -> bool:
    year = year_of(cell)
    return year is not None and int(year) in CALENDAR


def is_datum(cell: Cell) -> bool:
    return is_number(cell) or is_calendar_year(cell)


def _plain(text: str) -> str:
    if not text.isascii():
        # A raised digit is a footnote mark, and must not become one more digit.
        text = re.sub("[¹²³⁰-⁹]", "*", text)
        text = unicodedata.normalize("NFKC", text).translate(str.maketrans("−–’", "--'"))
    # Spreadsheets are told to keep a number as text by a leading apostrophe or by ="12".
    return text.removeprefix("'").removeprefix('="').removesuffix('"')
