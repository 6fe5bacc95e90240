"""Lesson 18: its numbers, its other statements and its exercises."""

import numpy as np
import pytest
from scipy import stats

import spmlab as spm
from spmlab.course.estimators import exercises, explorers
from tests.lessons.claims import Lesson
from tests.lessons.frames import figure, frame
from tests.lessons.guides import predicted, solved
from tests.lessons.options import right_numbers

pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
lesson = Lesson(18)
says, given = lesson.says, lesson.given


def test_the_first_attempt_fails_as_described():
    attempt = lesson["attempt"]
    assert not attempt.success
    assert attempt.x[0] < 0
    assert attempt.x[1] == pytest.approx(4000, abs=1)
    assert np.isnan(attempt.fun)


def test_the_objective():
    given("below $0.001K$ by $0.001K$")

    def written(floor, back=np.exp):
        def objective(log_params, catch, index):
            r, K = back(log_params)
            B = np.full(len(catch), K)
            for t in range(len(catch) - 1):
                B[t + 1] = max(B[t] * (1 + r - r * B[t] / K) - catch[t], floor(K))
            log_ratio = np.log(index / B)
            return -stats.norm.logpdf(log_ratio, log_ratio.mean(), log_ratio.std()).sum()

        return spm.check("estimators.objective", objective)

    assert written(lambda K: K / 1000)
    assert "Apply the floor" in written(lambda _: -np.inf).message
    assert "not multiplied by K" in written(lambda _: 0.001).message
    assert "np.exp" in written(lambda K: K / 1000, np.array).message


def test_the_starts():
    results, fit = lesson.solution("estimators.starts")["results"], lesson["fit"]
    good = [result for result in results if result.fun < fit.nll + 0.001]
    stalled = [result for result in results if result.fun > fit.nll + 0.001]
    (r, K), (other_r, other_K) = (np.exp(result.x) for result in stalled)
    given("$r$ at 0.1, 0.3 and 0.9", "$K$ at 2, 5 and 20 times")
    says(
        f"nine searches, {len(good)} agree",
        f"success at K = {K:.0f} kt",
        f"Both have an nll of {stalled[0].fun:.2f}",
        f"whereas the best is {fit.nll:.2f}",
        f"The first catch is {fit.stock.catch[0]:.0f} kt",
    )
    assert (other_K, stalled[1].fun) == pytest.approx((K, stalled[0].fun))
    objective = lesson.solution("estimators.starts")["objective"]
    at_best_r = objective(np.log([fit.r, K]), lesson["catch"], lesson["index"])
    assert right_numbers(lesson, "estimators.stalled_search") == [round(at_best_r)]
    assert at_best_r == pytest.approx(stalled[0].fun)
    assert other_r > 2 * r
    assert fit.stock.catch[0] > K
    assert all(result.success for result in results)
    assert np.exp(good[0].x) == pytest.approx([fit.r, fit.K], rel=1e-3)
    assert spm.check("estimators.starts", results[::-1])
    assert "not the minimum" in spm.check("estimators.starts", stalled * 5).message


def test_the_residuals():
    residuals, year = lesson.solution("estimators.residuals")["residuals"], lesson["year"]
    says(f"residual of {year[residuals.argmax()]} is {residuals.max():.2f}, about twice")
    assert round(residuals.max() / np.sort(np.abs(residuals))[-2]) == 2
    given("negative values from 1972 to 1976")
    assert np.all(residuals[(year >= 1972) & (year <= 1976)] < 0)
    assert spm.check("estimators.residuals", list(lesson["fit"].residuals["index"]))
    assert "reversed" in spm.check("estimators.residuals", -residuals).message
    assert "subtract ln q" in spm.check("estimators.residuals", residuals - 7).message


def test_the_bootstrap():
    low, high = np.percentile(lesson.solution("estimators.bootstrap")["msy_draws"], [10, 90])
    says(f"The interval is {low:.0f} to {high:.0f} kt/yr")
    given(
        "10th and 90th percentiles", "an 80% confidence", "MSYs of 200 refits", "least 200 refits"
    )
    given("np.percentile(values, [10, 90])")
    draws = spm.bootstrap(lesson["fit"], 1000, seed=2)["msy"]
    assert np.percentile(draws, [10, 90]) == pytest.approx(exercises.HAKE_INTERVAL, rel=0.01)
    assert all(spm.check("estimators.bootstrap", part) for part in np.split(draws, 5))
    for wrong in (np.full(200, 267.0), 4 * draws, 267 + 3 * (draws - 267)):
        assert "not spread" in spm.check("estimators.bootstrap", wrong).message


