"""Records: the catches and indices of every run so far, which are all that a procedure sees."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from spmlab.common.arrays import Array, Integers
from spmlab.data import Stock

CURRENT_YEARS = 3  # an index with no value in this many years, when others have one, has ended


@dataclass(frozen=True, eq=False)
class Records:
    """The data of several runs. An index is missing in the same years in all of them."""

    run: Integers  # each row's number among all the runs
    year: Integers
    catch: Array  # (run, year), as reported
    indices: Mapping[str, Array]  # each (run, year)
    timing: Mapping[str, str | float]
    name: str
    unit: str
    index_unit: str = ""
    managed_years: int = 0  # how many of the years are those of the closed loop

    @classmethod
    def of(cls, stock: Stock, runs: int) -> Self:
        """The same data for every run."""
        return cls(
            run=np.arange(runs),
            year=stock.year,
            catch=np.tile(stock.catch, (runs, 1)),
            indices={key: np.tile(values, (runs, 1)) for key, values in stock.indices.items()},
            timing=stock.timing,
            name=stock.name,
            unit=stock.unit,
            index_unit=stock.index_unit,
        )

    @property
    def past_years(self) -> int:
        """How many of the years came before the procedure started."""
        return len(self.year) - self.managed_years

    @property
    def current_indices(self) -> list[str]:
        """The names of the indices that are still being collected."""
        latest = {key: self.year[np.isfinite(v[0])][-1] for key, v in self.indices.items()}
        return [key for key, year in latest.items() if year > max(latest.values()) - CURRENT_YEARS]

    def stock(self, row: int) -> Stock:
        """One run's data, in copies of their own."""
        return Stock(
            self.year,
            self.catch[row],
            {key: values[row] for key, values in self.indices.items()},
            timing=self.timing,
            name=self.name,
            unit=self.unit,
            index_unit=self.index_unit,
        )

    def of_runs(self, rows: Integers) -> Self:
        """Only these rows."""
        indices = {key: values[rows] for key, values in self.indices.items()}
        return replace(self, run=self.run[rows], catch=self.catch[rows], indices=indices)

    def with_year(self, catch: Array, observed: Mapping[str, Array]) -> Self:
        """The same records, with one more year. An index that was not `observed` is missing."""
        missing = np.full(len(catch), np.nan)
        indices = {
            key: np.column_stack([values, observed.get(key, missing)])
            for key, values in self.indices.items()
        }
        return replace(
            self,
            year=np.append(self.year, self.year[-1] + 1),
            catch=np.column_stack([self.catch, catch]),
            indices=indices,
            managed_years=self.managed_years + 1,
        )
