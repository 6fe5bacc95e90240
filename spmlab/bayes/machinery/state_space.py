"""The state-space model (Meyer and Millar 1999), as a log density with its gradient.

With P = B/K, catch C, index I, and years t counted from 0::

    P[0]   = initial exp(u[0])
    P[t+1] = (P[t] + g[t] - C[t]/K) exp(u[t+1])      u ~ Normal(0, process_sd^2)
    g[t]   = r/(n-1) P[t] (1 - P[t]^(n-1))
    I[t]   = q (K P[t])^power exp(v[t])              v ~ Normal(0, observation_sd^2 + se[t]^2)
    C[t]   = reported catch exp(catch_error e[t])    e ~ Normal(0, 1)

The log posterior density L of the unknowns' logarithms is, to a constant, a sum of terms::

    L = prior term + process term + observation term + catch term + status term

Each term is one method of `StateSpace`. It reads the logarithms from `ln`, returns its part of L
and adds its part of the gradient to `d_ln`; its docstring derives both. Throughout, `d_x` is the
derivative of the log density with respect to x, so `d_ln.K` is dL/d(ln K). To add a term, write
another such method and call it in `StateSpace.__call__`. The derivative for a fixed parameter is
never used, so some are skipped to save time.

`d_ln.r` and row 0 of `d_ln.parameters` are the same memory, and likewise for the other parameters.
The gradient is read from `d_ln.parameters` at the end. So always write ``d_ln.r += ...``: a plain
``d_ln.r = ...`` would break that link, and the contribution would be lost.

The sampler does not move the logarithms themselves, but coordinates that have no bounds.
`StateSpace._transform` turns coordinates into logarithms, and `StateSpace._chain_rule` turns the
gradient in the logarithms into the gradient in the coordinates.

All the chains are computed together. The rows of an array are years, observations or parameters,
and its columns are chains. NumPy's notation for this is::

    a * b, a @ b, a.T       the product element by element, the matrix product, the transpose
    a.sum(axis=0)           the total of each column, and so one number for each chain
    r * P                   r, which has one number for each chain, is repeated down the rows
    catch[:, None]          a column, which is repeated across the chains
    r[None, :]              a row
    a.take(rows, axis=0)    a[rows], but faster
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from spmlab.bayes.machinery.distributions import Prior
from spmlab.bayes.machinery.parameters import Bounds, Constrained, JointPrior
from spmlab.bayes.machinery.status_priors import StatusPriors
from spmlab.common.arrays import Array, Numbers
from spmlab.data.stock import Stock, year_share
from spmlab.model.curve import boxcox_slope, surplus

SHARED = ("r", "K", "n", "initial", "process_sd")
PER_INDEX = ("observation_sd", "power", "q")


def share_of_year(stock: Stock, key: str) -> float:
    """The share w of a year that has gone when this index is taken. A year's mean has 1/2."""
    return year_share(stock.timing.get(key, "start"))


def names_of(kind: str, stock: Stock) -> list[str]:
    """What one of the PER_INDEX parameters is called for each index: "q", or "q_spring"."""
    return [kind] if len(stock.indices) == 1 else [f"{kind}_{key}" for key in stock.indices]


def all_names(stock: Stock) -> list[str]:
    """The name of every parameter, in the order of the rows of `Unknowns.parameters`."""
    names = list(SHARED)
    for kind in PER_INDEX:
        names += names_of(kind, stock)
    return names


def renamed(by_parameter: Mapping[str, Any], old: Stock, new: Stock) -> dict[str, Any]:
    """The entries under their names in `new`, where "q_spring" of `old` may be "q" or be gone."""
    entries = dict(by_parameter)
    for kind in PER_INDEX:
        old_names = zip(old.indices, names_of(kind, old), strict=True)
        by_index = {key: entries.pop(name) for key, name in old_names if name in entries}
        new_names = zip(new.indices, names_of(kind, new), strict=True)
        entries |= {name: by_index[key] for key, name in new_names if key in by_index}
    return entries


