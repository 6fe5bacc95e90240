"""Projection: every plausible version of a stock, carried forward under one policy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spmlab.common.arrays import Array, Integers, Mask, Numbers
from spmlab.common.display import Caution, Result, Table, Worded, counted, per_year
from spmlab.common.errors import InputError, one_of
from spmlab.model import Draws
from spmlab.model.curve import peak
from spmlab.model.dynamics import Paths, run
from spmlab.risk.futures import DEFAULT_YEARS, Errors, Futures
from spmlab.risk.keywords import checks_keywords
from spmlab.risk.levels import checked_threshold
from spmlab.risk.measures import Measure, average, median
from spmlab.risk.policies import PerceivedStock, Policy, chosen_policy

SERIES = ("biomass", "depletion", "b_over_bmsy", "catch", "F", "f_over_fmsy")
BEHAVIOURS = ("converging", "declining", "oscillating")
ROUNDING = 1e-9  # so that a stock held exactly at Bmsy or Fmsy counts as meeting it
THRESHOLDS = (0.1, 0.2)  # the fractions of K whose risks a table gives by default
HEADINGS = {"catch variability": "AAV"}  # where a table's words differ from a measure's key
AAV_NOTE = "AAV is the average annual variation in catch."
MSY_KNOWN = (
    "A policy set by Fmsy or Bmsy is given each run's true values. A manager has only estimates, "
    "so the real risks may be greater."
)


@dataclass(frozen=True, repr=False, eq=False)
class Projection(Result):
    """Simulated futures of a stock under one policy, as `project` returns them.

    Each method that summarises the runs gives a `Measure`, which is a float whose `error` is its
    Monte Carlo standard error. Probabilities run from 0 to 1.

    Attributes
    ----------
    draws : Draws
        The stock that was projected.
    policy : str
        The policy's label.
    year : array of int, shape (years + 1,)
        Each year fished, and the one after.
    depletion : array, shape (run, years + 1)
        B/K at the start of each year.
    catch : array, shape (run, years)
        The catch taken, in the stock's unit.
    F : array, shape (run, years)
        The fishing mortality per year, which in annual steps is the harvest rate.
    drawn : array of int, shape (run,)
        The position of the draw that each run uses.
    group : array of int, shape (run,)
        Runs with the same number are not independent, which the Monte Carlo errors allow for.
    warnings : tuple of Caution
        Those of the draws, and any about the simulation.
    assumptions : str
        A sentence that states what was simulated.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> future = spm.project(fit, catch=280, process_error=0.1, seed=1)
    >>> future.biomass.shape, future.catch.shape
    ((1000, 21), (1000, 20))
    """

    draws: Draws
    policy: str
    year: Integers
    depletion: Array
    catch: Array
    F: Array
    drawn: Integers
    group: Integers
    warnings: tuple[Caution, ...] = ()
    assumptions: str = ""

    @classmethod
    def of(cls, futures: Futures, policy: str, paths: Paths) -> Projection:
        """Make a Projection from the simulator's output. `project` does this for you.

        Parameters
        ----------
        futures : Futures
            The stocks and errors that were simulated.
        policy : str
            The policy's label.
        paths : Paths
            The simulator's arrays, shaped (year, run) and in units of K. The Projection takes
            them over, and rescales the catch in place.

        Returns
        -------
        Projection

        Examples
        --------
        >>> from spmlab.model.dynamics import run
        >>> from spmlab.risk.futures import Errors, Futures
        >>> futures = Futures.of(spm.fit(spm.load("namibian_hake")), 5, Errors())
        >>> paths = run(futures.start, futures.r, futures.n, np.zeros(5), 5)
        >>> spm.Projection.of(futures, "closed", paths).catch.tolist()
        [[0.0, 0.0, 0.0, 0.0, 0.0]]
        """
        depletion, catch, F = paths
        catch *= futures.K  # in place, because the arrays are too large to copy
        for values in paths:
            values.flags.writeable = False
        return cls(
            draws=futures.draws,
            policy=policy,
            year=futures.year,
            depletion=depletion.T,
            catch=catch.T,
            F=F.T,
            drawn=futures.drawn,
            group=futures.group,
            warnings=futures.warnings,
            assumptions=futures.assumptions,
        )

    def __len__(self) -> int:
        return len(self.drawn)

    def parameter(self, name: str) -> Array:
        """Each run's value of a quantity of the draws.

        Parameters
        ----------
        name : str
            A name in the draws, such as "msy" or "K".

        Returns
        -------
        array, shape (run,)

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> spm.project(fit, catch=250).parameter("msy").round().tolist()
        [267.0]
        """
        return self.draws[name].ravel()[self.drawn]

    @cached_property
    def biomass(self) -> Array:
        """Biomass at the start of each year, in the stock's unit, shaped (run, years + 1)."""
        return self.depletion * self.parameter("K")[:, None]

    @property
    def b_over_bmsy(self) -> Array:
        """B/Bmsy at the start of each year, shaped (run, years + 1)."""
        return self.depletion / peak(self.parameter("n"))[:, None]

    @property
    def f_over_fmsy(self) -> Array:
        """F/Fmsy in each year fished, shaped (run, years)."""
        return self.F / self.parameter("fmsy")[:, None]

    def by_year(self, name: str) -> Array:
        """One of the yearly arrays, by its name.

        Parameters
        ----------
        name : {"biomass", "depletion", "b_over_bmsy", "catch", "F", "f_over_fmsy"}
            The first three have one column more than the others.

        Returns
        -------
        array, shape (run, year)

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> spm.project(fit, catch=[200, 250]).by_year("catch").round().tolist()
        [[200.0, 250.0]]
        """
        return getattr(self, one_of("The quantity", name, SERIES))

    def average(self, values: NDArray[Any]) -> Measure:
        """A measure of your own: the mean over the runs.

        Parameters
        ----------
        values : array, shape (run,)
            A number for each run, or True or False for each to get a probability.

        Returns
        -------
        Measure

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> future = spm.project(fit, catch=280, process_error=0.1, seed=1)
        >>> print(f"{future.average(future.biomass[:, -1] > 1000):.1f}")
        0.5
        """
        values = np.asarray(values)
        if values.shape != (len(self),):
            raise InputError(
                f"The values have shape {values.shape}. Give one for each of {len(self)} runs."
            )
        return average(values, self.group).taken_from(self)

    def is_below(self, share: float | str = 0.2) -> Mask:
        """Whether biomass is below a threshold at the start of each year.

        Parameters
        ----------
        share : float or str, default 0.2
            The threshold: a fraction of each run's K, or text such as "0.3 Bmsy".

        Returns
        -------
        array of bool, shape (run, years + 1)

        Examples
        --------
        >>> depleted = spm.Draws({"r": 0.4, "K": 1000, "n": 2, "depletion": 0.2})
        >>> spm.project(depleted, catch=0, years=2).is_below("0.5 Bmsy").tolist()
        [[True, False, False]]
        """
        level = checked_threshold(share)
        if level.of == "Bmsy":
            return self.b_over_bmsy < level - ROUNDING
        return self.depletion < level

    def ends_below(self, share: float | str = 0.2) -> Measure:
        """The probability that the last biomass is below a threshold.

        Parameters
        ----------
        share : float or str, default 0.2
            The threshold: a fraction of each run's K, or text such as "0.3 Bmsy".

        Returns
        -------
        Measure

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> future = spm.project(fit, catch=280, process_error=0.1, seed=1)
        >>> print(f"{future.ends_below(0.2):.1f}")
        0.4
        """
        return self.average(self.is_below(share)[:, -1])

    def ever_below(self, share: float | str = 0.2) -> Measure:
        """The probability that biomass is below a threshold in any year after the first.

        The first year is left out, because no policy can change its biomass.

        Parameters
        ----------
        share : float or str, default 0.2
            The threshold: a fraction of each run's K, or text such as "0.3 Bmsy".

        Returns
        -------
        Measure

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> future = spm.project(fit, catch=280, process_error=0.1, seed=1)
        >>> risk = future.ever_below(0.2)
        >>> print(f"{risk:.2f}, with a Monte Carlo error of {risk.error:.2f}")
        0.37, with a Monte Carlo error of 0.02
        """
        return self.average(np.any(self.is_below(share)[:, 1:], axis=1))

    def above_bmsy(self) -> Measure:
        """The probability that the last biomass is at or above Bmsy.

        Returns
        -------
        Measure

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> future = spm.project(fit, catch=280, process_error=0.1, seed=1)
        >>> print(f"{future.above_bmsy():.1f}")
        0.3
        """
        return self.average(self.rebuilt()[:, -1])

    def mean_catch(self) -> Measure:
        """The catch taken, averaged over years and runs.

        Returns
        -------
        Measure
            In the stock's unit per year.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> future = spm.project(fit, catch=280, process_error=0.1, seed=1)
        >>> round(future.mean_catch())
        267
        """
        return self.average(self.catch.mean(axis=1))

    def catch_variability(self) -> Measure:
        """The mean size of the yearly change in catch, as a fraction of the mean catch.

        This ratio is found for each run and then averaged. A run with no catch counts as 0.

        Returns
        -------
        Measure

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> print(f"{spm.project(fit, catch=[90, 110]).catch_variability():.2f}")
        0.20
        """
        steps = max(self.catch.shape[1] - 1, 1)
        mean_change = np.abs(np.diff(self.catch)).sum(axis=1) / steps
        mean_catch = self.catch.mean(axis=1)
        return self.average(mean_change / np.where(mean_catch == 0, 1, mean_catch))

    def time_to_rebuild(self) -> Measure:
        """The time by which half the runs have reached Bmsy at least once.

        Returns
        -------
        Measure
            In years. It is 0 if half start at or above Bmsy, and infinite if the years simulated
            are not enough.

        Examples
        --------
        >>> depleted = spm.Draws({"r": 0.4, "K": 1000, "n": 2, "depletion": 0.2})
        >>> float(spm.project(depleted, catch=0).time_to_rebuild())
        4.0
        """
        rebuilt = self.rebuilt()
        # argmax finds the first True in each run.
        years = np.where(rebuilt.any(axis=1), rebuilt.argmax(axis=1), np.inf)
        return median(years, self.group).taken_from(self)

    def rebuilt(self) -> Mask:
        """Whether biomass is at or above Bmsy at the start of each year.

        Returns
        -------
        array of bool, shape (run, years + 1)

        Examples
        --------
        >>> depleted = spm.Draws({"r": 0.4, "K": 1000, "n": 2, "depletion": 0.4})
        >>> spm.project(depleted, catch=0, years=3).rebuilt().tolist()
        [[False, False, True, True]]
        """
        return ~self.is_below("Bmsy")

    def within_fmsy(self) -> Mask:
        """Whether F is at or below Fmsy in each year. An extinct stock never counts.

        Returns
        -------
        array of bool, shape (run, years)

        Examples
        --------
        >>> stock = spm.Draws({"r": 0.4, "K": 1000, "n": 2, "depletion": 0.5})
        >>> spm.project(stock, F=[0.1, 0.3]).within_fmsy().tolist()
        [[True, False]]
        """
        return (self.f_over_fmsy <= 1 + ROUNDING) & (self.depletion[:, :-1] > 0)

    def kobe_green(self) -> Measure:
        """The chance that a year is in the Kobe plot's green zone: B >= Bmsy and F <= Fmsy.

        Returns
        -------
        Measure
            The share of such years, averaged over the runs.

        Examples
        --------
        >>> stock = spm.Draws({"r": 0.4, "K": 1000, "n": 2, "depletion": 0.5})
        >>> float(spm.project(stock, F=[0.1, 0.3]).kobe_green())
        0.5
        """
        return self.average((self.rebuilt()[:, :-1] & self.within_fmsy()).mean(axis=1))

    def measures(self, below: Any = THRESHOLDS) -> dict[str, Measure]:
        """Every standard measure, by name. Tables show "catch variability" as AAV.

        Parameters
        ----------
        below : float, str or list of them, default (0.1, 0.2)
            The thresholds of the risks, as in `ever_below`.

        Returns
        -------
        dict of str to Measure

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> future = spm.project(fit, catch=280, process_error=0.1, seed=1)
        >>> list(future.measures())
        ['ends below 0.1 K', 'ends below 0.2 K', 'ever below 0.1 K', 'ever below 0.2 K',
         'ends above Bmsy', 'mean catch', 'catch variability', 'years to rebuild']
        """
        several = isinstance(below, Iterable) and not isinstance(below, str)
        shares = {
            checked_threshold(share).label: share for share in (below if several else [below])
        }
        if not shares:
            raise InputError("below has no thresholds. Give one or more, such as below=[0.2].")
        risks = {f"ends below {name}": self.ends_below(share) for name, share in shares.items()}
        risks |= {f"ever below {name}": self.ever_below(share) for name, share in shares.items()}
        return risks | {
            "ends above Bmsy": self.above_bmsy(),
            "mean catch": self.mean_catch(),
            "catch variability": self.catch_variability(),
            "years to rebuild": self.time_to_rebuild(),
        }

    def behaviour(self) -> NDArray[np.str_]:
        """Classify each run by its last six steps. This suits runs without process error.

        A run is "oscillating" if its biomass ends above 0 and changes direction at least twice, in
        steps that average more than 1% of K. It is "declining" if it ends at 0, or if it changes
        direction less than twice and lost more than 0.5% in the last year. The rest are
        "converging".

        Returns
        -------
        array of str, shape (run,)

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> spm.project(fit, catch=300).behaviour().tolist()
        ['declining']
        """
        recent = self.depletion[:, -7:]
        steps = np.diff(recent)
        turns = (steps[:, 1:] * steps[:, :-1] < 0).sum(axis=1)  # changes of sign
        gone = recent[:, -1] == 0
        oscillating = ~gone & (turns >= 2) & (np.abs(steps).mean(axis=1) > 0.01)
        falling = (turns < 2) & (steps[:, -1] < -0.005 * recent[:, -2])
        return np.select([oscillating, gone | falling], ["oscillating", "declining"], "converging")

    def _table(self) -> Table:
        units = {"mean catch": per_year(self.draws.unit), "years to rebuild": "yr"}
        rows = []
        for name, measure in self.measures().items():
            scale = 1 if name in units else 100
            error = float(f"{scale * measure.error:.2g}")
            value = scale * measure
            if measure.is_unanimous:
                value, error = Worded(value, measure.percent().removesuffix("%")), Worded(0, "–")
            rows.append((HEADINGS.get(name, name), value, error, units.get(name, "%")))
        title = f"{self.draws.name}: {self.policy}, years {self.year[0]}-{self.year[-2]}"
        runs = counted(len(self), "run")
        note = f"{self.assumptions} The error is the Monte Carlo standard error of {runs}."
        return Table(title, ("measure", "value", "error", "unit"), rows, f"{note} {AAV_NOTE}")


