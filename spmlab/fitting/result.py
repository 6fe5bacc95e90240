"""Fit: the estimates from one stock, and all that follows from them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from spmlab.common.arrays import Array, frozen, unwrap
from spmlab.common.display import Caution, Result, Table, format_number, listing, per_year
from spmlab.common.errors import instance
from spmlab.data import Stock
from spmlab.fitting.machinery.options import Posed, owned
from spmlab.fitting.machinery.problem import Match, Problem
from spmlab.model import Draws, Production, quantities
from spmlab.model.curve import shape_name
from spmlab.model.dynamics import Dynamics, Paths


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Result):
    """The best fit of a production model, as `fit` returns it.

    Read its `warnings` before its numbers. Biomass is in the unit of the stock's catch.

    Attributes
    ----------
    r : float
        The growth rate, per year. It is n times Fmsy.
    K : float
        The carrying capacity.
    n : float
        The shape of the production curve.
    initial : float
        B/K at the start of the first year.
    q : float or dict
        The catchability, in units of the index per unit of biomass. With several indices it is a
        dict by index.
    sigma : float or dict
        The standard deviation of the errors: of ln(index) under lognormal error, and of the index
        under normal error. With several indices it is a dict by index, unless they share one
        estimated sigma under lognormal error. With `sigma="extra"` it is only the part that is
        added to the standard errors, and 1e-7 stands for none.
    nll : float
        The negative log-likelihood, of ln(index) under lognormal error. It includes any `penalty`.
    ss : float
        The weighted sum of squared residuals.
    biomass : array, shape (year + 1,)
        The biomass at the start of each year, and after the last.
    F : array, shape (year,)
        The fishing mortality in each year, per year.
    predicted : dict of arrays, shape (year,)
        The fitted values of each index.
    residuals : dict of arrays, shape (year,)
        For each index, ln(observed / fitted), or observed minus fitted under normal error. A year
        with no observation or no weight has NaN.
    curve : Production
        The fitted production curve.
    posed, theta
        For the package's own use: the problem that was solved, and the logarithms of r, K, initial
        and n in that problem's units.
    warnings : tuple of Caution
        The stock's warnings, and the reasons to doubt this fit.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> print(f"B/Bmsy = {fit.b_over_bmsy[-1]:.2f}, F/Fmsy = {fit.f_over_fmsy[-1]:.2f}")
    B/Bmsy = 1.15, F/Fmsy = 0.74
    >>> fit.warns("bound")
    False
    """

    r: float
    K: float
    n: float
    initial: float
    q: Any
    sigma: Any
    nll: float
    ss: float
    biomass: Array
    F: Array
    predicted: Mapping[str, Array]
    residuals: Mapping[str, Array]
    curve: Production
    posed: Posed = field(repr=False)
    theta: Array = field(repr=False)
    warnings: tuple[Caution, ...] = ()

    @property
    def stock(self) -> Stock:
        """The catches and indices that were fitted."""
        return self.posed.stock

    @property
    def options(self) -> dict[str, Any]:
        """The arguments that repeat this fit: `spm.fit(fit.stock, **fit.options)`."""
        return owned(vars(self.posed.options))

    @property
    def dynamics(self) -> Dynamics:
        """The dynamics that were fitted: "annual" or "continuous"."""
        return self.posed.problem.dynamics

    @property
    def msy(self) -> float:
        """The maximum sustainable yield, in the unit of the catch per year."""
        return self.curve.msy

    @property
    def bmsy(self) -> float:
        """The biomass that gives MSY, in the unit of the catch."""
        return self.curve.bmsy

    @property
    def fmsy(self) -> float:
        """The fishing mortality that gives MSY, per year."""
        return self.curve.fmsy

    @property
    def depletion(self) -> float:
        """B/K after the last catch."""
        return float(self.biomass[-1] / self.K)

    @property
    def b_over_bmsy(self) -> Array:
        """B/Bmsy at the start of each year, and after the last."""
        return self.biomass / self.bmsy

    @property
    def f_over_fmsy(self) -> Array:
        """F/Fmsy in each year."""
        return self.F / self.fmsy

    @property
    def production(self) -> float:
        """Current surplus production: the catch per year that leaves the last biomass unchanged."""
        return float(self.curve(self.biomass[-1]))

    @property
    def production_over_msy(self) -> float:
        """Current surplus production as a share of MSY."""
        return self.production / self.msy

    @property
    def observations(self) -> int:
        """The number of index values that have any weight."""
        return int(self.posed.problem.count.sum())

    @property
    def parameters(self) -> int:
        """The number of parameters estimated, counting each q and sigma."""
        return self.posed.parameters + self.posed.sigmas

    @property
    def residual_sd(self) -> dict[str, float]:
        """The root mean square of each index's residuals, with no weighting."""
        return {name: float(np.sqrt(np.nanmean(v**2))) for name, v in self.residuals.items()}

    @property
    def aicc(self) -> float:
        """AICc, for k parameters and N values: 2 nll + 2k + 2k(k + 1)/(N - k - 1)."""
        k = self.parameters
        spare = self.observations - k - 1
        return 2 * self.nll + 2 * k + 2 * k * (k + 1) / spare if spare > 0 else math.inf

    @property
    def nearness(self) -> float:
        """Prager, Goodyear and Scott's index: 1 minus the least value of abs(B/Bmsy - 1).

        It is 1 if the stock crossed Bmsy. A biomass above K counts as K.
        """
        status = np.minimum(self.biomass, self.K) / self.bmsy
        nearest = float(np.clip(1, status.min(), status.max()))
        return 1 - abs(1 - nearest)

    @property
    def coverage(self) -> float:
        """Prager, Goodyear and Scott's index: the range of min(biomass, K), in units of Bmsy."""
        return float(np.ptp(np.minimum(self.biomass, self.K)) / self.bmsy)

    @property
    def model(self) -> str:
        """A few words that name the model."""
        return f"{shape_name(self.n)}, {self.dynamics} dynamics"

    def to_draws(self) -> Draws:
        """This fit as a single draw, with no uncertainty.

        Returns
        -------
        Draws
            One value of each quantity, with the fit's history and warnings.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> fit.to_draws()["msy"].shape
        (1,)
        """
        values = {"r": self.r, "K": self.K, "n": self.n, "initial": self.initial}
        values |= {"depletion": self.depletion, "F": self.F[-1]}
        values |= by_name("q", self.q) | by_name("sigma", self.sigma)
        return Draws(
            {name: np.array([value]) for name, value in values.items()},
            method="Best fit",
            dynamics=self.dynamics,
            year=self.stock.year,
            history={"depletion": self.biomass[None] / self.K, "F": self.F[None]},
            name=self.stock.name,
            unit=self.stock.unit,
            warnings=self.warnings,
            stock=self.stock,
        )

    def _table(self) -> Table:
        unit, last = self.stock.unit, self.stock.year[-1]
        names = ["msy", "K", "bmsy", "fmsy", "r", "n", "initial"]
        rows = [(quantities.label(k), getattr(self, k), quantities.unit_of(k, unit)) for k in names]
        rows += [
            (f"B/K at the start of {last + 1}", self.depletion, ""),
            (f"B/Bmsy at the start of {last + 1}", self.b_over_bmsy[-1], ""),
            (f"F/Fmsy in {last}", self.f_over_fmsy[-1], ""),
            ("current surplus production", self.production, per_year(unit)),
            *((name, value, f"index per {unit}") for name, value in by_name("q", self.q).items()),
            *((name, value, "") for name, value in by_name("sigma", self.sigma).items()),
        ]
        note = (
            f"{self.observations} index values, {self.parameters} parameters; negative "
            f"log-likelihood {self.nll:.2f}, AICc {format_number(self.aicc, 3)}; "
            f"nearness {self.nearness:.2f}, coverage {self.coverage:.2f}."
        )
        if self.posed.problem.stated is not None:
            note += " Sigma is the error in addition to the stated standard errors."
        if self.stock.se or self.posed.options.weights is not None or len(self.residuals) > 1:
            scatter = [f"{sd:.3g} for {name}" for name, sd in self.residual_sd.items()]
            note += f" The SD of the unweighted residuals is {listing(scatter)}."
        return Table(f"{self.stock.name}: {self.model}", ("quantity", "value", "unit"), rows, note)


