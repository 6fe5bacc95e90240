"""Lesson 6: likelihood, fitting hake by hand, and the equilibrium method's trap."""

import functools
import math
from dataclasses import replace

import numpy as np

from spmlab.common.arrays import Array, Numbers
from spmlab.data import load
from spmlab.evaluation.simulated_data import observe
from spmlab.fitting import Fit, equilibrium_fit, fit
from spmlab.model import Production, simulate
from spmlab.plot import Band, HLine, Line, Mark, Panel, Points, Surface, bars
from spmlab.plot.axes import r_K_panel, series_panel
from spmlab.plot.fits import index_label
from spmlab.widgets.controls import Choice, Slider
from spmlab.widgets.declaration import FROM_K, Values, View, amount, briefly
from spmlab.widgets.explorer import explorer

R_RANGE, K_RANGE = (0.1, 0.8), (1500, 6000)


@functools.cache
def _hake(n: float = 2.0) -> Fit:
    return fit(load("namibian_hake"), n)


def _index_panel(marks: list[Mark]) -> Panel:
    hake = _hake().stock
    marks = [*marks, Points(hake.year, hake.index, role="data", size=5, label="observed")]
    return series_panel(marks, "Hake CPUE", index_label(hake), ylim=(0, 2))


@explorer(
    "The likelihood of the hake index",
    [
        Slider("q", "Catchability q × 10,000", 2, 8, value=3.5, step=0.01, unit="CPUE per kt"),
        Slider(
            "sigma", "Observation error σ", 0.04, 0.6, value=0.3, step=0.001, unit="log-scale SD"
        ),
    ],
    {
        "Overconfident": {"q": 4.49, "sigma": 0.06},
        "Vague": {"q": 4.49, "sigma": 0.6},
        "Best q and σ": lambda _: {
            "q": round(1e4 * _hake().q, 2),
            "sigma": round(_hake().sigma, 3),
        },
    },
)
def likelihood(q: float, sigma: float) -> View:
    """Each year's share of the negative log-likelihood, for one biomass trajectory of hake."""
    best = _hake()
    year, predicted = best.stock.year, q / 1e4 * best.biomass[:-1]
    residual = np.log(best.stock.index / predicted)
    scores = np.log(sigma * math.sqrt(2 * math.pi)) + residual**2 / (2 * sigma**2)
    reach, outside = math.exp(1.96 * sigma), int((np.abs(residual) > 1.96 * sigma).sum())
    model = [
        Band(
            year, predicted / reach, predicted * reach, role="biomass", label="95% prediction band"
        ),
        Line(year, predicted, role="biomass", label="model"),
    ]
    if abs(residual.mean()) > 0.03:
        sentence = f"The model is too {'low' if residual.mean() > 0 else 'high'} on average."
    elif abs(math.log(sigma / best.sigma)) < 0.1:
        sentence = "The residuals average about zero, and σ matches their scatter."
    elif sigma < best.sigma:
        sentence = "σ is smaller than the scatter, so the largest residuals are very unlikely."
    else:
        sentence = "σ is larger than the scatter, so every observation has a low density."
    terms = series_panel(
        [HLine(0, style="-"), bars(year, scores, role="limit")],
        "Each year's term (lower is better)",
        "Negative log-likelihood",
        ylim=(-2.5, 8),
        grow=True,
    )
    readout = {
        "Total (nll)": f"{scores.sum():.2f}",
        "Outside the band": f"{outside} of {len(year)}",
    }
    return View([replace(_index_panel(model), grow=True), terms], readout, sentence)


def _theta(r: Numbers, K: Numbers, n: float) -> Array:
    """The logarithms of r, K (in scaled units), the initial depletion and n, as rows."""
    return np.log(np.broadcast_arrays(np.ravel(r), np.ravel(K) / _hake().posed.catch_scale, 1.0, n))


def _nll(r: float, K: float, n: float) -> float:
    problem, theta = _hake(n).posed.problem, _theta(r, K, n)
    return float(problem.match(theta, problem.trace(theta).seen).nll[0])


@functools.cache
def _surfaces() -> dict[float, Surface]:
    """Both at once, so that a change of shape need not wait."""
    return {n: _surface(n) for n in (2.0, 1.0)}


def _surface(n: float) -> Surface:
    r, K = np.linspace(*R_RANGE, 130), np.linspace(*K_RANGE, 130)
    nll, left = _hake(n).posed.problem.value(_theta(*np.meshgrid(r, K), n))
    rise = np.where(left > 0, nll - _hake(n).nll, np.inf).reshape(len(K), len(r))
    return Surface(r, K, np.minimum(rise, 60), [3, 6, 12, 20])


def _best_fit(values: Values) -> Values:
    best = _hake(values["n"])
    return {"r": round(best.r, 3), "K": round(best.K)}


