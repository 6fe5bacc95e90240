"""Lesson 10: Bayesian state-space models."""

import math
from typing import Any

import numpy as np

from spmlab.assessment.assess import Assessment
from spmlab.bayes.priors import lognormal_between, resilience
from spmlab.common.arrays import Array
from spmlab.course.bayes.unseen_stock import TUSK
from spmlab.exercises import Analysis, Function, Judgement, Number, near

PRIOR, LIKELIHOOD = np.array([0.5, 0.3, 0.2]), np.array([0.01, 0.06, 0.04])
EXPERT = lognormal_between(15_000, 120_000)
SPREAD = EXPERT.kernel.precision**-0.5


def _nll(
    B: Array,
    catch: Array,
    index: Array,
    r: float,
    K: float,
    q: float,
    process_sd: float,
    observation_sd: float,
) -> float:
    expected = B + r * B * (1 - B / K) - catch
    process, observation = np.log(B[1:] / expected[:-1]), np.log(index / (q * B))
    return _normal_nll(process, process_sd) + _normal_nll(observation, observation_sd)


def _normal_nll(errors: Array, sd: float) -> float:
    return float(np.sum(np.log(sd * np.sqrt(2 * np.pi)) + errors**2 / (2 * sd**2)))


def _observation_only(B: Array, _catch: Array, index: Array, *parameters: float) -> float:
    _r, _K, q, _process_sd, observation_sd = parameters
    return _normal_nll(np.log(index / (q * B)), observation_sd)


def _same_year(B: Array, catch: Array, index: Array, *parameters: float) -> float:
    r, K, _q, process_sd, _observation_sd = parameters
    process = np.log(B / (B + r * B * (1 - B / K) - catch))
    return _normal_nll(process, process_sd) + _observation_only(B, catch, index, *parameters)


def _swapped(case: tuple[Any, ...]) -> list[Any]:
    return [*case[:-2], case[-1], case[-2]]


_PATHS = [
    (*np.array([[900.0, 600, 650], [150, 80, 40], [2.2, 1.0, 1.7]]), 0.4, 1000.0, 0.002, 0.1, 0.2),
    (*np.array([[40.0, 55, 30, 33], [2, 15, 4, 9], [17, 35, 12, 20]]), 0.6, 90.0, 0.5, 0.15, 0.08),
]


def has_prior(result: Assessment, names: list[str], low: float, high: float) -> bool:
    """Whether the first of these priors that was used has about this 90% range, in any family."""
    used = result.posterior.estimated
    ranges = [used[name].quantile([0.05, 0.95]) for name in names if name in used]
    return bool(ranges) and np.allclose(ranges[0], [low, high], rtol=0.25)


def _share_in_the_red(b: Array, f: Array) -> float:
    return float(np.mean((b < 1) & (f > 1)))


_STATUS = [
    (np.array([0.5, 0.8, 0.9, 1.2, 1.5]), np.array([1.8, 1.3, 0.7, 1.1, 0.4])),
    (np.array([0.4, 0.6, 0.7, 0.95]), np.array([2.0, 1.5, 1.2, 0.9])),
    (np.array([0.3, 0.95, 1.05, 0.6]), np.array([0.8, 1.05, 1.4, 0.95])),
]