def as_fit(fit: Any) -> Fit:
    """The argument itself, if it is a Fit. Anything else raises InputError."""
    return instance("fit", fit, Fit, "spm.fit(stock)")


def q_by_index(fit: Fit) -> Mapping[str, float]:
    """The fit's q as a dict, even for a lone index."""
    return fit.q if isinstance(fit.q, Mapping) else dict.fromkeys(fit.posed.names, fit.q)


def best_match(fit: Fit) -> Match:
    """The fit's residuals, q and sigma on its Problem's own scale."""
    problem, theta = fit.posed.problem, fit.theta[:, None]
    return problem.match(theta, problem.trace(theta).seen)


def residual_weights(problem: Problem, sigma: Array) -> Array:
    """The weights, (index, year), under which each index's residuals have one variance.

    That variance is the square of `problem.typical_sd(sigma)`, for a sigma shaped (index, 1).
    """
    if problem.stated is None:
        return problem.weight[..., 0]
    return problem.precision(sigma)[..., 0] * problem.typical_sd(sigma) ** 2


def weighted_residuals(fit: Fit) -> dict[str, Array]:
    """Each index's residuals, scaled to have the same variance in every year."""
    weights = residual_weights(fit.posed.problem, sigma_of(fit))
    return {k: v * np.sqrt(w) for (k, v), w in zip(fit.residuals.items(), weights, strict=True)}


