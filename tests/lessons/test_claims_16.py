"""The numbers in lesson 16's prose and folded answers."""

import re

import numpy as np
import pytest

import spmlab as spm
from spmlab.plot.known_truth import truth_panels
from spmlab.studies.swordfish import ASPIC, QUICK


def frame(explorer, **settings):
    view = getattr(spm.explore, explorer).declaration.view(**settings)
    numbers = {name: float(re.match(r"[-+\d.]+", text)[0]) for name, text in view.readout.items()}
    return numbers | {"wrong": "wrongly" in view.sentence, "warned": bool(view.warnings)}


def test_the_base_run_is_too_cheerful_and_too_sure():
    run = spm.swordfish_study(1).runs["1"]
    assert run.error("msy") == pytest.approx(0.13, abs=0.007)
    assert spm.swordfish_study(1, 101).runs["1"].error("msy") == pytest.approx(0.12, abs=0.005)
    assert not run.reaches_above_K
    for panel, cheer in zip(truth_panels(run.truth, run.draws), (1, -1), strict=True):
        band, _, estimate, truth = panel.marks
        assert np.mean(cheer * (estimate.y - truth.y) > 0) > 0.9
        assert np.mean((band.low <= truth.y) & (truth.y <= band.high)) < 0.2


def test_ten_histories():
    frames = {history: frame("ten_histories", history=history) for history in range(1, 11)}
    error = {history: shown["Error"] for history, shown in frames.items()}
    crossed = [history for history, shown in frames.items() if shown["Nearness"] == 1]
    assert crossed == [1, 3, 5, 8, 10]
    assert max(abs(error[history]) for history in crossed) < 15
    assert (error[4], error[7]) == pytest.approx((20, -20), abs=2)
    assert max(error.values()) == error[4]
    assert min(error.values()) == error[7]
    assert error[1] == 5
    assert [history for history, shown in frames.items() if shown["warned"]] == [6]
    assert [history for history, shown in frames.items() if shown["wrong"]] == [9]
    assert spm.swordfish(9).f_over_fmsy[-1] == pytest.approx(1, abs=0.015)


def test_the_continuous_fits_to_histories_2_4_and_9():
    two, four, nine = spm.fit_many([spm.swordfish(h).observe() for h in (2, 4, 9)], **ASPIC)
    assert two.msy == pytest.approx(12_414, rel=0.03)
    assert spm.swordfish(2).b_over_bmsy.min() < 1.15
    assert nine.msy > 1.2 * 12_414
    for fit, history in ((four, 4), (nine, 9)):
        assert fit.f_over_fmsy[-1] > spm.swordfish(history).f_over_fmsy[-1]
    found = four.f_over_fmsy[-1], four.msy, four.nearness, four.coverage
    assert found == pytest.approx((2.4, 14_400, 0.44, 0.32), rel=0.015)
    assert round(spm.swordfish(4).f_over_fmsy[-1], 1) == 2.0


def test_designed_histories():
    gentle, harder = frame("design_a_history"), frame("design_a_history", middle=1.5)
    assert (gentle["Nearness"], gentle["Error"]) == (0.27, 20)
    assert (harder["Nearness"], harder["Error"]) == (0.90, 7)
    trip = frame("design_a_history", middle=1.3, last=2.5)
    assert trip["Error"] > 200
    assert trip["warned"]
    assert trip["Nearness"] < 0.1
    assert abs(frame("design_a_history", middle=2.5, last=0.2)["Error"]) < 15


def test_ten_noisy_data_sets():
    def ten(**settings):
        return [frame("noisy_swordfish", seed=seed, **settings) for seed in range(1, 11)]

    assert max(abs(shown["Error"]) for shown in ten()) == pytest.approx(30, abs=3)
    wild = [shown for shown in ten(history=1) if shown["Error"] > 400]
    assert len(wild) == 4
    assert all(shown["warned"] and shown["Nearness"] < 0.05 for shown in wild)
    assert sum(shown["Error"] > 400 for shown in ten(history=1, index_noise=False)) == 6


def test_starting_at_K_tames_the_wild_estimates():
    trials = [spm.swordfish_model(1)(seed) for seed in range(1, 11)]
    fits = spm.fit_many([stock for stock, _ in trials], timing="mean")
    for fit, (_, truth) in zip(fits, trials, strict=True):
        assert fit.msy == pytest.approx(truth["msy"], rel=0.6)


def test_a_frame_from_the_batch_is_the_fit_to_that_data_set_alone():
    stock, truth = spm.swordfish_model(8, index_sigma=0.2, recruitment_sigma=0.4)(7)
    error = 100 * (spm.fit(stock, **QUICK).msy / truth["msy"] - 1)
    assert frame("noisy_swordfish", seed=7)["Error"] == round(error)


def test_the_pulses_intervals_hit_far_less_often_than_they_say():
    test = spm.simulation_test(spm.swordfish_model(8), 20, bootstrap=101, seed=1, **QUICK)
    assert max(test.hit_rate(name) for name in test.truth) < 0.55
    assert np.mean(np.abs(test.error()[test.nearness == 1]) > 0.15) > 0.25


def test_noise_often_reverses_the_advice_in_history_2():
    test = spm.simulation_test(spm.swordfish_model(2), 30, seed=1, **QUICK)
    assert test.truth["f_over_fmsy"].max() < 1
    assert np.mean(test.estimate["f_over_fmsy"] > 1) > 0.3