class Unknowns:
    """A number for each parameter and each year's P = B/K, by name.

    An instance called `ln` holds logarithms, so that `ln.K` is ln K. One called `d_ln` holds the
    gradient of the log density L, so that `d_ln.K` is dL/d(ln K).

    Attributes
    ----------
    parameters : array shaped (parameter, chain)
        A row for each of SHARED, and then for each of PER_INDEX a row for each index.
    r, K, n, initial, process_sd : array shaped (chain,)
        The rows of `parameters`. They share its memory, so `+=` on one changes it too.
    observation_sd, power, q : array shaped (index, chain)
        Blocks of rows of `parameters`, likewise.
    P : array shaped (year + 1, chain)
        A row for the start of each year, and one for the end of the last.
    catch_ratio : array shaped (year, chain), or 0
        The true catch over the reported one. Its logarithm is 0 if the catches are exact.
    """

    def __init__(self, parameters: Array, P: Array, catch_ratio: Numbers = 0.0) -> None:
        self.parameters, self.P, self.catch_ratio = parameters, P, catch_ratio
        self.r, self.K, self.n, self.initial, self.process_sd = parameters[: len(SHARED)]
        # The remaining rows are split into three blocks, each with a row for each index.
        indices = (len(parameters) - len(SHARED)) // len(PER_INDEX)
        shape = (len(PER_INDEX), indices, *P.shape[1:])
        self.observation_sd, self.power, self.q = parameters[len(SHARED) :].reshape(shape)


class Observations:
    """The values of all the indices, end to end and without gaps.

    Attributes
    ----------
    index : array of int shaped (observation,)
        The number of the index to which each observation belongs.
    ln_I, se_squared : array shaped (observation, 1)
        Its logarithm, and the square of its stated standard error, which is 0 if there is none.
    W : array shaped (observation, year + 1)
        Weights that give ln P at the time of each observation, as ``W @ ln.P``. One that is made
        in year t has the weight 1 - w on ln P[t] and w on ln P[t+1]; w is `share_of_year`. A
        survey in the year after the last catch has all its weight on the last P.
    sum_by_index, mean_by_index : array shaped (index, observation)
        ``sum_by_index @ x`` is the sum of x over each index's observations. The mean is likewise.
    mean_W : array shaped (index, year + 1)
        The mean of each index's rows of W.
    """

    def __init__(self, stock: Stock) -> None:
        # Each has a row for each index, and a column for each year and the one after the last.
        table, se, shares = np.zeros((3, len(stock.indices), len(stock) + 1))
        for row, (key, values) in enumerate(stock.indices.items()):
            table[row] = [*values, stock.next_index.get(key, np.nan)]
            se[row, :-1], se[row, -1] = stock.se.get(key, 0.0), stock.next_se.get(key, 0.0)
            shares[row, :-1] = share_of_year(stock, key)
        self.index, year = np.nonzero(np.isfinite(table))
        self.ln_I = np.log(table[self.index, year])[:, None]
        self.se_squared = se[self.index, year][:, None] ** 2
        w = shares[self.index, year][:, None]
        this_year, next_year = np.eye(len(stock) + 1), np.eye(len(stock) + 1, k=1)
        self.W = (1 - w) * this_year[year] + w * next_year[year]
        # Each observation's column has a 1 in the row of its index, and 0 elsewhere.
        self.sum_by_index = np.eye(len(table))[:, self.index]
        self.mean_by_index = self.sum_by_index / self.sum_by_index.sum(axis=1, keepdims=True)
        self.mean_W = self.mean_by_index @ self.W


class Transforms(NamedTuple):
    """The intermediate results of `StateSpace._transform`, which its chain rule needs."""

    z: Constrained  # of the parameters other than q
    status: Constrained  # of the years that have a prior on status
    m: Array
    c: Constrained  # of q


