"""Lesson 9: whether the data can answer the question."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from spmlab.data import Stock, load
from spmlab.diagnostics import (
    agreement,
    catch_bounds,
    experiment,
    index_behaviour,
    residuals,
    retrospective,
    smoothed_index,
)
from spmlab.diagnostics.checks import Check
from spmlab.evaluation.simulated_data import observe
from spmlab.fitting import Fit, fit, fit_many, refit
from spmlab.model import Production, Trajectory, simulate
from spmlab.plot import HLine, Line, Panel, Points, data_checks
from spmlab.plot.axes import r_K_panel, series_panel
from spmlab.plot.fit_checks import autocorrelation_panel, hindcast_panel, peel_panel, runs_panel
from spmlab.plot.fits import residual_panel
from spmlab.plot.known_truth import true_status_panel
from spmlab.widgets.controls import Choice, Slider
from spmlab.widgets.declaration import FROM_K, REFIT_STEPS, View, amount, unfinished
from spmlab.widgets.explorer import explorer

TRUTH = Production(msy=100, K=1000)
REFITS, YEARS, MOST_YEARS = 200, 30, 36
# The same errors serve every setting, so that only the slider changes the picture.
ERRORS = np.random.default_rng(9).standard_normal((REFITS, 50))
YEAR = 1991 + np.arange(YEARS + 1)
HISTORIES = {"one-way trip": (0.7, 1.5), "recovery": (2.0, 0.4)}


@lru_cache(maxsize=64)
def history(early: float, late: float, years: int = YEARS) -> Trajectory:
    """F, in units of Fmsy, reaches `early` a third of the way through and `late` at two thirds."""
    rates = np.interp(np.linspace(0, 3, years), [0, 1, 2], [0.1, early, late])
    return simulate(TRUTH, F=TRUTH.fmsy * rates)


@lru_cache(maxsize=64)
def _exact_fit(early: float, late: float, years: int) -> Fit:
    # Above r = 1 the annual steps overshoot, and refits crawl along a razor-thin valley.
    bounds = {"r": (None, 1), "K": (None, 20 * TRUTH.K)}
    exact = observe(history(early, late, years), sigma=0)
    return fit(exact, bounds=bounds, iterations=REFIT_STEPS, check_initial=False)


@explorer(
    "Design the fishery",
    [
        Slider(
            "early", "F after a third of the years", 0.1, 2.0, value=0.7, step=0.1, unit="× Fmsy"
        ),
        Slider("late", "F in the last third", 0.1, 1.5, value=1.5, step=0.1, unit="× Fmsy"),
        Slider("sigma", "Index error σ", 0.02, 0.3, value=0.1, step=0.01, unit="log-scale SD"),
        Slider("years", "Years of data", 12, MOST_YEARS, value=24, step=1),
    ],
    {
        "Recovery": {"early": 2.0, "late": 0.4},
        "No contrast": {"early": 0.2, "late": 0.2},
        "One-way, finer survey": {"sigma": 0.03},
    },
)
def fishing_history(early: float, late: float, sigma: float, years: int) -> View:
    """A simulated stock's history of fishing, and the r and K fitted to each of 200 surveys."""
    truth = history(early, late, years)
    indices = truth.biomass[:-1] * np.exp(sigma * ERRORS[:, :years])
    draws = refit(_exact_fit(early, late, years), indices)
    r = np.array([0.01, 3])
    cloud = [
        Line(r, 4 * TRUTH.msy / r, role="production", width=1.4, label="true MSY", endless=True),
        Points(draws["r"], draws["K"], role="biomass", size=5, alpha=0.4, label="estimates"),
        Points(TRUTH.r, TRUTH.K, role="catch", marker="*", size=13, label="truth"),
    ]
    past = [
        HLine(1.0),
        Line(truth.time[1:], truth.F / TRUTH.fmsy, role="fishing", label="F / Fmsy"),
        Line(truth.time[1:], truth.biomass[:-1] / TRUTH.bmsy, role="biomass", label="B / Bmsy"),
        Points(truth.time[1:], indices[0] / TRUTH.bmsy, role="data", size=4, label="one survey"),
    ]
    (low, high), msy = draws.interval("r"), draws.interval("msy")
    if high / low < 1.5:
        verdict = "both r and K are well determined"
    elif high / low < 10:
        verdict = "a lower r with a higher K fits about as well"
    else:
        verdict = "the data say almost nothing about r"
    return View(
        [
            series_panel(
                past, "The true history", "Ratio", xlim=(0, MOST_YEARS + 1), ylim=(0, 3.2)
            ),
            r_K_panel(
                cloud,
                f"Fits to {REFITS} surveys",
                "t",
                xlim=(0.004, 1.2),
                ylim=(100, 25_000),
                xlog=True,
                ylog=True,
            ),
        ],
        {
            "Central 80% of r": f"{low:.2f} to {high:.2f} per yr",
            "Central 80% of MSY": f"{msy.low:.0f} to {msy.high:.0f} t/yr",
        },
        f"The estimates of r span a factor of {high / low:.1f}: {verdict}.",
        [f"{draws.failed} refits did not converge and are left out."] if draws.failed else [],
    )


