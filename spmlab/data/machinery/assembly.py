"""Putting columns with known roles together as a Stock."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

from spmlab.common.display import UNKNOWN_UNIT, Caution
from spmlab.common.errors import InputError
from spmlab.data.machinery import headings
from spmlab.data.machinery.audit import audit, possible_indices
from spmlab.data.machinery.choices import CATCHES_ALONE, ERRORS, Choices, ReadError, some, spans
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.indices import Index, index_of_error, log_errors, make_indices
from spmlab.data.machinery.series import Series, series_of
from spmlab.data.stock import IGNORED, Stock
from spmlab.data.validation import MAX_INDICES

_INDEX_USES = {"index": "index", "effort": "effort (the index is catch / effort)"}
_ERROR_USES = {"se": "se of ln({})", "cv": "CV of {}", "absolute se": "se of {}"}


def assemble(
    tables: Sequence[Sequence[Column]], choices: Choices, confirmed: Collection[str]
) -> Stock:
    """`confirmed` holds the labels of the columns whose roles the user chose."""
    _check_roles(tables, confirmed)
    columns = [column for table in tables for column in table]
    partners = {c: index_of_error(c, tables) for c in columns if c.role in ERRORS}
    unpaired = [c for c, index in partners.items() if index is None or index.role != "index"]
    for column in unpaired:
        if column.label in confirmed and partners[column] is None:
            raise InputError(
                f"{column.origin}: it is not clear which index {column.label!r} belongs to. Put it "
                "just after its index, or name them in pairs such as index_trawl and se_trawl."
            )
    series: list[Series] = []
    cautions: list[Caution] = []
    for table in tables:
        found, said = series_of([column for column in table if column not in unpaired], choices)
        series += found
        cautions += said
    catches = [one for one in series if one.column.role == "catch"]
    catch = _total_catch(catches)
    # Of two columns of errors for one index, the first is used.
    errors = {partners[s.column]: s for s in reversed(series) if s.column in partners and s.values}
    indices, said = make_indices(series, catch, errors)
    years = sorted({*catch, *(year for index in indices for year in index.values)})
    cautions += _years_left_out(catches[0], years)
    if not choices.sum_to_years:
        cautions += _late_start(catches[0], indices)
    if not (indices or choices.no_index):
        _refuse_lost_index(tables, confirmed, catch)
    uses = {c.label: c.role if c.role in ("year", "catch", "stock") else IGNORED for c in columns}
    if len(catches) > 1:
        uses |= {one.column.label: "catch (added up)" for one in catches}
    for index in indices:
        column = index.series.column
        uses[column.label] = _INDEX_USES[column.role]
        if error := errors.get(column):
            index.se = log_errors(error, index, error.column.label in confirmed, choices.assume_se)
            owner = "its index" if error.column.heading == column.heading else column.label
            uses[error.column.label] = _ERROR_USES[error.column.role].format(owner)

    def by_year(values: Mapping[int, float]) -> list[float]:
        return [values.get(year, math.nan) for year in years]

    doubts = audit(tables, choices, confirmed, catch, indices)
    sources = [index.series.column for index in indices]
    units = {headings.unit(c.heading) if c.role == "index" else "" for c in sources}
    return Stock(
        years,
        by_year(catch),
        {index.name: by_year(index.values) for index in indices},
        se={index.name: by_year(index.se) for index in indices if index.se},
        timing={index.name: index.series.timing for index in indices if index.series.timing},
        unit=choices.unit or _catch_unit(catches),
        index_unit=units.pop() if len(units) == 1 else "",
        columns=uses,
        warnings=(*doubts, *cautions, *said, *_early_stops(indices, max(catch))),
    )


def _check_roles(tables: Sequence[Sequence[Column]], confirmed: Collection[str]) -> None:
    def absent(role: str, among: Sequence[Column], other_way: str = "") -> InputError:
        origin = " and ".join(dict.fromkeys(column.origin for column in among))
        return ReadError(
            f"{origin}: there is no {role} column among {some(c.label for c in among)}. "
            f"Name it, as in {role}='its heading'{other_way}.",
            "roles",
        )

    for table in tables:
        roles = {column.role for column in table}
        if "year" not in roles and (roles - {IGNORED} or len(tables) == 1):
            raise absent("year", table)
    columns = [column for table in tables for column in table]
    catches = [column for column in columns if column.role == "catch"]
    count = sum(column.role in ("index", "effort") for column in columns)
    if not catches:
        raise absent("catch", columns, ", or give the file of catches too, in a list")
    if count > MAX_INDICES:
        raise InputError(
            f"{columns[0].origin}: there are {count} indices. "
            f"Choose at most {MAX_INDICES}, as in index=['one heading', 'another']."
        )
    # ASPIC's series (which come with a timing) and a catch file's fleets are meant to be added.
    fleets = len(tables) > 1 and len({column.origin for column in catches}) == 1
    fleets = fleets and sum(headings.is_bare(column.heading) for column in catches) < 2
    settled = all(column.timing or column.label in confirmed for column in catches)
    if len(catches) > 1 and not (fleets or settled):
        labels = [column.label for column in catches]
        raise ReadError(
            f"{catches[0].origin}: {some(labels)} could each be the catch. Choose one, as in "
            f"catch={labels[0]!r}, or add them up with catch={labels[:12]!r}.",
            "catch",
        )


def _refuse_lost_index(
    tables: Sequence[Sequence[Column]], confirmed: Collection[str], years: Collection[int]
) -> None:
    """Data are taken for catches alone only if nothing in them could be an index."""
    if filled := [c for t in tables for c in t if c.role in ("index", "effort") and c.filled(1)]:
        raise InputError(
            f"{filled[0].origin}: {some(c.label for c in filled)} has no values in the years with "
            f"a catch, {spans(years)}. Fill it in, or choose another with index=. {CATCHES_ALONE}"
        )
    if unknown := [column for table in tables for column in possible_indices(table, confirmed)]:
        example = repr(unknown[0].label if len(unknown) == 1 else "its heading")
        raise ReadError(
            f"{unknown[0].origin}: there is no index column, but there are numbers in "
            f"{some(c.label for c in unknown)}. If one holds an index of abundance, name it, as in "
            f"index={example}. If it holds fishing effort, such as days or boats, name it as that, "
            f"as in effort={example}. {CATCHES_ALONE}",
            "roles",
        )


def _total_catch(catches: Sequence[Series]) -> dict[int, float]:
    """The catch from the first year that has one to the last."""
    lead = catches[0]
    known = [year for series in catches for year in series.values]
    if not known:
        raise InputError(
            f"{lead.column.origin}: {lead.column.label!r} has no values in the years read. "
            "Fill it in, or choose another column with catch=."
        )
    years = range(min(known), max(known) + 1)
    for series in catches:
        for year in years:
            if year not in series.rows and min(series.rows, default=year) < year < max(series.rows):
                after = min(other for other in series.rows if other > year)
                if year < 100 and 99 in series.rows:
                    remedy = "the years lack their century. Write them in full, as 1999."
                    raise series.column.fault(series.rows[99], remedy)
                raise series.column.fault(
                    series.rows[after],
                    f"the years jump from {year - 1} to {after}. Add a row for each year, with a "
                    f"catch of 0 if there was none, or start later with years=({after}, None).",
                )
            if year not in series.values:
                raise series.fault(
                    year,
                    "Give a figure for every year, 0 if nothing was caught, or start later with "
                    f"years=({year + 1}, None).",
                )
            if series.values[year] < 0:
                raise series.fault(year, "Give a catch of 0 or more.")
    return {year: sum(series.values[year] for series in catches) for year in years}


def _years_left_out(catch: Series, years: Collection[int]) -> Iterator[Caution]:
    if blank := [year for year in catch.rows if year not in years]:
        sentence = (
            f"{catch.column.label!r} is missing in {spans(blank)} (first in "
            f"{catch.column.place(catch.rows[blank[0]])}), so only {spans(years)} was read. "
            "Write 0 if nothing was caught, or choose another column with catch=."
        )
        yield Caution("years_without_catch", sentence)


def _late_start(catch: Series, indices: Sequence[Index]) -> list[Caution]:
    """A warning if the catch's own times say that a fishing year is not a calendar year."""
    if isinstance(catch.timing, str) or all(i.series.timing == catch.timing for i in indices):
        return []
    sentence = (
        f"The years of the catch begin {catch.timing:g} of the way through the calendar year, but "
        f"the indices were dated from 1 January. Subtract {catch.timing:g} from all the times."
    )
    return [Caution("fishing_year", sentence)]


def _catch_unit(catches: Sequence[Series]) -> str:
    units = {headings.unit(one.column.heading) for one in catches if not one.column.timing} - {""}
    if len(units) > 1:
        raise ReadError(
            f"{catches[0].column.origin}: the catches to be added are in {some(sorted(units))}. "
            "Convert them to one unit, or give unit= if they are the same.",
            "unit",
        )
    return units.pop() if units else UNKNOWN_UNIT


def _early_stops(indices: Sequence[Index], last: int) -> Iterator[Caution]:
    ends = {index.name: max(index.values) for index in indices}
    if early := [f"{label!r} stops in {end}" for label, end in ends.items() if end < last]:
        sentence = f"The catch runs to {last}, but {', '.join(early)}."
        if (latest := max(ends.values())) < last:
            sentence += f" After {latest} the biomass rests on the catch and model alone."
        yield Caution("index_stops_early", sentence)