@checks_keywords
def project(
    draws: Any,
    *,
    catch: ArrayLike | None = None,
    F: ArrayLike | None = None,
    policy: Any = None,
    years: int | None = None,
    runs: int | None = None,
    seed: Any = None,
    process_error: float | None = None,
    autocorrelation: float = 0.0,
    assessment_error: float = 0.0,
    implementation_error: float = 0.0,
    shuffle: bool = False,
    interim_catch: float | None = None,
) -> Projection:
    """Carry an uncertain stock into the future under a catch, an F or a harvest rule.

    Each run takes the r, K and n of one draw, and starts from its biomass after the last catch.
    The dynamics are those of the draws. In annual steps, with surplus production g::

        B[t+1] = (B[t] + g(B[t]) - C[t]) exp(e[t])

    The catch C never exceeds B + g(B). Give exactly one of `catch`, `F` and `policy`. Every
    error is lognormal with a mean of 1, and is given as the standard deviation of its logs, from
    0 to 2. The assessment is not refitted, and a rule knows each run's true K, Fmsy and Bmsy.

    Parameters
    ----------
    draws : Draws, Fit or Assessment
        The stock, such as a bootstrap or a posterior. A Fit counts as one draw.
    catch : float or list of float, optional
        A constant catch in the stock's unit per year, or one for each year.
    F : float, list of float or str, optional
        A constant fishing mortality per year, or one for each year. Text such as "0.8 Fmsy" is a
        multiple of each draw's own Fmsy.
    policy : HockeyStick, Quota, FishingRate or function, optional
        A function takes the estimated biomass and returns a catch. It may also have arguments
        named `year` and `K`.
    years : int, optional
        Up to 1000. The default is 20, or the length of a schedule.
    runs : int, optional
        The default is one for each draw, repeated to reach 1000 if there are errors. Runs times
        years may be up to 2,000,000.
    seed : int, optional
        One seed gives every policy the same stocks and the same errors.
    process_error : float, optional
        The error exp(e) that multiplies biomass at the end of each year. The default is 0, except
        that state-space draws use their own "process_sd", with a median of 1 as in their model.
    autocorrelation : float, default 0
        The correlation between one year's e and the next, above -1 and below 1.
    assessment_error : float, default 0
        The error in the biomass that the policy sees. A policy's F is multiplied by the same
        error, as if the quota were F times the estimated biomass.
    implementation_error : float, default 0
        The error in the catch or F that is realised, relative to that asked for.
    shuffle : bool, default False
        Whether to put the draws in random order. This removes any correlation between two stocks
        whose draws were made with the same seed.
    interim_catch : float, optional
        The catch in the year after the last of the data, if it is already decided. It is taken
        with that year's process error, and the policy and its `years` begin a year later.

    Returns
    -------
    Projection
        Every run's biomass, catch and F, with methods that give risks.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> boot = spm.bootstrap(fit, 200, seed=1)
    >>> future = spm.project(boot, catch=250, years=20, process_error=0.1, seed=1)
    >>> print(f"The risk of falling below 0.2 K is about {future.ever_below(0.2):.1f}")
    The risk of falling below 0.2 K is about 0.1

    A rule of your own:

    >>> def rule(biomass):
    ...     return min(0.15 * biomass, 250)
    >>> print(f"{spm.project(boot, policy=rule).above_bmsy():.1f}")
    1.0
    """
    chosen = chosen_policy(catch, F, policy)
    if years is None:
        years = DEFAULT_YEARS if chosen.years is None else chosen.years
    errors = Errors(process_error, autocorrelation, assessment_error, implementation_error)
    futures = Futures.of(
        draws, years, errors, runs=runs, seed=seed, shuffle=shuffle, interim_catch=interim_catch
    )
    return follow(futures, chosen)