@explorer(
    "Two surveys of one stock",
    [
        Slider("drift", "Trend in the autumn survey's q", -4, 4, value=3, step=0.25, unit="%/yr"),
        Slider("sigma", "Index error σ", 0.02, 0.4, value=0.1, step=0.01, unit="log-scale SD"),
    ],
    {"No drift": {"drift": 0}, "Hidden by noise": {"drift": 1.5, "sigma": 0.35}},
)
def two_surveys(drift: float, sigma: float) -> View:
    """A sound spring survey and an autumn survey whose q drifts, fitted together and each alone."""
    truth = history(*HISTORIES["one-way trip"])
    spring, autumn = truth.biomass[:-1] * np.exp(sigma * ERRORS[1:3, :YEARS]) / TRUTH.K
    autumn *= (1 + drift / 100) ** truth.time[:-1]
    stock = Stock(YEAR[:-1], truth.catch, {"spring": spring, "autumn": autumn})
    # An index given twice has the same best fit as once, and lets all three share a batch.
    doubled = [stock.replace(index={"once": one, "again": one}) for one in (spring, autumn)]
    both, *alone = fit_many([stock, *doubled], **FROM_K)
    compared = agreement.compare_indices(stock, "spring", "autumn")
    true = truth.biomass / TRUTH.bmsy
    marks = [
        Line(YEAR, alone[0].b_over_bmsy, role="comparison", label="spring alone"),
        Line(YEAR, alone[1].b_over_bmsy, role="catch", label="autumn alone"),
        Line(YEAR, both.b_over_bmsy, role="biomass", label="both"),
    ]
    fits = {"Spring alone": alone[0], "Autumn alone": alone[1], "Both": both}
    readout = {name: f"{one.b_over_bmsy[-1]:.2f}" for name, one in fits.items()}
    return View(
        [data_checks.agreement_panel(compared), true_status_panel(YEAR, true, marks)],
        {"True last B/Bmsy": f"{true[-1]:.2f}", **readout, "Drift p": amount(compared.p, digits=2)},
        next(compared.checks()).meaning,
        unfinished(both, *alone),
    )


