import numpy as np
import pytest

import spmlab as spm
from tests.risk.stocks import known, uncertain

PAIR = {"quick": known(r=0.8, K=500), "slow": known(r=0.2, K=2000)}
SHARES = {"quick": 0.5, "slow": 0.25}


def test_fixed_shares_are_separate_quotas():
    fishery = spm.project_mixed(PAIR, 240, shares=SHARES)
    for name, share in SHARES.items():
        alone = spm.project(PAIR[name], catch=240 * share, years=50)
        assert fishery[name].biomass == pytest.approx(alone.biomass)
        assert fishery[name].catch == pytest.approx(alone.catch)
    assert [fishery[name].ends_below() for name in PAIR] == [1, 0]
    assert fishery.any_ends_below() == 1


def test_shares_by_biomass_settle_at_one_fishing_rate():
    # F = 0.05 leaves 468.75 t and 1500 t.
    fishery = spm.project_mixed(PAIR, 0.05 * 1968.75, years=300)
    assert [fishery[name].biomass[0, -1] for name in PAIR] == pytest.approx([468.75, 1500])
    assert np.allclose(fishery["quick"].F, fishery["slow"].F)


def test_both_splits_take_the_same_total():
    for split in ("fixed", "biomass"):
        fishery = spm.project_mixed(PAIR, 100, shares=SHARES, split=split)
        assert fishery["quick"].catch + fishery["slow"].catch == pytest.approx(75)


def test_a_fishery_can_run_out_altogether():
    fishery = spm.project_mixed(PAIR, 5000)
    assert [fishery[name].catch[0, -1] for name in PAIR] == [0, 0]


def test_a_stocks_own_process_error_gets_as_many_runs_as_in_project():
    own = spm.Draws({"r": 0.4, "K": 1000, "n": 2, "depletion": 0.5, "process_sd": 0.2})
    stocks = {"own": own, "calm": known()}
    fishery = spm.project_mixed(stocks, 0, years=1, seed=1)
    assert len(fishery["own"]) == len(spm.project(own, catch=0)) == 1000
    assert np.log(fishery["own"].depletion[:, 1]).std() == pytest.approx(0.2, rel=0.1)
    assert np.ptp(fishery["calm"].depletion) == 0
    assert len(spm.project_mixed(stocks, 0, process_error=0)["own"]) == 1


def test_stocks_are_independent_even_when_their_draws_are_alike():
    stocks, shares = {"a": uncertain(), "b": uncertain()}, {"a": 0.5, "b": 0.5}
    fishery = spm.project_mixed(stocks, 200, shares=shares, process_error=0.02, seed=1)
    safe = np.prod([1 - fishery[name].ends_below() for name in stocks])
    assert 0.1 < safe < 0.5
    assert fishery.any_ends_below() == pytest.approx(1 - safe, abs=0.03)


@pytest.mark.parametrize(
    ("stocks", "options", "message"),
    [
        ([known()], {}, "name each stock"),
        (PAIR, {"split": "fixed"}, "shares is None"),
        (PAIR, {"shares": {"quick": 1}}, "each of"),
        (PAIR, {"shares": {"quick": 60, "slow": 40}}, "add up to 100"),
        (PAIR, {"runs": 30_000}, "for 2 stocks would need too much memory"),
        ({"a": known(unit="t"), "b": known(unit="kt")}, {}, "differ in unit"),
        ({"a": known(), "b": known(dynamics="continuous")}, {}, "differ in dynamics"),
    ],
)
def test_bad_input(stocks, options, message):
    with pytest.raises(spm.InputError, match=message):
        spm.project_mixed(stocks, 100, **options)
