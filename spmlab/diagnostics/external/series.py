"""Annual surplus production, from any series of biomass and catch."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from spmlab.common.arrays import Array, Integers, frozen
from spmlab.common.display import UNKNOWN_UNIT, Caution, Result, Table, per_year
from spmlab.common.errors import InputError, non_negative, number, quote
from spmlab.data.stock import Stock, all_years
from spmlab.diagnostics.checks import chosen_index

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class AnnualProduction(Result):
    """Surplus production in each year, as `annual_production` returns it.

    Attributes
    ----------
    name : str
        The stock's name.
    unit : str
        The unit of biomass and catch.
    year : array of int, shape (year,)
        The years.
    biomass, later : array, shape (year,)
        The biomass at the start and at the end of each year.
    catch : array, shape (year,)
        The catch in each year.
    delta : float
        The multiplier of the catch in the formula for production.
    warnings : tuple of Caution
        The stock's warnings.

    Examples
    --------
    >>> series = spm.annual_production([100, 90, 95], [30, 20], year=[2001, 2002])
    >>> series.year.tolist(), series.later.tolist()
    ([2001, 2002], [90.0, 95.0])
    """

    name: str
    unit: str
    year: Integers
    biomass: Array
    later: Array
    catch: Array
    delta: float
    warnings: tuple[Caution, ...] = ()

    @property
    def production(self) -> Array:
        """Surplus production in each year, in `unit` per year; NaN if a biomass is missing."""
        return self.later - self.biomass + self.delta * self.catch

    def __len__(self) -> int:
        return len(self.year)

    def between(self, first: int | None = None, last: int | None = None) -> AnnualProduction:
        """The years from `first` to `last` inclusive, less any at the ends with NaN production.

        Parameters
        ----------
        first, last : int, optional
            The default is the series' own first or last year.

        Returns
        -------
        AnnualProduction
            The shorter series.

        Examples
        --------
        >>> series = spm.annual_production([100, 90, 95], [30, 20], year=[2001, 2002])
        >>> series.between(2002).production.tolist()
        [25.0]
        """
        start = self.year[0] if first is None else number("first", first)
        end = self.year[-1] if last is None else number("last", last)
        known = np.flatnonzero(
            (self.year >= start) & (self.year <= end) & np.isfinite(self.production)
        )
        if not known.size:
            raise InputError(
                f"{self.name} has no production from {start:g} to {end:g}. "
                "Give years that have a biomass both at their start and at their end."
            )
        keep = slice(known[0], known[-1] + 1)
        parts = {key: getattr(self, key)[keep] for key in ("year", "biomass", "later", "catch")}
        return replace(self, **parts)

    def to_frame(self) -> pd.DataFrame:
        """The series as a table.

        Returns
        -------
        DataFrame
            The columns "biomass", "catch" and "production", indexed by year.

        Examples
        --------
        >>> spm.annual_production([100, 90, 95], [30, 20]).to_frame()["production"].tolist()
        [20.0, 25.0]
        """
        import pandas as pd

        columns = {"biomass": self.biomass, "catch": self.catch, "production": self.production}
        return pd.DataFrame(columns, index=pd.Index(self.year, name="year"))

    def _table(self) -> Table:
        known = self.production[np.isfinite(self.production)]
        series = {"biomass": self.biomass, "catch": self.catch, "production": known}
        rows = []
        for label, values in series.items():
            unit = self.unit if label == "biomass" else per_year(self.unit)
            rows.append((label, np.nanmin(values), np.nanmean(values), np.nanmax(values), unit))
        note = f"Negative in {np.sum(known < 0)} of {len(known)} years; delta = {self.delta:g}."
        title = f"{self.name}: annual production, {self.year[0]}-{self.year[-1]}"
        return Table(title, ("series", "least", "mean", "greatest", "unit"), rows, note)


def annual_production(
    biomass: Stock | ArrayLike,
    catch: ArrayLike | None = None,
    *,
    delta: float = 1.0,
    q: float = 1.0,
    index: str | None = None,
    year: ArrayLike | None = None,
    unit: str = UNKNOWN_UNIT,
) -> AnnualProduction:
    """Work out each year's surplus production from a series of biomass and catch.

    With B the biomass at the start of a year and C the catch, production is::

        P[t] = B[t+1] - B[t] + delta C[t]

    Parameters
    ----------
    biomass : array or Stock
        The biomass at the start of each year, with NaN where it is unknown. It may have one value
        more than `catch`. Or give a Stock, whose index divided by `q` is taken as the biomass.
        Its survey after the last catch, if it has one, gives the production of the last year.
    catch : array, optional
        The catch in each year, in the unit of the biomass. Leave it out with a Stock.
    delta : float, default 1
        What a tonne caught would have weighed by the year's end, had it been left in the sea. It
        is 1 where growth and natural deaths balance (MacCall 1978).
    q : float, default 1
        The catchability, by which the index or `biomass` is divided.
    index : str, optional
        The name of the Stock's index to use. The default is the one with most values.
    year : array of int, optional
        The years, which by default are 1, 2, 3 and so on. Leave it out with a Stock.
    unit : str, default "catch units"
        The unit of biomass and catch, for tables and plots. A Stock keeps its own.

    Returns
    -------
    AnnualProduction
        The production in each year but the last. Years at either end are left out if their
        production is unknown.

    Examples
    --------
    >>> spm.annual_production([100, 90, 95], [30, 20]).production.tolist()
    [20.0, 25.0]
    """
    delta, q = number("delta", delta, at_least=0), number("q", q, above=0)
    if not isinstance(biomass, Stock):
        stock = _as_stock(biomass, catch, year, unit)
    elif catch is None and year is None:
        stock = biomass
    else:
        raise InputError("A Stock has its own catches and years. Leave out catch and year.")
    name, _ = chosen_index(stock, index, 2)
    years, catches, indices, _ = all_years(stock)
    values = frozen(indices[name] / q)
    by_year = years[:-1], values[:-1], values[1:], catches[:-1]
    whole = AnnualProduction(stock.name, stock.unit, *by_year, delta, stock.warnings)
    return whole.between()  # this drops any years at the ends that have no production


def _as_stock(biomass: Any, catch: Any, year: Any, unit: str) -> Stock:
    """Stock does the checking. The last year's catch is never used, so it may be absent."""
    if catch is None:
        raise InputError("catch is missing. Give a biomass and a catch series, or one Stock.")
    catches = non_negative("catch", catch)
    if isinstance(biomass, str) or not hasattr(biomass, "__len__") or catches.ndim != 1:
        raise InputError(
            f"biomass is {quote(biomass)} and catch is {quote(catch)}. Give two lists of numbers."
        )
    if len(biomass) - len(catches) not in (0, 1):
        raise InputError(
            f"biomass has {len(biomass)} values for {len(catches)} catches. "
            "Give as many, or one more."
        )
    years = np.arange(1, len(biomass) + 1) if year is None else non_negative("year", year)
    if len(catches) < len(biomass):
        if 0 < years.size == len(catches):
            years = np.append(years, years[-1] + 1)
        catches = np.append(catches, 0.0)
    return Stock(years, catches, {"biomass": biomass}, name="Assessment", unit=unit)
