"""Which column is what: the reader's guess, and the user's corrections to it."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from spmlab.data.machinery import headings
from spmlab.data.machinery.candidates import choose_catches, choose_indices, having
from spmlab.data.machinery.cells import has_figure, is_calendar_year, is_number, year_of
from spmlab.data.machinery.choices import ERRORS, Choices, listed, pick
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.headings import (
    is_bare,
    is_sure_index,
    meaning,
    names_year,
    qualifier,
    words,
)
from spmlab.data.machinery.layout import year_steps
from spmlab.data.machinery.number_patterns import FEWEST_YEARS, Figures
from spmlab.data.stock import IGNORED

_FILLERS = frozenset({"of", "de", "the", "log", "ln"})


def table_kind(name: str) -> str:
    """What the name of a file or sheet says that it holds: "catch", "index", "se" and so on."""
    found = words(name)
    catch = any(word in headings.CATCH or word.startswith("catch") for word in found)
    index = any(word in headings.INDEX or word.startswith("cpue") for word in found)
    if catch:
        return "" if index else "catch"
    kinds = {"cv": "cv" in found, "se": "se" in found, "index": index, "effort": "effort" in found}
    return next((kind for kind, named in kinds.items() if named), "")


def guess_roles(columns: Sequence[Column], kind: str = "") -> list[Column]:
    """One table's columns with their likely roles.

    `kind` is the role of columns named only for a fleet, as in each of JABBA's three files.
    """
    years = _year_columns(columns)
    others = [c for c in columns if c not in years and not _is_time(c) and not _is_aside(c)]
    if others and others[0] is columns[0] and _is_counter(others[0]):
        others = others[1:]
    meanings = {column: _meaning(column, columns) for column in others}
    meanings |= dict.fromkeys(_of_kind(kind, meanings), kind)

    figures = Figures(columns, years)
    catches = choose_catches(meanings, figures, fleets=kind == "catch")
    indices, efforts = choose_indices(meanings, figures, catches)
    chosen = {
        "year": years,
        "catch": catches,
        "index": indices,
        "effort": efforts,
        "se": having(meanings, "se"),
        "cv": having(meanings, "cv"),
        "stock": [c for c in having(meanings, "stock") if _groups_rows(c)][:1],
    }
    # Textbooks write Y for the yield and f for the effort. A capital F is fishing mortality.
    if not chosen["catch"]:
        chosen["catch"] = [c for c in others if headings.without_unit(c.heading) == "Y"]
    if not (indices or efforts):
        chosen["effort"] = [c for c in others if headings.without_unit(c.heading) == "f"]
    final = {column: role for role, found in chosen.items() for column in found}
    return [replace(c, role=final.get(c, IGNORED), guess=final.get(c, IGNORED)) for c in columns]


def _of_kind(kind: str, meanings: Mapping[Column, str]) -> list[Column]:
    """The columns that take their role from the name of their file or sheet."""
    if not kind:
        return []
    numeric = [c for c in meanings if c.heading and c.mostly(is_number)]
    found = set(meanings.values())
    if kind in ERRORS:
        # In JABBA's file of errors, an index that has none keeps an empty column.
        errors = [c for c in meanings if c in numeric or (c.heading and not c.filled())]
        return [] if found & {"catch", "effort"} else errors
    if found & ({"catch", "index", "effort", *ERRORS} - {kind}):
        return []
    # "Value" is money beside other columns, but alone it is the file's own series.
    series = [c for c in numeric if meanings[c] in (kind, "", "weight", "biomass")]
    return series or [c for c in numeric if meanings[c] in ("value", "rate")]


def with_labels(tables: Sequence[Sequence[Column]], names: Sequence[str]) -> list[list[Column]]:
    """The tables, with the table's name or a number added to any label that is not unique."""
    owners = Counter(label for table in tables for label in {c.label for c in table})
    taken: set[str] = set()

    def labelled(column: Column, name: str) -> Column:
        base = f"{name}: {column.label}" if owners[column.label] > 1 else column.label
        options = itertools.chain([base], (f"{base} #{n}" for n in itertools.count(2)))
        label = next(option for option in options if option not in taken)
        taken.add(label)
        return replace(column, label=label)

    return [[labelled(c, name) for c in table] for table, name in zip(tables, names, strict=True)]


def chosen_roles(columns: Sequence[Column], choices: Choices) -> dict[str, str]:
    """The roles that the user has set, by label. A keyword displaces the guesses for its role."""
    rivals = {"index": ("index", "effort"), "se": ERRORS, "cv": ERRORS}
    if listed(choices.effort):  # an empty list leaves out the effort, and keeps any index
        rivals["effort"] = rivals["index"]
    displaced: dict[str, str] = {}
    roles: dict[str, str] = {}
    for role in ("year", "catch", "index", "effort", "se", "cv"):
        if (names := getattr(choices, role)) is not None:
            displaced |= {c.label: IGNORED for c in columns if c.role in rivals.get(role, (role,))}
            for name in listed(names):
                roles |= dict.fromkeys(_labels(name, role, columns), role)
    for name, role in (choices.roles or {}).items():
        roles |= dict.fromkeys(_labels(listed(name)[0], role, columns), role)
    return displaced | roles


