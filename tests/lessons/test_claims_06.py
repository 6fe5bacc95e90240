"""Lesson 6: its numbers, its other statements and its exercises."""

import numpy as np
import pytest
from scipy import stats

import spmlab as spm
from tests.lessons.claims import Lesson
from tests.lessons.frames import figure, frame, line, preset
from tests.lessons.guides import predicted, solved
from tests.lessons.options import right_numbers

lesson = Lesson(6)
says, given = lesson.says, lesson.given


def test_the_equilibrium_method():
    _, default = predicted("equilibrium_trap")
    settings, slow = solved("equilibrium_trap", 1)
    noisy = preset("equilibrium_trap", "Noisy index")
    years = spm.explore.equilibrium_trap.declaration.settings({})["years"]
    says(
        f"stock rises for {years} years",
        f"and gives an MSY of {default.readout['Regression']}. What",
        f"It is {default.readout['True MSY']}. The stock",
        f"With {settings['years']} years and r = {settings['r']} "
        f"it is still {slow.readout['Regression']}",
        f"it now gives {figure(noisy, 'Dynamic fit'):.0f} t/yr, with a warning",
    )
    given("115 t/yr or less")
    assert right_numbers(lesson, "equilibrium_trap") == [figure(default, "True MSY")]
    assert noisy.warnings
    assert not slow.warnings
    assert default.readout["Dynamic fit"] == default.readout["True MSY"]
    effort, cpue = line(default, 0, "each year")
    assert np.all(cpue > np.interp(effort, *line(default, 0, "truth")))


def test_the_likelihood():
    fit = lesson["fit"]
    residuals = fit.residuals["index"]
    half, best, double = (
        -stats.norm.logpdf(residuals, 0, k * fit.sigma).sum() for k in (0.5, 1, 2)
    )
    inflated = np.sqrt(np.mean((residuals + np.log(fit.q / 3.5e-4)) ** 2))
    worst = np.abs(residuals).argmax()
    says(
        f"A residual of 0.1 means that the index is about {round(np.expm1(0.1), 1):.0%} above",
        f"Halving σ raises the nll by about {half - best:.0f}",
        f"as shown here, raises the nll by about {double - best:.0f}",
        f"At q = {fit.q:.6f} the line",
        f"best σ is now {inflated:.2f}, compared with {fit.sigma:.2f} at",
        f"worst year is {fit.stock.year[worst]}, whose index lies "
        f"{residuals[worst] / fit.sigma:.1f} standard deviations above",
    )
    assert round(figure(predicted("likelihood")[1], "Total (nll)") - best) == round(double - best)
    low, high = right_numbers(lesson, "likelihood")
    assert low < double - best < high
    assert solved("likelihood", 2)[0] == {"q": 3.5, "sigma": round(inflated, 3)}
    density = stats.lognorm.pdf(fit.stock.index, fit.sigma, scale=fit.predicted["index"])
    assert -np.log(density).sum() - np.log(fit.stock.index).sum() == pytest.approx(fit.nll)


def test_exercises_1_and_2():
    given("biomasses of 1000, 800 and 400 t", "those years was 4.0, 1.6 and 0.4")
    says(f"q is {lesson.solution('fitting.q')['answer']:.3f}")
    nll, hake, fit = lesson.solution("fitting.nll")["nll"], lesson["hake"], lesson["fit"]
    says(f"trial trajectory has an nll of {nll(hake.index, lesson['trial']):.2f}")
    says(f"whose nll is {fit.nll:.2f}")
    assert nll(hake.index, lesson["trajectory"](fit.r, fit.K, hake.catch)) == pytest.approx(fit.nll)

    def by_scipy(index, biomass):
        log_ratio = np.log(index / biomass)
        return -stats.norm.logpdf(log_ratio, *stats.norm.fit(log_ratio)).sum()

    assert spm.check("fitting.nll", by_scipy)
    assert not spm.check("fitting.nll", lambda i, b: by_scipy(np.exp(i / b), np.ones(len(b))))


def test_the_search():
    fit, slow = lesson["fit"], spm.fit(lesson["hake"], fixed={"r": 0.3})
    slower = spm.fit(lesson["hake"], fixed={"r": solved("fit_by_hand", 1)[0]["r"]})
    says(
        f"r is {1 - slow.r / fit.r:.0%} lower and K is {slow.K / fit.K - 1:.0%} higher, "
        f"so MSY is {slow.msy:.0f} kt/yr",
        f"an MSY, rK/4, of {fit.msy:.0f} kt/yr",
        f"best K is {slower.K:.0f} kt, and the nll is {slower.nll - fit.nll:.1f} above",
    )
    assert predicted("fit_by_hand")[0]["K"] == pytest.approx(slow.K, rel=0.005)
    assert right_numbers(lesson, "fit_by_hand") == [round(slow.msy, -1)]
    assert np.all(slower.residuals["index"][-4:] > 0)
    for share, words in ((0.97, "too much"), (1, "best K for this r"), (1.03, "too little")):
        assert words in frame("fit_by_hand", r=slower.r, K=round(share * slower.K)).sentence
    sizes = range(round(fit.K), 2000, -5)
    fails = next(
        K for K in sizes if frame("fit_by_hand", r=0.394, K=K).readout["nll"] == "infinite"
    )
    says(f"A K that is only {1 - fails / fit.K:.0%} lower")


