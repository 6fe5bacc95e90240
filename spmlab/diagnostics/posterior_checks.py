"""The checks that need a posterior: of its chains, its process errors, its priors and its width."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc, ndtr

from spmlab.bayes.cautions import LEAST_LEARNT, conflict_score
from spmlab.bayes.posterior import Posterior
from spmlab.common.display import counted, format_number
from spmlab.diagnostics.checks import STATUS, Check, combined, spoken
from spmlab.diagnostics.one_step import DRAWS, observed_indices, thinned
from spmlab.model import quantities

RHAT_APART = 1.1  # above this, chains differ in their answers and are not merely short
# SPiCT's guidelines give these two.
PEAK_RANGE = (0.1, 0.9)
WIDEST_SPAN = 10


def convergence(post: Posterior) -> Check:
    """Whether the chains have no warning. The value is the least effective sample size."""
    chains = post.convergence
    meaning = " ".join(chains.warnings) or f"The chains have converged: {chains.summary}"
    least = min(chains.ess.values())
    return Check("convergence", "Convergence, least ESS", least, chains.converged, meaning)


def starting_values(post: Posterior) -> Check:
    """Whether chains that started far apart arrived at one answer."""
    chains = post.convergence
    worst = max(chains.rhat, key=lambda name: chains.rhat[name])
    passed = chains.rhat[worst] <= RHAT_APART and not chains.warns("stuck_chains")
    meaning = f"The {len(chains.acceptance)} chains started from dispersed values, and "
    if passed:
        meaning += "they agree, so the starting values do not matter."
    elif chains.rhat[worst] <= RHAT_APART:
        meaning += "some of them hardly moved, so the result depends on where those started."
    else:
        meaning += (
            f"they disagree about {worst}, so the result depends on where they started. Run them "
            "longer, and look for a second mode in spm.plot.traces."
        )
    if chains.restarts:
        meaning += (
            f" In warm-up there {'was' if chains.restarts == 1 else 'were'} "
            f"{counted(chains.restarts, 'restart')} of a chain that had fallen far behind the "
            "others, and R-hat cannot show where such a chain would have ended."
        )
    label = "Starting values, largest R-hat"
    return Check("starting_values", label, chains.rhat[worst], passed, meaning)


def process_residuals(post: Posterior) -> Check:
    """Test the process errors for bias, trend and autocorrelation.

    Each statistic T is found for every draw, and has mean 0 and variance 1 under the model. Its
    posterior mean is shrunk towards 0 where the data say little. By the law of total variance,
    that mean has the variance 1 - v, where v is the posterior variance of T, so::

        z = mean(T) / sqrt(1 - v)
    """
    u = post.by_year("process_error") / post["process_sd"].reshape(-1, 1)
    years, time = u.shape[1], post.year - post.year.mean()
    # Each statistic, with what a low value and a high value of it show.
    patterns = [
        (u.sum(axis=1) / math.sqrt(years), "are mostly negative", "are mostly positive"),
        (u @ time / np.linalg.norm(time), "fall over the years", "rise over the years"),
        (
            (u[:, 1:] * u[:, :-1]).sum(axis=1) / math.sqrt(years - 1),
            "alternate in sign",
            "keep one sign for years at a time",
        ),
    ]
    label, checks = "Process residuals p", []
    for T, low, high in patterns:
        z = T.mean() / math.sqrt(max(1 - T.var(), LEAST_LEARNT))
        fault = (
            f"The process errors {high if z > 0 else low}, which the model does not expect. Look "
            "at spm.plot.process_errors for a change in productivity, catchability or the "
            "reporting of catches, since projections assume none."
        )
        checks.append(Check("process_residuals", label, 2 * float(ndtr(-abs(z))), False, fault))
    sound = "The process errors show no clear bias, trend or autocorrelation."
    return combined(checks, label, sound)


def predictive_fit(post: Posterior) -> Check:
    """The chance that an index simulated from a draw fits that draw as badly as the real one.

    Misfit is measured by the sum of the squared standardised residuals, and by the largest of
    them. Given a draw, both chances have closed forms, so nothing need be simulated.
    """
    label, checks, inside = "Posterior predictive p", [], []
    for key, index in observed_indices(thinned(post, DRAWS)).items():
        seen = np.isfinite(index.error[0])
        z, count = index.error[:, seen] / np.sqrt(index.variance[:, seen]), seen.sum()
        inside += list(np.abs(ndtr(z).mean(axis=0) - 0.5) < 0.475)
        p_squares = chdtrc(count, (z**2).sum(axis=1)).mean()
        p_largest = (1 - (1 - 2 * ndtr(-np.abs(z).max(axis=1))) ** count).mean()
        if p_squares < p_largest:
            fault = (
                f"The {spoken(key)} is more scattered than the model predicts. Allow it a larger "
                "observation_sd."
            )
        else:
            year = post.year[0] + np.flatnonzero(seen)[np.abs(z).mean(axis=0).argmax()]
            fault = (
                f"The {spoken(key)} in {year} is further from the model than chance explains. "
                "Check that value, and assess the stock without it too."
            )
        checks.append(
            Check("predictive_fit", label, float(min(p_squares, p_largest)), False, fault)
        )
    sound = (
        "Indices simulated from the posterior resemble the real ones, and their 95% intervals "
        f"hold {sum(inside)} of the {len(inside)} observations."
    )
    return combined(checks, label, sound)


def prior_conflict(post: Posterior) -> Check:
    """Whether the data lie far out in any proper prior, by `conflict_score`."""
    label, checks = "Prior-data conflict p", []
    source = "The data" if post.stock.indices else "The catches and the other priors"
    for name, prior in post.estimated.items():
        if prior.proper:
            z = conflict_score(prior, post[name].ravel()[:: 1 + len(post) // 5000])
            fault = (
                f"{source} call for a {'higher' if z > 0 else 'lower'} {quantities.label(name)} "
                f"than its prior, {prior!r}, expects. Check the source of that prior, and compare "
                "the result under a wider one."
            )
            checks.append(Check("prior_conflict", label, 2 * float(ndtr(-abs(z))), False, fault))
    if not checks:
        return Check("prior_conflict", label, math.nan, None, "No parameter has a proper prior.")
    return combined(checks, label, "The data do not clearly contradict any prior.")


def learning(post: Posterior) -> Check:
    """How far the data moved r and K. It fails if the posterior has the warning "no_learning"."""
    ratios, sentences = [], []
    for name in ("r", "K"):
        if name in post.estimated:
            before = post.estimated[name].quantile(np.linspace(0.0005, 0.9995, 1000))
            ratios.append(float(np.log(post[name]).var() / np.log(before).var()))
            sentences.append(
                f"The posterior of {name} has {post.median(name) / np.median(before):.2f} times "
                f"the median of its prior, and {ratios[-1]:.2f} times its log-scale variance."
            )
    passed = not post.warns("no_learning")
    sentences.append(
        "A variance ratio near 1 means that the prior, not the data, sets that parameter."
        if passed
        else "The index adds almost nothing to the priors and the catches, so try other priors."
    )
    label = "Posterior-to-prior variance ratio"
    return Check("learning", label, min(ratios, default=math.nan), passed, " ".join(sentences))


def curve_shape(post: Posterior) -> Check:
    """Whether the production curve peaks at a credible share of K."""
    peak = float(np.median(post["bmsy"] / post["K"]))
    passed = PEAK_RANGE[0] <= peak <= PEAK_RANGE[1]
    meaning = (
        f"Production {'peaks' if 'n' in post.estimated else 'is assumed to peak'} at {peak:.2f} K, "
        f"{'within' if passed else 'outside'} the credible range of {PEAK_RANGE[0]} K to "
        f"{PEAK_RANGE[1]} K."
    )
    if not passed:
        meaning += " Use the Schaefer or the Fox shape, or a firmer prior for n."
    return Check("curve_shape", "Bmsy/K", peak, passed, meaning)


def interval_spans(post: Posterior) -> Iterator[Check]:
    """Whether the latest B/Bmsy and F/Fmsy are each known to within a factor of ten."""
    for name, status in STATUS.items():
        label, (low, high) = f"Span of the 95% interval, {status}", post.interval(name, 0.95)
        if high == 0:
            yield Check("interval_span", label, math.nan, None, "The last year has no catch.")
            continue
        passed = high < WIDEST_SPAN * low
        meaning = (
            f"The 95% interval of the latest {status} is {format_number(low, 3)} to "
            f"{format_number(high, 3)}, which spans {'less' if passed else 'more'} than a factor "
            f"of {WIDEST_SPAN}."
        )
        if not passed:
            meaning += " That is too uncertain for advice, which needs more data or better priors."
        yield Check("interval_span", label, high / low, passed, meaning)