def _labels(name: str, role: str, columns: Sequence[Column]) -> list[str]:
    """The columns that a name means: by label, or else by heading, with or without its unit."""
    labels = [column.label for column in columns]
    wanted = name.strip().casefold()
    alike = [
        column
        for column in columns
        if wanted in (column.heading.casefold(), headings.without_unit(column.heading).casefold())
    ]
    if name in labels or not alike or not wanted:
        return [pick("column", name, labels)]
    if role not in ("year", IGNORED):
        alike = [column for column in alike if column.guess == role] or alike
        if len(alike) > 1:
            return [pick("single column", name, [column.label for column in alike])]
    return [column.label for column in alike]


def _is_time(column: Column) -> bool:
    if not names_year(column.heading):
        return False
    # "Catch per year" is a catch, but "survey year" and "year.index1" are years.
    if meaning(column.heading) in ("", "year"):
        return column.mostly(lambda cell: year_of(cell) is not None)
    return column.mostly(is_calendar_year) and "per" not in words(column.heading)


def _runs_by_year(column: Column) -> bool:
    years = [cell for cell in column.filled() if is_calendar_year(cell)]
    return year_steps(years, longest=1) > (len(set(map(year_of, years))) - 1) / 2


def _is_counter(column: Column) -> bool:
    """Whether this is a column of row numbers, which pandas and many people head "index"."""
    counts = column.counts_rows() and column.sample[0] in ("0", "1")
    return column.heading.lower() in ("index", "idx", "i") and counts


def _is_aside(column: Column) -> bool:
    """Whether this holds words about a series, as "survey notes" does, or one parameter."""
    cells = column.filled()
    if len(column.cells) >= FEWEST_YEARS and cells == [column.cells[0]]:
        return not (meaning(column.heading) in ("catch", *ERRORS) or is_sure_index(column.heading))
    wordy = bool(cells) and not any(map(has_figure, cells))
    return wordy and not is_bare(column.heading)


def _year_columns(columns: Sequence[Column]) -> list[Column]:
    """The year, and any later year that has series of its own, as in two tables side by side."""
    named = [column for column in columns if _is_time(column)]
    # Beside real years, "season length" and "time fished" are not years.
    named = [column for column in named if column.mostly(is_calendar_year)] or named[:1]
    if not named:
        dated = [c for c in columns if c.mostly(is_calendar_year) and _runs_by_year(c)]
        return (dated or [c for c in columns if words(c.heading) == ("year",)])[:1]
    found = []
    for is_time, run in itertools.groupby(columns, lambda column: column in named):
        if is_time:
            varied = [c for c in run if len(set(c.filled())) > 1]
            own = [c for c in varied if meaning(c.heading) in ("index", "catch")]
            rest = [c for c in varied if c not in own]
            best = sorted(rest, key=lambda c: (not _runs_by_year(c), len(words(c.heading))))[:1]
            found += best + own
    return found or named[:1]


def _groups_rows(column: Column) -> bool:
    """Whether a column headed "stock" holds names, rather than the size of the stock."""
    cells = column.filled()
    return bool(cells) and (not column.mostly(is_number) or len(set(cells)) < len(cells) / 2)


def _meaning(column: Column, columns: Sequence[Column]) -> str:
    role = meaning(column.heading)
    if role not in ("se", "cv") and not column.heading.lower().startswith("index_"):
        return role
    others = [other for other in columns if other is not column]
    if column.heading.lower().startswith("index_"):
        # In a tidy file index_NAME is an index whatever its name, unless it extends another's.
        extends = any(words(column.heading)[:-1] == words(other.heading) for other in others)
        extends |= not error_key(column) and any(
            meaning(other.heading) == "index" and not error_key(other) for other in others
        )
        return role if extends and role in ("se", "cv", "derived") else "index"
    key = error_key(column)
    if not key:
        # Beside "cpue_NW", "cpue_SE" is another area.
        area = headings.INDEX.intersection(words(column.heading)) and role == "se"
        return "index" if area and any(map(_is_compass_point, others)) else role
    # "SE trawl" is a standard error beside a trawl index, and a fleet from the south-east if not.
    return role if any(error_key(other) == key for other in others) else ""


def _is_compass_point(column: Column) -> bool:
    return error_key(column) in (("ne",), ("nw",), ("sw",))


def error_key(column: Column) -> tuple[str, ...]:
    """What an index and its standard error have in common: "trawl" in "se_trawl"."""
    return qualifier(column.heading, headings.SE, headings.CV, headings.INDEX, _FILLERS)
