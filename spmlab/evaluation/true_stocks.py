"""The true stocks of a closed loop, which are fished one year at a time.

There are two kinds, a production model and an age-structured one. Each is a class that holds the
present state of every run, with a method that takes a year's catch.
"""

from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np

from spmlab.ages.cohort import MAX_F, totals
from spmlab.ages.equilibrium import SustainableYield, sustainable_yield
from spmlab.ages.population import Population, next_year, recruitment_lag
from spmlab.common.arrays import Array
from spmlab.common.errors import instance
from spmlab.model import Draws, Production
from spmlab.model.dynamics import fishing_rate, run
from spmlab.risk.futures import Futures

NEWTON_STEPS, F_TOLERANCE = 50, 1e-10
NUDGE = 1e-6  # in F, to find the slope of the catch


class Fished(NamedTuple):
    """What one year's fishing did to each run, in units of its K."""

    depletion: Array  # at the end of the year
    catch: Array
    F: Array


class ProductionStocks:
    """Stocks that follow a production model, exactly as in `project`."""

    def __init__(self, futures: Futures) -> None:
        self.futures, self.depletion = futures, futures.start

    def fish(self, step: int, wanted: Array) -> Fished:
        """Try to take the catch `wanted`, in units of K, in year number `step`."""
        futures = self.futures
        noise = None if futures.process is None else futures.process[[step]]
        dynamics = futures.draws.dynamics
        paths = run(
            self.depletion, futures.r, futures.n, wanted[None], 1, dynamics=dynamics, noise=noise
        )
        self.depletion = paths.depletion[1]
        return Fished(self.depletion, paths.catch[0], paths.F[0])


class AgeStructuredStocks:
    """Stocks that continue a history from `simulate_ages`, with process error in recruitment.

    Bmsy is a year's mean biomass in that model. So the biomass that is recorded at the end of a
    year is the mean over that year.
    """

    def __init__(self, futures: Futures, past: Population, stock: SustainableYield) -> None:
        self.noise, self.stock, runs = futures.process, stock, len(futures.drawn)
        self.numbers = np.repeat(past.numbers[-1:], runs, axis=0)  # (run, group, age)
        self.lag = recruitment_lag(stock.fish)
        earlier = [*[past.start_spawners] * self.lag, *past.spawners]
        self.spawners = [np.full(runs, spawners) for spawners in earlier]

    def fish(self, step: int, wanted: Array) -> Fished:
        """Try to take the catch `wanted`, in units of K, in year number `step`."""
        life, K = self.stock.fish, self.stock.K
        F_at_age = self._F_at_age(wanted * K)
        catch, biomass, spawners = totals(life, self.numbers, F_at_age)
        self.spawners.append(spawners)
        recruits = self.stock.recruitment(self.spawners[-self.lag])
        if self.noise is not None:
            recruits = recruits * self.noise[step]
        self.numbers = next_year(life, self.numbers, F_at_age, recruits)
        return Fished(biomass / K, catch / K, fishing_rate(catch, biomass))

    def _F_at_age(self, catch: Array) -> Array:
        """The fishing mortality that takes `catch`, or else the greatest that is allowed.

        Baranov's catch rises ever more slowly with F, so Newton's method from 0 never overshoots.
        """
        life, F = self.stock.fish, np.zeros(len(catch))

        def taken(F: Array) -> Array:
            return totals(life, self.numbers, F[:, None, None] * life.selectivity).catch

        for _ in range(NEWTON_STEPS):
            so_far = taken(F)
            slope = np.maximum((taken(F + NUDGE) - so_far) / NUDGE, 1e-100)  # 0 if no fish are left
            F, before = np.clip(F + (catch - so_far) / slope, 0, MAX_F), F
            if np.abs(F - before).max() < F_TOLERANCE:
                break
        return F[:, None, None] * life.selectivity


def future_biology(past: Population, productivity: float) -> SustainableYield:
    """The last year's biology, with the recruits from any spawners multiplied by `productivity`."""
    stock = instance("The population's stock", past.stock, SustainableYield, "simulate_ages keeps")
    scale = fields(stock.recruitment)[0].name  # every curve is proportional to its first parameter
    scaled = {scale: productivity * getattr(stock.recruitment, scale)}
    return sustainable_yield(stock.fish, replace(stock.recruitment, **scaled))


def known_stock(curve: Production, depletion: float, **details: Any) -> Draws:
    """One draw with this curve and this B/K. The `details` are further arguments of Draws."""
    values: dict[str, Any] = {"r": curve.r, "K": curve.K, "n": curve.n, "depletion": depletion}
    return Draws(values, **details)


def reference_draws(past: Population, stock: SustainableYield) -> Draws:
    """One draw with an age-structured stock's K, MSY and Bmsy, and with its history."""
    depletion = np.append(past.biomass[0], past.biomass) / stock.K
    return known_stock(
        stock.curve,
        depletion[-1],
        dynamics="continuous",
        year=past.year.astype(np.intp),
        history={"depletion": depletion[None], "F": past.F[None]},
        name="Age-structured stock",
        unit="t",
        warnings=stock.warnings,
    )
