"""Production: each published form against its own formula, and the equilibria."""

import math

import numpy as np
import pytest

import spmlab as spm
from spmlab import InputError, Production
from tests.model.reference import fletcher

B = np.array([1.0, 120.0, 500.0, 990.0])
SCHAEFER, FOX = Production(100, 1000), Production(100, 1000, n=1)


@pytest.mark.parametrize(
    ("curve", "formula"),
    [
        (Production.from_schaefer(0.4, 1000), 0.4 * B * (1 - B / 1000)),
        (Production.from_fox(0.3, 1000), 0.3 * B * np.log(1000 / B)),
        (Production.from_fox_lnK(1.5, 1000), 1.5 * B * (1 - np.log(B) / np.log(1000))),
        (Production.from_gilbert(0.2, 1000, 3), 0.2 / (1 / 3 - 1) * (B**3 / 1000**2 - B)),
        (Production.from_gilbert(0.2, 1000, 0.5), 0.2 * (B**0.5 / 1000**-0.5 - B)),
        (Production.from_pella_tomlinson(2e-7, 0.3, 3), 0.3 * B - 2e-7 * B**3),
        (Production.from_pella_tomlinson(12, 0.3, 0.5), 12 * B**0.5 - 0.3 * B),
        (Production.from_r(0.6, 1000, 4), 0.6 / 3 * B * (1 - (B / 1000) ** 3)),
        (Production.from_peak(100, 1000, 0.25), fletcher(B, 100, 1000, 0.5)),
    ],
)
def test_each_form_is_its_published_formula(curve, formula):
    assert curve(B) == pytest.approx(formula, rel=1e-10)


def test_reference_points_of_schaefer_and_fox():
    assert (SCHAEFER.bmsy, SCHAEFER.fmsy, SCHAEFER.r) == pytest.approx((500, 0.2, 0.4))
    assert (FOX.bmsy, FOX.fmsy, FOX.r) == pytest.approx((1000 / math.e, math.e / 10, math.e / 10))


def test_gilberts_form_gives_the_published_rock_lobster_yields():
    table = spm.published("rock_lobster").query("r > 0")
    assert len(table) == 45
    for row in table.itertuples():
        m = Production.from_peak(1, row.b0, row.bmsy / row.b0).n
        curve = Production.from_gilbert(row.r, row.b0, m)
        assert (curve.msy, curve(row.bcur)) == pytest.approx((row.msy, row.csp), rel=0.01), row


def test_equilibria_against_F_in_closed_form():
    F = np.array([0, 0.1, 0.3, 0.4, 2])
    linear, exponential = np.maximum(1000 * (1 - F / 0.4), 0), 1000 * np.exp(-F / FOX.fmsy)
    for curve, biomass in ((SCHAEFER, linear), (FOX, exponential)):
        assert curve.equilibrium(F) == pytest.approx(biomass)
        assert curve.equilibrium_yield(F) == pytest.approx(F * biomass)
        assert curve.equilibrium_cpue(F, q=0.002) == pytest.approx(0.002 * biomass)


@pytest.mark.parametrize("n", [1.5, 2, 3, 8])
def test_extinction_F_is_the_slope_at_the_origin(n):
    curve = Production(100, 1000, n)
    assert curve.extinction_F == pytest.approx(fletcher(1e-20, 100, 1000, n) / 1e-20)
    assert curve.equilibrium(0.999 * curve.extinction_F) > 0


@pytest.mark.parametrize("n", [0.5, 1])
def test_no_finite_F_extinguishes_a_stock_with_n_of_1_or_less(n):
    curve = Production(100, 1000, n)
    assert curve.extinction_F == math.inf
    assert curve.equilibrium(50) > 0


def test_quota_equilibria():
    assert SCHAEFER.quota_equilibria(75) == pytest.approx((250, 750))
    assert SCHAEFER.quota_equilibria(0) == (0, 1000)
    assert SCHAEFER.quota_equilibria(100) == pytest.approx((500, 500))
    assert np.isnan(SCHAEFER.quota_equilibria(100.001)).all()


@pytest.mark.parametrize("quota", [1e-12, 30, 99.99])
def test_schaefers_formula_agrees_with_the_search_for_other_shapes(quota):
    searched = Production(100, 1000, 2 + 1e-12).quota_equilibria(quota)
    assert SCHAEFER.quota_equilibria(quota) == pytest.approx(searched, rel=1e-9, abs=0)


def test_one_number_gives_a_float_and_a_list_an_array():
    assert type(SCHAEFER(400)) is type(SCHAEFER.equilibrium(0.1)) is float
    assert SCHAEFER.path(750, 0.3, [[0], [1]]).shape == (2, 1)


def test_table_carries_the_unit():
    frame = Production(100, 1000, unit="kt").to_frame()
    assert list(frame.loc["MSY"]) == [100, "kt/yr"]
    assert list(frame.loc["Bmsy"]) == [pytest.approx(500), "kt"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Production(-1, 1000), "msy is -1"),
        (lambda: Production(100, "big"), "K is 'big'"),
        (lambda: Production(100, 1000, 0), "n is 0"),
        (lambda: SCHAEFER([10, -5]), "B includes -5"),
        (lambda: SCHAEFER.equilibrium(math.nan), "F is nan"),
        (lambda: SCHAEFER.quota_equilibria(-1), "quota is -1"),
        (lambda: Production.from_peak(100, 1000, 40), "bmsy_over_K is 40"),
        (lambda: Production.from_fox_lnK(1, 0.5), "K must be above 1"),
        (lambda: Production.from_pella_tomlinson(1, 1, 1), "n is 1"),
        (lambda: Production.from_pella_tomlinson(1, 2, 1.0001), "beyond any stock"),
        (Production(100, 1e9, 50).to_pella_tomlinson, "too extreme"),
        (FOX.to_pella_tomlinson, "n is 1"),
        (FOX.to_schaefer, "needs n = 2"),
        (SCHAEFER.to_fox_lnK, "needs n = 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
