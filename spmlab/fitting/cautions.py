"""What may be wrong with a fit, in plain words, with what to try."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spmlab.common.arrays import Array, Mask
from spmlab.common.display import Caution, format_number
from spmlab.data.stock import Stock
from spmlab.data.suspects import FEWEST_FOR_OWN_SCATTER, last_catch_cautions, outlier_cautions
from spmlab.fitting.machinery.derivatives import PARAMETERS, K, R
from spmlab.fitting.machinery.problem import DERIVED, critical_rise, log_quantity, measure
from spmlab.fitting.result import Fit, best_match, sigma_of, weighted_residuals
from spmlab.model import quantities

RIDGE_FACTOR = 10  # a 95% interval wider than this ratio leaves a parameter undetermined
RIVAL_NLL, RIVAL_RATIO = 2.0, 1.2  # a second optimum: its gap in nll, and a parameter's ratio
FEW_PER_PARAMETER = 3  # index values
SIGMA_EXCEEDED = 2  # residuals this many times a stated error show that it is too small
OVERWEIGHTED = 3  # the ratio by which two indices' weighted residuals may differ
NEARLY_GONE = 0.01  # of K
# The warnings that say that the data have not settled a fit's estimates.
UNDETERMINED = ("flat_line", "bound", "ridge", "rival", "oscillation", "collapse", "not_converged")


class Evidence(NamedTuple):
    """What the search found besides the best fit."""

    flat_nll: float  # of a biomass that never changes
    hessian: Array  # (free, free), at the best fit
    optima: Array  # (4, optimum): theta at each local optimum, the best first
    nll: Array  # (optimum,)
    converged: Mask  # (optimum,)
    start: Sequence[Caution] = ()  # the warning, if the data reject the initial depletion


def cautions(fit: Fit, evidence: Evidence) -> tuple[Caution, ...]:
    """A fit's warnings: first about its estimates, then about its data and the search."""
    flat, bounds = list(_flat_line(fit, evidence)), list(_bounds(fit))
    found = [*flat, *evidence.start, *bounds]
    # A flat likelihood has ridges and other optima everywhere, so those warnings would add nothing.
    if not flat:
        found += _rival(fit, evidence)
    if not flat and not bounds:
        found += _ridge(fit, evidence)
    found += _dynamics(fit)
    residuals, sigma = _weighted_residuals(fit)
    found += outlier_cautions(fit.stock, fit.predicted, residuals, fit.posed.parameters)
    found += last_catch_cautions(fit.stock)
    found += _weighting(fit, residuals, sigma)
    return (*found, *_ignored_weights(fit), *unused_survey(fit.stock), *_support(fit, evidence))


def on_bound(theta: Array, box: Array) -> Mask:
    """Whether each estimated parameter is on its (lower, upper) bound: shaped like `box`."""
    return (np.abs(theta - box) < 1e-4) & (box[0] < box[1])


def _flat_line(fit: Fit, evidence: Evidence) -> Iterator[Caution]:
    flat_nll = evidence.flat_nll
    if evidence.start:
        remedy = "The assumed initial depletion may be the cause."
    else:
        remedy = "Find a longer series, or bring in outside knowledge as fixed values or priors."
    extra, gain = len(fit.posed.problem.free), flat_nll - fit.nll
    if extra and gain < critical_rise(0.05, extra):
        yield Caution(
            "flat_line",
            f"The model fits the index no better than a flat line does (negative log-likelihood "
            f"{fit.nll:.2f} against {flat_nll:.2f}), so these data say little about MSY or K. "
            f"{remedy}",
        )


def _bounds(fit: Fit) -> Iterator[Caution]:
    problem, bounded = fit.posed.problem, set(fit.posed.options.bounds or ())
    # For each quantity, whether it is on its (lower, upper) bound.
    sides = dict(zip(PARAMETERS, on_bound(fit.theta, problem.box[..., 0]).T, strict=True))
    for name in bounded.intersection(DERIVED):
        value = measure(name, fit.theta, np.array(fit.depletion))
        sides[name] = on_bound(value, problem.limits[name][:, 0])
    if "q" in bounded:
        sides["q"] = on_bound(best_match(fit).log_q, problem.log_q_range).any(axis=(1, 2))
    if "sigma" in bounded:
        log_sigma = np.log(best_match(fit).sigma)
        sides["sigma"] = on_bound(log_sigma, np.log(problem.sigma_range)).any(axis=(1, 2))
    for name, (low, high) in sorted(sides.items()):
        if low or high:
            at = "" if name in ("q", "sigma") else f", {format_number(getattr(fit, name))}"
            yield Caution(
                "bound",
                f"{quantities.label(name)} is on its {'lower' if low else 'upper'} bound{at}, so "
                "the bound set it and the data did not. Hold it at a value known from elsewhere, "
                f"or see what a wider range does with bounds={{{name!r}: (low, high)}}.",
            )


def _ridge(fit: Fit, evidence: Evidence) -> Iterator[Caution]:
    # The standard errors of the logarithms, by an inverse that allows a singular Hessian.
    eigenvalues, eigenvectors = np.linalg.eigh(evidence.hessian)
    se = np.sqrt(eigenvectors**2 @ (1 / np.maximum(eigenvalues, 1e-12)))
    too_wide = 2 * 1.96 * se > np.log(RIDGE_FACTOR)
    loose = [PARAMETERS[row] for row in np.compress(too_wide, fit.posed.problem.free)]
    if loose:
        yield Caution(
            "ridge",
            f"The likelihood has a flat ridge: {' and '.join(map(quantities.label, loose))} "
            f"could vary more than {RIDGE_FACTOR}-fold with little loss of fit. Look at "
            f"spm.profile(fit, {loose[0]!r}), and supply a value known from elsewhere.",
        )


