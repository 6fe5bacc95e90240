"""Warnings about what the reader decided alone: columns left out, added up, or taken in doubt."""

import itertools
from collections.abc import Collection, Iterator, Sequence

from spmlab.common.display import Caution
from spmlab.data.machinery import headings
from spmlab.data.machinery.candidates import WEIGHTS
from spmlab.data.machinery.cells import has_figure, is_calendar_year, is_number
from spmlab.data.machinery.choices import ERRORS, Choices, some
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.headings import is_sure_index, is_tidy, meaning, words
from spmlab.data.machinery.indices import Index, index_of_error
from spmlab.data.machinery.number_patterns import (
    FEWEST_YEARS,
    SMOOTH,
    ByYear,
    Figures,
    correlation,
    in_proportion,
    is_interval,
    is_smooth_beside,
    noise,
    parts_of,
)
from spmlab.data.stock import IGNORED
from spmlab.data.validation import MAX_YEARS

UNRELATED = 0.3  # a correlation
MOST_NAMED = 50
_REWORKED = frozenset({"mean", "average", "moving", "smoothed", "lag", "lagged", "next", "t"})


def audit(
    tables: Sequence[Sequence[Column]],
    choices: Choices,
    confirmed: Collection[str],
    catch: ByYear,
    indices: Sequence[Index],
) -> Iterator[Caution]:
    """`confirmed` holds the labels of the columns whose roles the user chose."""
    # ASPIC's format, whose columns come with a timing, leaves nothing to guess.
    guessed = [c for table in tables for c in table if c.label not in confirmed and not c.timing]
    catches = [column for table in tables for column in table if column.role == "catch"]
    if len(catches) > 1 and any(column in guessed for column in catches):
        added = [column.label for column in catches]
        sentence = (
            f"The catch is the sum of {some(added)}, which were taken for separate fleets. If they "
            f"are versions of the same catch, choose one, as in catch={added[0]!r}. If the sum is "
            f"right, confirm it with catch={added!r}."
        )
        yield Caution("catches_added", sentence)
    doubts = {c: "may be money and not weight" for c in guessed if _is_value(c)}
    doubts |= {index.series.column: _doubt(index, indices) for index in indices}
    for column, doubt in doubts.items():
        if doubt and column in guessed:
            label, role = column.label, column.role
            sentence = (
                f"{label!r} was used as {role}, but it {doubt}. Leave it out with "
                f"roles={ {label: IGNORED} }, or confirm it with roles={ {label: role} }."
            )
            yield Caution("doubtful_column", sentence)
    lost = [column for table in tables for column in _lost(table, tables, catch, indices)]
    if left := [c.label for c in lost if c in guessed and not _ruled_out(c, choices)]:
        role = "effort" if meaning(left[0]) == "effort" else "index"
        sentence = (
            f"The numbers in {some(left, MOST_NAMED)} were not used. If a column is needed, give "
            f"it a role, as in roles={ {left[0]: role} }. If it is not, confirm that with "
            f"roles={dict.fromkeys(left[:MOST_NAMED], IGNORED)}."
        )
        yield Caution("columns_left_out", sentence)


def possible_indices(table: Sequence[Column], confirmed: Collection[str]) -> list[Column]:
    """The columns that may hold an index which was not recognised. One figure is enough."""
    parts = _parts_of_catch(table, Figures(table, [c for c in table if c.role == "year"]))
    unused = [c for c in _unused(table, [table], parts) if c.label not in confirmed]
    return [column for column in unused if any(map(has_figure, column.filled(MAX_YEARS)))]


def _is_value(column: Column) -> bool:
    named_catch = headings.CATCH.intersection(words(column.heading))
    return column.role == "catch" and meaning(column.heading) == "value" and bool(named_catch)


