"""External production: reference values, statsmodels, closed forms and simulated truths."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.optimize import minimize
from scipy.signal import lfilter
from scipy.stats import multivariate_t

import spmlab as spm
from tests.diagnostics.faults import CURVE, assessment, series_of
from tests.outside import outside


def assessed(name):
    table = pd.read_csv(outside(f"stocks/{name}_assessment.csv"))
    return spm.annual_production(table.biomass, table.catch, year=table.year)


def names(result):
    return [warning.name for warning in result.warnings]


def simulated(ma=(), years=40):
    rng = np.random.default_rng(1)
    biomass = rng.uniform(100, 900, years)
    return series_of(biomass, CURVE(biomass) + lfilter([1, *ma], 1, rng.normal(0, 20, years)))


def low_stock(top, scatter):
    """Twenty years well below Bmsy, scattered evenly above and below the true curve."""
    biomass = np.linspace(100, top, 20)
    return series_of(biomass, CURVE(biomass) + np.tile([1, -1, -1, 1], 5) * scatter)


def columns(series):
    return np.column_stack([series.biomass, series.biomass**2])


@pytest.mark.parametrize(
    ("name", "fmsy", "bmsy", "t"),
    [("gb_haddock", 0.15716, 446881, -3.97), ("gb_yellowtail", 0.30222, 33062, -2.66)],
)
def test_reference_values(name, fmsy, bmsy, t):
    fit = spm.external_fit(assessed(name))
    assert (round(fit.fmsy, 5), round(fit.bmsy), round(fit.t, 2)) == (fmsy, bmsy, t)


@pytest.mark.parametrize("shape", ["best", "schaefer", "estimate"])
def test_redfish_has_no_estimable_bmsy(shape):
    series = assessed("redfish")
    fit = spm.external_fit(series, shape)
    assert (round(fit.t, 2), fit.curve, names(fit)[0]) == (0.59, None, "no_bmsy")
    assert "cannot be estimated" in repr(fit)
    line = sm.OLS(series.production, series.biomass).fit()
    assert fit.fmsy == pytest.approx(line.params[0] / 2)
    assert spm.external_delta(fit).se("fmsy") == pytest.approx(line.bse[0] / 2, rel=1e-5)
    assert spm.plot.external_fit(fit).description.startswith("Linear")
    with pytest.raises(spm.InputError, match="Bmsy cannot be estimated"):
        spm.external_bootstrap(fit)


def test_production_by_hand():
    series = spm.annual_production([100, 90, np.nan, 80, 95], [30, 20, 10, 5], delta=0.5)
    assert series.production == pytest.approx([5, np.nan, np.nan, 17.5], nan_ok=True)
    assert series.between(2).year.tolist() == [4]
    stock = spm.Stock([2000, 2001], [30, 999], [1.0, 0.9])
    assert spm.annual_production(stock, q=0.01).production == pytest.approx([20])


@pytest.mark.parametrize(("n", "shape"), [(2, "best"), (1, "fox"), (3, 3), (0.6, "estimate")])
def test_recovers_a_true_curve(n, shape):
    curve = spm.Production(msy=80, K=1000, n=n)
    truth = spm.simulate(curve, F=np.linspace(0, 1.8 * curve.fmsy, 30))
    fit = spm.external_fit(spm.annual_production(truth.biomass, truth.catch), shape)
    assert (fit.msy, fit.K, fit.n) == pytest.approx((80, 1000, n), rel=1e-5)
    assert not fit.warnings


def test_weighted_fit_and_delta_method_agree_with_statsmodels():
    series, weights = simulated(), np.r_[0, np.linspace(0.2, 3, 39)]
    fit = spm.external_fit(series, weights=weights)
    peer = sm.WLS(series.production[1:], columns(series)[1:], weights[1:]).fit()
    a, b = peer.params
    assert (fit.r, fit.K, fit.t) == pytest.approx((a, -a / b, peer.tvalues[1]))
    assert (fit.p / peer.pvalues[1], fit.nll) == pytest.approx((0.5, -peer.llf), rel=1e-4)
    assert fit.sigma**2 == pytest.approx(peer.scale)
    slope = np.array([-a / (2 * b), a**2 / (4 * b**2)])  # of MSY = -a^2 / 4b
    wanted = np.sqrt(slope @ peer.cov_params() @ slope)
    assert spm.external_delta(fit).se("msy") == pytest.approx(wanted, rel=1e-4)
    # Where the model is linear in a parameter, Cook and Weisberg's interval is Student's.
    interval = spm.external_profile(fit, "r").interval(0.95, "cook_weisberg")
    assert interval == pytest.approx(peer.conf_int()[0], rel=1e-4)


class NothingBefore(sm.tsa.SARIMAX):
    """statsmodels' Kalman filter, told that the errors before the first year were 0."""

    def update(self, params, **options):
        params = super().update(params, **options)
        loading = self.ssm["selection"].real
        self.ssm.initialize_known(np.zeros(self.k_states), params[-1].real * loading @ loading.T)
        return params


