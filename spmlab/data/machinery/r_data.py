"""R's .rda, .RData and .rds files. The rdata library parses them, and runs no R code."""

import bz2
import gzip
import io
import itertools
import lzma
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from spmlab.common.errors import InputError
from spmlab.data.machinery.cells import is_calendar_year
from spmlab.data.machinery.grid import Grid, check_size, frame_grid, gather, too_large
from spmlab.data.machinery.headings import meaning
from spmlab.data.machinery.layout import SAMPLE, year_steps
from spmlab.data.machinery.roles import table_kind

MAX_UNPACKED_BYTES = 10_000_000  # a million numbers take 8 MB

_PACKERS = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ\0": lzma}
_START = re.compile(rb"RD[XAB][23]\r?\n|X\n\0\0\0|A\r?\n[23]\r?\n|B\n[\2\3]\0")


def is_r_data(content: bytes) -> bool:
    return content.startswith(tuple(_PACKERS)) or bool(_START.match(content))


def tables(file: str, content: bytes) -> list[Grid]:
    """Every data frame, matrix with named columns and SPiCT list, however deep it lies."""
    try:
        if found := list(_tables(file, "", "", _objects(file, _unpacked(file, content)))):
            return found
        raise ValueError("it holds no data frame, alone or in a named list, and no list for SPiCT")
    except InputError:
        raise
    except ImportError:
        raise InputError(
            f"{file} is an R data file, and reading one needs the package rdata. Install it with "
            "the command pip install rdata, or save the table from R with write.csv."
        ) from None
    except Exception as error:  # the parser has no error class of its own
        raise InputError(
            f"{file} cannot be read as R data ({str(error)[:200] or 'it is damaged'}). "
            "Save the years, catches and indices as a CSV file, as R's write.csv does."
        ) from None


def _unpacked(file: str, content: bytes) -> bytes:
    """The library would unpack a file too, but with no limit."""
    for mark, packer in _PACKERS.items():
        if content.startswith(mark):
            with packer.open(io.BytesIO(content)) as packed:
                content = packed.read(MAX_UNPACKED_BYTES + 1)
            break
    if len(content) > MAX_UNPACKED_BYTES:
        raise too_large(f"{file} unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
    if not _START.match(content):
        raise ValueError("it is some other packed file, which you can unpack first")
    return content


def _objects(file: str, content: bytes) -> Any:
    """What the file holds, with R's data frames as DataFrames and its named lists as dicts."""
    import pandas as pd
    from rdata import conversion, parser

    cells = 0

    def sequence(state: Any) -> Any:
        """R stores 1:n in a few bytes, whatever n is, so n is checked before it is written out."""
        nonlocal cells
        cells += abs(int(state.value[0]))
        check_size(file, cells, 1)
        return parser.DEFAULT_ALTREP_MAP[b"compact_realseq"](state)

    sequences = dict.fromkeys((b"compact_intseq", b"compact_realseq"), sequence)
    classes: Any = {name: conversion.DEFAULT_CLASS_MAP[name] for name in ("data.frame", "factor")}
    classes["Date"] = lambda days, _: pd.to_datetime(days, unit="D")
    with warnings.catch_warnings(action="ignore"):  # of classes, such as tibbles, that it lacks
        stored = {**parser.DEFAULT_ALTREP_MAP, **sequences}
        parsed = parser.parse_data(content, altrep_constructor_dict=stored)
        # The library fails on some functions (type CLO), so each is replaced by its own name.
        # The saved objects form a chain, in which a link holds one object and the next link.
        saved = parsed.object
        while saved.info.type.name == "LIST":
            item, rest = saved.value
            if item.info.type.name == "CLO":
                saved.value = (saved.tag, rest)
            saved = rest
        return conversion.convert(parsed, classes, default_encoding=parsed.extra.encoding or "utf8")


def _tables(file: str, owner: str, name: str, item: Any) -> Iterator[Grid]:
    """`item` is called `name` in the list called `owner`."""
    if hasattr(item, "to_pandas") and item.ndim == 2:  # a matrix with named columns
        item = item.to_pandas()
    if hasattr(item, "columns") and item.size:
        if not all(is_calendar_year(str(label)) for label in item.index[:3]):
            item = item.reset_index(drop=True)  # R's row numbers
        # JABBA's catch, cpue and se are the parts of one stock, as the sheets of a workbook are.
        stock = owner if table_kind(name) else name
        grid = frame_grid(file, item)
        has_stocks = any(meaning(str(heading)) == "stock" for heading in item.columns)
        has_years = any(map(year_steps, zip(*grid.rows[:SAMPLE], strict=True)))
        yield replace(grid, sheet=name, stock=stock if has_years and not has_stocks else "")
    elif isinstance(item, dict) and "obsC" in item:
        rows = itertools.zip_longest(*_spict_columns(item))
        yield Grid(file, *gather(file, enumerate(rows)), sheet=name, stock=name)
    elif isinstance(item, dict):
        held = {str(key): list(_tables(file, name, str(key), inner)) for key, inner in item.items()}
        names = Counter((grid.stock, grid.sheet) for grids in held.values() for grid in grids)
        for key, grids in held.items():
            for grid in grids:
                # In north$data and south$data, only the outer names tell the stocks apart.
                yield replace(grid, stock=key) if names[grid.stock, grid.sheet] > 1 else grid


def _spict_columns(given: dict[str, Any]) -> Iterator[list[Any]]:
    """Each vector under its name, with a series after its times. Several indices are numbered."""
    columns = []
    for key in ("timeC", "obsC", "timeE", "obsE", "timeI", "obsI", "stdevfacI"):
        found = given.get(key)
        # This is one vector, a list of them, a named list, or nothing.
        vectors = [found] if hasattr(found, "shape") else found or []
        for i, vector in enumerate(vectors.values() if isinstance(vectors, dict) else vectors, 1):
            heading = key if len(vectors) == 1 else f"{key}{i}"
            columns.append((i, [heading, *np.asanyarray(vector).tolist()]))
    # The columns of the first index come before those of the second.
    return (column for _, column in sorted(columns, key=lambda numbered: numbered[0]))
