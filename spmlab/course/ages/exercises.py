"""Lesson 14: age structure."""

import math

import numpy as np

from spmlab.ages import BevertonHolt, LifeTable, simulate_ages, sustainable_yield
from spmlab.bayes import Posterior
from spmlab.exercises import Analysis, Function, Judgement, Number, near

# Georges Bank yellowtail at F = 0.35, in kg per recruit, from the first row of the SARC's table.
YIELD, SPAWNERS = 0.2497, 0.8975
RECRUITS = BevertonHolt(82.8, 13.7).equilibrium(SPAWNERS)  # millions

SPECIES = LifeTable.from_growth(M=0.11, k=0.12, mature=7, entry=5, oldest=50)
BIOLOGY = sustainable_yield(SPECIES, BevertonHolt.from_steepness(SPECIES, 0.65))
SLOW = simulate_ages(BIOLOGY, np.linspace(0.02, 0.2, 25), start_F=0, recruitment_sigma=0.4, seed=14)
MEDIAN_FMSY, LOG_SD = 0.072, 0.3  # over many draws of the life history that the question gives


def _prior_of_r(post: Posterior) -> tuple[float, float]:
    """Its median and its log-scale SD."""
    prior = post.priors["r"]
    if isinstance(prior, float | int):  # r was fixed
        return prior, 0.0
    low, median, high = prior.quantile([0.16, 0.5, 0.84])
    return median, np.log(high / low) / 2


EXERCISES = [
    Function(
        "equilibrium_yield",
        solution=lambda catch, phi, alpha, beta: catch * max(alpha - beta / phi, 0),
        cases=[(0.25, 0.9, 83.0, 14.0), (1.4, 3.0, 50.0, 120.0), (0.4, 0.1, 60.0, 9.0)],
        why="Repeating this for every F gives the yield curve, and its highest point is MSY.",
        mistakes={
            "Nearly. Under very heavy fishing your yield is negative. What happens to the stock?": (
                lambda catch, phi, alpha, beta: catch * (alpha - beta / phi)
            ),
            "That is the recruitment. Multiply it by the yield per recruit.": (
                lambda _catch, phi, alpha, beta: max(alpha - beta / phi, 0)
            ),
            "That puts phi in place of S. The spawning biomass is phi times R.": (
                lambda catch, phi, alpha, beta: catch * alpha * phi / (beta + phi)
            ),
        },
    ),
    Analysis(
        "life_history",
        kind=Posterior,
        stock=SLOW.observe(0.15, seed=14),
        shape="fox",
        initial=None,
        needs={
            "Your prior for r is centred on twice Fmsy, which suits only Schaefer's curve.": (
                lambda post: not near(_prior_of_r(post)[0], 2 * MEDIAN_FMSY, 0.15)
            ),
            "Your prior for r is not centred on this species' Fmsy. Check the life table, and "
            "pass the prior as priors={'r': prior}.": (
                lambda post: near(_prior_of_r(post)[0], MEDIAN_FMSY, 0.15)
            ),
            "Your prior has the wrong width. Draw both M and the steepness, and take the SD of "
            "the logarithms of r.": lambda post: near(_prior_of_r(post)[1], LOG_SD, 0.2),
        },
        why="The data, the curve and the prior are as asked. Read the assessment's warnings next.",
    ),
    # The rest are set only by earlier editions of the lesson, which students still hold.
    Number(
        "baranov",
        answer=1000 * 0.3 / 0.5 * (1 - math.exp(-0.5)),
        why="Of the 393 fish that die, the fishery takes three fifths and nature the rest.",
        mistakes={
            "That is every death. Only a share of them are catches.": 1000 * (1 - math.exp(-0.5)),
            "F is a rate on a shrinking number of fish, so it takes fewer than F times N.": 300,
            "That leaves out M. Some fish die before the fleet can reach them.": (
                1000 * (1 - math.exp(-0.3))
            ),
            "Those are the survivors.": 1000 * math.exp(-0.5),
        },
    ),
    Number(
        "yellowtail",
        answer=1000 * RECRUITS * YIELD,
        why="That is the table's second row. The same fish and F give 65% more than in the first.",
        mistakes={
            "That is in thousands of tonnes: millions of fish times kg.": RECRUITS * YIELD,
            "Recruits reach alpha only with endless spawners. Find the equilibrium.": (
                82_800 * YIELD
            ),
            "That is the spawning biomass, not the yield.": 1000 * RECRUITS * SPAWNERS,
            "That is the number of recruits, in millions. What does each yield?": RECRUITS,
            "Divide beta by the spawners per recruit; you have multiplied.": (
                1000 * (82.8 - 13.7 * SPAWNERS) * YIELD
            ),
        },
    ),
    Function(
        "weighted_F",
        solution=lambda F, numbers, weight: np.average(F, weights=numbers * weight),
        cases=[
            (np.array([0.0, 0.2, 0.5]), np.array([900.0, 300, 100]), np.array([0.5, 2, 4])),
            (np.array([0.1, 0.4, 0.4, 0.3]), np.array([50.0, 80, 20, 5]), np.array([1.0, 2, 3, 5])),
        ],
        why="It is the year's catch over its mean biomass, the F that a production model can see.",
        mistakes={
            "That gives every age the same say. Weight each by its biomass.": (
                lambda F, _numbers, _weight: F.mean()
            ),
            "That weights by numbers. A heavy fish should count for more.": (
                lambda F, numbers, _weight: np.average(F, weights=numbers)
            ),
            "That is the catch. Divide it by something to get a rate.": (
                lambda F, numbers, weight: (F * numbers * weight).sum()
            ),
            "That is a value for each age. Add them up with sum().": (
                lambda F, numbers, weight: F * numbers * weight / (numbers * weight).sum()
            ),
        },
    ),
    Judgement(
        "advice",
        answer="b",
        why="Nothing has changed for the older fish, and the weighted F will soon rebound.",
        mistakes={
            "a": "Has F changed at any age? What else moves a weighted average?",
            "c": "That compares F on selected fish with a limit that averages over all ages.",
            "d": "Each rate is right for what it measures. Why might they move apart?",
        },
    ),
]
