"""Stock: a catch history and its indices of abundance."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from spmlab.common.arrays import Array, Integers
from spmlab.common.display import UNKNOWN_UNIT, Caution, Result, Table, per_year
from spmlab.common.errors import InputError, instance, number
from spmlab.common.files import File, write
from spmlab.data.export import spict_table, write_jabba
from spmlab.data.validation import (
    LONE_INDEX,
    MAX_INDICES,
    Series,
    by_name,
    checked_column,
    checked_errors,
    checked_index,
    checked_next,
    checked_timing,
    checked_years,
    refuse,
)

if TYPE_CHECKING:
    import pandas as pd

SHARE_OF_YEAR = {"start": 0.0, "mean": 0.5, "end": 1.0}
EARLY_IN_YEAR = 0.25  # a survey up to this share of a year sees much the same stock as its start
IGNORED = "ignored"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Stock(Result):
    """A catch history and its indices of abundance, if it has any.

    The models take each index to be proportional to biomass::

        index = q B, apart from observation error

    `load` and `read` make a Stock too. It cannot be changed; `replace` gives a changed copy.

    Parameters
    ----------
    year : array_like, shape (years,)
        Whole years, rising by one with no gap.
    catch : array_like, shape (years,)
        The weight caught in each year, in `unit`: 0 or more, with none missing. To give a survey
        taken in the year after the last catch, add that year with a catch of NaN or None.
    index : array_like or dict of array_like, shape (years,), optional
        One series, or several by name. Values are above 0, and NaN or None marks a missing one.
    se : array_like or dict of array_like, optional
        In the same form, the standard error of each value's logarithm (about its CV).
    timing : {"start", "mean", "end"}, float or dict, optional
        Which biomass of its year an index measures. A number from 0 to 1 is the share of the year
        gone when it is taken. Give one for all, or a dict by index. An index left out takes the
        model's default.
    next_index, next_se : float or dict, optional
        Another way to give the survey in the year after the last catch, and its standard error.
    name : str, default "Stock"
        For the titles of tables and plots.
    unit : str, default "catch units"
        The unit of a year's catch, and so of biomass.
    index_unit, source : str, optional
        The unit of the index, and where the data came from.
    columns : dict, optional
        What `read` took each column of a file for.
    warnings : tuple of Caution, optional
        Doubts about the data, which results that use them repeat.

    Attributes
    ----------
    indices : dict of arrays, shape (years,)
        Every index by name. One that was given no name is called "index". The attributes `se`
        and `timing` are dicts by the same names, for the indices that have them.
    next_index, next_se : dict of floats
        The survey in the year after the last catch, by index. Models take it to measure the
        biomass at the start of that year. `year`, `catch`, `indices` and `se` stop before it.

    Examples
    --------
    >>> stock = spm.Stock([2001, 2002, 2003], catch=[120, 150, 140], index=[1.5, None, 1.2])
    >>> print(len(stock), stock.index)
    3 [1.5 nan 1.2]
    >>> stock = spm.Stock([2001, 2002, 2003], catch=[120, 150, None], index=[1.5, 1.3, 1.2])
    >>> print(stock.year, stock.next_index)
    [2001 2002] {'index': 1.2}
    """

    year: Integers
    catch: Array
    indices: Mapping[str, Array]
    se: Mapping[str, Array]
    timing: Mapping[str, str | float]
    next_index: Mapping[str, float]
    next_se: Mapping[str, float]
    name: str
    unit: str
    index_unit: str
    source: str
    columns: Mapping[str, str]
    warnings: tuple[Caution, ...] = ()

    def __init__(
        self,
        year: ArrayLike,
        catch: ArrayLike,
        index: Series | None = None,
        *,
        se: Series | None = None,
        timing: str | float | Mapping[str, str | float] | None = None,
        next_index: float | Mapping[str, float] | None = None,
        next_se: float | Mapping[str, float] | None = None,
        name: str = "Stock",
        unit: str = UNKNOWN_UNIT,
        index_unit: str = "",
        source: str = "",
        columns: Mapping[str, str] | None = None,
        warnings: tuple[Caution, ...] = (),
    ) -> None:
        years = checked_years(year)
        catches = checked_column("catch", catch, years)
        indices = {key: checked_index(key, values, years) for key, values in by_name(index).items()}
        if len(indices) > MAX_INDICES:
            raise InputError(f"There are {len(indices)} indices. Give at most {MAX_INDICES}.")
        first = next(iter(indices), LONE_INDEX)
        errors = {k: checked_errors(k, v, indices, years) for k, v in by_name(se, first).items()}
        late, late_se = by_name(next_index, first), by_name(next_se, first)
        if np.isnan(catches[-1]) and len(years) > 1 and not late:
            # A last year with a survey but no catch is set apart from the catch history.
            late = {key: values[-1] for key, values in indices.items() if np.isfinite(values[-1])}
            late_se = {key: values[-1] for key, values in errors.items() if key in late}
            if late:
                years, catches = years[:-1], catches[:-1]
                indices = {
                    key: checked_index(key, values[:-1], years) for key, values in indices.items()
                }
                errors = {key: values[:-1] for key, values in errors.items()}
        refuse("catch", catches, years, np.isnan(catches), "Give a figure for every year, or 0.")
        refuse("catch", catches, years, catches < 0, "Give a catch of 0 or more.")
        late = checked_next("next_index", late, indices)
        late_se = dict.fromkeys(key for key in late if key in errors) | late_se
        timings = checked_timing(timing, indices)
        # A frozen dataclass refuses plain assignment, even here.
        vars(self).update(
            year=years,
            catch=catches,
            indices=indices,
            se=errors,
            timing=timings,
            next_index=late,
            next_se=checked_next("next_se", late_se, [key for key in late if key in errors]),
            name=str(name),
            unit=str(unit),
            index_unit=str(index_unit),
            source=str(source),
            columns=dict(columns or {}),
            warnings=_with_survey_cautions(warnings, late, timings, years[-1] + 1),
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickled Stock. One from release 0.1 has no survey after the last catch."""
        vars(self).update({"next_index": {}, "next_se": {}} | state)

    @property
    def index(self) -> Array:
        """The index for each year, where there is only one. NaN marks a missing value."""
        if len(with_index(self).indices) > 1:
            raise InputError(
                f"{self.name} has {len(self.indices)} indices. "
                f"Pick one by name, as in stock.indices[{next(iter(self.indices))!r}]."
            )
        return next(iter(self.indices.values()))

    @property
    def column_note(self) -> str:
        """Which column of the file was used for what, in words.

        Returns
        -------
        str
            It is empty if the stock was not read from a file.

        Examples
        --------
        >>> columns = {"Landings": "catch", "Price": "ignored"}
        >>> spm.Stock([2001], [5], [2], columns=columns).column_note
        "Took 'Landings' as catch. Ignored 'Price'."
        """
        labels: dict[str, list[str]] = {}
        for label, use in self.columns.items():
            labels.setdefault(use, []).append(repr(label))
        ignored = labels.pop(IGNORED, [])
        taken = [f"{', '.join(found)} as {use}" for use, found in labels.items()]
        sentences = [f"Took {'; '.join(taken)}."] if taken else []
        if ignored:
            sentences.append(f"Ignored {', '.join(ignored)}.")
        return " ".join(sentences)

    def __len__(self) -> int:
        return len(self.year)

    def replace(self, **changes: Any) -> Stock:
        """Make a copy with some of the data or labels changed.

        A survey after the last catch stays with its index. It is left out if that index's values
        or the years are changed, unless `next_index` is given too.

        Parameters
        ----------
        **changes
            Any arguments of `Stock`, such as `catch`, `index`, `se`, `timing` or `name`.

        Returns
        -------
        Stock

        Examples
        --------
        >>> hake = spm.load("namibian_hake")
        >>> print(hake.replace(catch=2 * hake.catch).catch[-1])
        446.0
        """
        fields = {key: value for key, value in vars(self).items() if key != "indices"}
        fields |= {"index": self.indices, **changes}
        indices = by_name(fields["index"])
        if "timing" not in changes:
            fields["timing"] = _only(self.timing, indices)
        if "next_index" not in changes:
            same = [key for key in self.next_index if _same(indices.get(key), self.indices[key])]
            fields["next_index"] = _only(self.next_index, same)
            if not _same(fields["year"], self.year):
                fields["next_index"] = {}
        if "next_se" not in changes:
            first = next(iter(indices), LONE_INDEX)
            late, errors = by_name(fields["next_index"], first), by_name(fields["se"], first)
            fields["next_se"] = _only(self.next_se, late.keys() & errors.keys())
        return Stock(**fields)

    def between(self, first: int | None = None, last: int | None = None) -> Stock:
        """Keep a range of years. An index with no value in them is left out.

        Parameters
        ----------
        first, last : int, optional
            The first and last years to keep. None leaves that end as it is. A survey after the
            last catch is kept if its year is in the range.

        Returns
        -------
        Stock

        Examples
        --------
        >>> print(spm.load("namibian_hake").between(1970, 1973).year)
        [1970 1971 1972 1973]
        """
        start = self.year[0] if first is None else number("first", first)
        end = self.year[-1] + bool(self.next_index) if last is None else number("last", last)
        keep = (self.year >= start) & (self.year <= end)
        indices = {key: v[keep] for key, v in self.indices.items() if np.isfinite(v[keep]).any()}
        if not (indices if self.indices else keep.any()):
            lacking = "index values" if self.indices else "catches"
            raise InputError(
                f"{self.name} has no {lacking} from {start:g} to {end:g}. "
                f"Choose years within {self.year[0]}-{self.year[-1]} that have some."
            )
        se = {key: values[keep] for key, values in self.se.items() if key in indices}
        late = _only(self.next_index, indices) if end >= self.year[-1] + 1 else {}
        warnings = self.warnings
        if all(np.isfinite(values[-1]) for values in indices.values()):
            warnings = tuple(w for w in warnings if getattr(w, "name", "") != "index_stops_early")
        year, catch = self.year[keep], self.catch[keep]
        return self.replace(
            year=year, catch=catch, index=indices, se=se, next_index=late, warnings=warnings
        )

    def to_frame(self) -> pd.DataFrame:
        """Give the data by year, in a form that `read` takes back.

        Returns
        -------
        DataFrame
            A row for each year. The columns are `catch`, and `index` and any `se`; those of a
            named index are `index_NAME` and `se_NAME`. A survey after the last catch adds a row
            with no catch. An index timed between 0 and 1 has its decimal years in
            `year_index_NAME`, if they are calendar years. Other timings and units are not held.

        Examples
        --------
        >>> list(spm.load("namibian_hake").to_frame().columns)
        ['catch', 'index']
        """
        import pandas as pd

        year, catch, indices, se = all_years(self)
        columns, times = {"catch": catch}, {}
        for key, values in indices.items():
            suffix = "" if key == LONE_INDEX else f"_{key}"
            columns[f"index{suffix}"] = values
            if key in se:
                columns[f"se{suffix}"] = se[key]
            when = self.timing.get(key)
            if isinstance(when, float) and 0 < when < 1 and year[0] >= 1000:
                times[f"year_index{suffix}"] = year + when
        return pd.DataFrame(columns | times, index=pd.Index(year, name="year"))

    def to_jabba(self, folder: File, *, overwrite: bool = False) -> list[Path]:
        """Write the data as JABBA's files: catch.csv, cpue.csv and se.csv.

        cpue.csv is written only if there is an index, and se.csv only if there are standard
        errors. The files hold no units or timing. `read` takes them back.

        Parameters
        ----------
        folder : str or path
            Where to write them. It is made if it does not exist.
        overwrite : bool, default False
            Whether to replace files of those names that hold other work.

        Returns
        -------
        list of Path
            The files written.

        Raises
        ------
        InputError
            If there is a survey after the last catch, as JABBA needs a catch in every year.

        Examples
        --------
        >>> [file.name for file in spm.load("namibian_hake").to_jabba("hake")]
        ['catch.csv', 'cpue.csv']
        """
        if self.next_index:
            raise InputError(
                f"{self.name} has a survey in {self.year[-1] + 1} but no catch, and JABBA needs a "
                "catch in every year. Give an estimate of that catch, or leave the survey out "
                f"with stock.between(last={self.year[-1]})."
            )
        return write_jabba(self, folder, overwrite)

    def to_spict(self, file: File, *, overwrite: bool = False) -> Path:
        """Write the data as a CSV table for SPiCT, with a row for each observation.

        The columns are `time_start`, `time_end`, `fleet`, `obs`, `stdevfac` and `series`. Fleet 1
        is the catch, which spans its year. Each index is a further fleet, observed at the year
        plus its timing. Its `stdevfac` is its standard errors divided by their mean, or else 1.

        Parameters
        ----------
        file : str or path
            Where to write it.
        overwrite : bool, default False
            Whether to replace `file` even if it holds other work.

        Returns
        -------
        Path
            The file written.

        Examples
        --------
        >>> stock = spm.Stock([2001], catch=[120], index=[1.5], timing=0.25)
        >>> print(stock.to_spict("spict.csv").read_text())
        time_start,time_end,fleet,obs,stdevfac,series
        2001,2002,1,120.0,1,catch
        2001.25,2001.25,2,1.5,1.0,index
        <BLANKLINE>
        """
        shares = {key: year_share(self.timing.get(key, "start")) for key in self.indices}
        return write(file, spict_table(*all_years(self), shares), overwrite)

    def _table(self) -> Table:
        year, catch, indices, _ = all_years(self)

        def row(label: str, values: Array, unit: str) -> tuple[Any, ...]:
            seen = np.isfinite(values)
            span = f"{year[seen][0]}-{year[seen][-1]}"
            return label, span, int(seen.sum()), values[seen].min(), values[seen].max(), unit

        rows = [row("catch", catch, per_year(self.unit))]
        for key, values in indices.items():
            when = self.timing.get(key)
            words = f"{when:.3g}" if isinstance(when, float) else when
            rows.append(row(f"{key} ({words} of year)" if words else key, values, self.index_unit))
        columns = ("series", "years", "values", "least", "greatest", "unit")
        notes = [self.source, self.column_note]
        if not indices:
            notes.append("There is no index of abundance.")
        return Table(self.name, columns, rows, " ".join(filter(None, notes)))


