"""Lesson 7: the bootstrap, four kinds of interval, and how often an interval holds the truth."""

import functools
from dataclasses import replace

import numpy as np

from spmlab.common.estimates import Interval
from spmlab.course.uncertainty.coverage import trial
from spmlab.data import load
from spmlab.fitting import Fit, fit
from spmlab.fitting.bootstrap import bootstrap, resampled
from spmlab.fitting.delta import Delta, delta
from spmlab.fitting.profiles import Profile, profile
from spmlab.model import Draws, simulate
from spmlab.plot import Band, HLine, Line, Mark, Panel, Points, VLine
from spmlab.plot.axes import axis_label, r_K_panel, series_panel
from spmlab.plot.fits import index_label, status_panel
from spmlab.plot.intervals import histogram_marks, profile_panel
from spmlab.widgets.controls import Choice, Slider
from spmlab.widgets.declaration import REFIT_STEPS, View, amount, briefly
from spmlab.widgets.explorer import explorer

STOCKS = {"hake": "namibian_hake", "albacore": "albacore", "lemon sole": "lemon_sole"}
QUANTITIES = {"MSY": "msy", "K": "K", "r": "r", "B/K": "depletion"}
QUANTITIES |= {"B/Bmsy": "b_over_bmsy", "F/Fmsy": "f_over_fmsy"}
MSY_SPANS = {"namibian_hake": (150, 400), "albacore": (0, 35), "lemon_sole": (10, 1e6)}

_loaded = functools.cache(load)


@functools.cache
def _analysed(stock: str) -> tuple[Fit, Delta, Draws]:
    best = fit(_loaded(stock))
    return best, delta(best), bootstrap(best, 1000, seed=1)


@functools.cache
def _profile(stock: str, quantity: str) -> Profile:
    return profile(_analysed(stock)[0], quantity)


def _spell(interval: Interval) -> str:
    low, high = interval
    if interval.open_ends == ["lower", "upper"]:
        return "open at both ends"
    if interval.open_ends == ["upper"]:
        return f"at least {amount(low)}, with no upper limit"
    if interval.open_ends == ["lower"]:
        return f"at most {amount(high)}, with no lower limit"
    return f"{amount(low)} to {amount(high)}"


@explorer(
    "A bootstrap, one replicate at a time",
    [Slider("replicate", "Replicate", 1, 300, value=1, step=1)],
    {"After 20": {"replicate": 20}, "After 300": {"replicate": 300}},
)
def one_replicate(replicate: int) -> View:
    """One resampled hake index and its fit, beside the r and K of all the replicates so far."""
    best, _, draws = _analysed("namibian_hake")
    hake, now = best.stock, replicate - 1
    index = np.exp(resampled(best, replicate, seed=1)[0, :, now]) * best.posed.index_scale[0]
    r, K, msy = (draws[name][:replicate] for name in ("r", "K", "msy"))
    biomass = simulate(best.curve.from_r(r[now], K[now]), catch=hake.catch).biomass[:-1]
    series = [
        Line(
            hake.year, best.predicted["index"], style="--", width=1.5, label="fit to the real data"
        ),
        Line(hake.year, draws["q"][now] * biomass, role="biomass", label="refit"),
        Points(hake.year, index, role="limit", size=5, label="resampled index"),
    ]
    cloud = [
        Points(r, K, role="biomass", size=4, alpha=0.45, label="refits so far"),
        Points(best.r, best.K, role="data", marker="D", label="estimate"),
        Points(r[now], K[now], role="limit", size=10, label="this refit"),
    ]
    middle = _spell(Interval(*np.quantile(msy, [0.1, 0.9]))) + " kt/yr"
    return View(
        [
            series_panel(series, "One replicate", index_label(hake), ylim=(0, 2)),
            r_K_panel(cloud, "Estimates", "kt", xlim=(0.2, 0.6), ylim=(1900, 3900)),
        ],
        {
            "This MSY": amount(msy[now], "kt/yr"),
            "80% interval of MSY so far": middle if replicate >= 10 else "too few to say",
        },
        "Each resampled index gives another r and K, and their scatter measures the uncertainty.",
    )


