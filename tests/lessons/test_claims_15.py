"""The numbers and trends that lesson 15 states."""

import numpy as np
import pytest

import spmlab as spm
from spmlab.explore.topics.external import ASSESSMENT

SERIES = spm.annual_production(ASSESSMENT)
FULL = spm.external_fit(SERIES)


def view(name, **settings):
    return getattr(spm.explore, name).declaration.view(**settings)


def test_the_stock_shrinks_and_is_crowded():
    assert np.mean(SERIES.catch[:25] > SERIES.production[:25]) > 0.75
    assert np.corrcoef(SERIES.biomass, SERIES.production / SERIES.biomass)[0, 1] < -0.7
    assert SERIES.biomass[15:].max() < 400 < SERIES.biomass[12]


def test_leaving_out_the_early_years():
    ten, fifteen, twenty = (view("assessment_curve", skip=skip) for skip in (10, 15, 20))
    assert "outside the biomasses seen" in ten.sentence
    assert list(fifteen.readout.values())[:3] == ["0.153 per yr", *["cannot be estimated"] * 2]
    assert (twenty.readout["Bmsy"], "outside" in twenty.sentence) == ("339 t", True)


def test_a_peak_needs_a_t_below_about_minus_1_7():
    fits = [spm.external_fit(SERIES.between(first=first)) for first in range(1, 26)]
    assert [np.isfinite(fit.bmsy) for fit in fits] == [fit.t < -1.7 for fit in fits]


@pytest.mark.parametrize("delta", [0.8, 1.2])
def test_delta_scales_the_height(delta):
    fit = spm.external_fit(spm.annual_production(ASSESSMENT, delta=delta))
    assert (fit.fmsy / FULL.fmsy, fit.msy / FULL.msy) == pytest.approx((delta, delta), abs=0.04)
    assert fit.bmsy == pytest.approx(FULL.bmsy, rel=0.05)


def test_the_bend_of_hake_rests_on_two_years():
    found = [view("assessment_curve", source="hake", skip=skip) for skip in (0, 2)]
    assert [v.readout["Test of the bend"] for v in found] == ["t = -9.4", "t = -2.6"]
    hake = spm.load("namibian_hake")
    assert (spm.annual_production(hake, q=spm.fit(hake).q).production[:2] < -500).all()


def test_noise_in_biomass_gives_a_negative_lag_and_a_false_bend():
    noise = np.exp(np.random.default_rng(1).normal(0, 0.1, 200))
    steady = spm.annual_production(500 * noise, np.full(200, 50))
    assert spm.external_fit(steady).t < -5
    assert np.corrcoef(steady.production[1:], steady.production[:-1])[0, 1] < -0.4


@pytest.mark.parametrize(
    ("reach", "order"),
    [(60, "MSY Fmsy Bmsy"), (75, "MSY Bmsy Fmsy"), (35, "Fmsy MSY Bmsy"), (100, "Bmsy MSY Fmsy")],
)
def test_what_is_known_best(reach, order):
    spans = view("known_best", reach=reach).readout
    assert sorted(spans, key=lambda name: float(spans[name][2:])) == order.split()


def test_the_four_intervals_agree_and_none_reaches_fox():
    late = spm.external_fit(SERIES.between(first=9))
    intervals = [
        spm.external_delta(late).interval("bmsy", 0.8),
        spm.external_profile(late, "bmsy").interval(0.8),
        spm.external_bootstrap(late, seed=1).interval("bmsy"),
        spm.external_sample(late, seed=1).interval("bmsy"),
    ]
    assert (np.ptp(intervals, axis=0) < 30).all()
    assert spm.external_fit(late.series, "fox").bmsy > 1.5 * np.max(intervals)


def test_missing_catch():
    assert "Fmsy by +8%, Bmsy by -14%" in view("missing_catch").sentence
    assert "Fmsy by -40%, Bmsy by -10%, MSY by -46%" in view("missing_catch", until=40).sentence


def test_the_published_products():
    five = spm.published("sarc_external").set_index("stock")
    msy = five.fmsy * five.bmsy
    assert (round(msy["Striped bass"], -2), round(msy["Summer flounder"], -3)) == (12_500, 17_000)
    assert five.last_year["White hake"] - five.first_year["White hake"] + 1 == 11
