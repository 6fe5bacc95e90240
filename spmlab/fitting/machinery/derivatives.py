"""The biomass that each index measures, and its exact derivatives in the parameters.

The parameters are theta = (ln r, ln K, ln initial, ln n), an array shaped (4, batch) whose rows
are named R, K, INITIAL and N. K is in units of the largest catch. Below, x[t] is B/K at the start
of year t, and c[t] is that year's catch divided by K.

The recursion
-------------
Under either dynamics, x[t+1] is a function of x[t] and theta. By the chain rule, the derivative
D[t] of x[t] in any one parameter (its forward sensitivity) follows the recursion::

    D[0]   = initial for ln initial, and 0 for the other parameters
    D[t+1] = carry[t] D[t] + direct[t]

Here carry[t] is the derivative of x[t+1] in x[t], which is the same for every parameter, and
direct[t] is the derivative of x[t+1] in the parameter while x[t] is held still. A `Link` holds
the two. `_annual_link` and `_continuous_links` derive them, and `slopes` runs the recursion.

Once a stock is lost, x stays at 0, but D goes on as the derivative of x less the catch that was not
there. That is `Trace.terminal`, which turns negative so that the optimiser can see which way leads
back to survival. Only for a stock that survives is D exactly the derivative of x.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from spmlab.common.arrays import Array, Integers
from spmlab.model.continuous import TIMES, WEIGHTS, mean_biomass
from spmlab.model.curve import OFF_ZERO, approach_rate, boxcox_slope, path
from spmlab.model.dynamics import Dynamics, Paths, run

PARAMETERS = ("r", "K", "initial", "n")
R, K, INITIAL, N = range(4)  # the rows of theta

Moment: TypeAlias = float | Literal["mean"]  # a fraction of the year, or the mean over it
START, END = 0.0, 1.0

CHUNK = 1500  # stock-years at a time, so that the quadrature's arrays stay in the cache


class Trace(NamedTuple):
    """A batch of stocks, run through the catches."""

    paths: Paths
    seen: Array  # (index or 1, year, batch): B/K when each index is taken; 0 if the stock is lost
    terminal: Array  # (batch,): B/K after the last year, less any catch that was not there


class Link(NamedTuple):
    """The derivatives of B/K at a later moment of each year. Arrays are shaped (year, batch)."""

    carry: Array  # in B/K at the start of the year
    direct: dict[str, Array]  # in the logarithms of "r", "K" and, if it is estimated, "n"


def trace(
    theta: Array, catch: Array, last: Integers, dynamics: Dynamics, timing: Sequence[Moment]
) -> Trace:
    """Run a batch of stocks through the catches.

    Parameters
    ----------
    theta : array, shape (4, batch)
        The logarithms of the parameters.
    catch : array, shape (year, batch or 1)
        The catches, in the unit of K. A shorter series ends in zeros.
    last : array of int, shape (batch or 1,)
        The number of real years in each series.
    dynamics : {"annual", "continuous"}
        How a year is simulated.
    timing : sequence
        The moment of the year at which each index measures the stock.
    """
    r, capacity, initial, n = np.exp(theta)
    c = catch / capacity
    paths = run(initial, r, n, c, len(catch), dynamics=dynamics)
    x, F = paths.depletion, paths.F
    shortfall = (c - paths.catch).sum(axis=0)

    def depletion_at(moment: Moment) -> Array:
        if dynamics == "annual" or moment in (START, END):
            return _interpolate(x, moment)
        if moment != "mean":
            return path(x[:-1], F, r, n, float(moment))
        # The catch is F times the mean biomass, so only an unfished year needs an integral.
        mean = np.divide(paths.catch, F, out=np.zeros_like(F), where=F > 0)
        year, column = np.nonzero((F == 0) & (x[:-1] > 0))
        if year.size:
            mean[year, column] = mean_biomass(x[year, column], 0.0, r[column], n[column])
        return mean

    seen = _by_index({moment: depletion_at(moment) for moment in set(timing)}, timing)
    if dynamics == "continuous":
        # Continuous fishing never empties a stock, so one that cannot yield a catch counts as lost.
        seen = np.where(shortfall <= 0, seen, 0.0)
    return Trace(paths, seen, x[last, np.arange(len(r))] - shortfall)


def slopes(
    theta: Array,
    catch: Array,
    last: Integers,
    dynamics: Dynamics,
    timing: Sequence[Moment],
    paths: Paths,
    free: Sequence[int],
) -> tuple[Array, Array]:
    """The derivatives of a Trace's `seen` and `terminal`, by the recursion at the top of this file.

    The first five arguments are those of `trace`, and `paths` is from its result. `free` lists
    the rows of theta that are estimated. The two results are shaped (free, index or 1, year,
    batch) and (free, batch).
    """
    r, capacity, initial, n = np.exp(theta)
    x, c = paths.depletion[:-1], catch / capacity
    names = [PARAMETERS[row] for row in free]
    if dynamics == "annual":
        links: dict[Moment, Link] = {END: _annual_link(x, c, r, n, N in free)}
    else:
        within_year = [moment for moment in set(timing) if moment not in (START, END)]
        links = _continuous_links(x, paths.F, c, r, n, [END, *within_year], N in free)

    # D is shaped (year + 1, free, batch). It is filled with the direct terms, and then each year
    # in turn receives what is carried forward.
    carry, direct = links[END]
    D = np.zeros((len(x) + 1, len(free), len(r)))
    for row, name in enumerate(names):
        if name == "initial":
            D[0, row] = initial
        else:
            D[1:, row] = direct[name]
    for year in range(len(x)):
        D[year + 1] += carry[year] * D[year]

    def derivative_at(moment: Moment) -> Array:
        if dynamics == "annual" or moment in (START, END):
            return _interpolate(D, moment)
        derivative = links[moment].carry[:, None] * D[:-1]
        for row, name in enumerate(names):
            derivative[:, row] += links[moment].direct.get(name, 0.0)
        return derivative

    d_seen = _by_index({moment: derivative_at(moment) for moment in set(timing)}, timing)
    d_terminal = D[last, :, np.arange(len(r))]  # each member's own last year: (batch, free)
    return d_seen.transpose(2, 0, 1, 3), d_terminal.T


def _interpolate(at_starts: Array, moment: Moment) -> Array:
    """Values at one moment of each year, on a straight line between the starts of the years."""
    if moment == START:
        return at_starts[:-1]
    if moment == END:
        return at_starts[1:]
    share = 0.5 if moment == "mean" else moment
    return (1 - share) * at_starts[:-1] + share * at_starts[1:]


def _by_index(by_moment: dict[Moment, Array], timing: Sequence[Moment]) -> Array:
    """The arrays stacked with one for each index, or just one if all indices share a moment."""
    if len(by_moment) == 1:
        return by_moment[timing[0]][None]
    return np.stack([by_moment[moment] for moment in timing])


def _annual_link(x: Array, c: Array, r: Array, n: Array, n_is_free: bool) -> Link:
    """The Link to the end of an annual step. With b = (x^(n-1) - 1) / (n - 1), it is::

    x[t+1]         = x - r x b - c
    carry          = 1 - r (1 + n b)
    direct in ln r = -r x b
    direct in ln K = c                  since c is the catch divided by K
    direct in ln n = -r x n db/dn
    """
    alive = x > 0
    log_x = np.log(np.where(alive, x, 1.0))
    power = n - 1 + OFF_ZERO  # never exactly 0, so that b is ln x for the Fox model
    b = np.expm1(power * log_x) / power
    direct = {"r": -r * x * b, "K": c}
    if n_is_free:
        direct["n"] = -r * x * n * boxcox_slope(log_x, power)
    # A lost stock only adds to its shortfall of catch, which is carried forward whole.
    return Link(np.where(alive, 1 - r * (1 + n * b), 1.0), direct)


def _continuous_links(
    x: Array, F: Array, c: Array, r: Array, n: Array, moments: Sequence[Moment], n_is_free: bool
) -> dict[Moment, Link]:
    """The Link to each of the `moments`, under continuous fishing.

    Let y be B/K at that moment and m its mean over the year, and write y_F for the partial
    derivative of y in F, and so on. F is not a parameter: it moves so that c = F m still holds.
    Differentiating that equation gives the change in F, and so::

        y_c            = y_F / (m + F m_F)  the effect on y of a larger catch
        carry          = y_x - y_c F m_x
        direct in ln r = y_r - y_c F m_r    and likewise for ln n
        direct in ln K = -y_c c
    """
    times = [moment for moment in moments if moment != "mean"]
    living = np.where(x == 0, 1.0, x)  # any stand-in will do for a stock that is lost
    stock_years = np.array(np.broadcast_arrays(living, F, r, n)).reshape(4, -1)
    chunks = [
        _partial_derivatives(stock_years[:, first : first + CHUNK], times, n_is_free)
        for first in range(0, x.size, CHUNK)
    ]
    partials: dict[Moment, dict[str, Array]] = {"mean": {}}
    partials |= {time: {} for time in times}
    for name in chunks[0]:
        joined = np.hstack([chunk[name] for chunk in chunks])
        for moment, values in zip(partials, joined, strict=True):
            partials[moment][name] = values.reshape(x.shape)

    m, links = partials["mean"], {}
    c_F = np.maximum(m["value"] + F * m["F"], 1e-300)
    for moment in moments:
        y = partials[moment]
        y_c = y["F"] / c_F
        direct = {name: y[name] - y_c * F * m[name] for name in ("r", "n") if name in y}
        links[moment] = Link(y["x"] - y_c * F * m["x"], direct | {"K": -y_c * c})
    return links


def _partial_derivatives(
    stock_years: Array, times: Sequence[Moment], n_is_free: bool
) -> dict[str, Array]:
    """B/K within a year at a given F ("value"), and its derivatives in "x", "F", ln "r" and ln "n".

    `stock_years` has the rows x, F, r and n. Each result is shaped (1 + time, stock-year): the
    first row is the mean over the year, and the others are at the `times`.

    As in `curve.path`, the solution is simple in u = (y^power - 1) / power, where y is B/K::

        power = 1 - n,   rate = r + F power      (`_annual_link` has the opposite power, n - 1)
        u(t)  = u0 kept - F integral,   kept = exp(-rate t),   integral = (1 - kept) / rate
        y(t)  = (1 + power u)^(1 / power)

    So x acts through u0; r through the rate; F through the rate and directly; and n through the
    rate, u0 and the last line. The chain rule adds up those routes.
    """
    x, F, r, n = stock_years
    t = np.concatenate([TIMES, times])[:, None]  # the quadrature's times come first
    # The power and the rate are divisors, so are kept off 0. The other limits prevent overflow.
    power, log_x = 1 - n + OFF_ZERO, np.log(x)
    rate = approach_rate(F, r, n)
    rate = np.maximum(np.where(np.abs(rate) < 1e-9, 1e-9, rate), -600.0)
    u0 = np.expm1(power * log_x) / power
    integral = np.expm1(-rate * t) / -rate
    kept = 1 - rate * integral
    power_u = np.maximum(power * (u0 * kept - F * integral), -1 + 1e-16)
    log_y = np.log1p(power_u) / power
    y = np.exp(log_y)

    def mean_and_times(values: Array) -> Array:
        return np.concatenate([[WEIGHTS @ values[: len(TIMES)]], values[len(TIMES) :]])

    y_u = y / (1 + power_u)
    y_rate = mean_and_times(y_u * (F / rate * integral - (u0 + F / rate) * t * kept))
    y_u0 = mean_and_times(y_u * kept)
    partials = {
        "value": mean_and_times(y),
        "x": y_u0 * (1 + power * u0) / x,
        "F": power * y_rate - mean_and_times(y_u * integral),
        "r": r * y_rate,
    }
    if n_is_free:
        at_fixed_u = mean_and_times(y_u * boxcox_slope(log_y, power))
        partials["n"] = n * (at_fixed_u - y_u0 * boxcox_slope(log_x, power) - F * y_rate)
    return partials