@explorer(
    "Four kinds of interval",
    [
        Choice("stock", "Stock", STOCKS, value="namibian_hake"),
        Choice("quantity", "Quantity", QUANTITIES, value="msy"),
        Slider("level", "Confidence level", 50, 99, value=95, step=1, unit="%"),
    ],
    {
        "Albacore's K": {"stock": "albacore", "quantity": "K"},
        "Albacore's MSY": {"stock": "albacore"},
        "Lemon sole's MSY": {"stock": "lemon_sole"},
    },
)
def four_intervals(stock: str, quantity: str, level: int) -> View:
    """The profile with the delta method's parabola, beside the intervals of four methods."""
    best, delta_method, draws = _analysed(stock)
    curve = _profile(stock, quantity)
    intervals = {
        "delta": delta_method.interval(quantity, level / 100),
        "profile": curve.interval(level / 100),
        "Cook-Weisberg": curve.interval(level / 100, "cook_weisberg"),
        "bootstrap": draws.interval(quantity, level / 100, bias_corrected=True),
    }
    left = profile_panel(curve, level / 100)
    (low, high), _ = left.limits()
    values = np.geomspace(low, high, 120)
    rise = (np.log(values / curve.estimate) / delta_method.cv[quantity]) ** 2 / 2
    parabola = Line(values, rise, role="comparison", style="--", label="delta method", endless=True)
    marks: list[Mark] = [VLine(curve.estimate, style=":")]
    for row, interval in enumerate(intervals.values()):
        ends = np.clip(interval, low, high)
        beyond = np.where(ends == interval, np.nan, ends)
        marks.append(Line(ends, [-row, -row], role="biomass", width=5))
        for end, arrow in zip(beyond, "<>", strict=True):
            marks.append(Points(end, -row, role="biomass", marker=arrow, size=12))
    right = Panel(
        marks,
        title="Intervals",
        xlabel=axis_label(quantity, curve.unit),
        ylabel="",
        xlim=(low, high),
        ylim=(-3.6, 0.6),
        xlog=left.xlog,
        yticks={-row: name for row, name in enumerate(intervals)},
    )
    profiled = intervals["profile"]
    if profiled.open_ends:
        sentence = "The profile stays below the threshold, so a closed interval is misleading."
    elif np.abs(np.log(np.divide(profiled, intervals["delta"]))).max() > 0.06:
        sentence = "The profile is skewed, and the delta method's parabola cannot follow it."
    else:
        sentence = "The profile is close to a parabola here, so the delta method nearly matches it."
    readout = {name.title(): _spell(ends) for name, ends in intervals.items()}
    return View(
        [replace(left, marks=[parabola, *left.marks]), right],
        readout,
        sentence,
        briefly(best.warnings),
    )