def _rival(fit: Fit, evidence: Evidence) -> Iterator[Caution]:
    optima, nll = evidence.optima, evidence.nll
    apart = np.abs(optima - optima[:, :1]).max(axis=0) > np.log(RIVAL_RATIO)
    rivals = np.flatnonzero(apart & evidence.converged & (nll < nll[0] + RIVAL_NLL))
    if rivals.size:
        rival = rivals[0]
        theta, scale = optima[:, rival], fit.posed.catch_scale
        r, capacity = np.exp(theta[R]), np.exp(theta[K]) * scale
        msy = np.exp(log_quantity("msy", theta)) * scale
        yield Caution(
            "rival",
            f"A different answer fits almost as well: r = {r:.3g}, K = {format_number(capacity, 3)}"
            f", MSY = {format_number(float(msy), 3)}, only {nll[rival] - nll[0]:.2f} higher in "
            "negative log-likelihood. Report both, or rule one out with bounds.",
        )


def _dynamics(fit: Fit) -> Iterator[Caution]:
    x = fit.biomass[:-1] / fit.K
    # Where the curve's slope is below -1, more biomass this year means less next year.
    nudged = fit.curve(fit.biomass[:-1] * (1 + 1e-6)) - fit.curve(fit.biomass[:-1])
    if fit.dynamics == "annual" and (nudged < -1.01e-6 * fit.K * x).any():
        yield Caution(
            "oscillation",
            f"With r = {fit.r:.3g} the annual steps overshoot and oscillate, and the fit may be "
            "using the oscillation to fit observation error. Try dynamics='continuous', or "
            "bound r.",
        )
    if fit.depletion < NEARLY_GONE and fit.depletion < fit.biomass[-2] / fit.K / 10:
        yield Caution(
            "collapse",
            f"The fitted stock can only just yield the catch of {fit.stock.year[-1]}, which leaves "
            f"{100 * fit.depletion:.2g}% of K. Check the last catches and index values, or set "
            "bounds={'depletion': (0.05, None)}.",
        )


def _weighted_residuals(fit: Fit) -> tuple[dict[str, Array], dict[str, float]]:
    """By index: each residual times the square root of its weight, and their expected SD.

    Under normal error both are shares of the index's mean, so that indices can be compared.
    """
    posed, residuals, sigma = fit.posed, {}, {}
    sd = posed.problem.typical_sd(sigma_of(fit))
    for row, (name, values) in enumerate(weighted_residuals(fit).items()):
        residuals[name], sigma[name] = values / posed.residual_unit[row], sd[row, 0]
    return residuals, sigma


def _weighting(
    fit: Fit, residuals: Mapping[str, Array], sigma: Mapping[str, float]
) -> Iterator[Caution]:
    """Stated errors that the residuals contradict, where they affect the result."""
    problem, stock = fit.posed.problem, fit.stock
    times = {}  # each index's scatter, as a multiple of its sigma
    for name, count in zip(residuals, problem.count[:, 0], strict=True):
        # A short index's own q absorbs much of its error, so its scatter is no guide.
        if count >= FEWEST_FOR_OWN_SCATTER or not problem.pooled:
            times[name] = np.sqrt(np.nanmean(residuals[name] ** 2)) / sigma[name]
    if not times:
        return
    worst = max(times, key=lambda name: times[name])
    # An estimated sigma absorbs any common factor, so then only the ratios of the errors matter.
    if not problem.pooled and times[worst] > SIGMA_EXCEEDED:
        stated = "its standard errors" if fit.posed.options.sigma == "known" else "its set sigma"
        yield Caution(
            "small_se",
            f"The residuals of {worst!r} are {times[worst]:.1f} times {stated}, so the intervals "
            "are too narrow. State a larger error, or let sigma be estimated.",
        )
    elif problem.pooled and stock.se and times[worst] > OVERWEIGHTED * min(times.values()):
        best = min(times, key=lambda name: times[name])
        yield Caution(
            "small_se",
            f"The standard errors give {worst!r} far more weight than its residuals justify, "
            f"compared with {best!r}. Use sigma='each', or leave the standard errors out.",
        )


def _ignored_weights(fit: Fit) -> Iterator[Caution]:
    given, names = fit.posed.options.weights, fit.posed.names
    own_sigmas = fit.posed.sigmas == len(names) > 1 and fit.posed.problem.stated is None
    if isinstance(given, Mapping) and own_sigmas:
        levels = [np.unique(given.get(name, 1.0)) for name in names]
        if all(len(level) == 1 for level in levels) and np.ptp(levels) > 0:
            yield Caution(
                "weights_ignored",
                "The weights have no effect, because each index has its own estimated sigma, "
                "which cancels its weight. Use sigma='shared' to make them count.",
            )


def unused_survey(stock: Stock) -> Iterator[Caution]:
    """The warning of any fit that has no use for a survey after the last catch."""
    if stock.next_index:
        yield Caution(
            "next_survey_unused",
            f"This fit leaves out the survey of {stock.year[-1] + 1}, the year after the last "
            "catch. The state-space model of spm.assess uses it.",
        )


def _support(fit: Fit, evidence: Evidence) -> Iterator[Caution]:
    if fit.observations < FEW_PER_PARAMETER * fit.parameters:
        yield Caution(
            "few_data",
            f"There are only {fit.observations} index values for {fit.parameters} parameters. "
            "Estimate fewer, or treat the result as a rough guide.",
        )
    if not evidence.converged[0]:
        yield Caution(
            "not_converged",
            "The optimiser had not converged when it stopped, so a slightly better fit may exist. "
            "Hold a parameter fixed or bound it, or raise iterations.",
        )
