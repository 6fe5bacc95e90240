"""Stocks with no index, a fractional timing, or a survey after the last catch."""

import pytest

import spmlab as spm
from tests.fitting import plain

HAKE = spm.load("namibian_hake")


@pytest.mark.parametrize("fit", [spm.fit, spm.equilibrium_fit, lambda one: spm.fit_many([one])])
def test_catches_alone_are_refused_with_the_remedy(fit):
    with pytest.raises(spm.InputError, match=r'spm\.assess\(stock, priors=\{"depletion"'):
        fit(HAKE.replace(index=None))


@pytest.mark.parametrize("dynamics", ["annual", "continuous"])
def test_a_stocks_fractional_timing_recovers_the_truth(dynamics):
    biomass = plain.annual_biomass(0.4, 2800.0, HAKE.catch)
    index = 0.7 * biomass[:-1] + 0.3 * biomass[1:]
    if dynamics == "continuous":
        _, index = plain.integrated_biomass(0.4, 2800.0, HAKE.catch, 2, time=0.3)
    fit = spm.fit(HAKE.replace(index=index, timing=0.3), dynamics=dynamics, check_initial=False)
    assert (fit.r, fit.K, fit.q) == pytest.approx((0.4, 2800, 1), rel=1e-5)


def test_a_survey_after_the_last_catch_is_left_out_with_a_warning():
    fit = spm.fit(HAKE.replace(next_index=5.0), check_initial=False)
    assert fit.nll == pytest.approx(-15.56653, abs=1e-4)
    assert spm.bootstrap(fit, 5, seed=1).warns("next_survey_unused")


@pytest.mark.parametrize("regress", [spm.equilibrium_fit, spm.process_error_fit])
def test_the_regressions_say_that_they_leave_that_survey_out(regress):
    without, late = regress(HAKE), regress(HAKE.replace(next_index=5.0))
    assert late.msy == without.msy
    assert late.warns("next_survey_unused")
    assert not without.warns("next_survey_unused")
