"""Opening what the user gave: paths, addresses, uploads, pasted text and DataFrames."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from spmlab.common.errors import InputError, quote
from spmlab.data.machinery import aspic, r_data, text, workbook
from spmlab.data.machinery.aspic import Aspic
from spmlab.data.machinery.grid import MAX_BYTES, Grid, frame_grid, too_large
from spmlab.data.machinery.layout import tables_in

Part: TypeAlias = Grid | Aspic

PASTED, FRAME, UPLOAD = "pasted text", "DataFrame", "uploaded file"
MAX_FILES = 60

_BYTES = (bytes, bytearray, memoryview)


def named_sources(source: Any) -> list[tuple[str, Any]]:
    """Each file of a source with its name, which is "" if the file must speak for itself."""
    if isinstance(source, Mapping) and not _is_upload(source):
        named = [(str(name), item) for name, item in source.items()]
    elif isinstance(source, list | tuple) and not _is_named_bytes(source):
        named = [_named(item) for item in source]
    else:
        named = [_named(source)]
    if not 1 <= len(named) <= MAX_FILES:
        raise InputError(f"There are {len(named)} files. Give from 1 to {MAX_FILES}.")
    return named


def is_path(item: Any) -> bool:
    return isinstance(item, PathLike) or (
        isinstance(item, str) and bool(item.strip()) and not set(item) & set("\n\r\t")
    )


def open_source(source: Any, encoding: str | None) -> list[Part]:
    """A Grid for each table, and an Aspic for each ASPIC file."""
    parts: list[Part] = []
    named = named_sources(source)
    names = [name or _own_name(item) for name, item in named]
    for position, (name, (_, item)) in enumerate(zip(names, named, strict=True), 1):
        for part in _open(f"{name} {position}" if names.count(name) > 1 else name, item, encoding):
            parts += tables_in(part) if isinstance(part, Grid) else [part]
    return parts


def _is_upload(item: Any) -> bool:
    """Whether this is an entry in the `value` of an ipywidgets FileUpload."""
    return isinstance(item, Mapping) and "name" in item and "content" in item


def _is_named_bytes(item: Any) -> bool:
    pair = isinstance(item, list | tuple) and len(item) == 2
    return pair and isinstance(item[0], str) and isinstance(item[1], _BYTES)


def _named(item: Any) -> tuple[str, Any]:
    if _is_upload(item):
        return str(item["name"]), item["content"]
    return (item[0], item[1]) if _is_named_bytes(item) else ("", item)


def _is_frame(item: Any) -> bool:
    return hasattr(item, "itertuples") and hasattr(item, "columns")


def _is_address(item: Any) -> bool:
    return isinstance(item, str) and bool(re.fullmatch(r"[a-z]{3,}://\S+", item, re.I))


def _own_name(item: Any) -> str:
    if _is_address(item):
        return Path(item.partition("?")[0]).name
    if is_path(item):
        return Path(item).name or str(item)
    if _is_frame(item):
        return FRAME
    name = getattr(item, "name", None)
    return Path(name).name if isinstance(name, str) else PASTED if isinstance(item, str) else UPLOAD


def _open(name: str, item: Any, encoding: str | None) -> list[Part]:
    if _is_frame(item):
        return [frame_grid(name, item)]
    content = _content(item)
    if len(content) > MAX_BYTES:
        raise too_large(f"{name} is larger than {MAX_BYTES // 10**6} MB")
    if isinstance(content, bytes) and workbook.is_workbook(content):
        return [*map(text.unfolded, workbook.sheets(name, content))] or [Grid(name, [], [])]
    if isinstance(content, bytes) and r_data.is_r_data(content):
        return [*r_data.tables(name, content)]
    decoded = text.decode(name, content, encoding) if isinstance(content, bytes) else (content, ())
    if aspic.is_aspic(decoded[0]):
        return [aspic.parse(name, *decoded)]
    return [text.unfolded(text.split(name, *decoded))]


def _content(item: Any) -> str | bytes:
    if _is_address(item):
        from spmlab.data.machinery.download import download  # ssl is slow to import

        return download(item)
    try:
        if is_path(item):
            with Path(item).expanduser().open("rb") as file:
                return file.read(MAX_BYTES + 1)
        content = item.read(MAX_BYTES + 1) if hasattr(item, "read") else item
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{str(item)[:200]} cannot be read ({reason}). Give the path of a file on this "
            "computer, or paste a table of several lines."
        ) from None
    if isinstance(content, str):
        return content
    if isinstance(content, _BYTES):
        return bytes(content)
    raise InputError(
        f"The source is {quote(item)}. Give a path, pasted text, a DataFrame, (name, bytes), or a "
        "list of these. For lists of numbers, use Stock(year=..., catch=..., index=...)."
    )
