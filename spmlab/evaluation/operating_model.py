"""The operating model: the true stocks, their past data, and how their future data arise.

All its random numbers are drawn before any procedure is tried, so every procedure meets the same.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from spmlab.ages.population import Population
from spmlab.common.arrays import Array, Numbers
from spmlab.common.display import Caution, listing
from spmlab.common.errors import InputError, generator, number
from spmlab.data.stock import year_share
from spmlab.evaluation import true_stocks
from spmlab.evaluation.records import Records
from spmlab.evaluation.true_stocks import AgeStructuredStocks, ProductionStocks
from spmlab.model import Draws
from spmlab.model.curve import surplus
from spmlab.model.draws import as_draws, implied_catches
from spmlab.risk.futures import Errors, Futures

OBSERVATION_ERROR = 0.2  # where there are no real data to take it from
STEADY_YEARS = 10  # the past that is given to draws that have none


class Robustness(NamedTuple):
    """The ways in which the future may depart from the fitted model. `mse` explains each."""

    hyperstability: float = 1.0
    creep: float = 0.0
    productivity: float = 1.0
    unreported: float = 0.0

    def checked(self) -> Robustness:
        return Robustness(
            number("hyperstability, a power of biomass,", self.hyperstability, above=0, at_most=3),
            number("creep, a fraction per year,", self.creep, at_least=-0.2, at_most=0.2),
            number("productivity, a multiple,", self.productivity, above=0, at_most=2),
            number("unreported, a fraction of the catch,", self.unreported, at_least=0, at_most=10),
        )

    def sentence(self) -> str:
        """What departs from the model, or nothing if all is as fitted."""
        phrases = {
            "hyperstability": f"the index follows biomass to the power {self.hyperstability:g}",
            "creep": f"catchability changes by {100 * self.creep:+g}% a year",
            "productivity": f"productivity is {self.productivity:g} of what it was",
            "unreported": f"{100 * self.unreported:g}% more is caught than the catch shown",
        }
        usual = Robustness()
        changed = [
            text for key, text in phrases.items() if getattr(self, key) != getattr(usual, key)
        ]
        return f" From the first year, {listing(changed)}." if changed else ""


class Survey(NamedTuple):
    """How one index arises in each run: I[t] = catchability[t] (B/K)^power."""

    catchability: Array  # (year, run), with the observation error in it
    power: Numbers
    share: float  # of the year that has gone when the stock is measured

    def observe(self, step: int, before: Array, after: Array) -> Array:
        """The index of year number `step`, from B/K at its two ends. No fish give no index."""
        index = self.catchability[step] * _within_year(before, after, self.share) ** self.power
        return np.where(index > 0, index, np.nan)


@dataclass(frozen=True, eq=False)
class OperatingRuns:
    """All that is true in each run. No procedure is given any of it except `past`."""

    futures: Futures
    stocks: Callable[[], ProductionStocks | AgeStructuredStocks]  # as they are at the start
    past: Records
    surveys: Mapping[str, Survey]
    unreported: float = 0.0


def operating_model(
    source: Any,
    years: int,
    runs: int,
    seed: Any,
    errors: Errors,
    observation_error: float | None,
    robustness: Robustness,
) -> OperatingRuns:
    """Draw the runs of an operating model. `mse` explains the arguments."""
    robustness, random = robustness.checked(), generator(seed)
    if observation_error is not None:
        observation_error = number("observation_error", observation_error, at_least=0, at_most=2)
    stocks: Callable[[], ProductionStocks | AgeStructuredStocks]
    if isinstance(source, Population):
        biology = true_stocks.future_biology(source, robustness.productivity)
        draws = true_stocks.reference_draws(source, biology)
        futures = Futures.of(draws, years, errors, runs=runs, seed=random)
        lone = (
            "This takes one age-structured stock as the truth, so it ignores doubt about its "
            "biology. Repeat it with other values of natural mortality and steepness."
        )
        warnings = [
            Caution(warning.name, lone) if warning.name == "single_estimate" else warning
            for warning in futures.warnings
        ]
        futures = replace(futures, warnings=tuple(warnings))
        stocks = partial(AgeStructuredStocks, futures, source, biology)
        catch, share = source.catch[None], 1.0  # its biomass at the end of a year is the mean
    else:
        draws = _with_history(as_draws("The operating model", source))
        values = {**draws.values, "r": robustness.productivity * draws["r"]}
        futures = Futures.of(replace(draws, values=values), years, errors, runs=runs, seed=random)
        stocks = partial(ProductionStocks, futures)
        catch, share = implied_catches(draws), 0.0 if draws.dynamics == "annual" else 0.5

    # These streams come after those that `project` uses, so one seed gives both the same errors.
    for_past, for_future = random.spawn(2)
    depletion = draws.by_year("depletion")[futures.drawn]
    if draws.stock is not None and draws.stock.indices:
        past = Records.of(draws.stock, len(depletion))
        fitted = {key: _fitted_survey(futures, past, key, depletion, share) for key in past.indices}
        origin = "the real data"
    else:
        sd = OBSERVATION_ERROR if observation_error is None else observation_error
        # A catchability that differs by run keeps a procedure from reading biomass off the index.
        q = for_past.lognormal(0, 1, len(depletion))
        index = q[:, None] * _within_year(depletion[:, :-1], depletion[:, 1:], share)
        index *= for_past.lognormal(0, sd, index.shape)
        past = _simulated_past(draws, catch[futures.drawn], index)
        fitted = {"index": _Fitted(q, 1.0, share, np.full(len(q), sd))}
        origin = "a simulated history"

    surveys, sizes = {}, []
    for key in past.current_indices:
        q, power, share, fitted_sd = fitted[key]
        size = fitted_sd if observation_error is None else observation_error
        noise = for_future.lognormal(0, size, (futures.years, len(q)))
        creep = (1 + robustness.creep) ** np.arange(1, futures.years + 1)[:, None]
        # Hyperstability turns the index about its present level, so that it makes no jump.
        new_power = power * robustness.hyperstability
        q = q * np.where(futures.start > 0, futures.start, 1.0) ** (power - new_power)
        surveys[key] = Survey(q * creep * noise, new_power, share)
        sizes.append(f"{np.median(size):.2g}")
    assumptions = (
        f"{futures.assumptions} A procedure sees {origin}, and then each year's catch and index, "
        f"with observation error (SD {listing(sizes)}).{robustness.sentence()}"
    )
    futures = replace(futures, assumptions=assumptions)
    return OperatingRuns(futures, stocks, past, surveys, robustness.unreported)


class _Fitted(NamedTuple):
    """An index's relation to B/K in the past, in each run."""

    q: Array
    power: Numbers
    share: float
    sd: Array