def as_stock(stock: Any) -> Stock:
    name = stock if isinstance(stock, str) and stock.isidentifier() else "namibian_hake"
    return instance("stock", stock, Stock, f'spm.load("{name}")')


def with_index(stock: Any) -> Stock:
    """The argument itself, if it is a Stock that has an index. Anything else raises InputError."""
    if not as_stock(stock).indices:
        raise InputError(
            f"{stock.name} has no index of abundance, and catches alone cannot show how depleted "
            "it is. Give it an index, or state a prior on its depletion, as in "
            'spm.assess(stock, priors={"depletion": spm.priors.beta(0.4, 0.1)}).'
        )
    return stock


def all_years(stock: Stock) -> tuple[Integers, Array, dict[str, Array], dict[str, Array]]:
    """The year, catch, indices and se, running on to any survey after the last catch."""
    if not stock.next_index:
        return stock.year, stock.catch, dict(stock.indices), dict(stock.se)
    indices = {k: np.append(v, stock.next_index.get(k, np.nan)) for k, v in stock.indices.items()}
    se = {k: np.append(v, stock.next_se.get(k, np.nan)) for k, v in stock.se.items()}
    return np.append(stock.year, stock.year[-1] + 1), np.append(stock.catch, np.nan), indices, se


def year_share(timing: str | float) -> float:
    """The share of the year gone at one of a Stock's timings. The mean counts as the middle."""
    return SHARE_OF_YEAR[timing] if isinstance(timing, str) else timing


def _only(named: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in named.items() if key in keys}


def _same(given: Any, values: Array | Integers) -> bool:
    try:
        return np.array_equal(np.asarray(given, dtype=float), values, equal_nan=True)
    except (TypeError, ValueError):
        return False  # Stock will say what is wrong with it


def _with_survey_cautions(
    warnings: Iterable[Caution], late: Collection[str], timing: Mapping[str, str | float], year: int
) -> tuple[Caution, ...]:
    """The warnings, with those about the survey after the last catch, in `year`, made afresh."""
    outdated = {"next_survey_timing"} if late else {"next_survey_timing", "next_survey"}
    kept = [warning for warning in warnings if getattr(warning, "name", "") not in outdated]
    if names := [repr(key) for key in late if year_share(timing.get(key, 0.0)) > EARLY_IN_YEAR]:
        sentence = (
            f"The value for {year} of {', '.join(names)} dates from well into that year. The catch "
            f"of {year} is unknown, so the value is taken to measure the biomass at the start of "
            "the year. Give that catch, or an estimate of it, to use the true timing."
        )
        kept.append(Caution("next_survey_timing", sentence))
    return tuple(kept)
