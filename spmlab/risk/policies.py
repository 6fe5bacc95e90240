"""Policies: how a manager turns an estimate of the stock into a catch or an F."""

from __future__ import annotations

import copy
import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spmlab.common.arrays import Array, Numbers, frozen, unwrap
from spmlab.common.display import format_number
from spmlab.common.errors import InputError, non_negative, quote
from spmlab.risk.levels import Level, biomass_level, in_words, rate_level


class PerceivedStock(NamedTuple):
    """What the manager believes at the start of a year, with one value for each run."""

    step: int  # 0 in the first projected year
    year: int
    depletion: Array  # B/K, with any assessment error
    K: Array  # this and the next two are the true values
    fmsy: Numbers = math.nan
    bmsy_over_K: Numbers = math.nan


class Policy:
    """The base of every policy. `by` says whether `advise` gives a catch or an F."""

    by: ClassVar[Literal["catch", "F"]]

    @property
    def label(self) -> str:
        """The policy's name in tables and figures."""
        raise NotImplementedError

    @property
    def years(self) -> int | None:
        """How many years the policy covers if it is a schedule, and otherwise None."""
        return None

    @property
    def is_relative(self) -> bool:
        """Whether the policy needs each run's own Fmsy or Bmsy."""
        return False

    def advise(self, seen: PerceivedStock) -> Numbers:
        """The catch or F that the policy asks for in one year. A projection calls this.

        Parameters
        ----------
        seen : PerceivedStock
            The manager's view: the `step` counted from 0, the `year`, and arrays of each run's
            estimated `depletion` and its `K`, `fmsy` and `bmsy_over_K`.

        Returns
        -------
        float or array, shape (run,)
            A catch in the stock's unit if `by` is "catch", or a rate per year if it is "F".

        Examples
        --------
        >>> from spmlab.risk.policies import PerceivedStock
        >>> seen = PerceivedStock(1, 2026, depletion=np.array([0.25]), K=np.array([1000]))
        >>> spm.Quota([200, 220, 240]).advise(seen)
        220.0
        """
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class _Planned(Policy):
    """Decided in advance: one value for all years, or one for each."""

    value: ArrayLike
    _plan: Array = field(init=False, repr=False)

    def __post_init__(self) -> None:
        plan = non_negative(self.by, rate_level(self.value) if self.is_relative else self.value)
        if plan.ndim > 1 or plan.size == 0:
            raise InputError(f"{self.by} is {quote(self.value)}. Give one number, or one a year.")
        object.__setattr__(self, "_plan", frozen(plan))
        object.__setattr__(self, "value", copy.copy(self.value))

    @property
    def label(self) -> str:
        if self.years is None:
            return f"{self.by} {format_number(float(self._plan))}"
        first, last = format_number(self._plan[0]), format_number(self._plan[-1])
        return f"{self.by} schedule, {first} to {last}"

    @property
    def years(self) -> int | None:
        return None if self._plan.ndim == 0 else len(self._plan)

    def advise(self, seen: PerceivedStock) -> Numbers:
        return float(self._plan if self.years is None else self._plan[seen.step])


class Quota(_Planned):
    """A constant catch, or a schedule with one catch for each year.

    Parameters
    ----------
    value : float or list of float
        The catch, in the stock's unit per year. Less is taken if the stock cannot supply it.

    Examples
    --------
    >>> spm.Quota(250).label, spm.Quota([200, 220, 240]).years
    ('catch 250', 3)
    """

    by = "catch"