def _within_year(before: Array, after: Array, share: float) -> Array:
    """B/K when this share of a year has gone, if it changes at a constant relative rate."""
    return before ** (1 - share) * after**share


def _with_history(draws: Draws) -> Draws:
    """The draws, if they have a history. Otherwise each has been steady at its present biomass."""
    if {"depletion", "F"} <= set(draws.history) and len(draws.year):
        return draws
    r, n, depletion = (draws[key].reshape(-1, 1) for key in ("r", "n", "depletion"))
    if not depletion.all():
        raise InputError(
            "Some draws have a depletion of 0 and no history, so they give no data to manage by. "
            "Give a depletion above 0."
        )
    F = np.maximum(surplus(depletion, r, n), 0) / depletion
    history = {"depletion": np.tile(depletion, STEADY_YEARS + 1), "F": np.tile(F, STEADY_YEARS)}
    last = draws.year[-1] if len(draws.year) else 0
    text = (
        f"These draws have no history, so the procedures are shown {STEADY_YEARS} steady years at "
        "the present biomass. Such data have no contrast, and a model that is refitted to them "
        "will do badly. To test one, give a fit, a bootstrap or a posterior."
    )
    warnings = (*draws.warnings, Caution("no_history", text))
    year = last + np.arange(1 - STEADY_YEARS, 1)
    return replace(draws, year=year, history=history, stock=None, warnings=warnings)


def _simulated_past(draws: Draws, catch: Array, index: Array) -> Records:
    timing = {} if draws.dynamics == "annual" else {"index": "mean"}
    run = np.arange(len(catch))
    return Records(run, draws.year, catch, {"index": index}, timing, draws.name, draws.unit)


def _fitted_survey(
    futures: Futures, past: Records, key: str, depletion: Array, usual_share: float
) -> _Fitted:
    """The q and the residual SD that each run's own past biomass gives to a real index."""
    share = year_share(past.timing[key]) if key in past.timing else usual_share
    draws = futures.draws
    name = "power" if len(past.indices) == 1 else f"power_{key}"
    power = draws[name].ravel()[futures.drawn] if name in draws else np.ones(len(depletion))
    seen = np.isfinite(past.indices[key][0])
    measured = _within_year(depletion[:, :-1], depletion[:, 1:], share)[:, seen]
    log_ratio = np.log(past.indices[key][:, seen]) - power[:, None] * np.log(measured)
    return _Fitted(np.exp(log_ratio.mean(axis=1)), power, share, log_ratio.std(axis=1))
