"""Choosing the sheets of a source that hold the stock, and the rows of a file of many stocks."""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from spmlab.common.display import Caution
from spmlab.common.errors import InputError
from spmlab.data.machinery import spict
from spmlab.data.machinery.aspic import Aspic
from spmlab.data.machinery.cells import has_figure
from spmlab.data.machinery.choices import Choices, listed, pick, some
from spmlab.data.machinery.columns import Column, find_columns
from spmlab.data.machinery.grid import Grid, spelling
from spmlab.data.machinery.headings import TOTAL, words
from spmlab.data.machinery.roles import guess_roles, table_kind, with_labels
from spmlab.data.machinery.sources import Part

_ABUNDANCE = {"index", "effort"}
_AT_AGE = re.compile(r"(\bat|@)[- _]?age\b|^(age|edad|âge|idade)s?$", re.I)


def sheet_names(parts: Sequence[Part]) -> list[str]:
    return list(dict.fromkeys(part.sheet for part in parts if part.sheet))


def chosen_parts(parts: Sequence[Part], choices: Choices) -> list[Part]:
    """Every file, and of each workbook the sheets named or else those that hold the stock."""
    wanted = [pick("sheet", name, sheet_names(parts)) for name in listed(choices.sheet)]
    chosen: list[Part] = []
    for file in dict.fromkeys(part.file for part in parts):
        own = [part for part in parts if part.file == file]
        named = [part for part in own if part.sheet in wanted]
        chosen += own if len(own) == 1 else named or _likely_sheets(own)
    return chosen


def sheets_left_out(parts: Sequence[Part], chosen: Sequence[Part]) -> Iterator[Caution]:
    """A warning of the other sheets that have a catch, an index or effort by year."""
    used = sheet_names(chosen)
    others = [part for part in parts if part not in chosen]
    if left := [p.sheet for p in others if _roles(p, table_kind(p.sheet)) & {"catch", *_ABUNDANCE}]:
        sentence = (
            f"Only {some(used)} was read, but there are series by year in {some(left)} too. Say "
            f"which sheets to read, as in sheet={used[0]!r} or sheet={used + left[:1]!r}."
        )
        yield Caution("sheets_left_out", sentence)


def tables_of(parts: Sequence[Part]) -> list[list[Column]]:
    """The tables in the chosen parts, with unique labels and guessed roles."""
    tables, names = [], []
    one_file = len({part.file for part in parts}) == 1
    for part, kind in zip(parts, _kinds(parts), strict=True):
        if isinstance(part, Aspic):
            tables += part.tables
            names += [f"series {i + 1}" for i in range(len(part.tables))]
        elif not (columns := find_columns(part)):
            raise InputError(
                f"{part.origin} holds no table of numbers. "
                "Give a row of headings such as year, catch, index, and then a row for each year."
            )
        elif fleets := spict.fleets(columns):
            tables += fleets.values()
            names += fleets
        else:
            tables.append(guess_roles(columns, kind))
            names.append(part.sheet if one_file else PurePath(part.file).stem)
    return with_labels(tables, names)


def _kinds(parts: Sequence[Part]) -> list[str]:
    """What each of several parts holds, by its name. Effort is not wanted beside an index."""
    if len(parts) == 1:
        return [""]
    kinds = [table_kind(part.sheet) or table_kind(PurePath(part.file).stem) for part in parts]
    if "effort" in kinds and any("index" in roles for roles in map(_roles, parts, kinds)):
        return ["" if kind == "effort" else kind for kind in kinds]
    return kinds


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
    found = (name for table in tables for name in _stock_of_rows(table))
    return [name for name in dict.fromkeys(found) if name]


def rows_of_stock(table: Sequence[Column], name: str) -> list[Column]:
    rows = [row for row, owner in enumerate(_stock_of_rows(table)) if owner in (name, "")]
    return [column.in_rows(rows) for column in table]


def _stock_of_rows(table: Sequence[Column]) -> list[str]:
    """The stock that each row belongs to, or "" for a row that belongs to any."""
    column = next((column for column in table if column.role == "stock"), None)
    if column is None:
        return [""] * len(table[0].cells)
    values = [c for c in table if c.role in ("year", "catch")] or table
    owners, current = [], ""
    for row, name in enumerate(map(spelling, column.cells)):
        # A name written once stands for the rows below it. A note or a total names no stock.
        if name and name != current and any(has_figure(c.cells[row]) for c in values):
            current = current if words(name) and TOTAL.issuperset(words(name)) else name
        owners.append(current)
    return owners


def _roles(part: Part, kind: str) -> set[str]:
    """The roles that a sheet's columns would be given; none if it has no years."""
    columns = find_columns(part) if isinstance(part, Grid) else []
    found = {column.role for column in guess_roles(columns, kind)}
    return found if "year" in found else set()


def _likely_sheets(sheets: Sequence[Part]) -> list[Part]:
    """The one sheet that holds a whole stock, or else the sheets that make one together."""
    alone = {sheet: _roles(sheet, "") for sheet in sheets}
    dated = [sheet for sheet in sheets if alone[sheet]]
    whole = [sheet for sheet in dated if "catch" in alone[sheet] and alone[sheet] & _ABUNDANCE]
    if len(whole) == 1:
        return whole
    together = {sheet: _roles(sheet, table_kind(sheet.sheet)) for sheet in sheets}
    catches = [sheet for sheet in sheets if "catch" in together[sheet]]
    if len(catches) == 1:
        return [sheet for sheet in sheets if together[sheet] - {"year"}]
    if not catches:
        refuse_if_at_age(sheets)
    if len(dated) == 1:
        return dated
    names = [sheet.sheet for sheet in whole or dated or sheets]
    raise InputError(
        f"{sheets[0].file} has {len(names)} sheets or tables that might hold the stock: "
        f"{some(names)}. Choose one, as in sheet={names[0]!r}, or several that belong together."
    )
