"""SPiCT's long table, which has a row for each fleet and time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from spmlab.data.machinery.cells import year_of
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.grid import Cell, spelling
from spmlab.data.machinery.headings import words

_ROLES = {1.0: "catch", 999.0: "effort"}  # the other fleets are indices


def fleets(columns: Sequence[Column]) -> dict[str, list[Column]]:
    """A table for each fleet, with its roles; none if these are not the long table's columns."""
    named = {"_".join(words(column.heading)): column for column in columns}
    if not named.keys() >= {"time_start", "time_end", "fleet", "obs"}:
        return {}
    rows_of: dict[float, list[int]] = {}
    for row, cell in enumerate(named["fleet"].cells):
        if not spelling(columns[0].cells[row]).startswith("#"):
            if not (fleet := year_of(cell)):
                raise named["fleet"].fault(row, "the fleet has no number. Give one from 1 to 999.")
            rows_of.setdefault(fleet, []).append(row)
    return {
        f"fleet {fleet:g}": _fleet(fleet, {key: c.in_rows(rows) for key, c in named.items()})
        for fleet, rows in sorted(rows_of.items())
    }


def _fleet(fleet: float, named: Mapping[str, Column]) -> list[Column]:
    role = heading = _ROLES.get(fleet, "index")
    times = replace(named["time_start"], role="year", guess="year")
    if role == "index":
        name = spelling(named["series"].cells[0]) if "series" in named else f"fleet {fleet:g}"
        heading = f"index_{name}"
        times = replace(times, cells=list(map(_midway, times.cells, named["time_end"].cells)))
    table = [times, replace(named["obs"], label=heading, heading=heading, role=role, guess=role)]
    # These are relative weights and not standard errors, so they are left out with a warning.
    if "stdevfac" in named and len(set(named["stdevfac"].cells)) > 1:
        table.append(named["stdevfac"])
    return table


def _midway(start: Cell, end: Cell) -> Cell:
    """The time of an index. With no end, it is the start as written."""
    first, last = year_of(start), year_of(end)
    return start if first is None or last is None else (first + last) / 2