def _doubt(index: Index, indices: Sequence[Index]) -> str:
    """Why this may not be an index of its own, or ""."""
    column = index.series.column
    if column.role != "index" or is_tidy(column.heading):
        return ""
    if meaning(column.heading) == "rate":
        return "may be some other rate than catch per unit of effort"
    if " ".join(words(column.heading)) in (*headings.ASSESSED, "ssb"):
        return "is another assessment's estimate, so its errors are not those of an observation"
    # Of a nominal and a standardised series, the nominal one is doubted.
    ranked = sorted(indices, key=lambda one: "nominal" in words(one.series.column.heading))
    for earlier in ranked[: ranked.index(index)]:
        if _is_version(index, earlier):
            return f"seems to be another version of {earlier.series.column.label!r}"
    others = [other for other in indices if other is not index]
    if headings.WORKED_OUT.intersection(words(column.heading)) and _is_limit(index, others):
        return "may be one end of another index's interval"
    sure = [other for other in others if is_sure_index(other.series.column.heading)]
    lone_biomass = meaning(column.heading) == "biomass" and noise(index.values) < SMOOTH
    if lone_biomass or is_smooth_beside(index.values, [other.values for other in sure]):
        return "is so smooth that it may be a model's output"
    surer = [other for other in sure if _sureness(other) > _sureness(index)]
    if surer and all(correlation(index.values, other.values) < UNRELATED for other in surer):
        return f"does not rise and fall with {some(other.series.column.label for other in surer)}"
    return ""


def _is_limit(index: Index, others: Sequence[Index]) -> bool:
    return any(
        is_interval(index.values, middle.values, end.values)
        or is_interval(end.values, middle.values, index.values)
        for middle, end in itertools.permutations(others, 2)
    )


def _sureness(index: Index) -> tuple[bool, bool]:
    heading = index.series.column.heading
    return is_sure_index(heading), headings.is_exact(heading)


def _is_version(one: Index, other: Index) -> bool:
    """Whether one is the other rescaled, or they are headed as "CPUE nominal" and "CPUE std"."""
    if len(one.values.keys() & other.values.keys()) < FEWEST_YEARS:
        return False
    first, second = (set(words(index.series.column.heading)) for index in (one, other))
    differing = first ^ second
    if differing & _REWORKED:  # as in "CPUE 3-yr mean" and "CPUE t+1"
        differing = {word for word in differing if not (word.isdigit() or word in headings.YEAR)}
    return (
        in_proportion(one.values, other.values) or set() < differing <= headings.VERSION | _REWORKED
    )


def _unused(
    table: Sequence[Column], tables: Sequence[Sequence[Column]], parts: Sequence[Column]
) -> list[Column]:
    """The columns with no use, less months, row numbers and the `parts` of the catch."""
    unused = [c for c in table if c.role == IGNORED and meaning(c.heading) != "period"]
    unused += [c for c in table if c.role in ERRORS and index_of_error(c, tables) is None]
    return [column for column in unused if not (column in parts or column.counts_rows())]


def _lost(
    table: Sequence[Column],
    tables: Sequence[Sequence[Column]],
    catch: ByYear,
    indices: Sequence[Index],
) -> list[Column]:
    """The columns of numbers that were not used, less years and those that repeat what was."""
    years = [column for column in table if column.role == "year"]
    figures = Figures(table, years)
    catches = [column for column in table if column.role == "catch"]
    parts = _parts_of_catch(table, figures)

    def repeats(values: ByYear, index: Index) -> bool:
        if any(catch.get(year) and year not in index.values for year in values):
            return False  # it has years that the index lacks
        if index.series.column.role == "effort":
            return in_proportion(values, index.values)
        caught = [catch, *(figures[column] for column in (*catches, *parts))]
        return any(in_proportion(amount, values, index.values) for amount in caught)

    def is_lost(column: Column) -> bool:
        dates = headings.names_year(column.heading) and column.mostly(is_calendar_year)
        blank = years and not any(figures[column].values())
        repeated = column.role == IGNORED and any(repeats(figures[column], i) for i in indices)
        return column.mostly(is_number) and not (dates or blank or repeated)

    return [column for column in _unused(table, tables, parts) if is_lost(column)]


def _parts_of_catch(table: Sequence[Column], figures: Figures) -> list[Column]:
    """The ignored columns that add up to the catch."""
    catches = [column for column in table if column.role == "catch"]
    amounts = [c for c in table if c.role == IGNORED and meaning(c.heading) in WEIGHTS]
    return parts_of(catches[0], amounts, figures) if len(catches) == 1 else []


def _ruled_out(column: Column, choices: Choices) -> bool:
    """Whether the user's keywords have named the columns for every role that this could have."""
    catch = choices.catch is not None
    index = choices.index is not None or choices.effort is not None
    if meaning(column.heading) in ("index", "effort", "biomass", "rate"):
        return index
    return catch and (index or meaning(column.heading) in ("catch", "weight", "value"))
