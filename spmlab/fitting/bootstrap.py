"""The bootstrap, and refitting to many simulated indices at once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import singledispatch
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from spmlab.common.arrays import Array
from spmlab.common.display import Caution
from spmlab.common.errors import InputError, generator, whole_number
from spmlab.fitting.cautions import on_bound
from spmlab.fitting.machinery.derivatives import PARAMETERS
from spmlab.fitting.machinery.options import IN_BIOMASS, LEAST_SIGMA, by_index
from spmlab.fitting.machinery.search import minimise_within_limits
from spmlab.fitting.result import Fit, as_fit, best_match, outcomes_of
from spmlab.model import Draws

if TYPE_CHECKING:
    from spmlab.diagnostics import ExternalFit

MAX_CELLS = 5_000_000  # replicates x years x indices, which keeps within Binder's memory
TOLERANCE = 1e-7  # in nll: a two-thousandth of a standard error
MOST_ITERATIONS = 200  # or the fit's own, if fewer: a few slow replicates delay all the rest
NOTABLE_SHARE = 0.02  # of the replicates; more than this on a bound earns a warning


def bootstrap(
    fit: Fit | ExternalFit,
    replicates: int = 1000,
    *,
    seed: int | None = None,
    inflate: bool = False,
) -> Draws:
    """Measure a fit's uncertainty by refitting to resampled residuals.

    Each replicate is the same model fitted to a resampled index (Efron and Gong 1983). Under
    lognormal error that index is::

        ln I[t] = ln(fitted I[t]) + a residual drawn with replacement

    Residuals are standardised by their weights and sigmas, pooled, and scaled back. An index
    whose sigma is known, fixed or on a bound gets normal errors of that size in their place. So
    does one whose "extra" sigma is 0.
    Every replicate starts from the best fit, so it may miss another local optimum.

    For an ExternalFit it is production that is resampled, as `external_bootstrap` describes.

    Parameters
    ----------
    fit : Fit or ExternalFit
        The result of `fit` or `external_fit`.
    replicates : int, default 1000
        The number of refits. For a Fit, replicates times years times indices may not exceed
        5,000,000.
    seed : int, optional
        The same seed gives the same replicates.
    inflate : bool, default False
        Whether to multiply the residuals by sqrt(N / (N - p)), for N observations and p parameters
        other than sigma. This allows for fitted residuals being smaller than the true errors.

    Returns
    -------
    Draws
        One draw for each replicate that converged. The others are counted in its `failed`.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> low, high = spm.bootstrap(fit, 200, seed=1).interval("msy", 0.8)
    >>> print(f"{low:.0f} to {high:.0f} kt/yr")
    256 to 280 kt/yr
    """
    return bootstrap_by_type(fit, replicates, seed, inflate)


@singledispatch
def bootstrap_by_type(fit: Any, replicates: int, seed: int | None, inflate: bool) -> Draws:
    """The bootstrap of a Fit. diagnostics/external/uncertainty.py registers an ExternalFit's."""
    observed = resampled(fit, _affordable(as_fit(fit), replicates), seed, inflate)
    return _refit(fit, observed, "Bootstrap")


def resampled(fit: Fit, replicates: int, seed: int | None, inflate: bool = False) -> Array:
    """The replicates' observations on the Problem's scale: (index, year, replicate)."""
    problem, match = fit.posed.problem, best_match(fit)
    # Each observation's index and year, and then its standard deviation and residual.
    index, year = np.nonzero(problem.weight[..., 0])
    sd = 1 / np.sqrt(problem.precision(match.sigma)[index, year, 0])
    standardised = match.residual[index, year, 0] / sd
    # A sigma that the user set, or held at a bound, need not be the size of the residuals. Nor
    # need standard errors to which no extra error was added.
    low, high = problem.sigma_range
    has_floor = problem.typical_sd(low) > LEAST_SIGMA
    is_stated = ((match.sigma <= low) & has_floor) | (match.sigma >= high)
    stated = is_stated[index, 0]
    if problem.stated is not None:
        # Unlike any other estimated sigma, an extra one does not make their mean square exactly 1.
        mean_square = np.bincount(index, standardised**2) / problem.count[:, 0]
        standardised[~stated] /= np.sqrt(mean_square[index[~stated]])
    pool = standardised[~stated]
    if inflate:
        pool *= np.sqrt(fit.observations / (fit.observations - fit.posed.parameters))
    errors, random = np.empty((replicates, fit.observations)), generator(seed)
    errors[:, ~stated] = random.choice(pool, (replicates, len(pool)))
    errors[:, stated] = random.standard_normal((replicates, stated.sum()))
    observed = np.repeat(problem.observed - match.residual, replicates, axis=2)
    observed[index, year] += (sd * errors).T
    return observed