@explorer(
    "CPUE that is not proportional to biomass",
    [
        Slider("power", "Exponent β", 0.3, 1.5, value=0.5, step=0.05),
        Slider("creep", "Rise in catchability", 0, 4, value=0, step=0.25, unit="%/yr"),
        Choice("past", "History", {name: name for name in HISTORIES}, value="one-way trip"),
        Slider("luck", "Data set number", 1, 20, value=1, step=1),
    ],
    {"An honest index": {"power": 1}, "Better boats": {"power": 1, "creep": 2}},
)
def misleading_cpue(power: float, creep: float, past: str, luck: int) -> View:
    """The estimated and true B/Bmsy, and the residuals, when CPUE is not proportional to biomass.

    CPUE is q B^power, and q may rise each year. The fit assumes a power of 1 and a constant q.
    """
    truth = history(*HISTORIES[past])
    expected = (truth.biomass[:-1] / TRUTH.K) ** power * (1 + creep / 100) ** truth.time[:-1]
    cpue = expected * np.exp(0.1 * ERRORS[2 + luck, :YEARS])
    fitted = fit(Stock(YEAR[:-1], truth.catch, cpue), **FROM_K)
    seen = Points(YEAR[:-1], cpue / fitted.q / fitted.bmsy, role="data", size=4, label="CPUE")
    marks = [Line(YEAR, fitted.b_over_bmsy, role="biomass", label="fit"), seen]
    status = true_status_panel(YEAR, truth.biomass / TRUTH.bmsy, marks)
    checks = [*residuals.residual_tests(fitted).checks(), *retrospective(fitted).checks()]
    misfit = dict.fromkeys(check.name for check in checks if check.passed is False)
    true, estimate = truth.biomass[-1] / TRUTH.bmsy, fitted.b_over_bmsy[-1]
    error = estimate / true - 1
    direction = "high" if error > 0 else "low"
    bias = f"{abs(error):.0%} too {direction}" if abs(error) > 0.05 else "close"
    return View(
        [status, replace(residual_panel(fitted), ylim=(-0.6, 0.6))],
        {
            "True last B/Bmsy": f"{true:.2f}",
            "Estimated": f"{estimate:.2f}",
            "MSY (truth 100)": amount(fitted.msy, "t/yr"),
            "Tests flagged": ", ".join(misfit) or "none",
        },
        f"The estimate of B/Bmsy is {bias}, and {'a' if misfit else 'no'} test is flagged.",
        unfinished(fitted),
    )


PAGES = ("design", "catch", "size", "residuals", "peels")
STOCKS = {
    "Namibian hake": "namibian_hake",
    "albacore": "albacore",
    "all flatfish": "flatfish_all",
    "New Zealand sole": "new_zealand_sole",
    "lemon sole": "lemon_sole",
    "sand flounder": "sand_flounder",
}


@lru_cache(maxsize=len(STOCKS))
def _pages_of(stock: str) -> tuple[dict[str, list[Panel]], dict[str, list[Check]]]:
    """The two panels of each page, and its checks."""
    fitted = fit(load(stock))
    design, behaviour = experiment.design(fitted.stock), index_behaviour.behaviour(fitted.stock)
    lagged = index_behaviour.cross_correlation(fitted.stock)
    smooth = smoothed_index.smoothing(fitted.stock, q=fitted.q)
    envelope, bound = catch_bounds.envelope(fitted), catch_bounds.msy_bound(fitted)
    tests, peeled = residuals.residual_tests(fitted), retrospective(fitted)
    panels = {
        "design": [data_checks.design_panel(design), data_checks.behaviour_panel(behaviour)],
        "catch": [data_checks.cross_correlation_panel(lagged), data_checks.smoothing_panel(smooth)],
        "size": [data_checks.envelope_panel(envelope), data_checks.msy_bound_panel(bound)],
        "residuals": [runs_panel(tests, "index"), autocorrelation_panel(tests, "index")],
        "peels": [peel_panel(peeled, "b_over_bmsy"), hindcast_panel(peeled, "index")],
    }
    checks = {
        "design": [*design.checks(), *behaviour.checks()],
        "catch": [*lagged.checks(), *smooth.checks()],
        "size": [*envelope.checks(), *bound.checks()],
        "residuals": [*tests.checks()],
        "peels": [*peeled.checks()],
    }
    return panels, checks


@explorer(
    "Diagnostics of real stocks",
    [
        Choice("stock", "Stock", STOCKS, value="namibian_hake"),
        Choice("page", "Look at", {name: name for name in PAGES}, value="design"),
    ],
    {"Albacore": {"stock": "albacore"}, "Flatfish": {"stock": "flatfish_all"}},
)
def examination(stock: str, page: str) -> View:
    """The plots and verdicts of the diagnostics, for a Schaefer fit to a real stock."""
    all_panels, all_checks = _pages_of(stock)
    panels, checks = all_panels[page], all_checks[page]
    flagged = [check.meaning for check in checks if check.passed is False]
    return View(
        panels,
        {check.label: f"{amount(check.value, digits=2)} ({check.verdict})" for check in checks},
        " ".join(flagged or [check.meaning for check in checks]),
    )
