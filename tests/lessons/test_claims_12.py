"""The numbers and trends in the prose of lesson 12."""

import numpy as np
import pytest
from scipy.stats import norm

import spmlab as spm
from spmlab.risk import flatfish

SOLE, LEMON, FLOUNDER = flatfish.SPECIES.values()


def ends(**settings):
    readout = spm.explore.shared_quota.declaration.view(**settings).readout
    return [float(readout[name].split()[2]) for name in (SOLE, LEMON, FLOUNDER)]


def risks(**settings):
    """Per cent for each species, then for at least one."""
    readout = spm.explore.three_species.declaration.view(**settings).readout
    return np.array([float(text.split("%")[0]) for text in readout.values()])


def test_known_stocks():
    assert min(ends(quota=9600)) > 0.5
    assert ends(quota=9650)[0] == 0 < min(ends(quota=9650)[1:])
    sole, lemon, flounder = ends(quota=10568, split="biomass")
    assert 0.5 < flounder < min(sole, lemon)
    assert min(ends(quota=14200, split="biomass")) > 0.4
    assert ends(quota=14400, split="biomass") == [0, 0, 0]
    assert flatfish.options("schaefer")[6] == pytest.approx(0.74 * 14300, rel=0.005)
    assert min(ends()) > 0.5
    assert min(ends(quota=8064)) > 0.5
    assert ends(shape="fox")[0] == 0
    assert flatfish.curves("fox")[LEMON].msy < 0.3 * 8000


def test_published_moments():
    table = spm.published("flatfish_moments").set_index(["form", "stock"])
    assert table.loc[("schaefer", "LSO"), "var_K"] ** 0.5 == pytest.approx(6670, abs=1)
    assert 0.28 * 8064 / flatfish.curves()[SOLE].msy == pytest.approx(0.84, abs=0.005)
    fox = table.loc["fox_lnK"]
    assert (norm.cdf(0, fox["r"], fox["var_r"] ** 0.5) > 0.04).all()


def test_uncertain_stocks():
    fixed = risks(quota=8064)
    assert fixed[0] == pytest.approx(40, abs=3)
    assert fixed[3] > 50
    assert risks(quota=8064, split="biomass") == pytest.approx(10, abs=2)
    ratio = risks(shape="fox", distribution="truncated normal") / risks(shape="fox")
    assert ((ratio > 1.7) & (ratio < 3.6)).all()


def test_overshoot():
    schaefer, fox = (flatfish.draws(shape, seed=1) for shape in ("schaefer", "fox"))
    assert [np.mean(schaefer[name]["r"] > 2) for name in (SOLE, LEMON)] == pytest.approx(
        [0.2, 0.2], abs=0.03
    )
    assert max(np.mean(stock["r"] > 2) for stock in fox.values()) < 0.01
    future = flatfish.project(2681, seed=1)[LEMON]
    crashed = future.depletion[:, -1] < 0.2
    overshot = (future.parameter("r") > 3) & (future.parameter("msy") > 5 * 0.3 * 2681)
    assert overshot[crashed].mean() > 0.5
    assert risks(quota=1430)[3] > risks(quota=1780)[3] > risks(quota=2681)[3]


def test_ours_beside_hers():
    small = flatfish.compare(1, "fox", "fixed", seed=1)
    assert (small["published"] - small["her procedure"]).abs().max() < 1.5
    assert (small["her procedure"] > small["ours, truncated normal"]).all()
    assert (small["ours, truncated normal"] > small["ours, lognormal"]).all()
    large = flatfish.compare(6, "schaefer", "biomass", seed=1)
    for ours in ("ours, truncated normal", "ours, lognormal"):
        assert (large[ours] / large["published"]).tolist() == pytest.approx([0.5] * 3, abs=0.05)
    whole = spm.project_mixed(flatfish.draws(seed=1), 10568, years=49, seed=1)
    for name, published in large["published"].items():
        assert 7 < 100 * whole[name].ends_below() - published < 13
