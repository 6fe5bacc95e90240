"""Next year's catch by the ICES rule for production models."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from spmlab.common.arrays import Array
from spmlab.common.display import Caution, Result, Table, Worded, format_number
from spmlab.common.errors import number
from spmlab.common.estimates import Estimate
from spmlab.model.draws import Draws, implied_catches
from spmlab.risk.futures import PROCESS_SD, Errors, Futures
from spmlab.risk.keywords import checks_keywords
from spmlab.risk.measures import Measure, quantile
from spmlab.risk.policies import FishingRate, HockeyStick, Quota
from spmlab.risk.projection import ROUNDING, follow

ICES_RULE = {"percentile": 35, "trigger": 0.5, "limit": 0.3, "f_over_fmsy": 1}
RECENT_YEARS = 5
FAR_BELOW, FAR_ABOVE = 0.5, 1.5  # multiples of the least and the greatest recent catch


class Advice(Result, Estimate):
    """The catch that `advice` gives. It is a float, and displays the facts behind it.

    Attributes
    ----------
    year : int
        The year that the advice is for.
    b_over_bmsy : float
        The median B/Bmsy at the start of that year.
    f_over_fmsy, F : float
        The fishing mortality that the rule aims at: as a multiple of Fmsy, and its median per year.
    last_catch : float
        The catch of the year before, which is the interim catch if there is one. It is NaN if
        the draws have no history.
    overfishing : Measure
        The chance that taking the advised catch means F above Fmsy.
    below_limit : Measure
        The chance that it leaves the biomass below the limit at the end of the year.
    error : float
        The Monte Carlo standard error of the catch.
    settings : dict
        The keywords that `advice` was given, apart from the seed.
    name, unit : str
        The stock's name, and the unit of its catch.
    assumptions : str
        The rule, in words.
    warnings : tuple of Caution
        Those of the draws, and any about the advice.

    Examples
    --------
    >>> catch = spm.advice(spm.fit(spm.load("namibian_hake")))
    >>> catch.year, round(catch), f"{catch.change:+.0%}"
    (1988, 308, '+38%')
    """

    year: int
    b_over_bmsy: float
    f_over_fmsy: float
    F: float
    last_catch: float
    overfishing: Measure
    below_limit: Measure
    error: float
    settings: dict[str, Any]
    name: str
    unit: str

    @property
    def change(self) -> float:
        """The change from the last catch, as a fraction of it; NaN if that is 0 or unknown."""
        return self / self.last_catch - 1 if self.last_catch > 0 else math.nan

    @property
    def sentence(self) -> str:
        """The advice in one sentence."""
        if self.warns("rejected"):
            return f"There is no advice for {self.year}, because the assessment was rejected."
        if self == 0.0:
            return f"The rule advises no catch in {self.year}."
        text = f"The rule advises a catch of at most {format_number(self, 3)} {self.unit}"
        if math.isnan(self.change):
            return f"{text} in {self.year}."
        direction = "more" if self.change > 0 else "less"
        return f"{text} in {self.year}, {abs(self.change):.0%} {direction} than in {self.year - 1}."

    def _table(self) -> Table:
        limit = f"{self.settings['limit']:g} Bmsy"
        rows = [
            (f"advised catch in {self.year}", float(self), self.unit),
            (f"catch in {self.year - 1}", self.last_catch, self.unit),
            ("change in catch", Worded(100 * self.change, f"{100 * self.change:+.0f}"), "%"),
            (f"B/Bmsy at the start of {self.year}", self.b_over_bmsy, ""),
            ("F/Fmsy aimed at", self.f_over_fmsy, ""),
            ("F aimed at", self.F, "per yr"),
        ]
        for label, chance in (
            ("chance that this catch means F > Fmsy", self.overfishing),
            (f"chance of B < {limit} after it", self.below_limit),
        ):
            if chance.trials > 1:  # one run gives no chance at all
                rows.append((label, Worded(100 * chance, chance.percent().removesuffix("%")), "%"))
        known = [row for row in rows if not math.isnan(row[1])]
        title = f"{self.name}: catch advice for {self.year}"
        return Table(title, ("quantity", "value", "unit"), known, self.assumptions)


@checks_keywords
def advice(
    draws: Any,
    *,
    percentile: float = ICES_RULE["percentile"],
    trigger: float = ICES_RULE["trigger"],
    limit: float = ICES_RULE["limit"],
    f_over_fmsy: float = ICES_RULE["f_over_fmsy"],
    interim_catch: float | None = None,
    seed: Any = 1,
) -> Advice:
    """Next year's catch by the ICES rule for production models.

    The rule (Mildenberger et al. 2022; ICES 2025) has two steps. First, b, the median B/Bmsy at
    the start of the year, sets one target for all the draws::

        F/Fmsy = f_over_fmsy                  if b is at or above the trigger
                 f_over_fmsy b / trigger      between the limit and the trigger
                 0                            if b is below the limit

    Second, each draw is fished for a year at that multiple of its own Fmsy, and the advice is a
    percentile of their catches. With the 35th, the chance that the advice means an F above the
    target is 35%.

    SPiCT takes the first step in the same way. In the second it scales the current F by one
    factor, so its percentile is over the uncertainty of next year's F and biomass. Here it is over
    the uncertainty of Fmsy and biomass, so the two programs' advice can differ.

    Parameters
    ----------
    draws : Draws, Fit or Assessment
        The stock. Use a posterior if you can, since it allows for process error.
    percentile : float, default 35
        The percentile of the predicted catch, from 1 to 99. A lower one is more precautionary.
    trigger : float, default 0.5
        The B/Bmsy below which F is lowered.
    limit : float, default 0.3
        The B/Bmsy below which the advice is 0. It is at most `trigger`.
    f_over_fmsy : float, default 1
        The target for a stock at or above the trigger, as a multiple of Fmsy.
    interim_catch : float, optional
        The catch in the year after the last of the data, if it is already decided. It is taken
        with a posterior's process error, and the advice is for the year after that.
    seed : int, default 1
        The seed of the process error. Without an interim catch it does not affect the catch.

    Returns
    -------
    Advice
        A float in the stock's unit. It has the warning "no_process_error" unless the draws come
        from a state-space model, and "far_from_recent_catch" if it is under half the least or
        over 1.5 times the greatest of the last five catches.

    Examples
    --------
    >>> draws = spm.Draws({"r": [0.3, 0.4, 0.5], "K": 1000, "n": 2, "depletion": 0.2})
    >>> catch = spm.advice(draws)
    >>> round(catch), catch.b_over_bmsy, catch.f_over_fmsy
    (32, 0.4, 0.8)
    """
    settings, rule = read_rule(percentile, trigger, limit, f_over_fmsy, interim_catch)
    futures = Futures.of(draws, 1, Errors(), seed=seed, interim_catch=interim_catch)

    at_fmsy = follow(futures, FishingRate("Fmsy"))
    b = float(np.median(at_fmsy.b_over_bmsy[:, 0]))
    target = float(rule(b))
    predicted = follow(futures, FishingRate(f"{target} Fmsy")).catch[:, 0]
    catch = quantile(predicted, percentile / 100, futures.group)
    taken = follow(futures, Quota(catch))

    recent = _recent_catches(futures.draws)
    if interim_catch is not None:
        recent = np.append(recent, interim_catch)[-RECENT_YEARS:]
    result = Advice(catch, _cautions(futures, catch, recent))
    result.year, result.error, result.settings = int(futures.year[0]), catch.error, settings
    result.b_over_bmsy, result.f_over_fmsy = b, target
    result.F = target * futures.draws.median("fmsy")
    result.last_catch = float(recent[-1]) if len(recent) else math.nan
    result.overfishing = taken.average(catch > at_fmsy.catch[:, 0] * (1 + ROUNDING))
    result.below_limit = taken.average(taken.b_over_bmsy[:, -1] < limit)
    result.overfishing.warnings = result.below_limit.warnings = result.warnings
    result.name, result.unit = futures.draws.name, futures.draws.unit
    result.assumptions = (
        f"The rule aims at {f_over_fmsy:g} Fmsy. It lowers F in proportion to biomass if the "
        f"median B/Bmsy is below {trigger:g}, and to 0 if it is below {limit:g}. The advice is "
        f"percentile {percentile:g} of the catches that the draws give at that multiple of their "
        f"own Fmsy. {futures.assumptions}"
    )
    return result


def read_rule(
    percentile: float, trigger: float, limit: float, f_over_fmsy: float, interim_catch: float | None
) -> tuple[dict[str, Any], HockeyStick]:
    """The keywords of `advice`, checked; and the rule that they give for F/Fmsy."""
    if interim_catch is not None:
        number("interim_catch", interim_catch, at_least=0)
    settings: dict[str, Any] = {
        "percentile": number("percentile", percentile, at_least=1, at_most=99),
        "trigger": number("trigger, a multiple of Bmsy,", trigger, at_least=0),
        "limit": number("limit, a multiple of Bmsy,", limit, at_least=0),
        "f_over_fmsy": number("f_over_fmsy", f_over_fmsy, at_least=0),
        "interim_catch": interim_catch,
    }
    return settings, HockeyStick(f_over_fmsy, f"{limit} Bmsy", f"{trigger} Bmsy", proportional=True)


def _recent_catches(draws: Draws) -> Array:
    """The last few catches. Draws that do not keep their stock imply them by F and biomass."""
    if draws.stock is not None:
        return draws.stock.catch[-RECENT_YEARS:]
    if not {"F", "depletion"} <= set(draws.history):
        return np.empty(0)
    return np.median(implied_catches(draws)[:, -RECENT_YEARS:], axis=0)


def _cautions(futures: Futures, catch: float, recent: Array) -> list[Caution]:
    # An assessment's warnings may include those of its own advice, which this one replaces.
    replaced = ("single_estimate", "far_from_recent_catch")
    cautions = [warning for warning in futures.warnings if warning.name not in replaced]
    draws = futures.draws
    if len(draws) == 1:
        text = "This takes one estimate as the truth, so the percentile adds no precaution."
        cautions.append(Caution("single_estimate", text))
    if PROCESS_SD not in draws:
        text = (
            "This advice ignores process error, so it understates the uncertainty and the risks. "
            "Base it on a state-space model, from spm.assess(stock) or spm.sample(stock)."
        )
        cautions.append(Caution("no_process_error", text))
    if len(recent) and not FAR_BELOW * recent.min() <= catch <= FAR_ABOVE * recent.max():
        side = "above" if catch > recent.max() else "below"
        low, high = format_number(recent.min(), 3), format_number(recent.max(), 3)
        text = (
            f"The rule's catch, {format_number(catch, 3)} {draws.unit}, is far {side} the recent "
            f"catches of {low} to {high}. Before acting on so large a change, see whether it holds "
            "under other assumptions."
        )
        cautions.append(Caution("far_from_recent_catch", text))
    return cautions
