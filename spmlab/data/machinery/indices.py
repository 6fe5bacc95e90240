"""The indices of a stock: given or made from effort, each with its name and standard errors."""

import math
import statistics
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from spmlab.common.display import Caution
from spmlab.common.errors import InputError
from spmlab.data.machinery import headings
from spmlab.data.machinery.choices import ERRORS, ReadError, some, spans
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.roles import error_key
from spmlab.data.machinery.series import Series
from spmlab.data.stock import IGNORED
from spmlab.data.validation import LONE_INDEX

# A standard error of 1.5 in the logarithm is a factor of 19 either way.
_LARGEST_LIKELY_SE = 1.5


@dataclass(eq=False)
class Index:
    """One index by year, and the series that it came from."""

    series: Series
    values: dict[int, float]
    name: str = LONE_INDEX
    se: dict[int, float] = field(default_factory=dict)


def make_indices(
    series: Sequence[Series], catch: dict[int, float], errors: Mapping[Column | None, Series]
) -> tuple[list[Index], list[Caution]]:
    """The indices that have a value in some year with a catch, with any for the year after.

    `errors` holds the standard errors of each column that has them.
    """
    catches = [one for one in series if one.column.role == "catch"]
    efforts = [one for one in series if one.column.role == "effort"]
    indices: list[Index] = []
    cautions: list[Caution] = []
    following = max(catch) + 1
    for one in series:
        if one.column.role == "index":
            values = _positive(one, catch)
            # A survey after the last catch counts only if its value and any error are filled in.
            needed = (one, errors.get(one.column, one))
            if values and all(part.values.get(following, 0) > 0 for part in needed):
                values[following] = one.values[following]
        elif one.column.role == "effort":
            values = _per_effort(one, _catch_of(one, catches, len(efforts)) or catch, cautions)
        else:
            continue
        if outside := [year for year in one.values if year not in catch and year not in values]:
            sentence = (
                f"{one.column.label!r} has values for {spans(outside)}, outside the years with a "
                "catch. They were left out; add those catches to use them."
            )
            cautions.append(Caution("index_outside_catch", sentence))
        if values:
            indices.append(Index(one, values))
        elif not outside:
            cautions.append(Caution("empty_index", f"{one.column.label!r} gives no index values."))
    if late := [index.series.column.label for index in indices if following in index.values]:
        sentence = (
            f"There is no catch for {following}, so the value of {some(late)} in that year was "
            "kept as a survey after the last catch. To leave it out, give "
            f"years=(None, {following - 1})."
        )
        cautions.append(Caution("next_survey", sentence))
    _name(indices)
    return indices, cautions


def index_of_error(error: Column, tables: Sequence[Sequence[Column]]) -> Column | None:
    """The column whose standard errors these are: by name, or else by position."""
    table = next(table for table in tables if error in table)
    columns = [*table, *(column for other in tables if other is not table for column in other)]
    indices = [c for c in columns if "index" in (c.role, c.guess) and c.role not in ERRORS]
    left = [column for column in table[: table.index(error)] if column in indices]
    key, said = error_key(error), set(headings.words(error.heading))
    named = [c for c in indices if c.heading == error.heading] or [
        c for c in indices if error_key(c) == key and (key or said > set(headings.words(c.heading)))
    ]
    if named:
        return ([column for column in left if column in named][-1:] or named)[0]
    if error.guess in ERRORS and any(
        key and error_key(c) == key and c.role not in ERRORS for c in table
    ):
        return None
    errors = [column for column in table if column.role in ERRORS]
    apart = not any(column in indices for column in table)
    if not left and len(errors) == len(indices) and (apart or error.guess != error.role):
        return indices[errors.index(error)]
    # In "cpue, survey, se, se" the errors follow in the order of their indices.
    if len(left) == len(errors) > 1 and table.index(left[-1]) < table.index(errors[0]):
        return left[errors.index(error)]
    return left[-1] if left else None


