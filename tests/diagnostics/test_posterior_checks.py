"""The checks of a posterior find planted faults, and agree with plain computations."""

import functools
import math
import sys
from dataclasses import replace
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
from scipy import stats

import spmlab as spm
from spmlab.common.display import Caution
from spmlab.diagnostics import posterior_checks
from spmlab.diagnostics.checks import Check, combined
from spmlab.diagnostics.retrospective import Retrospective
from spmlab.plot import fits
from spmlab.plot.machinery.marks import Band, Line, Note
from tests.diagnostics.state_space_stocks import posterior, simulated

QUICK = {"chains": 16, "warmup": 50, "draws": 50}


@functools.cache
def sampled(fault=None):
    return posterior(simulated(4, 3, fault), **QUICK)


@functools.cache
def card():
    """Short runs stand in for the retrospective runs, which have tests of their own."""
    stock, runs = sampled().stock, {}
    for last in (2023, 2022):
        kept = {key: np.where(stock.year <= last, v, np.nan) for key, v in stock.indices.items()}
        runs[last] = posterior(stock.replace(index=kept), **QUICK)
    module = sys.modules[Retrospective.__module__]
    with mock.patch.object(module, "retrospective_runs", return_value=runs):
        return spm.diagnose(SimpleNamespace(posterior=sampled()), peels=2)


def named(diagnosis, name):
    return next(check for check in diagnosis.checks if check.name == name)


def changed(post, **values):
    return replace(post, values={**post.values, **values})


def test_three_indices_share_one_row_for_each_test():
    names = [check.name for check in card().checks]
    assert {name for name in names if names.count(name) > 1} == {"retrospective", "interval_span"}
    residuals = spm.residual_tests(sampled()).residuals.values()
    least = min(stats.shapiro(values[np.isfinite(values)]).pvalue for values in residuals)
    assert named(card(), "osa_normality").value == pytest.approx(1 - (1 - least) ** 3)
    assert named(card(), "curve_shape").value == pytest.approx(0.5)
    low, high = np.quantile(sampled()["b_over_bmsy"], [0.025, 0.975])
    assert named(card(), "interval_span").value == pytest.approx(high / low)
    assert named(card(), "convergence").passed is False  # the chains are far too short
    assert card().warnings == sampled().warnings


def test_an_outlier_is_named_with_its_index_and_year():
    found = spm.diagnose(sampled("outlier"), peels=0)
    assert found.retrospective is None
    assert named(found, "hindcast").passed is None
    for name in ("osa_normality", "predictive_fit"):
        check = named(found, name)
        assert check.passed is False
        assert "2010" in check.meaning
        assert "'fleet 1'" in check.meaning
        assert "'fleet 2'" not in check.meaning


def test_combining_seven_tests_keeps_the_rate_of_false_alarms():
    def fails(p):
        return not combined([Check("t", "", each, False, "fault") for each in p], "", "").passed

    p = np.random.default_rng(1).random((4000, 7))
    assert np.mean([fails(row) for row in p]) == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize("learnt", [0.3, 0.9])
def test_the_process_test_is_calibrated_however_much_the_errors_are_shrunk(learnt):
    """Each error is seen with independent noise, so its posterior has a closed form."""
    rng, years = np.random.default_rng(2), 35

    class Errors(dict):
        year = np.arange(years)

        def by_year(self, _name):
            return self["u"]

    def fails(truth):
        seen = truth + rng.normal(0, math.sqrt(1 / learnt - 1), years)
        u = learnt * seen + rng.normal(0, math.sqrt(1 - learnt), (300, years))
        return not posterior_checks.process_residuals(Errors(u=u, process_sd=np.ones(300))).passed

    assert 0.025 < np.mean([fails(rng.normal(size=years)) for _ in range(600)]) < 0.08
    assert fails(np.linspace(-4, 4, years))


def test_rho_and_the_joint_mase_compare_medians_at_the_same_moment():
    post, peeled = sampled(), card().retrospective
    assert list(peeled.peels) == [2023, 2022]
    ratios, model, naive = [], 0, 0
    for year, run in peeled.peels.items():
        t = year - 1990
        B, full = (np.median(each.by_year("b_over_bmsy")[:, t + 1]) for each in (run, post))
        F, whole = (np.median(each.by_year("f_over_fmsy")[:, t]) for each in (run, post))
        ratios.append((B / full - 1, F / whole - 1))
        for key, index in post.stock.indices.items():
            model += abs(np.log(np.median(run.predicted(key)[:, t + 1]) / index[t + 1]))
            naive += abs(np.log(index[t] / index[t + 1]))
    rho = peeled.rho["b_over_bmsy"], peeled.rho["f_over_fmsy"]
    assert rho == pytest.approx(np.mean(ratios, axis=0))
    assert named(card(), "hindcast").value == pytest.approx(model / naive)
    assert len(peeled.to_frame()) == 2