def test_the_hake_assessment():
    fit, hake = lesson["fit"], lesson["hake"]
    says(
        f"real data, for {hake.year[0]} to {hake.year[-1]}",
        f"little fishing before {hake.year[0]}",
        f"biomass of {fit.biomass[-1]:.0f} kt at the start of {hake.year[-1] + 1}, "
        f"and an MSY of {fit.msy:.0f} kt/yr",
        f"an MSY that is {spm.equilibrium_fit(hake).msy / fit.msy - 1:.0%} higher",
    )
    overfishing, overfished = fit.f_over_fmsy > 1, fit.b_over_bmsy < 1
    assert overfishing.argmax() < overfished.argmax()
    assert not overfishing[-1]
    assert not overfished[-1]


def test_the_sensitivity_analysis():
    fit, fox, free = lesson["fits"].values()
    msys = [fit.msy, fox.msy, free.msy]
    status = [each.b_over_bmsy[-1] for each in (fit, fox, free)]
    later = fit.stock.replace(index=np.r_[np.nan, fit.stock.index[1:]])
    gain = spm.fit(later).nll - spm.fit(later, initial="estimate").nll
    says(
        f"MSY stays between {min(msys):.0f} and {max(msys):.0f} kt/yr",
        f"starts the stock at {free.initial:.1f} times",
        f"nll by {fit.nll - free.nll:.1f} when that index value is included, "
        f"and by only {gain:.1f} when it is left out",
        f"runs from {min(status):.2f} to {max(status):.2f}, because Fox's",
    )
    given("within about 2 units")
    assert fox.bmsy < min(fit.bmsy, free.bmsy)
    assert free.aicc < min(fit.aicc, fox.aicc) - 10


def test_the_sole():
    sole = lesson["sole"]
    wider = spm.fit(sole.stock, bounds={"r": (0.001, 1)})
    says(
        f"fit has r = {sole.r:.3f} and an MSY of {sole.msy:.0f} t/yr",
        f"to go as low as {wider.r:.3f}",
        f"It is {wider.msy:.0f} t/yr, and the fit",
    )
    assert right_numbers(lesson, "fitting.sole_advice") == pytest.approx([wider.msy], abs=1)
    assert abs(wider.K / sole.K - 1) < 0.01
    assert wider.nll == pytest.approx(sole.nll, abs=0.05)
    assert spm.fit(sole.stock, fixed={"r": 0.2}).nll < sole.nll + 0.5
    assert len(sole.stock.year) == 12
    assert sole.stock.catch.mean() > 3 * sole.msy
    assert sole.warns("bound")
    assert max(sole.nearness, sole.coverage) < 0.3


def test_the_albacore():
    solution = lesson.solution("fitting.albacore")
    stock, (low, fit, high) = solution["albacore"], solution["starts"].values()
    at_K = spm.fit(stock)
    given(1976, 1989, "puts it at 60% of", "initial depletions of 0.5 and 0.7")
    says(
        f"an MSY of only {at_K.msy:.1f} kt/yr",
        f"B/Bmsy is {fit.b_over_bmsy[-1]:.2f} at the start of {stock.year[-1] + 1}",
        f"F/Fmsy was {fit.f_over_fmsy[-1]:.1f} in {stock.year[-1]}",
        f"last catch, {stock.catch[-1]} kt, is well above both the MSY of {fit.msy:.1f} kt/yr",
        f"surplus production of {fit.production:.1f} kt/yr",
        f"B/Bmsy from {low.b_over_bmsy[-1]:.2f} to {high.b_over_bmsy[-1]:.2f}",
    )
    assert at_K.warns("bound")
    assert min(low.f_over_fmsy[-1], high.f_over_fmsy[-1]) > 1
    # The supposed earlier study agrees with a fit to all the years.
    whole = spm.fit(spm.load("albacore"))
    assert round(whole.biomass[1976 - whole.stock.year[0]] / whole.K, 1) == 0.6

    assert spm.check("fitting.albacore", spm.fit(stock, 2, fixed={"initial": 0.6}))
    assert "starts at K" in spm.check("fitting.albacore", at_K).message
    assert "should cover 1976" in spm.check("fitting.albacore", whole).message
    assert not spm.check("fitting.albacore", spm.fit(stock, initial=0.6, fixed={"r": 0.5}))


def test_the_dynamic_fit_recovers_the_truth_from_a_long_exact_series():
    view = frame("equilibrium_trap", years=100, r=0.6)
    assert view.readout["Dynamic fit"] == view.readout["True MSY"]
    assert not view.warnings


def test_the_exercises():
    lesson.check_exercises()


def test_every_number_is_claimed():
    lesson.check_numbers()
