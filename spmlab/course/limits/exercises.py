"""Lesson 13: the limits of MSY."""

import numpy as np

from spmlab.data import load
from spmlab.exercises import Analysis, Function, Judgement, Number, near
from spmlab.model import Production
from spmlab.risk import Projection

FAST, SLOW = Production.from_schaefer(0.8, 1000), Production.from_schaefer(0.2, 600)
SAFE_F = SLOW.r * (1 - 0.3)


def _total(F: float) -> float:
    return float(FAST.equilibrium_yield(F) + SLOW.equilibrium_yield(F))


EXERCISES = [
    Function(
        "best_F",
        solution=lambda r, K, B_open: max(r / 2 * (1 - B_open / K), 0),
        cases=[(0.4, 100_000, 25_000), (0.8, 1000, 600), (0.9, 500, 0), (0.4, 1000, 1500)],
        tolerance=0.03,  # the best of 100 rates from 0 to r can be 2.5% out
        why="It is below Fmsy, which is r/2, unless fishing costs nothing.",
        mistakes={
            "That is Fmsy, which ignores the cost.": lambda r, _K, _B_open: r / 2,
            "That is the F of open access, where the profit is zero.": (
                lambda r, K, B_open: max(r * (1 - B_open / K), 0)
            ),
            "Your F is negative when B_open is above K. Fishing can never pay then, so give 0.": (
                lambda r, K, B_open: r / 2 * (1 - B_open / K)
            ),
            "That is the best biomass. Which F holds the stock there?": (
                lambda _r, K, B_open: (K + B_open) / 2
            ),
        },
    ),
    Analysis(
        "pretty_good",
        kind=Projection,
        stock=load("namibian_hake"),
        runs=500,
        needs={
            "Project the bootstrap draws, and not one fit.": lambda future: len(future.draws) > 1,
            "Project for 50 years.": lambda future: future.catch.shape[1] == 50,
            "Use the process error and the autocorrelation of the question.": (
                lambda future: "(SD 0.1, autocorrelation 0.5)" in future.assumptions
            ),
            "That F gives too little catch. Compare it with Fmsy, using the same seed for both.": (
                lambda future: np.median(future.f_over_fmsy) > 0.71
            ),
            "Find the lowest multiple that gives enough catch, in the steps of the question.": (
                lambda future: near(float(np.median(future.f_over_fmsy)), 0.8, 0.03)
            ),
        },
        why="Compare its catch, its risk and its final biomass with those at Fmsy.",
    ),
    # The rest are set only by earlier editions of the lesson, which students still hold.
    Number(
        "weak_stock",
        answer=_total(SAFE_F),
        why="Keeping the slow stock costs about 30% of the combined MSY. Is it worth that?",
        mistakes={
            "That is the right F. Now find what both stocks yield at it.": SAFE_F,
            "That is the fast stock's yield. Add the slow one's.": FAST.equilibrium_yield(SAFE_F),
            "That is the slow stock's yield. Add the fast one's.": SLOW.equilibrium_yield(SAFE_F),
            "Your F leaves 0.7 K of the slow stock. B/K is 1 - F/r.": _total(0.3 * SLOW.r),
        },
    ),
    Number(
        "open_access",
        answer=100_000 / (2000 * 0.004),
        why="Better gear halves the stock, and nobody is richer. Neither r nor K came into it.",
        mistakes={
            "That is the biomass with the old q. Use the new one.": 100_000 / (2000 * 0.002),
            "The biomass is in tonnes, so give the price per tonne.": 100_000 / (2 * 0.004),
            "That is a fraction of K. Give the biomass in tonnes.": 1 / (2000 * 0.004),
            "That is what a boat must catch. Which biomass gives that catch?": 100_000 / 2000,
        },
    ),
    Judgement(
        "verdict",
        answer="c",
        why="One game is one run. Judge a way of deciding over many, and on more than one measure.",
        mistakes={
            "a": "Would the same quotas suit a stock with another r, or a run of bad years?",
            "b": "The rules met the same random errors, which is fair. But how many runs is it?",
            "d": "Did the player know the true MSY? And does one year's catch show what it is?",
        },
    ),
]