def refit(fit: Fit, indices: ArrayLike | Mapping[str, ArrayLike]) -> Draws:
    """Fit the same model and catches to other versions of the index, starting from `fit`.

    Parameters
    ----------
    fit : Fit
        It supplies the catches, the options and the starting values.
    indices : array, shape (replicate, year), or dict of such arrays by index
        The other versions, in the unit of the original. They need a value above 0 in every year
        that the fit used.

    Returns
    -------
    Draws
        One draw for each version that converged. The others are counted in its `failed`.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> index = fit.stock.index
    >>> creep = 1.02 ** np.arange(len(index))  # as if catchability had risen by 2% a year
    >>> spm.refit(fit, [index, index / creep])["msy"].round().tolist()
    [267.0, 252.0]
    """
    posed = as_fit(fit).posed
    given = by_index("indices", indices, posed.stock)
    wanted = f"Give each of {posed.names} as an array shaped (replicates, {len(posed.stock)})"
    try:
        values = np.array([given[name] for name in posed.names], dtype=float).transpose(0, 2, 1)
        values = np.where(posed.problem.weight > 0, values / posed.index_scale[:, None, None], 1.0)
    except (KeyError, TypeError, ValueError):
        raise InputError(f"indices does not match the stock. {wanted}.") from None
    if not (np.isfinite(values) & (values > 0)).all():
        raise InputError(f"indices has a value that is missing or not above 0. {wanted}.")
    _affordable(fit, values.shape[2])
    return _refit(fit, posed.problem.error.transform(values), "Refits")


def _affordable(fit: Fit, replicates: Any) -> int:
    """The number of replicates, if there is memory for so many."""
    return whole_number("replicates", replicates, 1, MAX_CELLS // fit.posed.problem.weight.size)


def _refit(fit: Fit, observed: Array, method: str) -> Draws:
    """Fit each data set in `observed`, shaped (index, year, replicate), from the best fit."""
    posed, count = fit.posed, observed.shape[2]
    problem = replace(posed.problem, observed=observed)
    starts = np.repeat(fit.theta[:, None], count, axis=1)
    iterations = min(posed.iterations, MOST_ITERATIONS)
    found = minimise_within_limits(problem, starts, iterations, TOLERANCE)
    good = np.flatnonzero(found.converged)
    warnings = failure_cautions(
        count,
        len(good),
        if_all="Hold a parameter fixed or bound it, and fit again.",
        if_some=" If they are many, the intervals are too narrow: fix or bound a parameter.",
    )
    theta = found.theta[:, good]
    bounded = int(on_bound(theta, problem.box).any(axis=(0, 1)).sum())
    if bounded > NOTABLE_SHARE * count:
        text = (
            f"{bounded:,} of {count:,} replicates have an estimate on a bound, so the search "
            "range, not the data, may set the ends of the intervals. Look at spm.profile."
        )
        warnings.append(Caution("replicates_on_bound", text))

    values = {name: np.full(len(good), getattr(fit, name)) for name in PARAMETERS}
    for row in problem.free:
        name = PARAMETERS[row]
        values[name] = np.exp(theta[row]) * (posed.catch_scale if name in IN_BIOMASS else 1.0)
    paths, seen, _ = problem.trace(theta)
    values |= outcomes_of(posed, paths, problem.take(good).match(theta, seen))
    estimate = fit.to_draws()
    return replace(
        estimate,
        values=values,
        history={"depletion": paths.depletion.T, "F": paths.F.T},
        method=method,
        estimate=estimate,
        failed=count - len(good),
        warnings=(*fit.warnings, *warnings),
    )


def failure_cautions(count: int, converged: int, if_all: str, if_some: str = "") -> list[Caution]:
    """A warning if some replicates failed, or an InputError if all did, each with its advice."""
    if converged == 0:
        raise InputError(f"None of the {count:,} refits converged. {if_all}")
    if converged == count:
        return []
    text = f"{count - converged:,} of {count:,} replicates did not converge and are left out."
    return [Caution("failed_replicates", text + if_some)]