def test_the_regressions():
    msys = [found.msy for found in [*lesson["regressions"].values(), lesson["fit"]]]
    says(f"MSY run from {min(msys):.0f} to {max(msys):.0f} kt/yr")
    sole = spm.process_error_fit(spm.load("lemon_sole"), "schnute")
    assert max(sole.r, sole.K) < 0


def test_the_prediction_and_the_first_task():
    (settings, noisy), exact = predicted("five_estimators"), frame("five_estimators", sigma=0)
    largest = solved("five_estimators", 1)[0]["sigma"]
    says(
        f"each of {explorers.DATA_SETS} data sets",
        f"stock's MSY of {exact.readout['Walters-Hilborn']}",
        f"an SD of {settings['sigma']}",
        f"The median is {noisy.readout['Walters-Hilborn']}",
        f"The largest is {largest}, which",
    )
    given("median is 110 t/yr or less")
    assert right_numbers(lesson, "five_estimators") == [round(figure(noisy, "Walters-Hilborn"), -1)]
    at, above = (frame("five_estimators", sigma=sigma) for sigma in (largest, largest + 0.01))
    assert figure(at, "Walters-Hilborn") <= 110 < figure(above, "Walters-Hilborn")
    assert largest < lesson["fit"].sigma
    assert figure(exact, "Walters-Hilborn") == explorers.TRUTH.msy
    assert min(figure(exact, "Equilibrium Schaefer"), figure(exact, "Equilibrium Fox")) > 140
    assert figure(noisy, "Schnute") == pytest.approx(100, abs=5)
    _, stocks = explorers._simulate(**settings)
    assert np.median([spm.process_error_fit(stock).r for stock in stocks]) > 1.3 * explorers.TRUTH.r


def schnutes_failures(settings):
    _, stocks = explorers._simulate(**settings)
    fits = [spm.process_error_fit(stock, "schnute") for stock in stocks]
    return sum(min(fit.r, fit.K, fit.q) < 0 for fit in fits)


def test_the_tasks_with_process_error():
    (exact, view), (both, one_way) = solved("five_estimators", 2), solved("five_estimators", 3)
    given("gives 85 t/yr or less")
    says(
        f"process error of {exact['process']}, the Walters-Hilborn median of "
        f"{view.readout['Walters-Hilborn']}",
        f"in {schnutes_failures(exact)} of the {explorers.DATA_SETS} data sets",
        f"fails in {schnutes_failures(both)} data sets",
        f"the second is {figure(one_way, 'Observation-error fit'):.0f} t/yr",
    )
    assert min(view.readout, key=lambda name: abs(figure(view, name) - 100)) == "Walters-Hilborn"
    recovery = frame("five_estimators", **both | {"history": "contrast"})
    for name in ("Schnute", "Observation-error fit"):
        assert figure(recovery, name) == pytest.approx(100, abs=5)
    _, stocks = explorers._simulate(**both)
    full = [fit.msy for fit in spm.fit_many(stocks, check_initial=False)]
    assert explorers._observation_error_msy(stocks) == pytest.approx(full, rel=0.02)


def test_the_albacore():
    solution = lesson.solution("estimators.albacore")
    stock, own = solution["albacore"], solution["assessment"]
    low, high = exercises.ALBACORE_INTERVAL
    given(1967, 1989, 1990, "MSYs of 200 bootstrap refits")
    says(
        f"CPUE for {stock.year[0]} to {stock.year[-1]}",
        f"My fit gives an MSY of {own['r'] * own['K'] / 4:.1f} kt/yr, "
        f"with an 80% interval of about {low:.0f} to {high:.0f} kt/yr",
        f"the stock at {own['depletion']:.0%} of K",
        f"regression gives an MSY of {spm.equilibrium_fit(stock).msy:.1f} kt/yr",
        f"last catch, {stock.catch[-1]} kt",
    )
    fit = spm.fit(stock)
    draws = spm.bootstrap(fit, 1000, seed=2)["msy"]
    assert np.percentile(draws, [10, 90]) == pytest.approx(exercises.ALBACORE_INTERVAL, rel=0.02)
    assert spm.check(
        "estimators.albacore", {"r": 0.32, "K": 243, "depletion": 0.27, "msy_draws": draws}
    )
    early = own | {"depletion": fit.biomass[-2] / fit.K}
    assert "start of 1989" in spm.check("estimators.albacore", early).message
    assert "not the best" in spm.check("estimators.albacore", own | {"K": 14.9}).message


def test_the_exercises():
    lesson.check_exercises()


def test_every_number_is_claimed():
    lesson.check_numbers()
