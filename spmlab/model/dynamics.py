"""The one simulator. It steps a whole batch of stocks through the years together.

Biomass and catch are in units of each stock's K. Years run down the first axis of every array
and the batch along the second.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from spmlab.common.arrays import Array, Numbers
from spmlab.model import continuous
from spmlab.model.curve import path, surplus_of

Dynamics: TypeAlias = Literal["annual", "continuous"]
DYNAMICS: tuple[Dynamics, ...] = ("annual", "continuous")

# The catch or F wanted in a year: a row of an array, or a function of (year, B/K at its start).
Harvest: TypeAlias = Array | Callable[[int, Array], Numbers]


class Paths(NamedTuple):
    depletion: Array  # (years + 1, batch): B/K at the start of each year, and after the last
    catch: Array  # (years, batch): what was taken, which is never more than was there
    F: Array  # (years, batch): catch over the year's first (annual) or mean (continuous) biomass


def run(
    start: Numbers,
    r: Numbers,
    n: Numbers,
    harvest: Harvest,
    years: int,
    *,
    by: Literal["catch", "F"] = "catch",
    dynamics: Dynamics = "annual",
    noise: Array | None = None,
) -> Paths:
    """Simulate stocks from B/K = `start`. The longest of `start`, `r` and `n` sets the batch.

    Annual: B[t+1] = B[t] + g(B[t]) - C[t]. Continuous: dB/dt = g(B) - F B.
    `noise`, shaped (years, batch), multiplies the biomass at the end of each year.
    """
    start, r, n = np.broadcast_arrays(np.atleast_1d(start), r, n)
    depletion = np.empty((years + 1, len(start)))
    catch, F = np.empty((2, years, len(start)))
    depletion[0], growth = start, surplus_of(r, n)
    for year in range(years):
        x = depletion[year]
        wanted = harvest(year, x) if callable(harvest) else harvest[year]
        if dynamics == "annual":
            available = np.maximum(x + growth(x), 0.0)
            taken = np.minimum(wanted if by == "catch" else wanted * x, available, out=catch[year])
            np.subtract(available, taken, out=depletion[year + 1])
        else:
            if by == "catch":
                F[year], catch[year] = continuous.solve_F(x, wanted + np.zeros_like(x), r, n)
            else:
                F[year], catch[year] = wanted, wanted * continuous.mean_biomass(x, wanted, r, n)
            depletion[year + 1] = path(x, F[year], r, n, 1.0)
        if noise is not None:
            depletion[year + 1] *= noise[year]
    if dynamics == "annual":
        F = catch / (depletion[:-1] + (depletion[:-1] == 0))
    return Paths(depletion, catch, F)
