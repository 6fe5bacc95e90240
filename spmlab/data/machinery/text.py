"""From bytes to text, and from text to cells."""

import codecs
import csv
import dataclasses
import itertools
import re
from collections.abc import Iterator

from spmlab.common.display import Caution
from spmlab.common.errors import InputError, quote
from spmlab.data.machinery.cells import is_calendar_year, is_number
from spmlab.data.machinery.choices import ReadError
from spmlab.data.machinery.grid import BLANKS, Grid, gather, spelling

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}
# In order of trust: a tab is never part of a number, but a comma or a blank may be.
_SEPARATORS = ("\t", ";", "|", ",", BLANKS)
_SAMPLE_ROWS, _LONGEST_LINE = 200, 100_000
# Quoted words stay together, and a unit in brackets stays with its heading.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^()\[\]]*[)\]])?)')


def decode(file: str, content: bytes, encoding: str | None) -> tuple[str, tuple[Caution, ...]]:
    """The text of a file, and a caution if its code page had to be assumed."""
    cautions: tuple[Caution, ...] = ()
    known = encoding or _marked_encoding(content)
    try:
        text = content.decode(known or "utf-8")
    except (LookupError, TypeError, ValueError):
        if known:
            raise ReadError(
                f"{file} cannot be read as {quote(known)} text. "
                "Save it as 'CSV UTF-8', or name its code page, as in encoding='cp1250'.",
                "encoding",
            ) from None
        text = content.decode("cp1252", errors="replace")
        sentence = (
            f"{file} is not UTF-8, so it was read as Western European Windows text. If a name "
            "looks wrong, give the code page, as in encoding='cp1250'."
        )
        cautions = (Caution("encoding_assumed", sentence),)
    text = text.rstrip("\0")
    if "\0" in text or re.match(r"\s*(%PDF|\{\\rtf|<(!doctype|html|\?xml|table))", text, re.I):
        raise InputError(
            f"{file} is neither a table in plain text, a workbook nor an R data file. "
            "Open it in a spreadsheet and save it as CSV or xlsx."
        )
    return text, cautions


def split(file: str, text: str, cautions: tuple[Caution, ...] = ()) -> Grid:
    """The cells of text, cut at whichever separator sets the years apart."""
    scores = {separator: _rows_of_data(text, separator) for separator in _SEPARATORS}
    if not any(scores.values()):
        scores = {separator: text.count(separator) for separator in _SEPARATORS[:-1]}
    separator = next(s for s, score in scores.items() if score >= 0.6 * max(scores.values()))
    if separator == "\t" and _mixes_tabs_and_spaces(text):
        separator = BLANKS
    try:
        rows, lines = gather(file, numbered_rows(text, separator))
    except csv.Error as error:
        raise InputError(
            f"{file} cannot be cut into cells ({error}). Check its quotes and line ends."
        ) from None
    return Grid(file, rows, lines, separator=separator, cautions=cautions)


def unfolded(grid: Grid) -> Grid:
    """The grid cut again if each row is one cell, as when a spreadsheet misreads a CSV file."""
    if not grid.rows or any(cell != "" for row in grid.rows for cell in row[1:]):
        return grid
    rows = {line: spelling(row[0]) for line, row in zip(grid.lines, grid.rows, strict=True)}
    text = "\n".join(rows.get(line, "") for line in range(1, max(rows) + 1))
    cut = split(grid.origin, text)
    return dataclasses.replace(grid, rows=cut.rows, lines=cut.lines, separator=cut.separator)


def _marked_encoding(content: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if content.startswith(marks):
            return encoding
    # Digits in UTF-16 have a zero in every other byte, with or without a byte-order mark.
    even, odd = content[:1000:2], content[1:1000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _lines(text: str) -> Iterator[str]:
    """One line at a time, so that a file that is too large is refused before it fills memory."""
    for match in re.finditer(r"([^\r\n]*)(?:\r\n?|\n|\Z)", text.lstrip("\ufeff")):
        if len(match[1]) > _LONGEST_LINE:
            raise csv.Error(f"a line has more than {_LONGEST_LINE:,} characters")
        yield match[1] + "\n"


def numbered_rows(
    text: str, separator: str, *, strict: bool = False
) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row, with the number of the line on which it starts.

    With `strict`, a stray quotation mark raises csv.Error, and a cell keeps its leading spaces.
    """
    lines = _lines(text)
    if separator == BLANKS:
        for number, (line, below) in enumerate(itertools.pairwise(itertools.chain(lines, [""])), 1):
            yield number, _words(line, below)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=not strict, strict=strict)
    number = 1
    for row in reader:
        if any(cell.count("\n") > 1 and re.search(r"\n\d{4}\W", cell) for cell in row):
            raise csv.Error(f"a quote opened in row {number} runs on into the rows below")
        yield number, row
        number = reader.line_num + 1


def _words(line: str, below: str) -> list[str]:
    found = [quoted or bare for quoted, bare in _WORD.findall(line)]
    # Headings such as "Total catch" stay whole where wider gaps set the columns apart.
    spaced = re.split(r"\s{2,}", line.strip())
    if len(found) > len(spaced) == len(below.split()) > 1 and not any(map(is_number, found)):
        return spaced
    return found


def _first_rows(text: str, separator: str) -> list[list[str]]:
    # Without quotes, so that a stray one cannot hide the rows after it.
    sample = numbered_rows(text[:_LONGEST_LINE].replace('"', ""), separator)
    return [[cell.strip() for cell in row] for _, row in itertools.islice(sample, _SAMPLE_ROWS)]


def _rows_of_data(text: str, separator: str) -> int:
    rows = [row for row in _first_rows(text, separator) if len(row) > 1]
    return sum(is_number(row[0]) or any(map(is_calendar_year, row)) for row in rows)


def _mixes_tabs_and_spaces(text: str) -> bool:
    """Whether the headings and the data line up when cut at every blank, but not at tabs alone."""
    rows = list(zip(_first_rows(text, "\t"), _first_rows(text, BLANKS), strict=False))
    dated = [i for i, (_, cells) in enumerate(rows) if cells and is_calendar_year(cells[0])]
    table = [rows[i] for i in dated + [first - 1 for first in dated[:1]]]
    ragged = len({len(at_tabs) for at_tabs, _ in table}) > 1
    cells = (cell for at_tabs, _ in table for cell in at_tabs if not is_number(cell))
    joined = any(cell and all(map(is_number, cell.split())) for cell in cells)  # as in "800 2.5"
    return len({len(at_blanks) for _, at_blanks in table}) == 1 and (ragged or joined)