class FishingRate(_Planned):
    """A constant F, or a schedule with one F for each year.

    Parameters
    ----------
    value : float, list of float or str
        F per year. It is the catch over the year's starting biomass under annual dynamics, and over
        its mean biomass under continuous dynamics. Text such as "0.8 Fmsy" is a constant multiple
        of each draw's own Fmsy.

    Examples
    --------
    >>> spm.FishingRate(0.2).label, spm.FishingRate("0.8 Fmsy").label
    ('F 0.2', 'F 0.8 Fmsy')
    """

    by = "F"

    @property
    def is_relative(self) -> bool:
        return in_words(self.value)

    @property
    def label(self) -> str:
        return f"F {rate_level(self.value).label}" if self.is_relative else super().label

    def advise(self, seen: PerceivedStock) -> Numbers:
        return super().advise(seen) * (seen.fmsy if self.is_relative else 1.0)


@dataclass(frozen=True)
class HockeyStick(Policy):
    """A harvest control rule that lowers F in a straight line as the stock falls.

    Call the rule with a biomass B to get its fishing mortality. B is in the unit of the trigger,
    which is K or Bmsy, and the result is in the unit of `F`::

        0                                     if B is below the limit
        F (B - limit) / (trigger - limit)     between the limit and the trigger
        F                                     if B is at or above the trigger

    Parameters
    ----------
    F : float or str
        The F at or above the trigger: a number per year, or text such as "0.8 Fmsy".
    limit : float or str, default 0.1
        The biomass below which the fishery is closed: a fraction of K, or text such as "0.3 Bmsy".
    trigger : float or str, default 0.4
        The biomass below which F is lowered. It is at least `limit`, and in the same unit.
    proportional : bool, default False
        Whether the F between the limit and the trigger is F B / trigger, as in the ICES rule.
        It then drops to 0 in a step at the limit.

    Examples
    --------
    >>> rule = spm.HockeyStick(F=0.2, limit=0.1, trigger=0.4)
    >>> rule([0.05, 0.25, 0.6]).round(2).tolist()
    [0.0, 0.1, 0.2]

    The ICES rule, from B/Bmsy to F/Fmsy:

    >>> ices = spm.HockeyStick("Fmsy", limit="0.3 Bmsy", trigger="0.5 Bmsy", proportional=True)
    >>> ices([0.2, 0.4, 0.9]).tolist()
    [0.0, 0.8, 1.0]
    """

    F: float | str
    limit: float | str = 0.1
    trigger: float | str = 0.4
    proportional: bool = False
    by = "F"

    def __post_init__(self) -> None:
        F, limit, trigger = self._levels()
        for name, level in {"F": F, "limit": limit, "trigger": trigger}.items():
            if not isinstance(getattr(self, name), str):
                object.__setattr__(self, name, float(level))
        if limit.of != trigger.of and limit > 0:
            raise InputError(
                f"The limit is {limit.label} and the trigger is {trigger.label}. Give both in "
                'one unit, such as limit="0.3 Bmsy" and trigger="0.5 Bmsy".'
            )
        if limit > trigger:
            raise InputError(
                f"The limit, {limit:g} of {limit.of}, is above the trigger, "
                f"{trigger:g} of {trigger.of}. Lower the limit or raise the trigger."
            )

    def __call__(self, depletion: ArrayLike) -> Any:
        return unwrap(self._rate(non_negative("depletion", depletion)))

    @property
    def is_relative(self) -> bool:
        F, _, trigger = self._levels()
        return F.of == "Fmsy" or trigger.of == "Bmsy"

    @property
    def label(self) -> str:
        F, limit, trigger = self._levels()
        rate = F.label if F.of else f"{F:.3g}"
        slope = "proportional" if self.proportional else "ramp"
        return f"rule: F {rate}, {slope} {limit:.3g}-{trigger:.3g} {trigger.of}"

    def advise(self, seen: PerceivedStock) -> Array:
        F, _, trigger = self._levels()
        B = seen.depletion / seen.bmsy_over_K if trigger.of == "Bmsy" else seen.depletion
        return self._rate(B) * seen.fmsy if F.of == "Fmsy" else self._rate(B)

    def _levels(self) -> tuple[Level, Level, Level]:
        return (
            rate_level(self.F),
            biomass_level("limit", self.limit, at_least=0),
            biomass_level("trigger", self.trigger, at_least=0),
        )

    def _rate(self, B: Array) -> Array:
        F, limit, trigger = self._levels()
        if limit == trigger:
            return np.where(limit <= B, F, 0.0)
        if self.proportional:
            return np.where(limit <= B, F * np.minimum(B / trigger, 1), 0.0)
        return F * np.clip((B - limit) / (trigger - limit), 0, 1)


