"""Data from a stock whose truth is known."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from spmlab.common.errors import generator, instance, number, whole_number
from spmlab.data import Stock
from spmlab.model.continuous import mean_biomass
from spmlab.model.dynamics import run
from spmlab.model.production import Production, as_curve
from spmlab.model.trajectory import Trajectory, schedule


def observe(
    truth: Trajectory,
    *,
    q: float = 1.0,
    sigma: float = 0.1,
    seed: int | None = None,
    first_year: int = 1,
) -> Stock:
    """Make the data that an assessor would see of a simulated stock.

    The catches are exact, and the index is::

        I[t] = q B[t] exp(e[t]),   with e normal, of mean 0 and standard deviation sigma

    B is the year's starting biomass under annual dynamics, and its mean under continuous dynamics.
    The index is missing once the stock is extinct.

    Parameters
    ----------
    truth : Trajectory
        The result of `simulate`.
    q : float, default 1
        The catchability, in index units per unit of biomass.
    sigma : float, default 0.1
        The observation error, as a standard deviation of logs.
    seed : int, optional
        The same seed gives the same errors.
    first_year : int, default 1
        The number of the first year.

    Returns
    -------
    Stock

    Examples
    --------
    >>> truth = spm.simulate(spm.Production(msy=100, K=1000), F=0.2, years=3)
    >>> spm.observe(truth, q=0.1, sigma=0).index.round(1).tolist()
    [100.0, 80.0, 70.4]
    """
    instance("truth", truth, Trajectory, "spm.simulate(curve, F=0.2, years=30)")
    curve, biomass = truth.curve, truth.biomass[:-1]
    if truth.dynamics == "continuous":
        biomass = curve.K * mean_biomass(biomass / curve.K, truth.F, curve.r, curve.n)
    errors = generator(seed).normal(0, number("sigma", sigma, at_least=0), len(biomass))
    index = np.where(biomass > 0, number("q", q, above=0) * biomass * np.exp(errors), np.nan)
    years = whole_number("first_year", first_year, -100_000, 100_000) + np.arange(len(biomass))
    return Stock(years, truth.catch, index, name="Simulated stock", unit=curve.unit)


def simulated_assessment(
    curve: Production,
    F: ArrayLike,
    *,
    start: float | None = None,
    sigma: float = 0.05,
    seed: int | None = None,
) -> Stock:
    """Make a history of biomass and catch like an assessment's, from a stock with process error.

    The stock moves in annual steps, with surplus production g::

        B[t+1] = (B[t] + g(B[t]) - F[t] B[t]) exp(e[t])

    The process error exp(e) is lognormal with a mean of 1. There is no observation error.

    Parameters
    ----------
    curve : Production
        The true stock.
    F : float or list of float
        The harvest rate in each year. A single number is applied for 50 years.
    start : float, optional
        The initial biomass, in the curve's unit. The default is K.
    sigma : float, default 0.05
        The standard deviation of e, from 0 to 1.
    seed : int, optional
        The same seed gives the same errors.

    Returns
    -------
    Stock
        Its index, named "biomass", is the true biomass at the start of each year.

    Examples
    --------
    >>> stock = spm.simulated_assessment(spm.Production(msy=100, K=1000), [0.2, 0.2], sigma=0)
    >>> stock.indices["biomass"].round().tolist(), stock.catch.round().tolist()
    ([1000.0, 800.0], [200.0, 160.0])
    """
    as_curve(curve)
    _, rates = schedule(None, F, None, 50)
    first = 1.0 if start is None else number("start", start, above=0) / curve.K
    sigma, years = number("sigma", sigma, at_least=0, at_most=1), len(rates)
    shocks = generator(seed).lognormal(-(sigma**2) / 2, sigma, (years, 1))
    paths = run(first, curve.r, curve.n, rates, years, by="F", noise=shocks)
    biomass, catch = curve.K * paths.depletion[:-1, 0], curve.K * paths.catch[:, 0]
    index = {"biomass": np.where(biomass > 0, biomass, np.nan)}
    return Stock(1 + np.arange(years), catch, index, name="Simulated assessment", unit=curve.unit)
