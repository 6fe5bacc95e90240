"""Lesson 19: Catch-MSY on two real stocks, and on simulated ones whose truth is known."""

import functools

import numpy as np

from spmlab.bayes.priors import log_uniform
from spmlab.common.arrays import Array
from spmlab.common.errors import InputError
from spmlab.course.catch_only.catch_msy import LARGEST_K, Pairs, default_range, depletion, try_pairs
from spmlab.data import Stock, load
from spmlab.model.dynamics import Paths, run
from spmlab.plot import HLine, Line, Panel, Points
from spmlab.plot.axes import r_K_panel, series_panel
from spmlab.plot.projections import fan_marks
from spmlab.widgets.controls import Choice, Slider
from spmlab.widgets.declaration import View, amount
from spmlab.widgets.explorer import explorer

R_RANGES = {"low": (0.05, 0.5), "medium": (0.2, 0.8), "high": (0.6, 1.5)}  # Froese et al. (2017)
PAIRS, FEWEST_VIABLE = 50_000, 10
DRAWN = 2000  # rejected pairs and trajectories, since more would only slow the picture
STOCKS, YEARS, PAIRS_EACH, PROCESS_SD = 100, 30, 6000, 0.05
HALF_WIDTH, STUDY_SD = 0.2, 0.1  # in B/K
MIDDLES = 0.2, 0.7  # a range that reached K would put no upper limit on MSY
LIGHTLY_FISHED = 0.6  # a stock that was never below this B/K


@functools.lru_cache(8)
def _real_pairs(name: str, resilience: str, initial: float) -> tuple[Stock, Pairs]:
    stock = load(name)
    return stock, try_pairs(stock.catch, R_RANGES[resilience], PAIRS, initial)


def _summary(values: Array, unit: str = "", digits: int = 3) -> str:
    low, middle, high = (float(f"{p:.{digits}g}") for p in np.quantile(values, [0.1, 0.5, 0.9]))
    return f"{amount(middle, unit)} ({amount(low)} to {amount(high)})"


@explorer(
    "The pairs that survive the catches",
    [
        Slider("low", "Lowest final B/K", 0.01, 0.8, value=0.1, step=0.01),
        Slider("high", "Highest final B/K", 0.2, 1.0, value=0.3, step=0.01),
        Slider("initial", "Initial depletion", 0.4, 1.0, value=1.0, step=0.05),
        Choice("resilience", "Resilience", {name: name for name in R_RANGES}, value="medium"),
        Choice(
            "stock",
            "Catches of",
            {"hake": "namibian_hake", "albacore": "albacore"},
            value="namibian_hake",
        ),
    ],
    {"Near Bmsy": {"low": 0.4, "high": 0.6}, "Any status": {"low": 0.01, "high": 1.0}},
)
def viable_pairs(low: float, high: float, initial: float, resilience: str, stock: str) -> View:
    """Catch-MSY with 50,000 pairs of r and K, on the catches of the hake or the albacore.

    The read-outs are medians of the viable pairs, with their middle 80% in brackets.
    """
    if low > high:
        raise InputError(
            f"The lowest final B/K, {low:g}, is above the highest, {high:g}. "
            "Reduce the lowest, or raise the highest."
        )
    data, pairs = _real_pairs(stock, resilience, initial)
    viable = pairs.viable(low, high)
    if viable.sum() < FEWEST_VIABLE:
        raise InputError(
            f"Fewer than {FEWEST_VIABLE} pairs end with B/K from {low:g} to {high:g}. "
            "Reduce the lowest final B/K, or raise the highest."
        )
    kept = Pairs(*(values[viable] for values in pairs))
    # Both stocks share the same axes, since redrawing those would double the time of a frame.
    largest = data.catch.max()
    r, K, final = pairs.r[:DRAWN], pairs.K[:DRAWN] / largest, pairs.final[:DRAWN]
    small, large = final < low, final > high
    cloud = [
        Points(r[small], K[small], role="catch", size=3, alpha=0.3, label="too small"),
        Points(r[large], K[large], role="limit", size=3, alpha=0.3, label="too large"),
        Points(kept.r, kept.K / largest, role="biomass", size=2, alpha=0.6, label="viable"),
    ]
    year = np.append(data.year, data.year[-1] + 1)
    paths = depletion(kept.r[:DRAWN], kept.K[:DRAWN], data.catch, initial)
    biomass = fan_marks(year, paths.T, outer=80, of="")
    biomass.append(Line(year[[-1, -1]], [low, high], role="data", width=3, label="prior"))
    axes = {"xlim": (0.05, 1.5), "ylim": (1, LARGEST_K), "xlog": True, "ylog": True}
    panels = [
        r_K_panel(cloud, "Pairs of r and K", "× the largest catch", **axes),
        series_panel(biomass, "Viable stocks", "B/K", xlim=(1964, 1991), ylim=(0, 1.1)),
    ]
    readout = {
        "MSY": _summary(kept.msy, f"{data.unit}/yr"),
        "Final B/K": _summary(kept.final, digits=2),
        "Catch at Fmsy": _summary(kept.r / 2 * kept.K * kept.final, data.unit),
    }
    return View(panels, readout, f"Of {PAIRS:,} pairs, {viable.sum():,} are viable.")