def log_errors(
    error: Series, index: Index, confirmed: bool, assumed: float | None = None
) -> dict[int, float]:
    """Standard errors of the logarithm. `confirmed` says that the user chose the column's role."""
    label, role = error.column.label, error.column.role
    values = {year: value for year, value in error.values.items() if value > 0}
    for year in sorted(index.values.keys() - values.keys()):
        if assumed is None:
            raise error.fault(
                year,
                "Each index value needs a standard error above 0. A 0 usually marks the base year "
                "of a standardisation. To keep the rest, give "
                f"assume_se={statistics.median(values.values() or [0.2]):.2g} for the years that "
                f"lack one. Or leave them all out with roles={ {label: IGNORED} }.",
                "assume_se",
            )
        values[year] = assumed
    if "%" in error.column.heading:
        values = {year: value / 100 for year, value in values.items()}
    if role == "absolute se":
        values = {year: values[year] / value for year, value in index.values.items()}
    elif not confirmed and (typical := statistics.median(values.values())) > _LARGEST_LIKELY_SE:
        raise ReadError(
            f"{error.column.origin}: {label!r} is about {typical:.3g}, which is very large for a "
            f"CV or the standard error of a logarithm. Give roles={{{label!r}: 'absolute se'}} if "
            f"it is in the units of the index, put % in its heading if it is a percentage, or give "
            f"{role}={label!r} if it is right.",
            role,
        )
    if role == "se":
        return values
    return {year: math.sqrt(math.log1p(cv * cv)) for year, cv in values.items()}


def _positive(series: Series, years: Collection[int]) -> dict[int, float]:
    values = {year: value for year, value in series.values.items() if year in years}
    for year, value in values.items():
        if value <= 0:
            raise series.fault(
                year,
                "An index must be above 0, as the fit takes its logarithm. If it was not "
                f"measured, leave the cell blank or give missing={value:g}.",
                "missing",
            )
    return values


def _catch_of(effort: Series, catches: Sequence[Series], efforts: int) -> dict[int, float] | None:
    """The catch of the fleet whose effort this is, or None if it is that of the whole fishery."""

    def fleet(series: Series) -> tuple[str, ...]:
        return headings.qualifier(series.column.heading, headings.CATCH, headings.EFFORT)

    own = [catch for catch in catches if fleet(catch) == fleet(effort)]
    own = [catch for catch in own if catch.column.shares_rows(effort.column)] or own
    if len(own) == 1 and (efforts == 1 or len(catches) > 1):
        return dict(own[0].values)
    if efforts > 1:
        raise InputError(
            f"{effort.column.origin} has {efforts} columns of effort, and it is not clear which "
            f"catch goes with each. Choose one, as in effort={effort.column.label!r}, or name "
            "them in pairs such as catch_trawl and effort_trawl."
        )
    return None


def _per_effort(
    effort: Series, catch: dict[int, float], cautions: list[Caution]
) -> dict[int, float]:
    spent = {year: value for year, value in effort.values.items() if year in catch}
    for year, value in spent.items():
        if value < 0 or (value == 0 and catch[year] > 0):
            raise effort.fault(
                year,
                "Effort must be above 0 in a year with a catch. If it is not known, leave the "
                f"cell blank or give missing={value:g}.",
                "missing",
            )
    if empty := [year for year, value in spent.items() if value > 0 and catch[year] == 0]:
        sentence = (
            f"{effort.column.label!r} took no catch in {spans(empty)}. An index of 0 cannot be "
            "fitted, so it is treated as missing."
        )
        cautions.append(Caution("effort_without_catch", sentence))
    return {year: catch[year] / value for year, value in spent.items() if catch[year] > 0}


def _name(indices: Sequence[Index]) -> None:
    columns = [index.series.column for index in indices]
    if len(columns) == 1 and (headings.is_bare(columns[0].heading) or columns[0].role == "effort"):
        return
    names = [headings.without_unit(column.heading) or column.label for column in columns]
    names = [name[6:] if name[6:] and name.lower().startswith("index_") else name for name in names]
    for index, column, name in zip(indices, columns, names, strict=True):
        name = name if names.count(name) == 1 else column.label
        index.name = f"catch per {name}" if column.role == "effort" else name
    if len({index.name for index in indices}) < len(indices):
        raise InputError(f"The indices {some(names)} share a name. Give each its own heading.")
