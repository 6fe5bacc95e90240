"""Mohn's rho and MASE against cases worked by hand, and peeling by year."""

from types import SimpleNamespace

import numpy as np
import pytest

import spmlab as spm
from spmlab.diagnostics.retrospective import Hindcast, Retrospective

HAKE = spm.load("namibian_hake")


def test_one_peel_is_spoken_of_in_the_singular():
    check = next(iter(spm.retrospective(spm.fit(HAKE, check_initial=False), 1).checks()))
    assert check.meaning.startswith("The previous assessment would have put B/Bmsy")


def test_rho_by_hand():
    whole = SimpleNamespace(F=np.array([0.1, 0.2, 0.4, 0.5]))
    peels = {3: SimpleNamespace(F=[0.1, 0.2, 0.3]), 2: SimpleNamespace(F=[0.1, 0.3])}
    # 0.3 / 0.4 - 1 and 0.3 / 0.2 - 1
    assert Retrospective(whole, peels, {}, {}).differences("F") == pytest.approx([-0.25, 0.5])


def test_mase_by_hand():
    observed, forecast, naive = np.array([[4.0, 2, 8], [2, 2, 16], [1, 4, 2]])
    # In units of ln 2 the errors are 1, 0, 1 against 2, 1, 2.
    assert Hindcast(np.arange(3), observed, forecast, naive).mase == pytest.approx(2 / 5)


def test_hake_against_separate_fits():
    whole, differences, errors, naive = spm.fit(HAKE), [], [], []
    for kept in range(18, 23):
        peel = spm.fit(spm.Stock(HAKE.year[:kept], HAKE.catch[:kept], HAKE.index[:kept]))
        then, now = peel.biomass[kept] / peel.bmsy, whole.biomass[kept] / whole.bmsy
        differences.append((then - now) / now)
        errors.append(abs(np.log(peel.q * peel.biomass[kept] / HAKE.index[kept])))
        naive.append(abs(np.log(HAKE.index[kept - 1] / HAKE.index[kept])))
    found = spm.retrospective(whole)
    assert found.rho["b_over_bmsy"] == pytest.approx(np.mean(differences), abs=1e-5)
    assert found.mase["index"] == pytest.approx(np.mean(errors) / np.mean(naive), abs=1e-4)


@pytest.mark.parametrize("dynamics", ["annual", "continuous"])
def test_exact_data_have_no_pattern_and_are_forecast_exactly(dynamics):
    F = np.interp(np.arange(25), [0, 12, 24], [0.05, 0.35, 0.05])
    truth = spm.simulate(spm.Production(msy=100, K=1000), F=F, dynamics=dynamics)
    found = spm.retrospective(spm.fit(spm.observe(truth, q=0.01, sigma=0), dynamics=dynamics))
    assert list(found.rho.values()) == pytest.approx([0] * 5, abs=1e-4)
    assert found.mase["index"] < 1e-3


def test_peels_by_year_where_indices_are_missing_or_start_late():
    old = np.where(np.isin(HAKE.year, [1984, 1987]), np.nan, HAKE.index)
    new = np.where(HAKE.year >= 1985, 50 * HAKE.index, np.nan)
    stock = HAKE.replace(index={"old": old, "new": new})
    weights = {"old": np.linspace(1, 2, 23), "new": 0.5}
    options = {"weights": weights, "timing": {"new": "end"}, "bounds": {"q": {"new": (1e-4, 1)}}}
    found = spm.retrospective(spm.fit(stock, **options))
    assert [peel.stock.year[-1] for peel in found.peels.values()] == [1986, 1985, 1984, 1983, 1982]
    assert list(found.peels[1984].stock.indices) == ["old"]
    alone = spm.fit(HAKE.replace(index=old).between(last=1984), weights=weights["old"][:20])
    assert found.peels[1984].msy == pytest.approx(alone.msy, rel=1e-4)
    assert found.hindcasts["old"].year.tolist() == [1983, 1985, 1986]
    assert found.hindcasts["old"].naive.tolist() == HAKE.index[[17, 18, 20]].tolist()
    assert found.hindcasts["new"].year.tolist() == [1986, 1987]
    assert [check.passed for check in found.checks()][-1] is None


def test_an_index_too_short_for_its_own_sigma_drops_out_of_a_peel():
    new = np.where(HAKE.year >= 1983, HAKE.index[::-1] ** 0.1, np.nan)
    fit = spm.fit(HAKE.replace(index={"old": HAKE.index, "new": new}), sigma="each")
    found = spm.retrospective(fit)
    assert [len(peel.stock.indices) for peel in found.peels.values()] == [2, 1, 1, 1, 1]


def test_a_peel_that_cannot_be_fitted_is_reported():
    found = spm.retrospective(spm.fit(HAKE.between(last=1972)))
    assert list(found.failed) == [1968, 1967]
    assert "failed_peels" in [warning.name for warning in found.warnings]
    with pytest.raises(spm.InputError, match="Even the peel to 1968"):
        spm.retrospective(spm.fit(HAKE.between(last=1969)), 2)


def test_a_closed_fishery_has_no_rho_for_F():
    closed = HAKE.replace(catch=np.where(HAKE.year > 1980, 0, HAKE.catch))
    found = spm.retrospective(spm.fit(closed))
    assert np.isnan(found.rho["f_over_fmsy"])
    assert np.isfinite(found.rho["b_over_bmsy"])


def test_peels_that_are_poorly_determined_are_named():
    found = spm.retrospective(spm.fit(spm.load("albacore")), 15)
    doubtful = [year for year, peel in found.peels.items() if peel.warns("ridge")]
    (warning,) = (w for w in found.warnings if w.name == "doubtful_peels")
    assert doubtful
    assert all(warning in c.meaning for c in found.checks() if c.name == "retrospective")
    assert all(f"{year} (a ridge" in warning for year in doubtful)
    assert not spm.retrospective(spm.fit(spm.load("namibian_hake"))).warns("doubtful_peels")