def test_a_peel_outside_the_interval_is_named():
    post = sampled()
    higher = replace(post, history={**post.history, "F": 5 * post.history["F"]})
    found = Retrospective(post, {2023: post, 2022: higher}, {}, {})
    (warning,) = (w for w in found.warnings if w.name == "retrospective_interval")
    assert "2022 (F/Fmsy)" in warning
    assert "2023" not in warning


def test_checks_of_the_chains_the_priors_and_the_width_can_fail():
    post = sampled()
    apart = replace(post.convergence, rhat={"r": 1.0, "K": 1.4}, restarts=2)
    check = posterior_checks.starting_values(replace(post, convergence=apart))
    assert check.passed is False
    assert "about K" in check.meaning
    assert "2 restarts" in check.meaning
    stuck = replace(apart, rhat={"K": 1.02}, warnings=(Caution("stuck_chains", "One is stuck."),))
    check = posterior_checks.starting_values(replace(post, convergence=stuck))
    assert check.passed is False
    assert "hardly moved" in check.meaning
    assert "disagree" not in check.meaning
    tight = replace(post, priors={**post.priors, "K": spm.priors.lognormal(50, 0.5)})
    check = posterior_checks.prior_conflict(tight)
    assert check.passed is False
    assert "higher K" in check.meaning
    only_K = replace(tight, priors={**tight.priors, "r": 0.3})
    ratio = np.log(post["K"]).var() / 0.5**2
    assert posterior_checks.learning(only_K).value == pytest.approx(ratio, rel=0.005)
    assert not posterior_checks.curve_shape(changed(post, n=0.05)).passed
    wide = changed(post, F=np.geomspace(0.01, 1, len(post)).reshape(post["K"].shape))
    assert [check.passed for check in posterior_checks.interval_spans(wide)] == [True, False]


def test_a_stock_with_no_index():
    stock = spm.Stock(sampled().year, sampled().stock.catch)
    post = posterior(stock, priors={"depletion": spm.priors.beta(0.4, 0.1)}, **QUICK)
    found = spm.diagnose(post)
    for name in ("osa_bias", "predictive_fit", "retrospective", "hindcast", "no_contrast"):
        assert named(found, name).passed is None
        assert "no index" in named(found, name).meaning
    assert named(found, "curve_shape").passed
    of_stock = [spm.design, spm.behaviour, spm.cross_correlation, spm.compare_indices]
    of_stock += [spm.smoothing, spm.funnel, functools.partial(spm.annual_production, q=1)]
    of_post = [spm.residual_tests, spm.retrospective, spm.plot.fit, spm.plot.predictive]
    for functions, argument in ((of_stock, stock), (of_post, post)):
        for function in functions:
            with pytest.raises(spm.InputError, match="no index"):
                function(argument)
    assert len(spm.plot.data(stock).axes) == 1


def test_the_plots_of_a_posterior():
    post = sampled()
    assert len(spm.plot.fit(post).axes) == 4
    outer, inner, median, _ = fits.index_panel(post, "fleet 1").marks
    assert isinstance(outer, Band)
    assert (outer.high > inner.high).all()
    assert median.y == pytest.approx(np.median(post.predicted("fleet 1"), axis=0))
    rho = card().retrospective.rho["b_over_bmsy"]
    for source in (card(), SimpleNamespace(checks=card())):
        assert spm.plot.retrospective(source).axes[0].get_title("left").endswith(f"{rho:+z.2f}")


def test_kobe_probabilities_and_regions_of_a_known_cloud():
    from matplotlib.path import Path

    covariance = 0.09 * np.array([[1, -0.8], [-0.8, 1]])
    B, F = np.exp(np.random.default_rng(1).multivariate_normal([0, 0], covariance, 20_000).T)
    # The biomass after the last catch is quite different, and must not be used.
    history = {"depletion": np.column_stack([B / 2, B / 20]), "F": 0.2 * F[:, None]}
    values = {"r": 0.4, "K": 1, "n": 2, "depletion": B / 20}
    marks = fits.kobe_panel(spm.Draws(values, year=[2000], history=history)).marks
    notes = dict(mark.text.split(": ") for mark in marks if isinstance(mark, Note))
    same_side = 100 * stats.multivariate_normal([0, 0], covariance).cdf([0, 0])
    shown = [float(text.strip("%")) for text in notes.values()]
    assert shown == pytest.approx([50 - same_side, same_side, same_side, 50 - same_side], abs=1)
    rings = [Path(np.column_stack([m.x, m.y])) for m in marks if isinstance(m, Line) and m.label]
    inside = [ring.contains_points(np.column_stack([B, F])).mean() for ring in rings]
    assert inside == pytest.approx([0.5, 0.8, 0.95], abs=0.01)
