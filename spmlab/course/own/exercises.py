"""Lesson 17: your own stock."""

from itertools import pairwise

import numpy as np

from spmlab.assessment.assess import Assessment
from spmlab.common.arrays import Array
from spmlab.course.own.unseen_stock import CATCH, INDEX, SLIPPED, YEAR
from spmlab.exercises import Analysis, Function, Judgement, Number, near

LANDED, LOST, DISCARDED = 840, 0.125, 40
RECENT_CATCH = 757
TAC = 1900
# B, r and K of some draws whose biomass is near the limit.
DRAWS = np.random.default_rng(1).uniform([100, 0.2, 800], [400, 0.6, 1200], (60, 3)).round(2).T


def _risk(B: Array, r: Array, K: Array, *catches: float, limit: float = 0.15) -> float:
    for catch in catches:
        B = B + r * B * (1 - B / K) - catch
    return float(np.mean(limit > B / K))


def _has_the_files_data(result: Assessment) -> bool:
    """Whether the catches and the survey are the file's, apart from its two faults."""
    stock, sound = result.posterior.stock, YEAR != SLIPPED
    if stock.year[0] != YEAR[0] or stock.year[-1] < YEAR[-1] or len(stock.indices) != 1:
        return False
    catch, index = stock.catch[: len(YEAR)], stock.index[: len(YEAR)]
    return np.allclose(catch, CATCH) and np.allclose(index[sound], INDEX[sound])


def _slip_is_gone(result: Assessment) -> bool:
    (row,) = np.flatnonzero(YEAR == SLIPPED)
    value = result.posterior.stock.index[row]
    return np.isnan(value) or near(value, INDEX[row])


def _catch_after_data(result: Assessment) -> float:
    """The catch of 2025. Giving it as a last row is as right as giving an interim catch."""
    rows = result.posterior.stock.catch[len(YEAR) :]
    return rows[0] if len(rows) else result.advice.settings["interim_catch"] or 0


