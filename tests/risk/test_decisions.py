import numpy as np
import pytest

import spmlab as spm
from tests.risk.stocks import known, uncertain


def test_rows_share_their_random_numbers_even_with_no_seed():
    def tenth(biomass):
        return biomass / 10

    table = spm.decision_table(uncertain(100), [tenth], F=[0.1, 0.1], process_error=0.2, runs=100)
    assert table["F 0.1 (2)"] == table["F 0.1"]
    assert table["tenth"]["mean catch"] == pytest.approx(table["F 0.1"]["mean catch"])


def test_a_row_is_the_projection_with_the_same_seed():
    options = {"process_error": 0.1, "assessment_error": 0.2, "years": 12, "seed": 4}
    rule = spm.HockeyStick(0.2)
    table = spm.decision_table(uncertain(), {"<b>mine</b>": rule}, catch=90, **options)
    measures = spm.project(uncertain(), policy=rule, **options).measures()
    assert table["<b>mine</b>"] == measures
    assert table.to_frame(errors=True)["mean catch"].iloc[1] == measures["mean catch"].error
    assert "<b>mine" not in table._repr_html_()


def test_tables_say_aav_and_frames_keep_the_released_label():
    table, future = spm.decision_table(known(), catch=90), spm.project(known(), catch=90)
    for result in table, future:
        assert repr(result).count("AAV") == 2  # the heading, and the note that spells it out
        assert "catch variability" not in repr(result)
    assert "catch variability" in table.to_frame().columns
    assert "catch variability" in future.to_frame().index


def test_kobe_matrix_of_a_rebuilding_stock():
    # Unfished: 300, 384, 479, 578. Fmsy is 0.2.
    stock = known(depletion=0.3, year=np.array([2000]))
    matrix = spm.kobe_matrix(stock, F=[0, 0.3], years=5)
    assert matrix.year.tolist() == [2001, 2002, 2003, 2004, 2005]
    assert matrix.probability.tolist() == [[0, 0, 0, 1, 1], [0] * 5]


def test_kobe_goals():
    def chances(goal, **policy):
        return spm.kobe_matrix(known(), years=3, goal=goal, **policy).probability[0].tolist()

    assert chances("biomass", F=0.25) == [1, 1, 1]
    assert chances("both", F=0.25) == [0, 0, 0]
    assert chances("F", F=0.2) == [1, 1, 1]
    assert chances("F", catch=5000) == [0, 0, 0]


def test_over_a_long_time_the_largest_quota_is_a_quantile_of_msy():
    stocks = uncertain()
    quota = spm.largest_quota(stocks, 0.1, years=200)
    assert quota == pytest.approx(np.quantile(stocks["msy"], 0.1), rel=0.005)
    # The standard error of a quantile of a uniform distribution 100 wide.
    assert quota.error == pytest.approx(100 * np.sqrt(0.1 * 0.9 / 1000), rel=0.4)


@pytest.mark.parametrize("when", ["ever", "end"])
def test_the_largest_quota_is_at_the_edge(when):
    options = {"process_error": 0.1, "seed": 2}
    quota = spm.largest_quota(uncertain(), 0.05, when=when, **options)
    measure = spm.Projection.ever_below if when == "ever" else spm.Projection.ends_below
    at, over = (measure(spm.project(uncertain(), catch=quota * k, **options)) for k in (1, 1.001))
    assert at <= 0.05 < over


@pytest.mark.parametrize(("risk", "runs"), [(0, 3), (0, 12), (0.05, 12)])
def test_a_quota_that_the_worst_run_sets_has_an_error_and_a_warning(risk, runs):
    # In one year from Bmsy, a catch above 300 + 250 r takes the stock below 0.2 K.
    quota = spm.largest_quota(known([0.2, 0.3, 0.6], depletion=0.5), risk, years=1, runs=runs)
    assert (quota, quota.error) == pytest.approx((350, 375 - 350), abs=0.01)
    assert quota.warns("worst_run")


@pytest.mark.parametrize("runs", [1, 10])
def test_a_quota_for_a_certain_future_has_no_error(runs):
    quota = spm.largest_quota(known(depletion=0.5), 0, years=1, runs=runs)
    assert (quota, quota.error) == (pytest.approx(400, abs=0.01), 0)
    assert not quota.warns("worst_run")


def test_a_risk_of_one_run_has_an_error_like_the_gaps_between_runs():
    for count in range(10, 20):  # its standard error is the risk itself, give or take rounding
        stocks = known(0.2 + 0.004 * np.arange(count), depletion=0.5)  # quotas 1 t apart
        assert 0.4 < spm.largest_quota(stocks, 1 / count, years=1).error < 1.1


def test_bad_input():
    with pytest.raises(spm.InputError, match="Even with no catch"):
        spm.largest_quota(known(depletion=0.05))
    with pytest.raises(spm.InputError, match="risk, a probability, is 10"):
        spm.largest_quota(known(), 10)
    with pytest.raises(spm.InputError, match="0 policies"):
        spm.decision_table(known())
    with pytest.raises(spm.InputError, match="A schedule goes"):
        spm.decision_table(known(), catch=[[1, 2]])
