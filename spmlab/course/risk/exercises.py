"""Lesson 11: risk and harvest rules."""

from functools import partial

import numpy as np

from spmlab.bayes import Posterior
from spmlab.common.arrays import Array
from spmlab.data import load
from spmlab.exercises import Analysis, Function, Judgement, Number, near
from spmlab.risk import HockeyStick, Projection, project

RULE = HockeyStick(F=0.2, limit=0.1, trigger=0.4)
RUNS = np.array([[50, 30, 15, 25], [50, 40, 35, 30], [50, 18, 12, 8], [50, 45, 40, 42.0]])
ONE_DIP_EACH = np.array([[12, 30, 45], [50, 16, 35], [50, 30, 19], [50, 45, 40], [35, 25, 21.0]])
ICES = HockeyStick(F=1, limit=0.3, trigger=0.5, proportional=True)  # F/Fmsy from B/Bmsy
# Of 21 draws, the 35th percentile is the eighth by any of the usual definitions.
DRAWS = np.random.default_rng(1).lognormal(0, 0.5, (3, 21))
BMSY, FMSY, STATUS = 500 * DRAWS[0], 0.2 * DRAWS[1], DRAWS[2] / np.median(DRAWS[2])
GOAL = 0.6  # the probability of rebuilding


def _tac(B: Array, Bmsy: Array, Fmsy: Array, rule: HockeyStick = ICES, at: float = 35) -> float:
    return float(np.percentile(rule(np.median(B / Bmsy)) * Fmsy * B, at))


def _tac_of(plan: Projection) -> float:
    return float(np.median(plan.catch[:, 0]))


def _is_largest(plan: Projection) -> bool:
    return project(plan.draws, catch=_tac_of(plan) + 1, years=10, seed=1).above_bmsy() < GOAL


EXERCISES = [
    Function(
        "ever_below",
        solution=lambda biomass, limit: np.mean(biomass.min(axis=1) < limit),
        cases=[(RUNS, 20), (RUNS, 10), (RUNS, 32), (RUNS[:3], 20), (ONE_DIP_EACH, 20)],
        why="A run counts once, however long it stays down and even if it recovers.",
        mistakes={
            "That is the chance of ending below. A run can dip and recover.": (
                lambda biomass, limit: np.mean(biomass[:, -1] < limit)
            ),
            "That is the share of all years spent below. Count each run once.": (
                lambda biomass, limit: np.mean(biomass < limit)
            ),
            "That takes the lowest run in each year. You need the lowest year in each run.": (
                lambda biomass, limit: np.mean(biomass.min(axis=0) < limit)
            ),
            "That is a count of runs. Turn it into a probability.": (
                lambda biomass, limit: np.sum(biomass.min(axis=1) < limit)
            ),
        },
    ),
    Function(
        "ices_tac",
        solution=_tac,
        cases=[(b * STATUS * BMSY, BMSY, FMSY) for b in (1.2, 0.52, 0.44, 0.31, 0.29)],
        why="The median status sets the fishing mortality, and the percentile adds the precaution.",
        mistakes={
            "That applies the first step to each draw. Find one m, from the median of B/Bmsy.": (
                lambda B, Bmsy, Fmsy: np.percentile(ICES(B / Bmsy) * Fmsy * B, 35)
            ),
            "That is the median catch, which has no buffer.": partial(_tac, at=50),
            "np.percentile takes a percentage, not a fraction.": partial(_tac, at=0.35),
            "Your rule never closes the fishery.": (partial(_tac, rule=HockeyStick(1, 0, 0.5))),
            "Your m falls to zero along a ramp. It should be proportional to b, and then drop.": (
                partial(_tac, rule=HockeyStick(1, 0.3, 0.5))
            ),
            "Your m exceeds 1 above the trigger.": (
                lambda B, Bmsy, Fmsy: _tac(B, Bmsy, Fmsy) * max(2 * np.median(B / Bmsy), 1)
            ),
        },
    ),
    Analysis(
        "rebuilding",
        kind=Projection,
        stock=load("albacore"),
        initial=None,
        runs=1000,
        needs={
            "Project the result of spm.assess. A fit or a bootstrap has no process error.": (
                lambda plan: isinstance(plan.draws, Posterior)
            ),
            "Project for 10 years.": lambda plan: plan.catch.shape[1] == 10,
            "Leave out process_error, so that each draw uses its own.": (
                lambda plan: "own SD" in plan.assumptions
            ),
            "Under that TAC, too few runs end at or above Bmsy.": (
                lambda plan: plan.above_bmsy() >= GOAL or near(plan.above_bmsy(), GOAL, 0)
            ),
            "Use one constant TAC, in whole kt per year.": (
                lambda plan: np.allclose(np.median(plan.catch, axis=0), round(_tac_of(plan)))
            ),
            "That TAC meets the goal, but so does a larger one.": _is_largest,
        },
        why="This is the largest TAC that meets the managers' goal.",
    ),
    # The rest are set only by earlier editions of the lesson, which students still hold.
    Number(
        "runs",
        answer=0.1 * 0.9 / 0.005**2,
        why="Halving the error takes four times the runs. No number of runs mends a wrong model.",
        mistakes={
            "The error is a square root. Square it before you divide.": 0.1 * 0.9 / 0.005,
            "You have left out the factor 1 - p.": 0.1 / 0.005**2,
            "That gives an error of one point. Half a point is 0.005.": 0.1 * 0.9 / 0.01**2,
            "Write half a percentage point as a probability, like p.": 0.1 * 0.9 / 0.5**2,
        },
    ),
    Function(
        "rule",
        solution=lambda biomass, K: RULE(biomass / K) * biomass,
        cases=[(600, 1000), (250, 1000), (50, 1000), (900, 3000), (1200, 8000), (900, 2000)],
        why="On the ramp the catch falls twice over: a smaller share of a smaller stock.",
        mistakes={
            "That is the fishing mortality. The catch is F times the biomass.": (
                lambda biomass, K: RULE(biomass / K)
            ),
            "That is a constant F. It should fall below the trigger.": (
                lambda biomass, _K: 0.2 * biomass
            ),
            "Your ramp runs on past both ends. Keep F between 0 and 0.2.": (
                lambda biomass, K: 0.2 * (biomass / K - 0.1) / 0.3 * biomass
            ),
            "Your ramp reaches zero at no biomass. It should do so at the limit.": (
                lambda biomass, K: 0.2 * min(biomass / K / 0.4, 1) * biomass * (biomass > K / 10)
            ),
        },
    ),
    Judgement(
        "advice",
        answer="d",
        why="A risk needs its event, its period and its assumptions, or it cannot be judged.",
        mistakes={
            "a": "Twenty years is not for ever. What did a longer projection show?",
            "b": "Of what, and by when? And is any future ever free of risk?",
            "c": "More runs shrink the Monte Carlo error. Do they add what the model left out?",
        },
    ),
]
