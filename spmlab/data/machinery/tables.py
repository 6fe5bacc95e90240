"""Choosing the sheets of a source that hold the stock, and the rows of a file of many stocks."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from spmlab.common.display import Caution
from spmlab.common.errors import InputError
from spmlab.data.machinery import spict
from spmlab.data.machinery.aspic import Aspic
from spmlab.data.machinery.cells import is_number
from spmlab.data.machinery.choices import Choices, listed, pick, some
from spmlab.data.machinery.columns import Column, find_columns
from spmlab.data.machinery.grid import Grid, spelling
from spmlab.data.machinery.headings import TOTAL, words
from spmlab.data.machinery.roles import guess_roles, table_kind, with_labels
from spmlab.data.machinery.sources import Part

_AT_AGE = re.compile(r"(\bat|@)[- _]?age\b|^(age|edad|âge|idade)s?$", re.I)


def sheet_names(parts: Sequence[Part]) -> list[str]:
    return list(dict.fromkeys(part.sheet for part in parts if part.sheet))


def chosen_parts(parts: Sequence[Part], choices: Choices) -> list[Part]:
    """Every file, and of each workbook the sheets named or else those that hold the stock."""
    wanted = [pick("sheet", name, sheet_names(parts)) for name in listed(choices.sheet)]
    chosen: list[Part] = []
    for file in dict.fromkeys(part.file for part in parts):
        own = [part for part in parts if part.file == file]
        sheets = [part for part in own if isinstance(part, Grid) and part.sheet]
        named = [sheet for sheet in sheets if sheet.sheet in wanted]
        chosen += own if len(own) == 1 else named or _likely_sheets(sheets)
    return chosen


def sheets_left_out(parts: Sequence[Part], chosen: Sequence[Part]) -> list[Caution]:
    """A warning of the other sheets that have a catch, an index or effort by year."""
    used = sheet_names(chosen)
    left = [
        part.sheet
        for part in parts
        if isinstance(part, Grid)
        and not any(part is other for other in chosen)
        and _roles(part, table_kind(part.sheet)) & {"catch", "index", "effort"}
    ]
    if not left:
        return []
    sentence = (
        f"Only {some(used)} was read, but there are series by year in {some(left)} too. Say "
        f"which sheets to read, as in sheet={used[0]!r} or sheet={used + left[:1]!r}."
    )
    return [Caution("sheets_left_out", sentence)]


def tables_of(parts: Sequence[Part]) -> list[list[Column]]:
    """The tables in the chosen parts, with unique labels and guessed roles."""
    tables, names = [], []
    indexed = any(_has_index(part) for part in parts if parts[1:])
    for part in parts:
        if isinstance(part, Aspic):
            tables += part.tables
            names += [f"series {i + 1}" for i in range(len(part.tables))]
            continue
        columns = find_columns(part)
        if fleets := spict.fleets(columns):
            tables += fleets.values()
            names += fleets
            continue
        if not columns:
            raise InputError(
                f"{part.origin} holds no table of numbers. "
                "Give a row of headings such as year, catch, index, and then a row for each year."
            )
        kind = _kind(part) if len(parts) > 1 else ""
        tables.append(guess_roles(columns, "" if kind == "effort" and indexed else kind))
        names.append(part.sheet if len({p.file for p in parts}) == 1 else PurePath(part.file).stem)
    return with_labels(tables, names)


def _kind(grid: Grid) -> str:
    return table_kind(grid.sheet) or table_kind(PurePath(grid.file).stem)


def _has_index(part: Part) -> bool:
    return isinstance(part, Grid) and "index" in _roles(part, _kind(part))


def refuse_if_at_age(parts: Sequence[Part]) -> None:
    """Give the true reason why data by age cannot be read, in place of a lesser one."""
    for grid in (part for part in parts if isinstance(part, Grid)):
        if any(_AT_AGE.search(spelling(cell)) for row in grid.rows[:10] for cell in row):
            raise InputError(
                f"{grid.file} holds numbers at age, not one catch for each year. A surplus "
                "production model needs the total catch in weight and an index of biomass: "
                "multiply numbers by weights, add up the ages, and give one row a year."
            )


def stock_names(tables: Sequence[Sequence[Column]]) -> list[str]:
    found = (name for table in tables for name in _stock_of_rows(table) or ())
    return [name for name in dict.fromkeys(found) if name]


def rows_of_stock(table: Sequence[Column], name: str) -> list[Column]:
    owners = _stock_of_rows(table)
    if owners is None:
        return list(table)
    rows = [row for row, owner in enumerate(owners) if owner in (name, "")]
    return [column.in_rows(rows) for column in table]


def _stock_of_rows(table: Sequence[Column]) -> list[str] | None:
    column = next((column for column in table if column.role == "stock"), None)
    if column is None:
        return None
    values = [c for c in table if c.role in ("year", "catch")] or table
    owners, current = [], ""
    for row, name in enumerate(map(spelling, column.cells)):
        # A name written once stands for the rows below it. A note or a total names no stock.
        if name and name != current and any(_has_digit(c, row) for c in values):
            current = current if words(name) and TOTAL.issuperset(words(name)) else name
        owners.append(current)
    return owners


def _has_digit(column: Column, row: int) -> bool:
    return is_number(column.cells[row]) or spelling(column.cells[row])[:1].isdigit()


def _roles(sheet: Grid, kind: str) -> set[str]:
    found = {column.role for column in guess_roles(find_columns(sheet), kind)}
    return found if "year" in found else set()


def _likely_sheets(sheets: Sequence[Grid]) -> list[Grid]:
    alone = [_roles(sheet, "") for sheet in sheets]
    whole = [
        sheet
        for sheet, found in zip(sheets, alone, strict=True)
        if "catch" in found and found & {"index", "effort"}
    ]
    if len(whole) == 1:
        return whole
    shared = [_roles(sheet, table_kind(sheet.sheet)) for sheet in sheets]
    if sum("catch" in found for found in shared) == 1:
        return [sheet for sheet, found in zip(sheets, shared, strict=True) if found - {"year"}]
    if not any("catch" in found for found in shared):
        refuse_if_at_age(sheets)
    dated = [sheet for sheet, found in zip(sheets, alone, strict=True) if found]
    if len(dated) == 1:
        return dated
    names = [sheet.sheet for sheet in whole or dated or sheets]
    raise InputError(
        f"{sheets[0].file} has {len(names)} sheets or tables that might hold the stock: "
        f"{some(names)}. Choose one, as in sheet={names[0]!r}, or several that belong together."
    )
