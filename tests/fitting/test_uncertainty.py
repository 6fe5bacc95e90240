"""Intervals against SciPy computations that carry every parameter, q and sigma included."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import least_squares, minimize
from statsmodels.tools.numdiff import approx_hess

import spmlab as spm
from spmlab.fitting.bootstrap import resampled
from tests.fitting import plain
from tests.fitting.test_likelihood import two_indices

HAKE, ALBACORE = spm.load("namibian_hake"), spm.load("albacore")
FIT = spm.fit(HAKE)


def full_nll(theta, stock=HAKE):
    r, K, q, sigma = np.exp(theta)
    residual = np.log(stock.index / (q * plain.annual_biomass(r, K, stock.catch)[:-1]))
    return np.nan_to_num(-stats.norm.logpdf(residual, 0, sigma).sum(), nan=1e9)


def log_quantity(name, theta, stock):
    r, K, q, sigma = np.exp(theta)
    depletion = plain.annual_biomass(r, K, stock.catch)[-1] / K
    values = {"r": r, "K": K, "q": q, "sigma": sigma, "depletion": depletion}
    return np.log({**values, "msy": r * K / 4, "bmsy": K / 2, "fmsy": r / 2}[name])


def test_delta_method():
    theta = np.log([FIT.r, FIT.K, FIT.q, FIT.sigma])
    covariance, ours = np.linalg.inv(approx_hess(theta, full_nll, 1e-4)), spm.delta(FIT)
    cv = [ours.cv[name] for name in ("r", "K", "q", "sigma")]
    assert cv == pytest.approx(np.diag(covariance) ** 0.5, rel=1e-3)
    assert ours.cv["msy"] == pytest.approx(covariance[:2, :2].sum() ** 0.5, rel=1e-3)
    assert ours.interval("r", 0.8) == pytest.approx(stats.lognorm(cv[0], scale=FIT.r).interval(0.8))
    assert ours.warnings == ()
    assert spm.delta(spm.fit(spm.load("lemon_sole"))).warnings[-1].name == "no_peak"


@pytest.mark.parametrize("name", ["r", "K", "q", "sigma", "msy", "bmsy", "fmsy", "depletion"])
def test_profile_ends_are_where_a_constrained_fit_is_worse_by_1_92(name):
    fit = spm.fit(ALBACORE)
    for end in spm.profile(fit, name).interval(0.95):
        near = spm.fit(ALBACORE, fixed={name: end})
        held = {
            "type": "eq",
            "fun": lambda t, end=end: log_quantity(name, t, ALBACORE) - np.log(end),
        }
        start = np.log([near.r, near.K * 1.001, near.q, near.sigma])
        best = minimize(full_nll, start, (ALBACORE,), "SLSQP", constraints=held, tol=1e-9)
        assert best.fun - fit.nll == pytest.approx(1.9207, abs=0.005)


def test_profiles_of_shape_first_biomass_and_one_of_several_q():
    stock, options = two_indices(), {"initial": "estimate", "sigma": "each"}
    cases = [(HAKE.between(1967), {"shape": "estimate"}, "n"), (stock, options, "initial")]
    for data, chosen, name in [*cases, (stock, options, "q_survey")]:
        fit = spm.fit(data, **chosen)
        for end in spm.profile(fit, name).interval(0.8):
            fixed = {"q": {"survey": end}} if name == "q_survey" else {name: end}
            rise = spm.fit(data, **chosen, fixed=fixed).nll - fit.nll
            assert rise == pytest.approx(stats.chi2.ppf(0.8, 1) / 2, abs=0.005)


def test_an_open_end_is_reported_as_open():
    curve = spm.profile(spm.fit(spm.load("lemon_sole")), "K")
    assert curve.interval().high == math.inf
    assert "open_end" in [warning.name for warning in curve.warnings]
    assert "open" in curve._table().cells()[-1]


def test_cook_weisberg_ends_have_students_t():
    spare = len(HAKE) - 3
    for end in spm.profile(FIT, "fmsy").interval(0.95, "cook_weisberg"):
        ss = spm.fit(HAKE, fixed={"fmsy": end}).ss
        assert ((ss - FIT.ss) / (FIT.ss / spare)) ** 0.5 == pytest.approx(
            stats.t.ppf(0.975, spare), 1e-3
        )


@pytest.mark.parametrize(("initial", "p"), [(1.0, 3), ("estimate", 4)])
def test_joint_region_follows_the_f_statistic(initial, p):
    fit = spm.fit(ALBACORE, initial=initial)
    joint, spare = spm.region(fit), len(ALBACORE) - p
    for i, j in np.argwhere((joint.level > 0.3) & (joint.level < 0.99))[::150]:
        held = spm.fit(
            ALBACORE, initial=initial, fixed={"r": 2 * joint.fmsy[i], "K": 2 * joint.bmsy[j]}
        )
        level = stats.f.cdf((held.ss / fit.ss - 1) * spare / p, p, spare)
        assert joint.level[i, j] == pytest.approx(level, abs=1e-3)
    inside = joint.fmsy[(joint.level < 0.75).any(axis=1)]
    assert joint.extent[0.75][0] == pytest.approx((inside[0], inside[-1]), rel=0.07)
    assert joint.level_at(fit.fmsy, fit.bmsy) == pytest.approx(0, abs=1e-6)
    assert joint.level_at(0.01, 10) == 1


@pytest.mark.parametrize("options", [{}, {"shape": "fox", "initial": "estimate"}])
def test_each_replicate_is_the_least_squares_fit_to_its_resampled_index(options):
    fit = spm.fit(HAKE, **options)
    boot = spm.bootstrap(fit, 8, seed=3)
    indices = np.exp(resampled(fit, 8, 3)[0].T) * HAKE.index.mean()
    for draw, index in enumerate(indices):
        drawn = np.log(index / fit.predicted["index"])
        assert np.abs(drawn[:, None] - fit.residuals["index"]).min(axis=1) == pytest.approx(
            0, abs=1e-9
        )

        def residuals(theta, index=index):
            r, K, q, *initial = np.exp(theta)
            biomass = plain.annual_biomass(r, K, HAKE.catch, fit.n, *initial)[:-1]
            return np.log(index / (q * biomass))

        names = ["r", "K", "q", "initial"][: fit.parameters - 1]
        best = least_squares(residuals, np.log([getattr(fit, name) for name in names]), ftol=1e-12)
        assert [boot[name][draw] for name in names] == pytest.approx(np.exp(best.x), rel=1e-3)
    assert spm.refit(fit, indices)["msy"] == pytest.approx(boot["msy"])


@pytest.mark.parametrize(
    "options",
    [
        {"dynamics": "continuous", "initial": "estimate", "penalty": 1},
        {"error": "normal", "sigma": "each", "timing": {"survey": "end"}},
        {"sigma": "known", "weights": {"cpue": np.r_[0, np.ones(22)]}, "fixed": {"fmsy": 0.15}},
    ],
)
def test_bootstrap_spread_is_near_the_delta_methods_for_other_models(options):
    fit = spm.fit(two_indices(se=True), **options)
    boot = spm.bootstrap(fit, 300, seed=1)
    assert boot.dynamics == fit.dynamics
    low, high = boot.interval("depletion", 0.68)
    assert np.log(high / low) / 2 == pytest.approx(spm.delta(fit).cv["depletion"], rel=0.35)
    low, high = boot.band("b_over_bmsy", bias_corrected=True)
    assert ((low <= fit.b_over_bmsy) & (fit.b_over_bmsy <= high)).all()


def test_bootstrap_is_seeded_and_inflation_widens_it():
    first, again = (spm.bootstrap(FIT, 200, seed=5) for _ in range(2))
    assert (first["msy"] == again["msy"]).all()
    inflated = spm.bootstrap(FIT, 200, seed=5, inflate=True)
    assert inflated["sigma"] == pytest.approx(first["sigma"] * (23 / 20) ** 0.5, rel=0.01)


def test_failures_and_bounds_are_counted():
    boot = spm.bootstrap(spm.fit(spm.load("lemon_sole")), 100, seed=1)
    assert boot.warnings[-1].name == "replicates_on_bound"
    boot = spm.bootstrap(spm.fit(HAKE, iterations=4), 100, seed=1)
    assert 0 < boot.failed == 100 - len(boot)
    assert boot.warnings[0].startswith(f"{boot.failed} of 100 replicates did not converge")


def test_compare():
    fox = spm.fit(HAKE, "fox")
    table = spm.compare({"Schaefer": FIT, "Fox": fox}).to_frame()
    assert list(table["ΔAICc"]) == pytest.approx(
        2 * (np.array([FIT.nll, fox.nll]) - min(FIT.nll, fox.nll))
    )
    unlike = spm.compare(FIT, spm.fit(ALBACORE))
    assert unlike.warnings[0].name == "different_data"
    assert unlike.to_frame()["ΔAICc"].isna().all()


def test_aicc_tests_a_change_in_q_when_one_index_is_split_in_two():
    early = HAKE.year < 1976
    parts = {"old": np.where(early, HAKE.index, np.nan), "new": np.where(early, np.nan, HAKE.index)}
    split = HAKE.replace(index=parts)
    # With one q for both parts, the split model is the whole one, so the likelihoods are on a par.
    assert spm.fit(split, fixed={"q": FIT.q}, check_initial=False).nll == pytest.approx(FIT.nll)
    two = spm.fit(split, check_initial=False)
    table = spm.compare({"one": FIT, "two": two})
    assert not table.warns("different_data")
    assert table.delta_aicc["two"] - table.delta_aicc["one"] == pytest.approx(two.aicc - FIT.aicc)


@pytest.mark.parametrize(
    ("index", "options", "error", "comparable"),
    [
        ({"b": HAKE.index**0.9, "a": HAKE.index}, {}, "normal", True),
        ({"a": 1000 * HAKE.index, "b": HAKE.index**0.9}, {}, "lognormal", True),
        ({"a": 1000 * HAKE.index, "b": HAKE.index**0.9}, {}, "normal", False),
        ({"a": HAKE.index[::-1], "b": HAKE.index**0.9}, {}, "lognormal", False),
        (None, {"weights": {"a": HAKE.year > 1965}}, "lognormal", False),
        (None, {"error": "normal"}, "lognormal", False),
    ],
)
def test_aicc_is_compared_only_for_the_same_values(index, options, error, comparable):
    stock = HAKE.replace(index={"a": HAKE.index, "b": HAKE.index**0.9})
    shared = {"error": error, "fixed": {"r": 0.4, "K": 2800}, "check_initial": False}
    other = spm.fit(stock.replace(index=index or stock.indices), **shared | options)
    assert spm.compare(spm.fit(stock, **shared), other).warns("different_data") != comparable


def test_equilibrium_regression_is_exact_for_a_stock_at_equilibrium():
    curve, F = spm.Production(msy=100, K=1000), np.linspace(0.02, 0.3, 8)
    settled = spm.Stock(range(8), curve.equilibrium_yield(F), curve.equilibrium_cpue(F, q=0.01))
    line = spm.equilibrium_fit(settled)
    assert (line.msy, line.effort_at_msy) == pytest.approx((100, 20))


@pytest.mark.parametrize("sigma", [1e-3, 1e-5])
@pytest.mark.parametrize("name", ["msy", "depletion"])
def test_with_precise_data_the_profile_is_the_delta_methods_parabola(name, sigma):
    truth = spm.simulate(spm.Production(100, 1000), F=0.17 - 0.15 * np.cos(np.arange(30) / 4))
    fit = spm.fit(spm.observe(truth, sigma=sigma, seed=1))
    # The profile refits sigma too, which at 30 years widens it by 3%.
    expected = 1.033 * np.ptp(spm.delta(fit).interval(name))
    assert np.ptp(spm.profile(fit, name).interval()) == pytest.approx(expected, rel=0.03)
