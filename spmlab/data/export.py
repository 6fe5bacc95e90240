"""A stock's series in the layouts of JABBA and SPiCT."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from spmlab.common.arrays import Array, Integers
from spmlab.common.csv_text import csv_text
from spmlab.common.errors import InputError, quote
from spmlab.common.files import File, write
from spmlab.data.validation import LONE_INDEX

if TYPE_CHECKING:
    from spmlab.data.stock import Stock

ByIndex = Mapping[str, Array]


def write_jabba(stock: Stock, folder: File, overwrite: bool) -> list[Path]:
    """JABBA goes by position, so the files have the same rows, and cpue and se the same columns."""
    if not isinstance(folder, str | PathLike) or not str(folder).strip():
        raise InputError(f"folder is {quote(folder)}. Give the name of a folder to write in.")
    # `read` takes a heading of this form for an index whatever its name is, even "catch".
    headings = [key if key == LONE_INDEX else f"index_{key}" for key in stock.indices]
    tables = {"catch.csv": _by_year(stock.year, ["Catch"], [stock.catch])}
    if stock.indices:
        tables["cpue.csv"] = _by_year(stock.year, headings, stock.indices.values())
    if stock.se:
        errors = [stock.se.get(key, np.full(len(stock), np.nan)) for key in stock.indices]
        tables["se.csv"] = _by_year(stock.year, headings, errors)
    try:
        place = Path(folder).expanduser()
        place.mkdir(exist_ok=True)
        _refuse_other_work(place, tables, overwrite)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{folder} cannot be written in ({reason}). Name a folder inside one that exists."
        ) from None
    return [write(place / name, content, overwrite) for name, content in tables.items()]


def _refuse_other_work(folder: Path, tables: Mapping[str, bytes], overwrite: bool) -> None:
    """Check every file before any is written, so that a folder never holds parts of two stocks."""
    for name in ("catch.csv", "cpue.csv", "se.csv"):
        path = folder / name
        if not path.exists():
            continue
        if name not in tables:
            raise InputError(
                f"{path} would be taken for part of this stock, which has no such data. "
                "Choose another folder, or delete it."
            )
        if not overwrite and path.read_bytes() not in (b"", tables[name]):
            raise InputError(
                f"{path} already holds other work. Choose another folder, or give overwrite=True."
            )


def _by_year(year: Integers, headings: list[str], columns: Iterable[Array]) -> bytes:
    cells = [["NA" if np.isnan(value) else value for value in column] for column in columns]
    return _for_r([["Year", *headings], *zip(year, *cells, strict=True)])


def spict_table(
    year: Integers, catch: Array, indices: ByIndex, se: ByIndex, shares: Mapping[str, float]
) -> bytes:
    """`shares` holds the share of the year gone when each index is taken."""
    rows: list[list[Any]] = [["time_start", "time_end", "fleet", "obs", "stdevfac", "series"]]
    for when, taken in zip(year, catch, strict=True):
        if np.isfinite(taken):
            rows.append([when, when + 1, 1, taken, 1, "catch"])
    for fleet, (key, index) in enumerate(indices.items(), start=2):
        seen = np.isfinite(index)
        # SPiCT multiplies an SD that it estimates by these factors, so they should average 1.
        errors = se.get(key, np.ones(len(year)))[seen]
        observations = year[seen] + shares[key], index[seen], errors / errors.mean()
        for time, value, factor in zip(*observations, strict=True):
            rows.append([time, time, fleet, value, factor, key])
    return _for_r(rows)


def _for_r(rows: Iterable[Iterable[Any]]) -> bytes:
    """With no byte-order mark, which R may take for part of the first heading."""
    return csv_text(rows).encode(errors="replace")