class StateSpace:
    """One stock's model. Call it with a position for the log posterior density and its gradient.

    A position is shaped (coordinate, chain). Its rows are in four blocks:

    1. For each free parameter other than q, an unconstrained z, with ln(value) = Bounds(z).
    2. For each free q, a coordinate c, with ln q = Bounds(c - m), where m is the mean of
       power ln(K P) over that index's observations. Away from q's bounds, c is therefore the mean
       predicted ln(index). The data fix that well, whereas ln q is correlated with K, P and power.
    3. ln P in each year. An estimated `initial` is P[0] itself, so ln P[0] is then left out.
       In a year with a prior on status, it is an unconstrained x, with ln(status) = Bounds(x).
    4. If the catches have error, each year's standardised error e.

    Attributes
    ----------
    names : list of str
        Every parameter, in the order of the rows of `Unknowns.parameters`.
    priors, free : dict
        The Prior or the fixed value of every parameter, and the Priors alone.
    status : StatusPriors
        Any priors on B/K or B/Bmsy in a given year.
    catch_error : float
        The standard deviation of ln(true catch / reported catch).
    q_coordinates : slice
        The second block of a position's rows.
    """

    def __init__(
        self, stock: Stock, priors: Mapping[str, Prior | float], catch_error: float = 0.0
    ) -> None:
        self.stock, self.data, self.catch_error = stock, Observations(stock), catch_error
        self.status = StatusPriors(stock, priors)
        self.names = all_names(stock)
        self.priors = {name: priors[name] for name in self.names}
        self.free = {name: p for name, p in self.priors.items() if isinstance(p, Prior)}
        self._joint_prior = JointPrior(list(self.priors.values()))
        # The 1 of a free parameter only holds its place, until `_transform` fills it.
        fixed = [1.0 if isinstance(p, Prior) else p for p in self.priors.values()]
        self._ln_fixed = np.log(fixed)[:, None]

        q_names = names_of("q", stock)
        free_q = [name for name in self.free if name in q_names]
        others = [name for name in self.free if name not in q_names]
        self._other_rows = np.array([self.names.index(name) for name in others], dtype=int)
        self._q_rows = np.array([q_names.index(name) for name in free_q], dtype=int)
        self._other_bounds = Bounds([self.free[name] for name in others])
        self._q_bounds = Bounds([self.free[name] for name in free_q])
        self.q_coordinates = slice(len(others), len(self.free))
        self._power_is_free = any(name in self.free for name in names_of("power", stock))
        # The first year whose P has a process error and a coordinate of its own.
        self._first_state = 1 if "initial" in self.free else 0
        self._states = slice(len(self.free), len(self.free) + len(stock) + 1 - self._first_state)

    def __call__(self, position: Array) -> tuple[Array, Array]:
        """The log density, shaped (chain,), and its gradient, shaped (coordinate, chain)."""
        ln, transforms = self._transform(position)
        d_ln = Unknowns(np.zeros(ln.parameters.shape), np.zeros(ln.P.shape))
        L = self._prior_term(ln, d_ln)
        L += self._process_term(ln, d_ln)
        L += self._observation_term(ln, d_ln)
        if self.catch_error:
            L += self._catch_term(ln, d_ln)
        if self.status.priors:
            L += self._status_term(ln, d_ln) + transforms.status.log_jacobian
        gradient = self._chain_rule(ln, d_ln, transforms)
        return L + transforms.z.log_jacobian + transforms.c.log_jacobian, gradient

    # The terms of the log density

    def _prior_term(self, ln: Unknowns, d_ln: Unknowns) -> Array:
        """The parameters' priors. `JointPrior` gives the equations."""
        L, gradient = self._joint_prior(ln.parameters)
        d_ln.parameters += gradient
        return L

    def _process_term(self, ln: Unknowns, d_ln: Unknowns) -> Array:
        """The normal density of each year's ln P, given the year before.

        With sd for process_sd, and N process errors::

            E[t]   = P[t] + g[t] - C[t]/K         the median of next year's P
            u[0]   = ln P[0] - ln initial
            u[t+1] = ln P[t+1] - ln E[t]
            L      = -sum(u^2) / (2 sd^2) - N ln sd

        If `initial` is estimated it is P[0], so u[0] is 0 and is not counted in N. If a stock
        cannot supply a catch, E is negative and L is NaN, which the sampler rejects.

        Apart from sd, L depends on the unknowns only through u, and u[t+1] depends on E[t]::

            d_u[t] = -u[t] / sd^2
            d_E[t] = d_u[t+1] du[t+1]/dE[t] = -d_u[t+1] / E[t]

        Write g = r/(n-1) (P - P^n) = -r P h(n-1), where h(p) = (P^p - 1)/p is the Box-Cox
        transform, whose derivative h'(p) is `boxcox_slope`. Since d/d(ln x) = x d/dx::

            dE/d(ln P) = P + r/(n-1) (P - n P^n) = (1 - r) P + n g
            dE/d(ln r) = g                        because g is proportional to r
            dE/d(ln K) = C/K
            dE/d(ln n) = -n r P h'(n-1)

        Each ln P[t] acts twice: in its own error u[t] and, except for the last, in E[t]. A
        parameter acts in every year's E, so its derivative is a sum over the years::

            (1) dL/d(ln P[t]) = d_u[t] + d_E[t] ((1 - r) P[t] + n g[t])
            (2) dL/d(ln r)    = sum(d_E g)
            (3) dL/d(ln K)    = sum(d_E C/K)
            (4) dL/d(ln n)    = -n r sum(d_E P h'(n-1))
            (5) dL/d(ln sd)   = sum(u^2) / sd^2 - N
            (6) dL/d(ln C[t]) = -d_E[t] C[t]/K
        """
        r, K, n, sd = np.exp(ln.r), np.exp(ln.K), np.exp(ln.n), np.exp(ln.process_sd)
        P = np.exp(ln.P[:-1])  # at the start of each year that has a catch
        # Schaefer's curve needs no logarithms, which saves a tenth of the time.
        g = r * P * (1 - P) if self.priors["n"] == 2 else surplus(P, r, n)
        C_over_K = self.stock.catch[:, None] / K
        if self.catch_error:
            C_over_K *= np.exp(ln.catch_ratio)
        E = P + g - C_over_K
        u = ln.P - np.concatenate([ln.initial[None, :], np.log(E)])
        N = len(u) - self._first_state

        d_u = u * (-1 / sd**2)
        d_E = -d_u[1:] / E
        squares = -(u * d_u).sum(axis=0)  # sum(u^2) / sd^2
        d_ln.P += d_u  # (1), first part
        d_ln.P[:-1] += d_E * ((1 - r) * P + n * g)  # (1), second part
        d_ln.r += (d_E * g).sum(axis=0)  # (2)
        d_ln.K += (d_E * C_over_K).sum(axis=0)  # (3)
        if "n" in self.free:
            d_ln.n -= n * r * (d_E * (P * boxcox_slope(ln.P[:-1], n - 1))).sum(axis=0)  # (4)
        d_ln.process_sd += squares - N  # (5)
        if self.catch_error:
            d_ln.catch_ratio -= d_E * C_over_K  # (6)
        return -0.5 * squares - N * ln.process_sd

    def _observation_term(self, ln: Unknowns, d_ln: Unknowns) -> Array:
        """The normal density of each ln(index), given the biomass.

        For each observation, with its own index's q, power and sd (observation_sd)::

            b = power (ln K + W ln P)             ln(biomass^power) when it was observed
            v = ln I - ln q - b
            V = sd^2 + se^2
            L = -sum(v^2 / V + ln V) / 2

        L depends on sd only through V, and on the other unknowns only through ln q + b::

            dL/dV = (v^2 / V - 1) / (2 V)         and dV/d(ln sd) = 2 sd^2
            d_b   = v / V                         and db/d(ln power) = b

        An index's own parameters act on its observations alone, and K and P act on all::

            (1) dL/d(ln sd)    = sd^2 (sum over the index of (v^2 / V - 1) / V)
            (2) dL/d(ln q)     = sum over the index of d_b
            (3) dL/d(ln power) = sum over the index of d_b b
            (4) dL/d(ln K)     = sum over all observations of d_b power
            (5) dL/d(ln P[t])  = sum over all observations of d_b power W[observation, t]
        """
        data = self.data
        sd_squared = np.exp(2 * ln.observation_sd)
        # Taking the rows `data.index` gives each observation the value for its own index.
        power = np.exp(ln.power).take(data.index, axis=0)
        b = power * (ln.K + data.W @ ln.P)
        v = data.ln_I - ln.q.take(data.index, axis=0) - b
        V = sd_squared.take(data.index, axis=0) + data.se_squared

        d_b = v / V
        d_ln_biomass = d_b * power
        squares = d_b * v  # v^2 / V
        d_ln.observation_sd += sd_squared * (data.sum_by_index @ ((squares - 1) / V))  # (1)
        d_ln.q += data.sum_by_index @ d_b  # (2)
        if self._power_is_free:
            d_ln.power += data.sum_by_index @ (d_b * b)  # (3)
        d_ln.K += d_ln_biomass.sum(axis=0)  # (4)
        d_ln.P += data.W.T @ d_ln_biomass  # (5)
        return -0.5 * (squares + np.log(V)).sum(axis=0)

    def _catch_term(self, ln: Unknowns, d_ln: Unknowns) -> Array:
        """The normal density of ln(true catch / reported catch) = catch_error e.

        ::

            L = -sum(e^2) / 2,      dL/d(ln C[t]) = -e[t] / catch_error
        """
        e = np.divide(ln.catch_ratio, self.catch_error)
        d_ln.catch_ratio -= e / self.catch_error
        return -0.5 * (e**2).sum(axis=0)

    def _status_term(self, ln: Unknowns, d_ln: Unknowns) -> Array:
        """The priors on y = ln(status) = ln P - ln unit. `JointPrior` gives L and dL/dy."""
        L, d_y = self.status.density(self.status.y(ln.P, ln.n))
        d_ln.P[self.status.rows] += d_y
        if "n" in self.free:
            d_ln.n -= self.status.d_ln_n(d_y, ln.n)
        return L

    def residuals(self, ln: Unknowns) -> Array:
        """The observation errors v, shaped (observation, chain)."""
        data = self.data
        b = np.exp(ln.power)[data.index] * (ln.K + data.W @ ln.P)
        return data.ln_I - (ln.q[data.index] + b)

    # From the sampler's coordinates to the logarithms, and back

    def _transform(self, position: Array) -> tuple[Unknowns, Transforms]:
        """The logarithms at a position, and the intermediate results that `_chain_rule` needs.

        ::

            (a) ln(parameter) = Bounds(z)         for the free parameters other than q
            (b) ln P[0]       = ln initial        if that is estimated
            (s) ln P[t]       = Bounds(x) + ln unit      in each year with a prior on status
            (c) m             = power (ln K + mean_W ln P)
            (d) ln q          = Bounds(c - m)     for each free q
            (e) ln catch_ratio = catch_error e

        Each step depends only on its own coordinate and on earlier steps, so the Jacobian matrix is
        triangular. To a constant, its determinant J is the product of the slopes of `Bounds`.
        """
        z, c = position[: self.q_coordinates.start], position[self.q_coordinates]
        ln = Unknowns(self._ln_fixed.repeat(position.shape[1], axis=1), position[self._states])
        z_transform = self._other_bounds(z)
        ln.parameters[self._other_rows] = z_transform.log_value  # (a)
        if "initial" in self.free:
            ln.P = np.concatenate([ln.initial[None, :], ln.P])  # (b)
        status_transform = self.status.bounds(ln.P.take(self.status.rows, axis=0))
        if self.status.priors:
            ln.P = ln.P.copy()  # so that the position itself is left as it was
            ln.P[self.status.rows] = status_transform.log_value + self.status.ln_unit(ln.n)  # (s)
            if "initial" in self.free:
                ln.initial[:] = ln.P[0]  # in case one of those years is the first
        m = self._m(ln)  # (c)
        c_transform = self._q_bounds(c - m.take(self._q_rows, axis=0))
        ln.q[self._q_rows] = c_transform.log_value  # (d)
        if self.catch_error:
            ln.catch_ratio = self.catch_error * position[self._states.stop :]  # (e)
        return ln, Transforms(z_transform, status_transform, m, c_transform)

    def _chain_rule(self, ln: Unknowns, d_ln: Unknowns, transforms: Transforms) -> Array:
        """The gradient of L + ln J in the coordinates, where J is the Jacobian of `_transform`.

        It goes through the steps of `_transform` from last to first. With c held still, a change
        in power, K or P changes m and so changes q, which adds to their derivatives::

            (e) d_e = catch_error dL/d(ln catch_ratio)
            (d) d_c = dL/d(ln q) Bounds'(c - m) + d(ln J)/dc
                d_m = -d_c, or 0 for an index whose q is fixed
            (c) dL/d(ln power) gains d_m m
                dL/d(ln K)     gains the sum over the indices of d_m power
                dL/d(ln P[t])  gains the sum over the indices of d_m power mean_W[index, t]
            (s) d_x = dL/d(ln P[t]) Bounds'(x) + d(ln J)/dx
                dL/d(ln n)     gains dL/d(ln P[t]) d(ln unit)/d(ln n)
            (b) dL/d(ln initial) gains dL/d(ln P[0])
            (a) d_z = dL/d(ln parameter) Bounds'(z) + d(ln J)/dz

        The gains are added to `d_ln` itself. Afterwards it holds the derivatives of L + ln J with
        c held still, where it held those of L with q held still.
        """
        z_transform, status_transform, m, c_transform = transforms
        d_e = [self.catch_error * d_ln.catch_ratio] if self.catch_error else []  # (e)
        d_c = c_transform.gradient(d_ln.q.take(self._q_rows, axis=0))  # (d)
        d_m = np.zeros(m.shape)
        d_m[self._q_rows] = -d_c
        d_mean_ln_biomass = d_m * np.exp(ln.power)  # (c)
        if self._power_is_free:
            d_ln.power += d_m * m
        d_ln.K += d_mean_ln_biomass.sum(axis=0)
        d_ln.P += self.data.mean_W.T @ d_mean_ln_biomass
        if self.status.priors:  # (s)
            d_status = d_ln.P[self.status.rows]
            d_ln.P[self.status.rows] = status_transform.gradient(d_status)
            if "n" in self.free:
                d_ln.n += self.status.d_ln_n(d_status, ln.n)
        if "initial" in self.free:
            d_ln.initial += d_ln.P[0]  # (b)
        d_z = z_transform.gradient(d_ln.parameters.take(self._other_rows, axis=0))  # (a)
        return np.concatenate([d_z, d_c, d_ln.P[self._first_state :], *d_e])

    def _m(self, ln: Unknowns) -> Array:
        """The mean of power ln(K P) over each index's observations, shaped (index, chain)."""
        return np.exp(ln.power) * (ln.K + self.data.mean_W @ ln.P)

    def unpack(self, positions: Array) -> Unknowns:
        """The logarithms at positions shaped (coordinate, chain) or (coordinate, chain, draw)."""
        ln, _ = self._transform(positions.reshape(len(positions), -1))
        shape = (-1, *positions.shape[1:])
        catch_ratio = np.reshape(ln.catch_ratio, shape) if self.catch_error else 0.0
        return Unknowns(ln.parameters.reshape(shape), ln.P.reshape(shape), catch_ratio)

    def pack(self, ln: Unknowns) -> Array:
        """The position, shaped (coordinate, chain), that `unpack` turns into these logarithms."""
        before = Unknowns(ln.parameters.copy(), ln.P.copy())  # as they were before step (s)
        before.P[self.status.rows] = self.status.bounds.inverse(self.status.y(ln.P, ln.n))
        if "initial" in self.free:
            before.initial[:] = before.P[0]
        z = self._other_bounds.inverse(before.parameters[self._other_rows])
        c = self._q_bounds.inverse(ln.q[self._q_rows]) + self._m(ln)[self._q_rows]
        e = [np.divide(ln.catch_ratio, self.catch_error)] if self.catch_error else []
        return np.concatenate([z, c, before.P[self._first_state :], *e])