@pytest.mark.parametrize("lags", [1, 2, 3])
def test_moving_average_fits_agree_with_statsmodels(lags):
    series = assessed("gb_haddock")
    fit, scale = spm.external_fit(series, "schaefer", ma=lags), series.biomass.max()
    x = series.biomass / scale
    peer = NothingBefore(series.production / scale, np.c_[x, x**2], order=(0, 0, lags))

    def nll(free):
        return -peer.loglike(np.r_[free[:-1], np.exp(free[-1])])

    best = minimize(nll, np.r_[0.3, -0.2, np.zeros(lags), -6], method="BFGS")
    a, b = best.x[:2]
    assert (fit.r, fit.K) == pytest.approx((a, -a / b * scale), rel=1e-3)
    assert fit.ma == pytest.approx(best.x[2:-1], abs=1e-3)
    assert fit.nll == pytest.approx(best.fun + len(series) * np.log(scale), abs=1e-5)


def test_on_a_long_series_the_first_errors_cease_to_matter():
    series = simulated(ma=(0.6, 0.3), years=600)
    fit = spm.external_fit(series, ma="best")
    x = series.biomass / 1000
    peer = sm.tsa.SARIMAX(series.production / 20, np.c_[x, x**2], order=(0, 0, 2))
    exact = peer.fit(disp=False, cov_type="oim")
    assert fit.ma == pytest.approx(exact.params[2:4], abs=0.01)
    assert fit.ma_t == pytest.approx(exact.tvalues[2:4], rel=0.05)
    assert fit.t == pytest.approx(exact.tvalues[1], rel=0.05)
    assert "autocorrelation" in names(spm.external_fit(series))
    assert not fit.warnings


@pytest.mark.parametrize("name", ["fmsy", "bmsy", "msy", "K"])
@pytest.mark.parametrize("lags", [0, 1])
def test_with_ample_data_profile_bootstrap_and_delta_method_agree(name, lags):
    fit = spm.external_fit(simulated(ma=[0.7] * lags, years=150), ma=lags)
    wanted = np.array(spm.external_delta(fit).interval(name, 0.8))
    close = pytest.approx(wanted, abs=0.1 * np.ptp(wanted))
    assert spm.external_profile(fit, name).interval(0.8) == close
    assert spm.external_bootstrap(fit, 600, seed=1).interval(name) == close


@pytest.mark.parametrize("options", [{}, {"shape": "estimate"}, {"ma": 1}])
def test_the_general_functions_take_an_external_fit(options):
    fit = spm.external_fit(simulated(), **options)
    assert spm.delta(fit).cv == spm.external_delta(fit).cv
    general, own = spm.profile(fit, "msy"), spm.external_profile(fit, "msy")
    assert general.to_frame().equals(own.to_frame())
    general, own = spm.bootstrap(fit, 30, seed=1), spm.external_bootstrap(fit, 30, seed=1)
    assert general.to_frame().equals(own.to_frame())


def test_the_general_functions_take_either_fit_by_keyword():
    for fit in (spm.external_fit(simulated()), spm.fit(spm.load("namibian_hake"))):
        assert spm.delta(fit=fit).estimate["msy"] == fit.msy
        assert spm.profile(fit=fit, name="msy").estimate == fit.msy
        assert len(spm.bootstrap(fit=fit, replicates=5, seed=1)) == 5


def test_inflating_scales_the_replicates_of_a_regression_coefficient():
    """Schaefer's r is linear in the production, so its errors grow by exactly the same factor."""
    fit = spm.external_fit(simulated(years=10), "schaefer")
    plain, inflated = (spm.bootstrap(fit, 20, seed=1, inflate=v)["r"] for v in (False, True))
    assert inflated - fit.r == pytest.approx((plain - fit.r) * np.sqrt(10 / 8), abs=1e-5)


