"""A mixed fishery: several stocks under one quota."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from spmlab.common.arrays import Array
from spmlab.common.display import (
    Caution,
    Result,
    Table,
    Worded,
    counted,
    format_number,
    per_year,
    warnings_by_name,
)
from spmlab.common.errors import InputError, generator, number, one_of, quote, whole_number
from spmlab.model.draws import as_draws
from spmlab.model.dynamics import Paths, run
from spmlab.risk.futures import (
    MAX_CELLS,
    MAX_YEARS,
    NOISY_RUNS,
    PROCESS_SD,
    Errors,
    Futures,
    affordable_runs,
)
from spmlab.risk.keywords import checks_keywords
from spmlab.risk.measures import Measure
from spmlab.risk.projection import BEHAVIOURS, Projection

SPLITS = {"fixed": "fixed shares", "biomass": "shares by biomass"}


@dataclass(frozen=True, repr=False, eq=False)
class MixedProjection(Result):
    """Several stocks under one quota, as `project_mixed` returns them.

    Index it by a stock's name for that stock's Projection. Looping over it gives the names.

    Attributes
    ----------
    stocks : dict of str to Projection
        A run of one stock belongs with the run at the same position in each other stock.
    quota : float
        The combined quota, in the stocks' unit per year.
    split : {"fixed", "biomass"}
        How the quota was divided.
    warnings : tuple of Caution
        Those of the stocks. One that they do not all share says whose it is.

    Examples
    --------
    >>> sole = spm.Draws({"r": 0.6, "K": 1000, "n": 2, "depletion": 0.5})
    >>> skate = spm.Draws({"r": 0.1, "K": 1000, "n": 2, "depletion": 0.5})
    >>> mixed = spm.project_mixed({"sole": sole, "skate": skate}, 130)
    >>> list(mixed), mixed["sole"].catch.shape
    (['sole', 'skate'], (1, 50))
    """

    stocks: Mapping[str, Projection]
    quota: float
    split: str
    warnings: tuple[Caution, ...] = ()

    def __getitem__(self, name: str) -> Projection:
        return self.stocks[one_of("The stock", name, self.stocks)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.stocks)

    @property
    def assumptions(self) -> str:
        """What was simulated: one sentence, or one for each stock where they differ."""
        worlds = {name: future.assumptions for name, future in self.stocks.items()}
        distinct = set(worlds.values())
        if len(distinct) == 1:
            return distinct.pop()
        return " ".join(f"{name}: {world}" for name, world in worlds.items())

    def any_ends_below(self, share: float | str = 0.2) -> Measure:
        """The probability that at least one stock ends below a threshold.

        Parameters
        ----------
        share : float or str, default 0.2
            The threshold: a fraction of each stock's own K, or text such as "0.3 Bmsy".

        Returns
        -------
        Measure

        Examples
        --------
        >>> sole = spm.Draws({"r": 0.6, "K": 1000, "n": 2, "depletion": 0.5})
        >>> skate = spm.Draws({"r": 0.1, "K": 1000, "n": 2, "depletion": 0.5})
        >>> mixed = spm.project_mixed({"sole": sole, "skate": skate}, 130)
        >>> float(mixed.any_ends_below(0.2))
        1.0
        """
        futures = list(self.stocks.values())
        lost = np.any([future.is_below(share)[:, -1] for future in futures], axis=0)
        # Each stock groups the runs in its own way, so the mean is the same but its error is not.
        # The cautious choice has the largest error or, among equals, the fewest independent runs.
        chances = [future.average(lost) for future in futures]
        return max(chances, key=lambda chance: (chance.error, -chance.trials)).taken_from(self)

    def _table(self) -> Table:
        rows, error = [], 0.0
        for name, future in self.stocks.items():
            behaviour = future.behaviour()
            chances = [future.above_bmsy(), future.ends_below(0.2), future.ends_below(0.1)]
            chances += [future.average(behaviour == kind) for kind in BEHAVIOURS]
            error = max(error, *(chance.error for chance in chances))
            rows.append((name, *map(_points, chances), float(future.mean_catch())))
        ends = ("ends above Bmsy", "ends below 0.2 K", "ends below 0.1 K")
        unit = per_year(future.draws.unit)
        title = f"One quota of {format_number(self.quota)} {unit}, {SPLITS[self.split]}"
        note = (
            f"{self.assumptions} Per cent of {counted(len(future), 'run')}, with Monte Carlo "
            f"standard errors up to {100 * error:.1f} points. Catch in {unit}."
        )
        return Table(title, ("stock", *ends, *BEHAVIOURS, "mean catch"), rows, note)


def _points(chance: Measure) -> float:
    """A probability in per cent. One that rounds to 0 or 100 is shown as `percent` gives it."""
    points = round(100 * chance, 1)
    return Worded(points, chance.percent().removesuffix("%")) if points in (0, 100) else points


@checks_keywords
def project_mixed(
    stocks: Mapping[str, Any],
    quota: float,
    *,
    shares: Mapping[str, float] | None = None,
    split: str | None = None,
    years: int = 50,
    runs: int | None = None,
    seed: Any = None,
    process_error: float | None = None,
    autocorrelation: float = 0.0,
) -> MixedProjection:
    """Project several independent stocks under one constant quota.

    The catch asked of stock i in year t is::

        C[i, t] = quota share[i]                                  with split="fixed"
        C[i, t] = quota sum(share) B[i, t] / sum over j B[j, t]   with split="biomass"

    A fixed share that cannot be caught is lost. A split by biomass takes the same fraction of
    every stock's biomass.

    Parameters
    ----------
    stocks : dict of str to Draws or Fit
        The stocks by name. They must have the same unit and dynamics.
    quota : float
        The combined quota, in the stocks' unit per year.
    shares : dict of str to float, optional
        Each stock's fraction of the quota. They add up to 1 or less, and the rest is taken from
        other species. Without them, these stocks take the whole quota.
    split : {"fixed", "biomass"}, optional
        The default is "fixed" if `shares` is given, and otherwise "biomass".
    years : int, default 50
        How many years to project.
    runs : int, optional
        The default is the most draws that any stock has, and at least 1000 if there is process
        error. Runs times years times stocks may be up to 2,000,000.
    seed, process_error, autocorrelation
        As in `project`. The stocks' draws and errors are independent of each other.

    Returns
    -------
    MixedProjection
        A Projection for each stock.

    Examples
    --------
    >>> sole = spm.Draws({"r": 0.6, "K": 1000, "n": 2, "depletion": 0.5})
    >>> skate = spm.Draws({"r": 0.1, "K": 1000, "n": 2, "depletion": 0.5})
    >>> mixed = spm.project_mixed({"sole": sole, "skate": skate}, 130)
    >>> for name in mixed:
    ...     print(name, f"ends at {mixed[name].depletion[0, -1]:.2f} K")
    sole ends at 0.70 K
    skate ends at 0.02 K
    """
    if not isinstance(stocks, Mapping) or not stocks:
        raise InputError("stocks must name each stock, as in {'sole': boot1, 'flounder': boot2}.")
    draws = {name: as_draws(f"The stock {name!r}", stock) for name, stock in stocks.items()}
    for feature in ("unit", "dynamics"):
        found = {name: getattr(stock, feature) for name, stock in draws.items()}
        if len(set(found.values())) > 1:
            raise InputError(f"The stocks differ in {feature}: {found}. Give them all the same.")
    quota = number("quota", quota, at_least=0)
    if split is None:
        split = "biomass" if shares is None else "fixed"
    split = one_of("split", split, SPLITS)
    allowed = quota * _fractions(shares, list(draws), split)
    years = whole_number("years", years, 1, MAX_YEARS)
    if runs is None:
        runs = max(len(stock) for stock in draws.values())
        has_own_error = any(PROCESS_SD in stock for stock in draws.values())
        if process_error or (process_error is None and has_own_error):
            runs = max(runs, NOISY_RUNS)
        runs = min(runs, max(MAX_CELLS // (years * len(draws)), 1))
    runs = affordable_runs(runs, years, len(draws))
    errors = Errors(process_error, autocorrelation)
    futures = [
        Futures.of(stock, years, errors, runs=runs, seed=stream, shuffle=True)
        for stock, stream in zip(draws.values(), generator(seed).spawn(len(draws)), strict=True)
    ]
    paths = _run_together(futures, allowed, split)
    label = f"quota {format_number(quota)}, {SPLITS[split]}"
    projections = {}
    for position, name in enumerate(draws):
        own = slice(position * runs, (position + 1) * runs)
        part = Paths(paths.depletion[:, own], paths.catch[:, own], paths.F[:, own])
        projections[name] = Projection.of(futures[position], label, part)
    return MixedProjection(projections, quota, split, warnings_by_name(projections))


def _run_together(futures: list[Futures], allowed: Array, split: str) -> Paths:
    """Simulate all the stocks in one batch: the first stock's runs, then the second's, and so on.

    `allowed` is each stock's share of the quota, as a catch.
    """
    years, dynamics = futures[0].years, futures[0].draws.dynamics
    K = np.array([stock.K for stock in futures])  # (stock, run)
    fixed_catch, total = (allowed[:, None] / K).ravel(), allowed.sum()

    def harvest(_step: int, depletion: Array) -> Array:
        """One year's catches, each in units of its own stock's K."""
        if split == "fixed":
            return fixed_catch
        by_stock = depletion.reshape(K.shape)
        combined_biomass = (by_stock * K).sum(axis=0)
        combined_biomass[combined_biomass == 0] = 1  # nothing is left, so any divisor gives 0
        return (by_stock / combined_biomass * total).ravel()

    noise = None
    if any(stock.process is not None for stock in futures):
        calm = np.ones((years, K.shape[1]))
        noise = np.hstack([calm if stock.process is None else stock.process for stock in futures])
    start = np.hstack([stock.start for stock in futures])
    r = np.hstack([stock.r for stock in futures])
    n = np.hstack([stock.n for stock in futures])
    return run(start, r, n, harvest, years, dynamics=dynamics, noise=noise)


def _fractions(shares: Mapping[str, float] | None, names: list[str], split: str) -> Array:
    """Each stock's fraction of the quota, in the order of `names`."""
    if shares is None and split == "biomass":
        return np.full(len(names), 1 / len(names))
    if not isinstance(shares, Mapping) or set(shares) != set(names):
        raise InputError(
            f"shares is {quote(shares)}. Give a dict with a fraction for each of {names}."
        )
    fractions = np.array([number(f"The share of {n}", shares[n], at_least=0) for n in names])
    if fractions.sum() > 1 + 1e-9:
        raise InputError(
            f"The shares add up to {fractions.sum():g}. Give fractions that add up to 1 or less."
        )
    return fractions
