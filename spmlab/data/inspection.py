"""Inspection: what the reader found in a source, even one that it could not read to the end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from spmlab.common.display import Caution, Result, Table
from spmlab.common.errors import InputError
from spmlab.data.machinery import sources
from spmlab.data.machinery.aspic import Aspic
from spmlab.data.machinery.assembly import assemble
from spmlab.data.machinery.choices import Choices, ReadError, listed, pick, some
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.roles import chosen_roles, guess_roles
from spmlab.data.machinery.sources import Part
from spmlab.data.machinery.tables import (
    chosen_parts,
    refuse_if_at_age,
    rows_of_stock,
    sheet_names,
    sheets_left_out,
    stock_names,
    tables_of,
)
from spmlab.data.stock import Stock


@dataclass(frozen=True, repr=False, eq=False)
class Inspection(Result):
    r"""What `inspect` found in a source: its sheets, stocks and columns, and a Stock or a problem.

    Attributes
    ----------
    stock : Stock or None
        None if there is a problem.
    problem : str
        Why the source cannot be read, or "".
    remedy : str
        The keyword of `read` that may put the problem right, or "" if the reader knows none.
    sheets, sheets_used, stocks : tuple of str
        The sheets of a workbook, those that were read, and the stocks in a file of many.
    columns : tuple
        Each has a `label`, a `role`, the reader's own `guess`, and a `sample` of its values.
    warnings : tuple of Caution
        The stock's warnings, or the problem.
    source, choices, parts
        The source, the keywords and the opened files, which `revise` uses again.

    Examples
    --------
    >>> found = spm.inspect("Year,Fang,CPUE\n2001,120,1.5\n2002,150,1.3")
    >>> found.stock is None, found.remedy
    (True, 'roles')
    """

    source: Any
    choices: Choices
    parts: Sequence[Part] = ()
    sheets: tuple[str, ...] = ()
    sheets_used: tuple[str, ...] = ()
    stocks: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()
    stock: Stock | None = None
    problem: str = ""
    warnings: tuple[Caution, ...] = ()
    remedy: str = ""

    @property
    def roles(self) -> dict[str, str]:
        """The role of each column by label, in the form that `roles=` takes."""
        return {column.label: column.role for column in self.columns}

    def revise(self, **changes: Any) -> Inspection:
        r"""Inspect the same source with some keywords changed.

        Parameters
        ----------
        **changes
            Keywords of `read`, such as `sheet`, `catch` or `roles`. None restores the default.

        Returns
        -------
        Inspection

        Examples
        --------
        >>> found = spm.inspect("Year,Fang,CPUE\n2001,120,1.5\n2002,150,1.3")
        >>> found.revise(catch="Fang").roles
        {'Year': 'year', 'Fang': 'catch', 'CPUE': 'index'}
        """
        choices = self.choices.changed(changes)
        parts = self.parts if choices.encoding == self.choices.encoding else ()
        return examine(self.source, choices, parts)

    def read(self, **changes: Any) -> Stock:
        r"""Give the Stock, or raise InputError if a problem remains.

        Parameters
        ----------
        **changes
            Keywords of `read` to change first, such as `sheet`, `catch` or `roles`.

        Returns
        -------
        Stock

        Examples
        --------
        >>> found = spm.inspect("Year,Fang,CPUE\n2001,120,1.5\n2002,150,1.3")
        >>> print(found.read(catch="Fang").catch)
        [120. 150.]
        """
        found = self.revise(**changes) if changes else self
        if found.stock is None:
            raise InputError(found.problem)
        return found.stock

    def code(self) -> str:
        """Write the call to `read` that repeats this inspection.

        Returns
        -------
        str
            It names an upload as a file in the working folder, and calls a DataFrame `table`.

        Examples
        --------
        >>> print(spm.inspect("cod.xlsx", sheet="North").code())
        spm.read('cod.xlsx', sheet='North')
        """
        named = sources.named_sources(self.source)
        items = [_literal(name, item) for name, item in named]
        source = items[0] if len(items) == 1 else f"[{', '.join(items)}]"
        if isinstance(self.source, dict) and "content" not in self.source:
            pairs = (f"{name!r}: {_literal('', item)}" for name, item in named)
            source = f"{{{', '.join(pairs)}}}"
        keywords = [f"{key}={value!r}" for key, value in self.choices.given().items()]
        return f"spm.read({', '.join([source, *keywords])})"

    def _table(self) -> Table:
        rows = [(c.label, c.role, "  ".join(c.sample)) for c in self.columns]
        offers = (("Sheets", self.sheets), ("Stocks", self.stocks))
        note = " ".join(f"{title}: {some(names)}." for title, names in offers if names)
        title = ", ".join(dict.fromkeys(part.file for part in self.parts))
        return Table(title, ("column", "role", "first values"), rows, note)


def inspect(source: Any, **choices: Any) -> Inspection:
    r"""Look at a source as `read` would, and report a fault in it instead of raising an error.

    Parameters
    ----------
    source : path, str, DataFrame, upload or list
        As in `read`.
    **choices
        Any keywords of `read`, such as `sheet`, `catch`, `index`, `roles` or `years`.

    Returns
    -------
    Inspection
        It shows each column's role and first values.

    Examples
    --------
    >>> found = spm.inspect("Year,Fang,CPUE\n2001,120,1.5\n2002,150,1.3")
    >>> found.roles
    {'Year': 'year', 'Fang': 'ignored', 'CPUE': 'index'}
    """
    return examine(source, Choices().changed(choices))


def examine(source: Any, choices: Choices, parts: Sequence[Part] = ()) -> Inspection:
    """Read as far as the source allows. `parts` are its files, if they are already open."""
    found: dict[str, Any] = {}
    try:
        found["parts"] = parts = parts or sources.open_source(source, choices.encoding)
        stock = _stock(parts, choices, found)
    except InputError as error:
        found["remedy"] = error.remedy if isinstance(error, ReadError) else ""
        warnings = (Caution("not_read", str(error)),)
        return Inspection(source, choices, **found, problem=str(error), warnings=warnings)
    return Inspection(source, choices, **found, stock=stock, warnings=stock.warnings)


def _stock(opened: Sequence[Part], choices: Choices, found: dict[str, Any]) -> Stock:
    """Read the parts, recording in `found` what each step learns before the next fails."""
    name, opened = _one_stock_of_r_file(opened, choices, found)
    found["sheets"] = tuple(sheet_names(opened))
    parts = chosen_parts(opened, choices)
    found["sheets_used"] = used = tuple(sheet_names(parts))
    tables, roles = _with_roles(tables_of(parts), choices, found)
    if not name:
        found["stocks"] = stocks = tuple(stock_names(tables))
        name = _stock_name(parts[0].file, stocks, choices)
        tables = [rows_of_stock(table, name) for table in tables]
        if len(stocks) > 1 and len(tables) == 1:  # each stock may fill other columns
            tables, roles = _with_roles([guess_roles(tables[0])], choices, found)
    columns = found["columns"]
    try:
        stock = assemble(tables, choices, roles)
    except InputError:
        by_age = any(c.heading.lower() == "age" and len(set(c.cells)) > 1 for c in columns)
        if by_age or not any(column.role == "catch" for column in columns):
            refuse_if_at_age(parts)
        raise
    first = parts[0]
    if not name and isinstance(first, Aspic):
        name = first.title
    unread = sheets_left_out(opened, parts) if choices.sheet is None else []
    opening = [caution for part in parts for caution in part.cautions]
    sheets = len(found["sheets"])
    return stock.replace(
        name=choices.name or name or PurePath(first.file).stem,
        source=f"Read sheet {some(used)} of {sheets}." if sheets > 1 else "",
        warnings=(*opening, *unread, *stock.warnings),
    )


def _one_stock_of_r_file(
    parts: Sequence[Part], choices: Choices, found: dict[str, Any]
) -> tuple[str, Sequence[Part]]:
    """The stock chosen from an R file of many, or "", and the parts less its other stocks."""
    wanted = [part for part in parts if part.sheet in listed(choices.sheet)] or parts
    stocks = tuple(dict.fromkeys(part.stock for part in wanted if part.stock))
    if len(stocks) < 2 and choices.stock not in stocks:
        return "", parts
    found["stocks"] = stocks
    name = _stock_name(parts[0].file, stocks, choices)
    r_files = {part.file for part in parts if part.stock}
    return name, [part for part in parts if part.stock == name or part.file not in r_files]


def _with_roles(
    tables: Sequence[Sequence[Column]], choices: Choices, found: dict[str, Any]
) -> tuple[list[list[Column]], dict[str, str]]:
    """The tables with the roles that the user chose in place of the guesses, and those roles."""
    found["columns"] = tuple(column for table in tables for column in table)
    roles = chosen_roles(found["columns"], choices)
    chosen = [[replace(c, role=roles.get(c.label, c.role)) for c in t] for t in tables]
    found["columns"] = tuple(column for table in chosen for column in table)
    return chosen, roles


def _stock_name(file: str, stocks: Sequence[str], choices: Choices) -> str:
    if choices.stock is not None:
        return pick("stock", " ".join(listed(choices.stock)), stocks)
    if len(stocks) > 1:
        raise InputError(
            f"{file} holds {len(stocks)} stocks: {some(stocks)}. "
            f"Choose one, as in stock={stocks[0]!r}."
        )
    return stocks[0] if stocks else ""


def _literal(name: str, item: Any) -> str:
    if name or sources.is_path(item) or isinstance(item, str):
        return repr(name or str(item))
    return "table"