@functools.cache
def _simulated() -> tuple[Array, Paths, list[Pairs]]:
    """The true r of stocks with K = 1, what happened to them, and the pairs tried for each."""
    random = np.random.default_rng(1)
    r = log_uniform(*R_RANGES["medium"]).quantile(random.random(STOCKS))
    # F/Fmsy runs in straight lines from 0.1, through a level in some middle year, to a last level.
    middle, last = random.uniform(0.1, 2, (2, STOCKS))
    turns = zip(random.integers(8, 22, STOCKS), middle, last, strict=True)
    effort = [np.interp(range(YEARS), [0, year, YEARS - 1], [0.1, a, b]) for year, a, b in turns]
    shocks = random.lognormal(0, PROCESS_SD, (YEARS, STOCKS))
    paths = run(1.0, r, 2.0, np.transpose(effort) * r / 2, YEARS, by="F", noise=shocks)
    return r, paths, [try_pairs(catch, R_RANGES["medium"], PAIRS_EACH) for catch in paths.catch.T]


def _ranges(source: str, middle: float, paths: Paths) -> Array:
    """The prior range of the final B/K, with a row for each simulated stock."""
    if source == "catches":
        return np.array([default_range(catch) for catch in paths.catch.T])
    studies = np.random.default_rng(2).normal(paths.depletion[-1], STUDY_SD)
    middles = studies.clip(*MIDDLES) if source == "study" else [middle] * STOCKS
    return np.add.outer(middles, [-HALF_WIDTH, HALF_WIDTH])


@explorer(
    "Catch-MSY against a known truth",
    [
        Choice(
            "source",
            "Prior range of the final B/K",
            {
                "one range for every stock": "shared",
                "the default rule": "catches",
                "a study of each stock": "study",
            },
            value="shared",
        ),
        Slider("middle", "Middle of that one range", *MIDDLES, value=0.5, step=0.05, unit="± 0.2"),
    ],
    {"Assume depleted": {"middle": 0.2}, "Assume healthy": {"middle": 0.7}},
)
def catch_only_trial(source: str, middle: float) -> View:
    """Catch-MSY's median estimates of MSY and of the final B/K, for 100 simulated stocks.

    Each follows Schaefer's model from K, with a little process error, and has medium resilience.
    """
    r, paths, tried = _simulated()
    estimates = []
    for pairs, (low, high) in zip(tried, _ranges(source, middle, paths), strict=True):
        viable = pairs.viable(low, high)
        estimates.append([np.median(pairs.msy[viable]), np.median(pairs.final[viable])])
    msy, final = np.transpose(estimates)
    truth, ratio = paths.depletion[-1], msy / (r / 4)
    light = paths.depletion.min(axis=0) > LIGHTLY_FISHED

    def panel(title: str, label: str, values: Array, exact: HLine | Line, top: float) -> Panel:
        marks = [
            exact,
            Points(truth[~light], values[~light], role="biomass", alpha=0.7, label="fished down"),
            Points(truth[light], values[light], role="limit", marker="^", label="lightly fished"),
        ]
        return Panel(
            marks, title=title, xlabel="True final B/K", ylabel=label, xlim=(0, 1.1), ylim=(0, top)
        )

    diagonal = Line([0, 1.1], [0, 1.1], style="--", width=1.3, label="truth")
    return View(
        [
            panel("MSY", "Estimated / true MSY", ratio, HLine(1, label="truth"), 2.5),
            panel("Status", "Estimated final B/K", final, diagonal, 1.1),
        ],
        {
            "MSY within 25%": f"{np.sum(abs(ratio - 1) < 0.25)} of {STOCKS}",
            "Right side of Bmsy": f"{np.sum((final < 0.5) == (truth < 0.5))} of {STOCKS}",
            "Estimated B/K": _summary(final, digits=2),
        },
        f"Each point is one stock. A lightly fished stock was never below {LIGHTLY_FISHED} K.",
    )
