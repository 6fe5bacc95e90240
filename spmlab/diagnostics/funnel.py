"""The funnel: the same model fitted to every run of successive years."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from spmlab.common.arrays import Array, Integers, Mask, frozen
from spmlab.common.display import Table
from spmlab.common.errors import InputError, one_of, whole_number
from spmlab.data import Stock
from spmlab.diagnostics.checks import Check, Diagnostic
from spmlab.diagnostics.year_ranges import refit_windows
from spmlab.fitting import estimate
from spmlab.fitting.machinery.derivatives import N
from spmlab.fitting.result import Fit, by_name, q_by_index

if TYPE_CHECKING:
    import pandas as pd

QUANTITIES = ("msy", "fmsy", "bmsy", "r", "K", "initial")
FEWEST_YEARS, MOST_WINDOWS = 6, 5000
LONG = 0.75  # a long window has at least this share of the years
CLOSE = 1.5  # a window agrees with the full fit if it is within this factor
ENOUGH = 0.5  # the share of the long windows that must agree


@dataclass(frozen=True, repr=False, eq=False)
class Funnel(Diagnostic):
    """The fits to every window of years, as `funnel` returns them.

    Index it by a quantity's name for each window's estimate. Looping over it gives the names.

    Attributes
    ----------
    fit : Fit
        The fit to all the years.
    first, last : array of int, shape (window,)
        Each window's first and last year.
    failed : array of bool, shape (window,)
        Whether the window could not be fitted, did not converge or has an estimate on a bound.
    estimates : dict of str to array, shape (window,)
        "msy", "fmsy", "bmsy", "r", "K", "initial", each q, and "n" if it was estimated. A window
        that failed has NaN.
    inherited : tuple of Caution
        The warnings of the input. `warnings` has these, and one for each failed check.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> funnel = spm.funnel(fit, shortest=22)
    >>> funnel.first.tolist(), funnel.last.tolist()
    ([1965, 1965, 1966], [1986, 1987, 1987])
    """

    fit: Fit
    first: Integers
    last: Integers
    failed: Mask
    estimates: Mapping[str, Array]

    def __getitem__(self, name: str) -> Array:
        return self.estimates[one_of("The quantity", name, self.estimates)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.estimates)

    @property
    def length(self) -> Integers:
        """The number of years in each window."""
        return self.last - self.first + 1

    @property
    def failure_share(self) -> dict[int, float]:
        """The share of the windows that failed, for each length of window."""
        lengths = np.unique(self.length).tolist()
        return {length: float(self.failed[self.length == length].mean()) for length in lengths}

    def quantiles(self, name: str) -> Array:
        """The spread of the estimates at each length of window.

        Parameters
        ----------
        name : str
            A quantity, such as "msy".

        Returns
        -------
        array, shape (5, length)
            The least, the three quartiles and the greatest, from the shortest length to the
            longest. A length with no estimate has NaN.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> funnel = spm.funnel(fit, shortest=22)
        >>> funnel.quantiles("msy").shape
        (5, 2)
        """
        columns = []
        for length in np.unique(self.length):
            found = self[name][(self.length == length) & np.isfinite(self[name])]
            columns.append(np.quantile(found if found.size else math.nan, [0, 0.25, 0.5, 0.75, 1]))
        return np.transpose(columns)

    def hull(self, name: str) -> Array:
        """The outline of the funnel: the convex hull of the points (length, ln estimate).

        Parameters
        ----------
        name : str
            A quantity, such as "msy".

        Returns
        -------
        array, shape (corner, 2)
            Each corner's length and estimate. With fewer than 4 estimates, all are given.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> funnel = spm.funnel(fit, shortest=22)
        >>> funnel.hull("msy")[:, 0].tolist()
        [22.0, 23.0, 22.0]
        """
        from scipy.spatial import ConvexHull

        points = np.column_stack([self.length, self[name]])[np.isfinite(self[name])]
        if len(points) < 4:
            return points
        # "QJ" lets points that lie on one line have a hull.
        logged = np.column_stack([points[:, 0], np.log(points[:, 1])])
        return points[ConvexHull(logged, qhull_options="QJ").vertices]

    def checks(self) -> Iterator[Check]:
        shortest = math.ceil(LONG * len(self.fit.stock))
        long = self.length >= shortest
        ratios = [self["fmsy"][long] / self.fit.fmsy, self["bmsy"][long] / self.fit.bmsy]
        close = np.abs(np.log(ratios)) <= math.log(CLOSE)  # False for a window that failed
        share = float(close.all(axis=0).mean())
        meaning = (
            f"{share:.0%} of the windows of {shortest} years or more give an Fmsy and a Bmsy "
            f"within a factor of {CLOSE} of the full fit's."
        )
        meaning += "" if share >= ENOUGH else " The result depends on a few years of data."
        yield Check("unstable", "Long windows that agree", share, share >= ENOUGH, meaning)

    def to_frame(self) -> pd.DataFrame:
        """The years and the estimates of every window.

        Returns
        -------
        DataFrame
            A row for each window.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> funnel = spm.funnel(fit, shortest=22)
        >>> funnel.to_frame()["length"].tolist()
        [22, 23, 22]
        """
        import pandas as pd

        spans = {"first": self.first, "last": self.last, "length": self.length}
        return pd.DataFrame({**spans, "failed": self.failed, **self.estimates})

    def _table(self) -> Table:
        least, _, median, _, most = self.quantiles("msy")
        rows = []
        for i, (length, share) in enumerate(self.failure_share.items()):
            windows = int((self.length == length).sum())
            rows.append((length, windows, f"{share:.0%}", least[i], median[i], most[i]))
        columns = ("years", "windows", "failed", "least MSY", "median MSY", "greatest MSY")
        return Table(f"{self.fit.stock.name}: fits to every window", columns, rows, self._passed())


def funnel(source: Stock | Fit, shortest: int | None = None, **options: Any) -> Funnel:
    """Refit a model to every window of successive years, to see how much the estimates vary.

    This is the funnel of the SARC Methods Working Group. A window that starts after the first year
    estimates its initial depletion. One with an index in fewer than 6 years is left out.

    The check "unstable" is this package's own. It takes the windows with at least 75% of the
    years, and fails if under half of them have both Fmsy and Bmsy within a factor of 1.5 of the
    full fit's. A window that failed counts as disagreeing.

    Parameters
    ----------
    source : Stock or Fit
        A Fit is repeated with its own options.
    shortest : int, optional
        The fewest years in a window, at least 6. The default is a third of the series, or 6 if
        that is more. There may be up to 5000 windows.
    **options
        For a Stock, these are passed to `fit`. The usual ones are `shape` and `dynamics`.

    Returns
    -------
    Funnel

    Examples
    --------
    >>> funnel = spm.funnel(spm.load("namibian_hake"), shortest=21)
    >>> len(funnel["msy"]), funnel.warns("unstable")
    (6, False)
    """
    if isinstance(source, Fit) and options:
        raise InputError(f"A Fit has its own options. To set {[*options]}, give fit.stock instead.")
    fit = source if isinstance(source, Fit) else estimate.fit(source, **options)
    first, last = _windows(fit, shortest)
    found = [_estimates(outcome) for outcome in refit_windows(fit, zip(first, last, strict=True))]
    names = [*QUANTITIES, *by_name("q", fit.q)]
    if N in fit.posed.problem.free:
        names.append("n")
    estimates = {name: frozen([each.get(name, math.nan) for each in found]) for name in names}
    failed = frozen([not each for each in found], bool)
    return Funnel(fit, first, last, failed, estimates, inherited=fit.warnings)


def _windows(fit: Fit, shortest: int | None) -> tuple[Integers, Integers]:
    """The first and the last year of every window that is long enough."""
    year, count = fit.stock.year, len(fit.stock)
    has_index = fit.posed.problem.weight[..., 0].sum(axis=0) > 0  # by year
    if has_index.sum() <= FEWEST_YEARS:
        raise InputError(
            f"{fit.stock.name} has an index in {has_index.sum()} years. "
            f"Give more than {FEWEST_YEARS}."
        )
    shortest = max(math.ceil(count / 3), FEWEST_YEARS) if shortest is None else shortest
    length = whole_number("shortest", shortest, FEWEST_YEARS, count)
    first, last = [], []
    for start, end in itertools.combinations(range(count), 2):
        if end - start + 1 >= length and has_index[start : end + 1].sum() >= FEWEST_YEARS:
            first.append(year[start])
            last.append(year[end])
    if len(first) > MOST_WINDOWS:
        raise InputError(
            f"shortest is {shortest}, which makes {len(first):,} windows. "
            f"Give at least {count - int(math.sqrt(2 * MOST_WINDOWS)) + 2}."
        )
    return np.array(first), np.array(last)


def _estimates(outcome: Fit | InputError) -> dict[str, float]:
    """One window's estimates by name, or none if it failed."""
    if not isinstance(outcome, Fit) or outcome.warns("bound") or outcome.warns("not_converged"):
        return {}
    values = {name: getattr(outcome, name) for name in (*QUANTITIES, "n")}
    # A window with just one of several indices has a bare q, which is wanted under its name too.
    return values | by_name("q", outcome.q) | by_name("q", q_by_index(outcome))