EXERCISES = [
    Function(
        "catch_option",
        solution=lambda B, r, K, interim, tac: _risk(B, r, K, interim, tac),
        cases=[(*DRAWS, 120, 60), (*DRAWS, 150, 0), (*DRAWS, 40, 160), (*DRAWS, 90, 130)],
        why="That is one row of a table of catch options, apart from the process error.",
        mistakes={
            "That leaves out the interim year.": lambda B, r, K, _, tac: _risk(B, r, K, tac),
            "That is the risk before the TAC is taken.": (
                lambda B, r, K, interim, _: _risk(B, r, K, interim)
            ),
            "That takes both catches in one year. The stock also grows in the second year.": (
                lambda B, r, K, interim, tac: _risk(B, r, K, interim + tac)
            ),
            "The limit is a fraction of Bmsy, and not of K.": (
                lambda B, r, K, interim, tac: _risk(B, r, K, interim, tac, limit=0.3)
            ),
            "Calculate the second year's production from the second year's biomass.": (
                lambda B, r, K, interim, tac: _risk(
                    B + 2 * r * B * (1 - B / K) - interim - tac, r, K
                )
            ),
        },
    ),
    Analysis(
        "megrim",
        kind=Assessment,
        initial="estimate",
        needs={
            "Use the megrim's catches and its survey in kg/tow, for all the complete years. Change "
            "only what you can show to be wrong.": _has_the_files_data,
            "One survey value is wrong. Plot the data, and use the file's other columns.": (
                _slip_is_gone
            ),
            "The managers need advice for 2026. Say what will be caught before then.": (
                lambda result: result.advice.year == 2026
            ),
            "How much will have been caught by the end of 2025? Read the sender's note again.": (
                lambda result: near(_catch_after_data(result), TAC)
            ),
            "Give r the prior that the resilience of the species implies.": (
                lambda result: near(getattr(result.posterior.priors["r"], "median", 0), 0.4, 0.1)
            ),
            "What do the logbooks say about the initial depletion? Give that as its prior.": (
                lambda result: near(result.posterior["initial"], 0.32, 0.2)
            ),
            "Include the retrospective runs, which the verdict needs.": (
                lambda result: result.checks.retrospective is not None
            ),
            "It was rejected. Read the verdict, and leave the sampler at its defaults.": (
                lambda result: result.accepted
            ),
            "Your advice differs from ours. Use the default rule, and add no other priors.": (
                lambda result: near(result.advice, 893, 0.15)
            ),
        },
        why="The data and the priors are sound. Test the assumptions before you write the advice.",
    ),
    # The rest are set only by earlier editions of the lesson, which students still hold.
    Number(
        "removals",
        answer=LANDED / (1 - LOST) + DISCARDED,
        why="The model needs the live weight of every fish that fishing killed.",
        tolerance=0.002,  # converting the discards too is only 0.6% out
        mistakes={
            "The 12.5% is a share of the live weight, not of the gutted weight.": (
                LANDED * (1 + LOST) + DISCARDED
            ),
            "The discarded fish died too.": LANDED / (1 - LOST),
            "The landings were weighed after gutting.": LANDED + DISCARDED,
            "The discards were whole fish, so they need no conversion.": (
                (LANDED + DISCARDED) / (1 - LOST)
            ),
            "Should the live weight be less than the gutted weight?": (
                LANDED * (1 - LOST) + DISCARDED
            ),
        },
    ),
    Function(
        "jump",
        solution=lambda values: max(max(a / b, b / a) for a, b in pairwise(values)),
        cases=[
            ([5.9, 64.0, 6.1],),
            ([8.0, 9.0, 0.9],),
            ([1.0, 2.0, 4.0, 8.0],),
            ([3.0, 3.0],),
            ([2.0, 1.5, 6.0, 15.0],),
        ],
        why="A jump near 10, 100 or 1000 usually means a slipped decimal mark or a change of unit.",
        mistakes={
            "That finds rises only. A fall from 9 to 0.9 is a jump of 10 too.": (
                lambda values: max(b / a for a, b in pairwise(values))
            ),
            "That finds falls only. A rise from 5.9 to 64 is a jump too.": (
                lambda values: max(a / b for a, b in pairwise(values))
            ),
            "Compare each value with its neighbour, not the greatest with the least.": (
                lambda values: max(values) / min(values)
            ),
            "That is a difference, which depends on the unit. Divide instead.": (
                lambda values: max(abs(b - a) for a, b in pairwise(values))
            ),
        },
    ),
    Number(
        "unreported",
        answer=640 / 0.8,
        why="MSY and K scale with the catch. B/Bmsy, F/Fmsy and r do not change.",
        mistakes={
            "The status is unchanged, but is MSY? Watch the green line in the explorer.": 640,
            "The stock has borne more catch than the file shows. Is it less productive?": 640 * 0.8,
            "The missing fifth is a fifth of the true catch, not of the reported one.": 640 * 1.2,
        },
    ),
    Number(
        "quota",
        answer=0.75 * RECENT_CATCH,
        why="That is a quarter less than the recent catch, and far below the estimated MSY.",
        mistakes={
            "That passes only if the stock began unfished. Check the first biomass.": RECENT_CATCH,
            "That is safe enough, but so is a larger catch in the table.": 0.5 * RECENT_CATCH,
            "That is about MSY, which only a stock at Bmsy can give. Read its risk.": (
                1.25 * RECENT_CATCH
            ),
            "That is the mean catch at a constant F. Use the rows named catch.": 807,
        },
    ),
    Judgement(
        "conclusion",
        answer="b",
        why="It gives the finding, the assumption that it rests on, and what would overturn it.",
        mistakes={
            "a": "That interval takes one first biomass as known. Is it the whole doubt?",
            "c": "That model starts the stock at K. What is known of the years before 2000?",
            "d": "The flags call for care, but did the plausible runs disagree about the status?",
        },
    ),
]
