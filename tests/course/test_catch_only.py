"""Lesson 19's explorers, against a plain loop and against the Bayesian model."""

import numpy as np
import pytest

import spmlab as spm
from spmlab.course.catch_only import explorers
from spmlab.course.catch_only.catch_msy import default_range, try_pairs
from tests.lessons.frames import figure, frame, line


def viable_by_loop(pairs, catches, low, high, initial=1.0):
    """The r, K and final B/K of the viable pairs, found one pair at a time."""
    kept = []
    for r, K in zip(pairs.r.tolist(), pairs.K.tolist(), strict=True):
        B = initial * K
        for catch in catches.tolist():
            B += r * B * (1 - B / K) - catch
            if B <= 0:
                break
        if B > 0 and low <= B / K <= high:
            kept.append((r, K, B / K))
    return np.transpose(kept)


@pytest.mark.parametrize(
    ("stock", "resilience", "initial"), [("namibian_hake", "medium", 1.0), ("albacore", "low", 0.6)]
)
def test_the_cloud_agrees_with_a_plain_loop(stock, resilience, initial):
    catches = spm.load(stock).catch
    pairs = try_pairs(catches, explorers.R_RANGES[resilience], explorers.PAIRS)
    r, K, final = viable_by_loop(pairs, catches, 0.2, 0.6, initial)
    shown = frame(
        "viable_pairs", low=0.2, high=0.6, initial=initial, resilience=resilience, stock=stock
    )
    assert np.array_equal(line(shown, 0, "viable"), [r, K / catches.max()])
    assert f"{len(r):,} are viable" in shown.sentence
    assert figure(shown, "MSY") == pytest.approx(np.median(r * K / 4), rel=0.005)
    assert figure(shown, "Final B/K") == pytest.approx(np.median(final), abs=0.005)
    assert figure(shown, "Catch at Fmsy") == pytest.approx(np.median(r / 2 * K * final), rel=0.005)


def test_the_cloud_agrees_with_the_state_space_model():
    """With the same priors and little process error, the two describe one distribution."""
    albacore, flat = spm.load("albacore"), spm.priors.log_uniform
    largest = albacore.catch.max()
    priors = {"r": flat(0.2, 0.8), "K": flat(largest, 100 * largest), "depletion": flat(0.3, 0.7)}
    catches = spm.Stock(albacore.year, albacore.catch)
    short = {"chains": 32, "warmup": 100, "draws": 100, "extend": 0, "progress": False}
    post = spm.sample(catches, priors=priors | {"process_sd": 0.015}, seed=1, **short)
    shown = frame("viable_pairs", low=0.3, high=0.7, stock="albacore")
    r, multiple = line(shown, 0, "viable")
    K = multiple * largest
    shares = [0.1, 0.5, 0.9]
    for name, values in {"r": r, "K": K, "msy": r * K / 4}.items():
        assert np.quantile(post[name], shares) == pytest.approx(np.quantile(values, shares), 0.06)
    assert post.median("depletion") == pytest.approx(figure(shown, "Final B/K"), abs=0.02)


def test_the_trial_agrees_with_a_plain_loop():
    true_r, paths, tried = explorers._simulated()
    shown = frame("catch_only_trial", source="catches")
    fished_down = np.flatnonzero(paths.depletion.min(axis=0) <= 0.6)
    (truth, ratio), (_, status) = (line(shown, panel, "fished down") for panel in (0, 1))
    assert np.array_equal(truth, paths.depletion[-1, fished_down])
    for place, stock in enumerate(fished_down[:8]):
        catches = paths.catch[:, stock]
        r, K, final = viable_by_loop(tried[stock], catches, *default_range(catches))
        assert ratio[place] == pytest.approx(np.median(r * K) / true_r[stock])
        assert status[place] == pytest.approx(np.median(final))


def test_the_ranges_of_r_are_those_of_the_resilience_prior():
    for name, ends in explorers.R_RANGES.items():
        assert spm.priors.resilience(name).quantile([0.02275, 0.97725]) == pytest.approx(ends, 1e-3)


def test_an_empty_range_is_explained():
    with pytest.raises(spm.InputError, match=r"Fewer than 10 pairs .* from 0\.3 to 0\.3"):
        frame("viable_pairs", low=0.3, high=0.3)


def test_a_reversed_range_is_explained():
    with pytest.raises(spm.InputError, match=r"lowest final B/K, 0\.6, is above the highest, 0\.3"):
        frame("viable_pairs", low=0.6, high=0.3)