def test_the_general_functions_refuse_what_a_line_cannot_give():
    line = spm.external_fit(simulated(), "linear")
    assert spm.profile(line, "fmsy").warns("curved")
    for call in (lambda: spm.bootstrap(line), lambda: spm.profile(line, "msy")):
        with pytest.raises(spm.InputError, match="Bmsy cannot be estimated"):
            call()
    with pytest.raises(spm.InputError, match="of type AnnualProduction"):
        spm.delta(line.series)


def test_mcmc_gives_the_closed_form_posterior():
    series = low_stock(450, 30)
    peer = sm.OLS(series.production, columns(series) / [1e2, 1e4]).fit()
    a, b = multivariate_t(peer.params, peer.cov_params(), df=18, seed=1).rvs(200_000).T
    draws = spm.external_sample(spm.external_fit(series, "schaefer"), seed=1)
    assert draws["msy"].shape == (16, 200)
    for name, exact in {"fmsy": a / 200, "bmsy": -50 * a / b}.items():
        shares = [np.mean(exact[b < 0] < end) for end in draws.interval(name)]
        assert shares == pytest.approx([0.1, 0.9], abs=0.03)


def test_a_weak_bend_leaves_bmsy_open_above():
    fit = spm.external_fit(low_stock(300, 30), "schaefer")
    assert {"weak_bend", "extrapolation"} <= {*names(fit)}
    assert spm.external_profile(fit, "bmsy").interval().high == np.inf
    assert spm.profile(fit, "bmsy").interval().open_ends == ["upper"]
    draws = spm.external_bootstrap(fit, 300, seed=1)
    assert (len(draws), names(draws)[-1]) == (300, "replicates_without_peak")


def test_draws_can_be_projected_and_drawn():
    truth = spm.simulate(CURVE, F=np.linspace(0, 0.35, 30))
    series = spm.annual_production(spm.observe(truth, sigma=0.02, seed=1))
    fit = spm.external_fit(series)
    draws = spm.external_bootstrap(fit, 50, seed=1)
    assert draws["biomass"] == pytest.approx(np.full(50, series.later[-1]))
    assert spm.project(draws, catch=50, years=5, seed=1)
    for figure in (
        spm.plot.external_fit(fit, draws),
        spm.plot.external_draws(draws),
        spm.plot.annual_production(series),
    ):
        assert "Bmsy" in figure.description or "biomass" in figure.description


def test_a_line_through_curved_or_negative_production_says_so():
    assert names(spm.external_fit(simulated(), "linear"))[0] == "curved"
    biomass = np.linspace(100, 900, 12)
    sinking = spm.external_fit(series_of(biomass, -0.1 * biomass + np.tile([1, -1], 6)))
    assert np.isnan(sinking.fmsy)
    assert names(sinking)[0] == "no_production"


SERIES = assessment(np.random.default_rng(1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spm.annual_production([1, 2, 3]), "catch is missing"),
        (lambda: spm.annual_production([1, 2, 3], [1]), "3 values for 1 catches"),
        (lambda: spm.annual_production([1, -2, 3], [1, 1]), "'biomass' in 2 is -2"),
        (lambda: spm.annual_production([1, np.nan, 3], [1, 1]), "has no production"),
        (lambda: spm.annual_production([1, 2], [1], delta=-1), "delta is -1"),
        (lambda: spm.external_fit(SERIES, "shaefer"), "Did you mean 'schaefer'"),
        (lambda: spm.external_fit(SERIES, ma=4), "ma is 4"),
        (lambda: spm.external_fit(SERIES, weights=[1, 2]), "2 values for the 30 years"),
        (lambda: spm.external_fit(SERIES.between(1, 5), ma=2), "Give at least 6"),
        (lambda: spm.external_fit(spm.annual_production([5] * 9, [1] * 9)), "5 in every year"),
        (lambda: spm.external_profile(spm.external_fit(SERIES), "q"), "Choose from"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(spm.InputError, match=message):
        call()


def test_a_biomass_after_the_last_catch_gives_the_last_years_production():
    stock = spm.Stock([2001, 2002, 2003, 2004], [10, 20, 30, np.nan], [100, 110, 105, 90])
    series = spm.annual_production(stock)
    assert series.year.tolist() == [2001, 2002, 2003]
    assert series.production.tolist() == [20, 15, 15]