EXERCISES = [
    Function(
        "state_space",
        solution=_nll,
        cases=_PATHS,
        why="A path that follows the index closely is penalised by the first term, and one that "
        "follows the production curve closely by the second. The two SDs set the balance.",
        mistakes={
            "That has only the observation errors. Add the process errors' nll.": _observation_only,
            "That has only the process errors. Add the observation errors' nll.": (
                lambda *case: _nll(*case) - _observation_only(*case)
            ),
            "The two SDs have changed places.": lambda *case: _nll(*_swapped(case)),
            "That compares each prediction with the same year's biomass. It predicts the next.": (
                _same_year
            ),
            "The expected biomass leaves out the catch.": (
                lambda B, catch, *rest: _nll(B, 0 * catch, *rest)
            ),
            "That subtracts the next year's catch. Use the catch of the year that is ending.": (
                lambda B, catch, *rest: _nll(B, np.roll(catch, -1), *rest)
            ),
        },
    ),
    Analysis(
        "tusk",
        kind=Assessment,
        stock=TUSK,
        initial="estimate",
        needs={
            "Your prior for r does not describe the resilience of this species.": (
                lambda a: has_prior(a, ["r"], *resilience("low").quantile([0.05, 0.95]))
            ),
            "Your prior for the initial depletion does not describe the earlier study. The "
            "default is for a stock that had been little fished.": (
                lambda a: has_prior(a, [f"depletion_{TUSK.year[0]}", "initial"], 0.2, 0.5)
            ),
            "Leave out the prior on recent status. The manager's opinion comes from the survey, "
            "which is already in the likelihood, so you have counted it twice.": lambda a: all(
                name.endswith(str(TUSK.year[0]))
                for name in a.posterior.estimated
                if name.startswith(("depletion", "b_over_bmsy"))
            ),
            "The chains have not converged. Leave the sampler's options at their defaults.": (
                lambda a: a.posterior.convergence.converged
            ),
            "Advice needs the retrospective runs. Leave out the option peels.": (
                lambda a: a.checks.retrospective is not None
            ),
            "Your advice differs from ours. Leave the other priors and options as they are.": (
                lambda a: near(a.advice, 943, 0.25)
            ),
        },
        why="The priors say what was known apart from these data. Now read the result.",
    ),
    # The rest are set only by earlier editions of the lesson, which students still hold.
    Number(
        "rule",
        answer=float(PRIOR[0] * LIKELIHOOD[0] / (PRIOR @ LIKELIHOOD)),
        why="The likelihoods alone would give 0.09. The prior raises that, but only to 0.16.",
        tolerance=0.02,  # enough for two decimal places
        mistakes={
            "That is prior times likelihood. The three products must be scaled to add up to 1.": (
                float(PRIOR[0] * LIKELIHOOD[0])
            ),
            "That weighs the likelihoods alone. Where is the prior?": (
                float(LIKELIHOOD[0] / LIKELIHOOD.sum())
            ),
            "That is the prior. The survey should change it.": float(PRIOR[0]),
            "That is a percentage. Give a probability from 0 to 1.": (
                float(100 * PRIOR[0] * LIKELIHOOD[0] / (PRIOR @ LIKELIHOOD))
            ),
        },
    ),
    Function(
        "risk",
        solution=_share_in_the_red,
        cases=_STATUS,
        why="Any question about the stock becomes a count of the draws in which the answer is yes.",
        mistakes={
            "That treats the two as independent. Test both in each draw, then take the mean.": (
                lambda b, f: np.mean(b < 1) * np.mean(f > 1)
            ),
            "That counts draws in which either holds. The question asks for both.": (
                lambda b, f: np.mean((b < 1) | (f > 1))
            ),
            "That is a count. Give it as a share of all the draws.": (
                lambda b, f: np.sum((b < 1) & (f > 1))
            ),
            "That looks at the biomass alone. Bring in the fishing mortality too.": (
                lambda b, _f: np.mean(b < 1)
            ),
        },
    ),
    Number(
        "spread",
        answer=SPREAD,
        why="spm.priors.lognormal_between(15000, 120000) does that sum for you.",
        mistakes={
            "The range reaches that far on both sides of the median.": 2 * SPREAD,
            "That suits a range of 95%. The expert gave 90%.": math.log(8) / (2 * 1.96),
            "Use natural logarithms, not those to base 10.": SPREAD / math.log(10),
            "That is in tonnes. Take logarithms first.": 105_000 / (2 * 1.645),
        },
    ),
    Judgement(
        "report",
        answer="c",
        why="A posterior can be computed perfectly and still hold nothing but what you put in.",
        mistakes={
            "a": "R-hat says that the sum was done right. Does it say where the answer came from?",
            "b": "A longer run gives the same posterior more exactly. It brings no new data.",
            "d": "Were they two independent findings? Think what the posterior was made from.",
        },
    ),
]
