"""Management procedures: how the data so far are turned into next year's catch."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from spmlab.common.arrays import Array, Numbers
from spmlab.common.errors import InputError, number, quote, whole_number
from spmlab.data import Stock
from spmlab.evaluation.records import Records
from spmlab.evaluation.refitting import Refitter
from spmlab.model.choices import SCHAEFER, UNFISHED
from spmlab.model.curve import peak
from spmlab.model.dynamics import Dynamics
from spmlab.risk.policies import (
    HockeyStick,
    NoCatchError,
    PerceivedStock,
    Policy,
    as_policy,
    catch_from,
)

USUAL_RULE = HockeyStick("Fmsy")
# From the records of some runs to a TAC for each, which is NaN where the assessment failed.
Adviser: TypeAlias = Callable[[Records], Array]


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """What every management procedure has: a cap on change, and an assessment interval."""

    max_change: float | None = None
    interval: int = 1

    def __post_init__(self) -> None:
        if self.max_change is not None:
            number("max_change, a fraction such as 0.2,", self.max_change, at_least=0, at_most=1)
        object.__setattr__(self, "interval", whole_number("interval", self.interval, 1, 1000))

    def _adviser(self) -> Adviser:
        """A function that gives TACs. Each closed loop takes a new one, as it may keep notes."""
        raise NotImplementedError

    def _capped(self, advice: Array, last: Array) -> Array:
        """The TAC nearest to the advice that the cap allows. A closed fishery may reopen freely."""
        if self.max_change is None:
            return advice
        within = np.clip(advice, (1 - self.max_change) * last, (1 + self.max_change) * last)
        return np.where(last > 0, within, advice)


@dataclass(frozen=True)
class ConstantCatch(Procedure):
    """A management procedure that asks for the same catch whatever the data show.

    Parameters
    ----------
    catch : float, optional
        In the stock's unit per year. The default is the last catch before the procedure starts.
    max_change : float, optional
        The most that the TAC may change at once, as a fraction of the last TAC. The first change
        is from the last catch. By default there is no cap.
    interval : int, default 1
        The years from one setting of the TAC to the next.

    Examples
    --------
    >>> stock = spm.Draws({"r": 0.4, "K": 1000, "n": 2, "depletion": 0.5})  # its catch is 100
    >>> trial = spm.mse(stock, {"cut": spm.ConstantCatch(70, max_change=0.2)}, years=3, runs=1)
    >>> trial["cut"].catch.round().tolist()
    [[80.0, 70.0, 70.0]]
    """

    catch: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.catch is not None:
            number("catch", self.catch, at_least=0)

    def _adviser(self) -> Adviser:
        def advise(records: Records) -> Array:
            if self.catch is None:
                return records.catch[:, records.past_years - 1]
            return np.full(len(records.run), float(self.catch))

        return advise


@dataclass(frozen=True)
class IndexRule(Procedure):
    """A management procedure that makes the catch follow the index, and fits no model.

    C0 and I0 are the mean catch and index of the last years before the procedure starts, and I is
    the mean of the latest values of the index. With J = I / I0::

        TAC = multiplier C0 J min(1, J / trigger)

    The rule therefore aims at a constant harvest rate, which it lowers when the index is below the
    trigger. With several indices, J is the mean over those that are still being collected.

    Parameters
    ----------
    multiplier : float, default 1
        The harvest rate that is aimed at, as a multiple of the rate before the procedure starts.
    trigger : float, default 0
        The J below which the harvest rate is lowered. With 0 it never is.
    window : int, default 3
        The number of values in each mean.
    max_change : float, optional
        The most that the TAC may change at once, as a fraction of the last TAC. The first change
        is from the last catch. By default there is no cap.
    interval : int, default 1
        The years from one setting of the TAC to the next.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 200, seed=1)
    >>> rule = spm.IndexRule(1.1, trigger=0.8, max_change=0.2)
    >>> trial = spm.mse(boot, {"index rule": rule}, process_error=0.1, seed=1)
    >>> print(f"{trial['index rule'].ever_below(0.2):.1f}")
    0.0
    """

    multiplier: float = 1.0
    _: KW_ONLY
    trigger: float = 0.0
    window: int = 3

    def __post_init__(self) -> None:
        super().__post_init__()
        number("multiplier", self.multiplier, at_least=0)
        number("trigger", self.trigger, at_least=0)
        object.__setattr__(self, "window", whole_number("window", self.window, 1, 1000))

    def _adviser(self) -> Adviser:
        def latest(values: Array) -> Array:
            return values[:, np.isfinite(values[0])][:, -self.window :].mean(axis=1)

        def advise(records: Records) -> Array:
            before = records.past_years
            indices = [records.indices[key] for key in records.current_indices]
            J = np.mean([latest(index) / latest(index[:, :before]) for index in indices], axis=0)
            safeguard = np.minimum(1, J / self.trigger) if self.trigger > 0 else 1.0
            return self.multiplier * latest(records.catch[:, :before]) * J * safeguard

        return advise


@dataclass(frozen=True)
class ModelRule(Procedure):
    """A management procedure that refits a production model, and applies a harvest rule to it.

    The model is that of `fit`, with observation error alone. The rule is given the estimates of
    biomass, K, Fmsy and Bmsy, and never their true values. Where the rule gives an F, the TAC is
    that F times the estimated biomass at the start of the year.

    A refit fails if it does not converge, or if K ends on its upper bound, which means that the
    data do not show the stock's size. The last TAC is then kept, and the failure is counted.

    Parameters
    ----------
    rule : HockeyStick, FishingRate or function, optional
        As the `policy` of `project`. The default is Fmsy above 0.4 K, falling to 0 at 0.1 K.
    shape, initial, dynamics
        As in `fit`. The default is Schaefer's model in annual steps, starting at K.
    r : (float, float), default (0.05, 1.5)
        The bounds of r, per year.
    max_change : float, optional
        The most that the TAC may change at once, as a fraction of the last TAC. The first change
        is from the last catch. By default there is no cap.
    interval : int, default 1
        The years from one assessment to the next.

    Examples
    --------
    >>> boot = spm.bootstrap(spm.fit(spm.load("namibian_hake")), 50, seed=1)
    >>> rule = spm.ModelRule(spm.HockeyStick("0.8 Fmsy"), max_change=0.2, interval=3)
    >>> trial = spm.mse(boot, {"refit": rule}, years=9, runs=50, process_error=0.1, seed=1)
    >>> trial.failed_refits["refit"]
    0
    """

    rule: Any = USUAL_RULE
    _: KW_ONLY
    shape: str | float = SCHAEFER
    initial: str | float = UNFISHED
    dynamics: Dynamics = "annual"
    r: tuple[float, float] = (0.05, 1.5)

    def __post_init__(self) -> None:
        super().__post_init__()
        if as_policy(self.rule).years is not None:
            raise InputError(
                "The rule is a schedule, which makes no use of a refit. Give a rule such as "
                'spm.HockeyStick("0.8 Fmsy"), or write a function of the Stock.'
            )

    def _adviser(self) -> Adviser:
        policy = as_policy(self.rule)
        refit = Refitter(self.shape, self.initial, self.dynamics, self.r)

        def advise(records: Records) -> Array:
            good, r, K, n, depletion = refit(records)
            step, year = records.managed_years, int(records.year[-1]) + 1
            tac = np.full(len(records.run), np.nan)
            tac[good] = tac_of(policy, PerceivedStock(step, year, depletion, K, r / n, peak(n)))
            return tac

        return advise


def tac_of(policy: Policy, seen: PerceivedStock) -> Numbers:
    """The catch that a policy asks for. An F is multiplied by the estimated biomass."""
    advice = policy.advise(seen)
    return advice * seen.depletion * seen.K if policy.by == "F" else advice


@dataclass(frozen=True)
class OwnProcedure(Procedure):
    """A function of your own as a management procedure, with a cap or an assessment interval.

    A function that needs neither can be given to `mse` as it is.

    Parameters
    ----------
    function : function
        It takes the Stock so far, and returns next year's catch. It is called for every run in
        one year before any in the next, so it should keep nothing from one call to another.
    max_change : float, optional
        The most that the TAC may change at once, as a fraction of the last TAC. The first change
        is from the last catch. By default there is no cap.
    interval : int, default 1
        The years from one setting of the TAC to the next.

    Examples
    --------
    >>> def halve(stock):
    ...     return stock.catch[-1] / 2
    >>> stock = spm.Draws({"r": 0.4, "K": 1000, "n": 2, "depletion": 0.5})  # its catch is 100
    >>> trial = spm.mse(stock, {"halve": spm.OwnProcedure(halve, interval=2)}, years=4, runs=1)
    >>> trial["halve"].catch.round().tolist()
    [[50.0, 50.0, 25.0, 25.0]]
    """

    function: Callable[[Stock], float]

    def __post_init__(self) -> None:
        super().__post_init__()
        try:
            inspect.signature(self.function).bind(None)  # raises if such a call would fail
        except (TypeError, ValueError):
            raise InputError(
                f"The procedure is {quote(self.function)}. Give spm.ConstantCatch(250), "
                "spm.IndexRule(), spm.ModelRule(), or a function written as `def rule(stock):`."
            ) from None

    def _adviser(self) -> Adviser:
        def advise(records: Records) -> Array:
            year, catches = records.year[-1] + 1, []
            for row, run in enumerate(records.run):
                try:
                    catches.append(catch_from(self.function, records.stock(row)))
                except NoCatchError as fault:
                    text = f"In run {run + 1}, for the year {year}, your function {fault}"
                    raise InputError(text) from fault.__cause__
            return np.array(catches, dtype=float)

        return advise


def as_procedure(given: Any) -> Procedure:
    """A Procedure as it is, a number as a constant catch, or a function as an `OwnProcedure`."""
    if isinstance(given, Procedure):
        return given
    if isinstance(given, Policy):
        raise InputError(
            f"The procedure is the policy {given.label!r}, which needs an estimate of the stock. "
            "Give spm.ModelRule(policy) to refit a model for it, or spm.ConstantCatch(250)."
        )
    if isinstance(given, type):
        raise InputError(f"The procedure is a class. Call it, as in {given.__name__}().")
    is_number = isinstance(given, Real)
    return ConstantCatch(given) if is_number else OwnProcedure(given)
