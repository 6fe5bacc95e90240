"""Lesson 7: how sure are we?"""

import numpy as np

from spmlab.common.arrays import Array
from spmlab.data import load
from spmlab.exercises import Analysis, Function, Judgement, Number, near
from spmlab.fitting import fit
from spmlab.fitting.delta import delta
from spmlab.fitting.profiles import RISE_95, Profile
from spmlab.model import Draws

HAKE, ALBACORE = fit(load("namibian_hake")), fit(load("albacore").between(1976), initial=0.6)
BEST, HELD = HAKE.nll, fit(HAKE.stock, fixed={"msy": 240}).nll
COVARIANCE = delta(HAKE).covariance
# Skewed, out of order, and so many that every rule for a percentile gives much the same.
VALUES = np.random.default_rng(1).permutation(np.geomspace(100, 1000, 1001).round(1))


def _grid(r: float, se: float) -> tuple[Array, Array]:
    """Values of r, and an nll with a diagonal valley whose lowest point is at this r."""
    r_values, K = np.linspace(0.1, 0.7, 121), np.linspace(1500, 4500, 121)
    off = r_values[:, None] - r
    return r_values, (off / se) ** 2 / 2 + ((K - 3000 + 5000 * off) / 100) ** 2 / 2 - 15


def _ends(r_values: Array, nll: Array, limit: float = RISE_95) -> Array:
    """The least and greatest r at which a row of the grid comes within `limit` of the minimum."""
    kept = r_values[nll.min(axis=1) - nll.min() < limit]
    return np.array([kept.min(), kept.max()])


EXERCISES = [
    Number(
        "delta",
        answer=np.sqrt(COVARIANCE.sum()),
        tolerance=0.02,  # enough for two significant figures
        why="MSY is known better than either r or K, because their covariance is negative.",
        mistakes={
            "That treats r and K as independent. Include their covariance.": (
                np.sqrt(np.trace(COVARIANCE))
            ),
            "The covariance appears twice in the double sum.": np.sqrt(np.triu(COVARIANCE).sum()),
            "That is the variance. Take its square root.": COVARIANCE.sum(),
            "Standard errors do not add. Work with the variances and the covariance.": (
                np.sqrt(np.diag(COVARIANCE)).sum()
            ),
            "That is the SE of MSY itself. Give that of its logarithm.": delta(HAKE).se("msy"),
            "The divisor in rK/4 only adds a constant to ln MSY, which changes no derivative.": (
                np.sqrt(COVARIANCE.sum()) / 4
            ),
        },
    ),
    Function(
        "profile_interval",
        solution=_ends,
        cases=[_grid(0.4, 0.05), _grid(0.32, 0.07)],
        why="spm.profile does the same, with a numerical search in place of each row of the grid.",
        mistakes={
            "The chi-squared value applies to twice the rise in the nll.": (
                lambda r, nll: _ends(r, nll, 2 * RISE_95)
            ),
            "That holds K at its estimate. Let each r have its own best K.": (
                lambda r, nll: _ends(r, nll[:, [nll.min(axis=0).argmin()]])
            ),
            "That takes the minimum of each column, which profiles K. Each r has a row.": (
                lambda r, nll: _ends(r, nll.T)
            ),
            "Subtract the lowest nll before you compare with the threshold.": (
                lambda r, nll: _ends(r, nll, RISE_95 - nll.min())
            ),
        },
    ),
    Analysis(
        "albacore_bootstrap",
        kind=Draws,
        stock=ALBACORE.stock,
        initial=0.6,
        runs=500,
        needs={
            "Use spm.bootstrap.": lambda draws: draws.method == "Bootstrap",
            "The fit behind this bootstrap differs from ours. Leave the other options of spm.fit "
            "at their defaults.": lambda draws: near(draws.estimate["msy"], ALBACORE.msy, 0.001),
        },
        why="The data and the model are as asked. Display the result, and read any warning.",
    ),
    Analysis(
        "albacore_limit",
        kind=Profile,
        other_kind="Give the whole result of a method that can find that there is no limit. An "
        "interval from a bootstrap or a standard error always has two ends, however weak the data.",
        needs={
            "That profiles another quantity. Overfishing is measured by F/Fmsy.": (
                lambda curve: curve.name == "f_over_fmsy"
            ),
            "That profiles another fit. Check the stock, its years and its initial depletion.": (
                lambda curve: near(curve.estimate, ALBACORE.f_over_fmsy[-1], 0.001)
            ),
        },
        why="Only a profile can show an open end. Compare its interval with the bootstrap's.",
    ),
    # The rest are set only by earlier editions of the lesson, which students still hold.
    Number(
        "rise",
        answer=HELD - BEST,
        tolerance=0.02,  # enough for one decimal place
        why=f"That exceeds {RISE_95:.2f}, so under this model the data reject 240 kt/yr at the "
        "95% level.",
        mistakes={
            "That is the nll itself. How far is it above the best fit's?": HELD,
            "Holding a value can only make the fit worse. Check the sign.": BEST - HELD,
            "That is twice the rise, which you would compare with 3.84.": 2 * (HELD - BEST),
        },
    ),
    Function(
        "percentile",
        solution=lambda values, level: np.quantile(values, [(1 - level) / 2, (1 + level) / 2]),
        cases=[(VALUES, 0.8), (VALUES[::-1], 0.9)],
        why="Half of what is left out lies below the interval, and half above.",
        mistakes={
            "That leaves out too much. Share 1 - level between the two ends.": (
                lambda values, level: np.quantile(values, [1 - level, level])
            ),
            "np.percentile wants per cent, such as 10, and you gave it a fraction.": (
                lambda values, level: np.percentile(values, [(1 - level) / 2, (1 + level) / 2])
            ),
            "That is right for 80% only. Work the percentiles out from level.": (
                lambda values, _level: np.percentile(values, [10, 90])
            ),
        },
    ),
    Judgement(
        "pair",
        answer="b",
        why="A low Fmsy is plausible only with a high Bmsy, and the other way round.",
        mistakes={
            "a": "Each interval lets the other quantity move to suit it. Here both are held.",
            "c": "Multiply the two, and compare with the estimate of MSY.",
        },
    ),
    Judgement(
        "summary",
        answer="c",
        why="An interval is conditional on its model, so doubt about the model must be added.",
        mistakes={
            "a": "A slightly lower nll does not reject the other shape.",
            "b": "More replicates steady an interval. They cannot test the shape that it assumes.",
            "d": "That range leaves out both estimates, and it is narrower than either interval.",
        },
    ),
]
