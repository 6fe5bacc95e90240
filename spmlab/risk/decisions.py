"""Comparing policies on the same random numbers: tables of them, and the largest safe quota."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spmlab.common.arrays import Array, Integers, Mask, frozen
from spmlab.common.display import Caution, Result, Table, counted, format_number, per_year
from spmlab.common.errors import InputError, non_negative, number, one_of, quote
from spmlab.risk.futures import DEFAULT_YEARS, Errors, Futures
from spmlab.risk.keywords import checks_keywords
from spmlab.risk.levels import checked_threshold, in_words
from spmlab.risk.measures import Measure, average, measures_frame
from spmlab.risk.policies import FishingRate, Policy, Quota, as_policy
from spmlab.risk.projection import AAV_NOTE, HEADINGS, THRESHOLDS, assumptions_of, follow

MAX_POLICIES = 200
FAMILIES: dict[type, str] = {Quota: "quota", FishingRate: "F"}  # any other policy is a "rule"
GOALS = {"both": "B ≥ Bmsy and F ≤ Fmsy", "biomass": "B ≥ Bmsy", "F": "F ≤ Fmsy"}


@dataclass(frozen=True, repr=False, eq=False)
class DecisionTable(Result):
    """The measures of several policies, as `decision_table` returns them.

    Index it by policy and then by measure. Looping over it gives the policies' names.

    Attributes
    ----------
    measures : dict
        For each policy's name, the result of `Projection.measures`.
    families : dict of str to str
        Each policy's kind: "quota", "F" or "rule".
    name, unit : str
        The stock's name, and the unit of its catch.
    years, runs : int
        The length and the number of the runs.
    warnings : tuple of Caution
        Those of the draws, and any about the simulation.
    assumptions : str
        A sentence that states what was simulated.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> table = spm.decision_table(fit, catch=[250, 300], process_error=0.1, seed=1)
    >>> print(f"{table['catch 300']['ever below 0.2 K']:.1f}")
    0.6
    """

    measures: Mapping[str, Mapping[str, Measure]]
    families: Mapping[str, str]
    name: str
    unit: str
    years: int
    runs: int
    warnings: tuple[Caution, ...] = ()
    assumptions: str = ""

    def __getitem__(self, policy: str) -> Mapping[str, Measure]:
        return self.measures[one_of("The policy", policy, self.measures)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.measures)

    def column(self, measure: str) -> list[Measure]:
        """One measure for every policy.

        Parameters
        ----------
        measure : str
            A key of `Projection.measures`, such as "mean catch" or "catch variability" (the AAV).

        Returns
        -------
        list of Measure

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> table = spm.decision_table(fit, catch=[250, 300], process_error=0.1, seed=1)
        >>> [round(risk, 1) for risk in table.column("ends below 0.2 K")]
        [0.1, 0.6]
        """
        return [row[one_of("The measure", measure, row)] for row in self.measures.values()]

    def to_frame(self, *, errors: bool = False) -> Any:
        """The table at full precision. Probabilities run from 0 to 1.

        Parameters
        ----------
        errors : bool, default False
            Whether to give the Monte Carlo standard errors in place of the measures.

        Returns
        -------
        DataFrame
            A row for each policy and a column for each measure.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> table = spm.decision_table(fit, catch=[250, 300], process_error=0.1, seed=1)
        >>> table.to_frame().shape
        (2, 8)
        """
        return measures_frame(self.measures, "policy", errors)

    def _table(self) -> Table:
        def cell(name: str, value: Measure) -> str:
            if name == "years to rebuild":
                return f"over {self.years}" if math.isinf(value) else f"{value:.0f}"
            if name == "mean catch":
                return format_number(value, 3)
            return value.percent() if value.trials else f"{value:.0%}"

        rows = []
        for policy, row in self.measures.items():
            rows.append([policy] + [cell(name, value) for name, value in row.items()])
        names = list(row)  # every policy has the same measures
        chances = [name for name in names if "below" in name or "above" in name]
        error = max(value.error for name in chances for value in self.column(name))
        catch_error = max(value.error for value in self.column("mean catch"))
        note = (
            f"{self.assumptions} Catch in {per_year(self.unit)}. {AAV_NOTE} "
            f"Every policy has the same {counted(self.runs, 'run')}. "
            f"Monte Carlo standard errors: up to {100 * error:.1f} points on a probability "
            f"and {format_number(catch_error, 2)} on a mean catch."
        )
        columns = ("policy", *(HEADINGS.get(name, name) for name in names))
        return Table(f"{self.name}: the next {self.years} years", columns, rows, note)


@dataclass(frozen=True, repr=False, eq=False)
class KobeMatrix(Result):
    """The chance of meeting a goal, by policy and year, as `kobe_matrix` returns it.

    Attributes
    ----------
    policies : tuple of str
        The policies' names.
    year : array of int, shape (year,)
        Each year fished.
    probability, error : array, shape (policy, year)
        The chance, from 0 to 1, and its Monte Carlo standard error.
    goal, name : str
        The goal in words, and the stock's name.
    warnings : tuple of Caution
        Those of the draws, and any about the simulation.
    assumptions : str
        A sentence that states what was simulated.
    trials : int
        The number of independent runs.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> matrix = spm.kobe_matrix(fit, catch=[200, 300], process_error=0.1, seed=1)
    >>> matrix.policies, matrix.probability.shape
    (('catch 200', 'catch 300'), (2, 20))
    """

    policies: tuple[str, ...]
    year: Integers
    probability: Array
    error: Array
    goal: str
    name: str
    warnings: tuple[Caution, ...] = ()
    assumptions: str = ""
    trials: int = 0

    def shown(self) -> Integers:
        """The years that the table shows: up to ten, evenly spaced and ending with the last.

        Returns
        -------
        array of int
            Positions in `year`.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> matrix = spm.kobe_matrix(fit, catch=[200, 300], process_error=0.1, seed=1)
        >>> matrix.shown().tolist()
        [1, 3, 5, 7, 9, 11, 13, 15, 17, 19]
        """
        step = math.ceil(len(self.year) / 10)
        return np.sort(np.arange(len(self.year) - 1, -1, -step))

    def percent(self, probability: float) -> str:
        """One of the probabilities, as the table shows it.

        Parameters
        ----------
        probability : float
            From 0 to 1.

        Returns
        -------
        str

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> matrix = spm.kobe_matrix(fit, catch=[200, 300], process_error=0.1, seed=1)
        >>> matrix.percent(0.62), matrix.percent(0)
        ('62%', 'under 0.3%')
        """
        return Measure(probability, trials=self.trials).percent()

    def to_frame(self) -> Any:
        """Every year's probability, from 0 to 1.

        Returns
        -------
        DataFrame
            A row for each policy and a column for each year.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> matrix = spm.kobe_matrix(fit, catch=[200, 300], process_error=0.1, seed=1)
        >>> matrix.to_frame().shape
        (2, 20)
        """
        import pandas as pd

        index = pd.Index(self.policies, name="policy")
        return pd.DataFrame(self.probability.copy(), index=index, columns=self.year)

    def _table(self) -> Table:
        shown = self.shown()
        rows = [
            (policy, *map(self.percent, row[shown]))
            for policy, row in zip(self.policies, self.probability, strict=True)
        ]
        error = 100 * self.error.max()
        note = f"{self.assumptions} Monte Carlo standard errors: up to {error:.1f} points."
        columns = ("policy", *map(str, self.year[shown]))
        return Table(f"{self.name}: probability of {self.goal}", columns, rows, note)


@checks_keywords
def decision_table(
    draws: Any,
    policies: Any = (),
    *,
    catch: ArrayLike = (),
    F: ArrayLike = (),
    years: int = DEFAULT_YEARS,
    runs: int | None = None,
    seed: Any = None,
    process_error: float | None = None,
    autocorrelation: float = 0.0,
    assessment_error: float = 0.0,
    implementation_error: float = 0.0,
    shuffle: bool = False,
    interim_catch: float | None = None,
    below: Any = THRESHOLDS,
) -> DecisionTable:
    """Compare the risks and catches of several policies.

    Every policy is tried on the same stocks with the same errors. Each measure summarises all
    the draws, so this is not a table by state of nature (Punt and Hilborn 1997).

    Parameters
    ----------
    draws : Draws, Fit or Assessment
        The stock, such as a bootstrap or a posterior. A Fit counts as one draw.
    policies : policy, list or dict, optional
        Policies as in `project`, such as a HockeyStick or your own function. A dict names them.
    catch : list of float, optional
        Constant catches to try, in the stock's unit per year.
    F : list of float or str, optional
        Constant values of F to try: numbers per year, or text such as "0.8 Fmsy". There may be
        up to 200 policies in all.
    years : int, default 20
        How many years to project.
    runs, seed, shuffle, interim_catch
        As in `project`.
    process_error, autocorrelation, assessment_error, implementation_error
        As in `project`.
    below : float, str or list of them, default (0.1, 0.2)
        The thresholds of the risks: fractions of K, or text such as "0.3 Bmsy".

    Returns
    -------
    DecisionTable
        Each of `Projection.measures` for each policy.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> rule = spm.HockeyStick(F=fit.fmsy)
    >>> table = spm.decision_table(fit, {"rule": rule}, catch=[300], process_error=0.1, seed=1)
    >>> for policy in table:
    ...     print(policy, f"{table[policy]['ever below 0.2 K']:.1f}")
    catch 300 0.6
    rule 0.0
    """
    named = _named_policies(policies, catch, F)
    errors = Errors(process_error, autocorrelation, assessment_error, implementation_error)
    futures = Futures.of(
        draws, years, errors, runs=runs, seed=seed, shuffle=shuffle, interim_catch=interim_catch
    )
    return DecisionTable(
        measures={name: follow(futures, policy).measures(below) for name, policy in named.items()},
        families={name: FAMILIES.get(type(policy), "rule") for name, policy in named.items()},
        name=futures.draws.name,
        unit=futures.draws.unit,
        years=futures.years,
        runs=len(futures.drawn),
        warnings=futures.warnings,
        assumptions=assumptions_of(futures, named.values()),
    )


@checks_keywords
def kobe_matrix(
    draws: Any,
    policies: Any = (),
    *,
    catch: ArrayLike = (),
    F: ArrayLike = (),
    years: int = DEFAULT_YEARS,
    goal: str = "both",
    runs: int | None = None,
    seed: Any = None,
    process_error: float | None = None,
    autocorrelation: float = 0.0,
    assessment_error: float = 0.0,
    implementation_error: float = 0.0,
    shuffle: bool = False,
    interim_catch: float | None = None,
    above: float | str = "Bmsy",
) -> KobeMatrix:
    """The Kobe II strategy matrix: the chance, by policy and year, of B >= Bmsy and F <= Fmsy.

    B is the biomass at the start of the year. An extinct stock meets neither condition. Every
    policy is tried on the same stocks with the same errors.

    Parameters
    ----------
    draws : Draws, Fit or Assessment
        The stock, such as a bootstrap or a posterior. A Fit counts as one draw.
    policies : policy, list or dict, optional
        Policies as in `project`, such as a HockeyStick or your own function. A dict names them.
    catch : list of float, optional
        Constant catches to try, in the stock's unit per year.
    F : list of float or str, optional
        Constant values of F to try: numbers per year, or text such as "0.8 Fmsy". There may be
        up to 200 policies in all.
    years : int, default 20
        How many years to project.
    goal : {"both", "biomass", "F"}, default "both"
        Whether to ask for both conditions, or for one alone.
    runs, seed, shuffle, interim_catch
        As in `project`.
    process_error, autocorrelation, assessment_error, implementation_error
        As in `project`.
    above : float or str, default "Bmsy"
        The goal for biomass: a fraction of K, or text such as "0.3 Bmsy".

    Returns
    -------
    KobeMatrix

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> matrix = spm.kobe_matrix(fit, catch=[200, 300], process_error=0.1, seed=1)
    >>> matrix.probability[:, -1].round(1).tolist()
    [0.9, 0.1]
    """
    goal = one_of("goal", goal, GOALS)
    named = _named_policies(policies, catch, F)
    errors = Errors(process_error, autocorrelation, assessment_error, implementation_error)
    futures = Futures.of(
        draws, years, errors, runs=runs, seed=seed, shuffle=shuffle, interim_catch=interim_catch
    )
    chances, standard_errors = [], []
    for policy in named.values():
        future = follow(futures, policy)
        healthy = ~future.is_below(above)[:, :-1]
        careful = future.within_fmsy()
        met = {"both": healthy & careful, "biomass": healthy, "F": careful}[goal]
        by_year = [average(met[:, step], futures.group) for step in range(futures.years)]
        chances.append(by_year)
        standard_errors.append([chance.error for chance in by_year])
    return KobeMatrix(
        policies=tuple(named),
        year=futures.year[:-1],
        probability=frozen(chances),
        error=frozen(standard_errors),
        goal=GOALS[goal].replace("Bmsy", checked_threshold(above).label),
        name=futures.draws.name,
        warnings=futures.warnings,
        assumptions=assumptions_of(futures, named.values()),
        trials=chances[0][0].trials,
    )


@checks_keywords
def largest_quota(
    draws: Any,
    risk: float = 0.1,
    *,
    below: float | str = 0.2,
    when: str = "ever",
    years: int = DEFAULT_YEARS,
    runs: int | None = None,
    seed: Any = None,
    process_error: float | None = None,
    autocorrelation: float = 0.0,
    assessment_error: float = 0.0,
    implementation_error: float = 0.0,
    shuffle: bool = False,
    interim_catch: float | None = None,
) -> Measure:
    """The largest constant catch that keeps the risk of a low biomass within a limit.

    The quota is found by bisection, on one set of random numbers. That assumes that risk rises
    with the quota, which may fail where r is above 2. The quota's Monte Carlo error is half the
    distance between the quotas for a risk one standard error higher and one lower. Where the
    risk is so small that no run may fall below, the worst run sets the quota, and the error is
    how much the quota would rise without that run and those that are not independent of it.

    Parameters
    ----------
    draws : Draws, Fit or Assessment
        The stock, such as a bootstrap or a posterior. A Fit counts as one draw.
    risk : float, default 0.1
        The greatest acceptable probability, at least 0 and below 1.
    below : float or str, default 0.2
        The threshold of biomass: a fraction of K, or text such as "0.3 Bmsy".
    when : {"ever", "end"}, default "ever"
        Whether the threshold applies to every year after the first, or only to the last biomass.
    years : int, default 20
        How many years to project.
    runs, seed, shuffle, interim_catch
        As in `project`.
    process_error, autocorrelation, assessment_error, implementation_error
        As in `project`.

    Returns
    -------
    Measure
        A float in the stock's unit per year, with `error`, `assumptions` and `warnings`. It has
        the warning "above_msy" if it exceeds the median MSY, and "worst_run" if one run sets it.

    Raises
    ------
    InputError
        If the risk is too high even with no catch.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> quota = spm.largest_quota(fit, risk=0.1, process_error=0.1, seed=1)
    >>> print(f"About {round(quota, -1):.0f} kt/yr")
    About 260 kt/yr
    """
    risk = number("risk, a probability,", risk, at_least=0, below=1)
    when = one_of("when", when, ("ever", "end"))
    errors = Errors(process_error, autocorrelation, assessment_error, implementation_error)
    futures = Futures.of(
        draws, years, errors, runs=runs, seed=seed, shuffle=shuffle, interim_catch=interim_catch
    )

    def fallen(quota: float) -> Mask:
        """Whether each run counts towards the risk."""
        is_below = follow(futures, Quota(quota)).is_below(below)
        return np.any(is_below[:, 1:], axis=1) if when == "ever" else is_below[:, -1]

    def risk_of(quota: float) -> Measure:
        return average(fallen(quota), futures.group)

    def groups_fallen(quota: float) -> int:
        return len(set(futures.group[fallen(quota)]))

    unfished_risk = risk_of(0)
    if unfished_risk > risk:
        level = checked_threshold(below).label
        raise InputError(
            f"Even with no catch, {unfished_risk:.1%} of the runs are below {level}, "
            f"so no quota keeps the risk to {risk:.1%}. Accept more risk, lower the threshold, or "
            "for a depleted stock ask about when='end' over more years."
        )
    quota, error = _bisect(risk_of, risk, futures.K), 0.0
    reached = risk_of(quota) if math.isfinite(quota) else Measure(0)
    if reached.error > 0:
        high = _bisect(risk_of, risk + reached.error, futures.K)
        low = _bisect(risk_of, max(risk - reached.error, 0), futures.K)
        error = (high - low) / 2
    elif reached == 0.0 and reached.trials > 1:
        error = _bisect(groups_fallen, 1, futures.K) - quota
    result = Measure(quota, error).taken_from(futures)
    if reached == 0.0 and error > 0:
        text = (
            "The worst run sets this quota, so more runs or draws would probably lower it. These "
            f"runs show only that its risk is {reached.percent()}. Accept a greater risk."
        )
        result.warnings += (Caution("worst_run", text),)
    msy, unit = futures.draws.median("msy"), per_year(futures.draws.unit)
    if quota > msy:
        text = (
            f"This quota is above the median MSY, {format_number(msy, 3)} {unit}, so most of "
            "the simulated stocks cannot sustain it, although they may take longer than the years "
            "simulated to run down. Give more years, or accept less risk."
        )
        result.warnings += (Caution("above_msy", text),)
    return result


def _bisect(risk_of: Callable[[float], float], risk: float, K: Array) -> float:
    """The largest quota within the `risk`, to five figures; infinite if every quota is."""
    safe, unsafe = 0.0, float(np.median(K))
    while risk_of(unsafe) <= risk:
        if unsafe > 1000 * K.max():
            return math.inf
        safe, unsafe = unsafe, 4 * unsafe
    for _ in range(40):
        middle = (safe + unsafe) / 2
        if risk_of(middle) <= risk:
            safe = middle
        else:
            unsafe = middle
        if unsafe - safe < 1e-5 * unsafe:
            break
    return safe


def _named_policies(policies: Any, catch: ArrayLike, F: ArrayLike) -> dict[str, Policy]:
    """The catches, the Fs and then the other policies. A repeated name gains a number."""
    listed: list[Policy] = [Quota(value) for value in _levels("catch", catch)]
    listed += [FishingRate(value) for value in _levels("F", F)]
    named_by_user = []
    if isinstance(policies, Mapping):
        named_by_user = [(str(name), as_policy(policy)) for name, policy in policies.items()]
    elif isinstance(policies, Iterable) and not isinstance(policies, str):
        listed += [as_policy(policy) for policy in policies]
    else:
        listed.append(as_policy(policies))
    labelled = [(policy.label, policy) for policy in listed] + named_by_user
    if not 1 <= len(labelled) <= MAX_POLICIES:
        raise InputError(
            f"There are {len(labelled)} policies. Give from 1 to {MAX_POLICIES}, "
            "such as catch=[200, 250, 300]."
        )
    named: dict[str, Policy] = {}
    for label, policy in labelled:
        name, copies = label, 1
        while name in named:
            copies += 1
            name = f"{label} ({copies})"
        named[name] = policy
    return named


def _levels(name: str, values: ArrayLike) -> list[Any]:
    listed = values if isinstance(values, list | tuple) else [values]
    if name == "F" and any(in_words(value) for value in listed):
        return list(listed)  # each FishingRate checks its own
    levels = np.atleast_1d(non_negative(name, values))
    if levels.ndim > 1:
        raise InputError(
            f"{name} is {quote(values)}. Give one number for each policy. "
            "A schedule goes in the list of policies, as spm.Quota([200, 220, 240])."
        )
    return levels.tolist()