def sigma_of(fit: Fit) -> Array:
    """The fit's sigma on its Problem's own scale: (index, 1)."""
    sigma = list(by_name("sigma", fit.sigma).values())
    return (sigma / fit.posed.residual_unit)[:, None]


def by_name(kind: str, value: Any) -> dict[str, Any]:
    """A q or sigma under its name as a quantity: "q" for one index, "q_NAME" for several."""
    if isinstance(value, Mapping):
        return {f"{kind}_{name}": member for name, member in value.items()}
    return {kind: value}


def nuisances(posed: Posed, log_q: Array, sigma: Array) -> tuple[Any, Any]:
    """q and sigma in the user's units, from a Match's arrays, shaped (index,) or (index, batch).

    Each is a dict by index, unless one number (or one row of the batch) serves for all indices.
    """
    q, sd = {}, {}
    for row, name in enumerate(posed.names):
        q[name] = unwrap(np.exp(log_q[row]) * posed.index_scale[row] / posed.catch_scale)
        sd[name] = unwrap(sigma[row] * posed.residual_unit[row])
    first = posed.names[0]
    if len(posed.stock.indices) == 1:
        return q[first], sd[first]
    if posed.problem.pooled and posed.problem.error.is_unitless:
        return q, sd[first]
    return q, sd


def outcomes_of(posed: Posed, paths: Paths, match: Match) -> dict[str, Array]:
    """The last B/K and F, and each q and sigma, by name, for every member of a batch."""
    q, sigma = nuisances(posed, match.log_q, match.sigma)
    last = {"depletion": paths.depletion[-1], "F": paths.F[-1]}
    return last | by_name("q", q) | by_name("sigma", sigma)


def assemble(posed: Posed, theta: Array, paths: Paths, match: Match, column: int) -> Fit:
    """The Fit that is one column of a solved batch."""
    stock, years = posed.stock, len(posed.stock)
    # Rounding undoes exp(log(v)), so that a fixed n of 2 comes back as exactly 2.
    r, K, initial, n = (float(f"{v:.14g}") for v in np.exp(theta) * [1, posed.catch_scale, 1, 1])
    weight = residual_weights(posed.problem, match.sigma[:, [column]])
    residual = match.residual[:, :years, column] * posed.residual_unit[:, None]
    predicted = match.predicted[:, :years, column] * posed.index_scale[:, None]
    shown = np.where(weight > 0, residual, np.nan)
    q, sigma = nuisances(posed, match.log_q[:, column], match.sigma[:, column])
    return Fit(
        r=r,
        K=K,
        n=n,
        initial=initial,
        q=q,
        sigma=sigma,
        nll=float(match.nll[column]),
        ss=float((weight * residual**2).sum()),
        biomass=frozen(K * paths.depletion[: years + 1, column]),
        F=frozen(paths.F[:years, column]),
        predicted=dict(zip(posed.names, frozen(predicted), strict=True)),
        residuals=dict(zip(posed.names, frozen(shown), strict=True)),
        curve=replace(Production.from_r(r, K, n), unit=stock.unit),
        posed=posed,
        theta=frozen(theta),
    )