@explorer(
    "Fit hake by hand",
    [
        Slider("r", "Growth rate r", *R_RANGE, value=0.5, step=0.001, unit="per yr"),
        Slider("K", "Carrying capacity K", *K_RANGE, value=4000, step=1, unit="kt"),
        Choice("n", "Shape", {"Schaefer": 2.0, "Fox": 1.0}, value=2.0),
    ],
    {
        "Too small": {"r": 0.3, "K": 2500},
        "Big and slow": {"r": 0.3, "K": 3275},
        "Best fit": _best_fit,
    },
)
def fit_by_hand(r: float, K: float, n: float) -> View:
    """The hake index that a chosen r and K predict, beside the likelihood surface.

    The catchability q and the observation error σ take their best values for that r and K.
    """
    best, theta = _hake(n), _theta(r, K, n)
    problem, year = best.posed.problem, best.stock.year
    traced = problem.trace(theta)
    match = problem.match(theta, traced.seen)
    rise, depletion = float(match.nll[0]) - best.nll, traced.paths.depletion[:, 0]
    predicted = match.predicted[0, :, 0] * best.posed.index_scale[0]
    collapsed = depletion[-1] == 0
    if collapsed:
        predicted = best.q * K * depletion[:-1]
        gone = year[np.argmax(depletion == 0) - 1]
        sentence = f"This stock could not have supplied the catch of {gone}, so it is ruled out."
    elif rise < 0.01:
        sentence = "These are the maximum likelihood estimates of r and K."
    elif rise < 3:
        sentence = "The nll is within 3 of its minimum, so the data do not rule this pair out."
    elif _nll(r, 0.99 * K, n) < match.nll[0]:
        sentence = "The catches deplete this stock too little to match the index."
    elif _nll(r, 1.01 * K, n) < match.nll[0]:
        sentence = "The catches deplete this stock too much to match the index."
    else:
        sentence = "This is about the best K for this r, but another r would fit better."
    surface = r_K_panel(
        [Points(r, K, role="catch", size=10, label="your r and K")],
        "nll above its minimum",
        "kt",
        xlim=R_RANGE,
        ylim=K_RANGE,
        surface=_surfaces()[n],
    )
    return View(
        [_index_panel([Line(year, predicted, role="biomass", label="model")]), surface],
        {
            "nll": "infinite" if collapsed else f"{match.nll[0]:.2f}",
            "MSY": amount(Production.from_r(r, K, n).msy, "kt/yr"),
            "Last B/K": f"{depletion[-1]:.2f}",
        },
        sentence,
    )


@explorer(
    "The equilibrium method against a known truth",
    [
        Slider("years", "Years of build-up", 10, 100, value=15, step=1),
        Slider("peak", "Final F / Fmsy", 0.8, 2.5, value=2.0, step=0.05),
        Slider("r", "Growth rate r", 0.1, 0.8, value=0.2, step=0.01, unit="per yr"),
        Slider("sigma", "Observation error σ", 0, 0.2, value=0.0, step=0.01, unit="log-scale SD"),
    ],
    {"A slow build-up": {"years": 100}, "Fast grower": {"r": 0.8}, "Noisy index": {"sigma": 0.15}},
)
def equilibrium_trap(years: int, peak: float, r: float, sigma: float) -> View:
    """The equilibrium method and a dynamic fit, beside the truth of a simulated fishery.

    The true MSY is 100 t/yr, and the effort grows steadily.
    """
    truth = Production.from_schaefer(r, 400 / r)
    # This q makes the effort that takes MSY equal to 100, and the unfished catch rate 2.
    q = truth.fmsy / 100
    run = simulate(truth, F=truth.fmsy * np.linspace(0.05, peak, years))
    stock = observe(run, q=q, sigma=sigma, seed=6)
    # With a long, exact index the likelihood's valley is very narrow, and takes more steps.
    options = FROM_K if sigma else {**FROM_K, "iterations": 150}
    line, dynamic = equilibrium_fit(stock), fit(stock, **options)
    effort = np.linspace(0, 400, 81)
    true_cpue = truth.equilibrium_cpue(q * effort, q)
    dynamic_cpue = dynamic.curve.equilibrium_cpue(dynamic.q * effort, dynamic.q)
    regression_cpue = np.maximum(line.intercept + line.slope * effort, 0)

    def panel(title: str, ylabel: str, top: float, factor: Numbers, seen: Array) -> Panel:
        """The three curves of CPUE times `factor`, which is the effort if catch is wanted."""
        marks = [
            Line(effort, factor * true_cpue, role="production", width=5, alpha=0.5, label="truth"),
            Line(effort, factor * dynamic_cpue, role="biomass", style="--", label="dynamic fit"),
            Line(effort, factor * regression_cpue, role="limit", label="regression"),
            Points(line.effort, seen, role="data", size=4, label="each year"),
        ]
        return Panel(
            marks, title=title, xlabel="Effort", ylabel=ylabel, xlim=(0, 400), ylim=(0, top)
        )

    if line.msy > 110:
        sentence = "The regression treats the fall in biomass as if it were surplus production."
    else:
        sentence = "The regression's MSY is less than 10% above the true value."
    return View(
        [
            panel("CPUE", "Catch per unit effort", 3.0, 1.0, line.cpue),
            panel("Equilibrium yield", "Catch (t/yr)", 350, effort, stock.catch),
        ],
        {
            "True MSY": amount(truth.msy, "t/yr"),
            "Regression": amount(line.msy, "t/yr"),
            "Dynamic fit": amount(dynamic.msy, "t/yr"),
        },
        sentence,
        briefly(dynamic.warnings),
    )