def follow(futures: Futures, policy: Policy) -> Projection:
    """Project these runs under one policy."""
    if policy.years not in (None, futures.years):
        raise InputError(
            f"{policy.by} has {policy.years} values for {futures.years} years. "
            "Give one number, or one a year."
        )

    fmsy, bmsy_over_K = futures.r / futures.n, peak(futures.n)

    def harvest(step: int, depletion: Array) -> Numbers:
        """One year's F, or its catch in units of K, for each run."""
        misjudged = 1.0 if futures.assessment is None else futures.assessment[step]
        year = int(futures.year[step])
        seen = PerceivedStock(step, year, depletion * misjudged, futures.K, fmsy, bmsy_over_K)
        advice = policy.advise(seen)
        # The quota is F times the estimated biomass, so the realised F has the estimate's error.
        wanted = advice * misjudged if policy.by == "F" else advice / futures.K
        return wanted if futures.implementation is None else wanted * futures.implementation[step]

    paths = run(
        futures.start,
        futures.r,
        futures.n,
        harvest,
        futures.years,
        by=policy.by,
        dynamics=futures.draws.dynamics,
        noise=futures.process,
    )
    future = Projection.of(futures, policy.label, paths)
    return replace(future, assumptions=assumptions_of(futures, [policy]))


def assumptions_of(futures: Futures, policies: Iterable[Policy]) -> str:
    """What was simulated, and what these policies were allowed to know."""
    if any(policy.is_relative for policy in policies):
        return f"{futures.assumptions} {MSY_KNOWN}"
    return futures.assumptions
