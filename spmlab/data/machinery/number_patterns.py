"""What a table's numbers show about its columns, whatever their headings say."""

import itertools
import math
import statistics
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from spmlab.data.machinery.cells import decimal_marks, is_missing, readings, year_of
from spmlab.data.machinery.columns import Column
from spmlab.data.machinery.series import year_column
from spmlab.data.validation import MAX_YEARS

ByYear: TypeAlias = Mapping[int, float]

FEWEST_YEARS = 5  # over fewer, columns may agree by chance
FEWEST_FOR_NOISE = 10
MOST_CELLS = 100_000  # of a larger table, the first rows are compared
MOST_TERMS = 10 * 2**10  # enough to try every sum of ten columns
ROUNDING = 0.002  # relative; the last decimal place is allowed for separately
SMOOTH = 0.045  # the sd of ln(index) about its trend, which few real indices are below
NOISIER = 3  # times


class Figures(dict[Column, ByYear]):
    """The numbers of each column by year, read when first asked for. Other cells are skipped."""

    def __init__(self, table: Sequence[Column], years: Sequence[Column]) -> None:
        self._table, self._years = table, years
        rows = min(MAX_YEARS, MOST_CELLS // max(len(table), 1))
        self._dates = {year: list(map(year_of, year.cells[:rows])) for year in years}
        first_cells = (cell for column in table for cell in column.filled(20))
        self._mark = next(iter(decimal_marks(dict(enumerate(first_cells)))), ".")

    def __missing__(self, column: Column) -> ByYear:
        dates = self._dates[year_column(column, self._table, self._years)] if self._years else []
        rows = zip(dates, column.cells, strict=False)
        cells = {int(year): cell for year, cell in rows if not (year is None or is_missing(cell))}
        mark = next(iter(decimal_marks(cells)), self._mark)
        values = {year: readings(cell).get(mark, math.nan) for year, cell in cells.items()}
        self[column] = {year: value for year, value in values.items() if abs(value) < 1e100}
        return self[column]


def parts_of(total: Column, others: Sequence[Column], figures: Figures) -> list[Column]:
    """The columns that add up to `total` in every year. A blank counts as 0."""
    whole = figures[total]
    if sum(value > 0 for value in whole.values()) < FEWEST_YEARS:
        return []
    smaller = [
        column
        for column in others
        if column is not total
        and any(figures[column].values())
        and all(figures[column].get(year, 0) <= (1 + ROUNDING) * whole[year] for year in whole)
    ]
    steps = {column: _half_step(figures[column]) for column in (total, *smaller)}

    def adds_up(parts: Sequence[Column]) -> bool:
        slack = sum(steps[column] for column in (total, *parts))
        sums = (sum(figures[part].get(year, 0) for part in parts) for year in whole)
        pairs = zip(sums, whole.values(), strict=True)
        return all(math.isclose(found, value, abs_tol=slack) for found, value in pairs)

    sizes = range(len(smaller), 0, -1)
    choices = (parts for size in sizes for parts in itertools.combinations(smaller, size))
    tried = itertools.islice(choices, MOST_TERMS // max(len(smaller), 1))
    sums = [set(parts) for parts in tried if adds_up(parts)]
    # A column of small numbers, such as an index, could hide within the rounding of a sum.
    needed = [parts for parts in sums if not any(fewer < parts for fewer in sums)]
    return [column for column in smaller if any(column in parts for parts in needed)]


def in_proportion(product: ByYear, *factors: ByYear) -> bool:
    """Whether one series is a constant times the others' product, as catch is effort times CPUE."""
    every = (product, *factors)
    years = _shared_years(*every)
    if len(years) < 2:
        return False
    steps = [_half_step(series) for series in every]
    low, high = -math.inf, math.inf  # the range left for the constant's logarithm
    for year in years:
        ratio = math.log(product[year]) - sum(math.log(factor[year]) for factor in factors)
        slack = sum(step / series[year] for step, series in zip(steps, every, strict=True))
        low, high = max(low, ratio - slack - ROUNDING), min(high, ratio + slack + ROUNDING)
        if low > high:
            return False
    return True


def is_interval(low: ByYear, middle: ByYear, high: ByYear) -> bool:
    """Whether `middle` lies about halfway between the others each year, plainly or in logs."""

    def halfway(year: int) -> bool:
        a, b = low[year], high[year]
        slack = 0.08 * (b - a)
        return math.sqrt(a * b) - slack <= middle[year] <= (a + b) / 2 + slack and b < 20 * a

    years = _shared_years(low, middle, high)
    return len(years) >= FEWEST_YEARS and all(map(halfway, years))


def is_smooth_beside(series: ByYear, others: Sequence[ByYear]) -> bool:
    """Whether this lacks the sampling noise that another has, as a model's output does."""
    own = noise(series)
    return own < SMOOTH and any(noise(other) > max(SMOOTH, NOISIER * own) for other in others)


def correlation(one: ByYear, other: ByYear) -> float:
    """Of their logarithms; 0 if one is constant, and NaN if they share too few years."""
    years = _shared_years(one, other)
    if len(years) < FEWEST_YEARS:
        return math.nan
    logs = [[math.log(series[year]) for year in years] for series in (one, other)]
    if any(min(values) == max(values) for values in logs):
        return 0.0
    return statistics.correlation(logs[0], logs[1])


def noise(series: ByYear) -> float:
    """The SD of ln(series) about its trend; NaN if it is too short to tell."""
    logs = {year: math.log(value) for year, value in series.items() if value > 0}
    inner = [year for year in logs if year - 1 in logs and year + 1 in logs]
    if len(inner) + 2 < FEWEST_FOR_NOISE:
        return math.nan
    # Second differences remove the trend, and have six times the variance of the noise.
    squares = [(logs[year - 1] - 2 * logs[year] + logs[year + 1]) ** 2 for year in inner]
    return math.sqrt(statistics.fmean(squares) / 6)


def _shared_years(*every: ByYear) -> list[int]:
    return [year for year in every[0] if all(series.get(year, 0) > 0 for series in every)]


def _half_step(series: ByYear) -> float:
    """The most that rounding to the series' last decimal place can have changed a value."""
    for places in range(7):
        if all(round(value, places) == value for value in series.values()):
            return 0.5 / 10.0**places
    return 0.0