class OwnRule(Policy):
    """A user's function from the estimated biomass to a catch.

    It may also have arguments named `year` and `K`. It is called with plain numbers, once for
    each run and year, so that a beginner's `if` and `max` work.
    """

    by = "catch"

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        try:
            signature = inspect.signature(function)
            after_biomass = list(signature.parameters)[1:]
            self.extras = [name for name in after_biomass if name in ("year", "K")]
            signature.bind(1.0, **dict.fromkeys(self.extras))  # raises if such a call would fail
        except (TypeError, ValueError):
            raise InputError(
                f"The policy {self.label} does not take the right arguments. Write it as "
                "`def rule(biomass):`, adding `year` or `K` after biomass if you need them."
            ) from None

    @property
    def label(self) -> str:
        return str(getattr(self.function, "__name__", "own rule")).replace("<lambda>", "own rule")

    def advise(self, seen: PerceivedStock) -> Array:
        extras: dict[str, float] = {"year": seen.year} if "year" in self.extras else {}
        catches = []
        for biomass, K in zip((seen.depletion * seen.K).tolist(), seen.K.tolist(), strict=True):
            if "K" in self.extras:
                extras["K"] = K
            try:
                catches.append(catch_from(self.function, biomass, **extras))
            except NoCatchError as fault:
                raise InputError(
                    f"In year {seen.year}, given a biomass of {format_number(biomass)}, your "
                    f"policy ({self.label}) {fault}"
                ) from fault.__cause__
        return np.array(catches, dtype=float)


class NoCatchError(Exception):
    """A user's function gave no usable catch. The message is the end of a sentence about it."""


def catch_from(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> float:
    """Call a user's function, and check that it returns one catch."""
    remedy = "It must return one finite catch of at least 0."
    try:
        catch = function(*arguments, **keywords)
    except Exception as error:
        raise NoCatchError(f"stopped with {type(error).__name__}: {error}. {remedy}") from error
    if isinstance(catch, np.ndarray) and catch.ndim == 0:
        catch = catch.item()
    # A float is a Real too, but is named first because that test is much faster.
    is_number = isinstance(catch, float | Real) and not isinstance(catch, bool)
    if not (is_number and 0 <= catch < math.inf):
        raise NoCatchError(f"returned {quote(catch)}. {remedy}")
    return float(catch)


def as_policy(policy: Any) -> Policy:
    """A Policy as it is, or a user's function as an `OwnRule`."""
    if isinstance(policy, Policy):
        return policy
    if callable(policy) and not isinstance(policy, type):
        return OwnRule(policy)
    raise InputError(
        f"The policy is {quote(policy)}. Give spm.Quota(250), spm.FishingRate(0.2), "
        "spm.HockeyStick(F=0.2, limit=0.1, trigger=0.4), or a function from biomass to catch."
    )


def chosen_policy(catch: ArrayLike | None, F: ArrayLike | None, policy: Any) -> Policy:
    """The policy meant by whichever one of the three arguments was given."""
    options = {"catch": catch, "F": F, "policy": policy}
    given = [name for name, value in options.items() if value is not None]
    if len(given) != 1:
        found = f"{' and '.join(given)} were given together" if given else "No policy was given"
        raise InputError(f"{found}. Give one of catch=250, F=0.2 or policy=your_rule.")
    if catch is not None:
        return Quota(catch)
    if F is not None:
        return FishingRate(F)
    return as_policy(policy)