@explorer(
    "The bootstrap under different assumptions",
    [
        Choice("stock", "Stock", STOCKS, value="namibian_hake"),
        Slider("n", "Shape n", 0.5, 4, value=2.0, step=0.1),
        Slider("initial", "Initial depletion", 0.5, 1.2, value=1.0, step=0.05),
        Slider("share", "Years used", 45, 100, value=100, step=5, unit="%"),
    ],
    {
        "Fox": {"n": 1.0},
        "Fished before 1965": {"initial": 0.6},
        "Only the decline": {"share": 65},
        "Lemon sole": {"stock": "lemon_sole"},
    },
)
def live_bootstrap(stock: str, n: float, initial: float, share: int) -> View:
    """The distribution of MSY, and B/Bmsy by year, in a bootstrap of 1000 replicates.

    The fit and the bootstrap are done again at each move of a slider.
    """
    whole = _loaded(stock)
    data = whole.between(last=whole.year[round(len(whole) * share / 100) - 1])
    best = fit(data, n, initial, iterations=REFIT_STEPS)
    draws = bootstrap(best, 1000, seed=1)
    span, unit = MSY_SPANS[stock], f"{data.unit}/yr"
    log = stock == "lemon_sole"
    msy, status = (draws.interval(name, bias_corrected=True) for name in ("msy", "b_over_bmsy"))
    marks = histogram_marks(np.clip(draws["msy"], *span), span, log, scaled=True)
    # The end bars hold the replicates beyond them, and this has them marked as off scale.
    extremes = np.array([draws["msy"].min(), draws["msy"].max()])
    marks += [Points(extremes[extremes != np.clip(extremes, *span)], 0.15, role="biomass")]
    marks += [VLine(best.msy, role="data", style="-", label="estimate")]
    marks += [VLine(end, role="limit", label="bias-corrected 80%") for end in msy]
    histogram = Panel(
        marks,
        title="MSY",
        xlabel=f"MSY ({unit})",
        ylabel="Replicates (tallest bar = 1)",
        xlim=span,
        ylim=(0, 1.05),
        xlog=log,
    )
    years = (whole.year[0] - 0.5, whole.year[-1] + 1.5)
    if msy.high > 3 * msy.low:
        sentence = "The replicates differ severalfold, so these data do not determine MSY."
    else:
        sentence = "The 80% intervals allow for observation error, and assume all else is right."
    return View(
        [histogram, replace(status_panel(draws, "b_over_bmsy", top=3.0), xlim=years)],
        {
            "Years": f"{data.year[0]}-{data.year[-1]}",
            "MSY": f"{amount(best.msy)} ({_spell(msy)}) {unit}",
            "Last B/Bmsy": f"{best.b_over_bmsy[-1]:.2f} ({status.low:.2f} to {status.high:.2f})",
            "nll": f"{best.nll:.1f}",
        },
        sentence,
        briefly(draws.warnings),
    )


@explorer(
    "Bootstrap intervals against a known truth",
    [
        Slider("process_sd", "Process error", 0, 0.2, value=0.0, step=0.01, unit="log-scale SD"),
        Slider("sigma", "Observation error", 0.03, 0.3, value=0.12, step=0.01, unit="log-scale SD"),
        Slider("autocorrelation", "Its autocorrelation", 0, 0.8, value=0.0, step=0.1),
    ],
    {"A variable stock": {"process_sd": 0.1}},
    slow=True,
)
def interval_coverage(process_sd: float, sigma: float, autocorrelation: float) -> View:
    """How often the bootstrap's 80% interval for the last B/Bmsy holds the truth.

    Fifty stocks like the hake are simulated. Each is fitted, and bootstrapped 100 times.
    """
    fits, truth, low, high = trial(
        _analysed("namibian_hake")[0], process_sd, sigma, autocorrelation
    )
    holds = (low[-1] <= truth[-1]) & (truth[-1] <= high[-1])
    first, year = fits[0], np.arange(len(truth))
    history = [
        Band(year, low[:, 0], high[:, 0], role="biomass", label="80% interval"),
        Line(year, truth[:, 0], role="production", label="truth"),
        Points(year[:-1], first.stock.index / first.q / first.bmsy, size=4, label="scaled index"),
    ]
    # One line draws many intervals, with a gap (NaN) after each. They are ranked by their middles.
    ends = np.array([low[-1], high[-1], np.full(len(fits), np.nan)]).T / truth[-1, :, None]
    rank = 1 + ends[:, :2].mean(axis=1).argsort().argsort()
    intervals = [
        HLine(1, role="production", style="-"),
        Line(rank[holds].repeat(3), ends[holds].ravel(), role="biomass", label="holds the truth"),
        Line(rank[~holds].repeat(3), ends[~holds].ravel(), role="limit", label="misses it"),
    ]
    return View(
        [
            series_panel(history, "One simulated stock", "B / Bmsy", ylim=(0, 3), grow=True),
            Panel(
                intervals,
                title="Last B/Bmsy in every stock",
                xlabel="Simulated stocks, in order of error",
                ylabel="80% interval / truth",
                xlim=(0, len(fits) + 1),
                ylim=(0.4, 2),
                grow=True,
            ),
        ],
        {
            "Coverage": f"{holds.mean():.0%}",
            "Median width": f"{np.median(high[-1] - low[-1]):.2f}",
            "Median error": f"{np.median(abs([f.b_over_bmsy[-1] for f in fits] - truth[-1])):.2f}",
        },
        f"The 80% interval holds the true B/Bmsy in {holds.sum()} of {len(fits)} simulated stocks.",
    )
