import numpy as np
import pytest

import spmlab as spm
from spmlab.papers import redfish
from spmlab.plot.posteriors import band_marks, density_panel, predictive_panel
from tests.reports.assessments import accepted

STOCK = redfish.simulate()[0].between(1985)


@pytest.fixture(scope="module")
def post():
    return spm.sample(STOCK, initial="estimate", chains=8, warmup=50, draws=30, extend=0, seed=1)


@pytest.mark.parametrize(
    ("name", "panels"),
    {
        "prior_posterior": 7,
        "traces": 3,
        "pairs": 3,
        "biomass_bands": 1,
        "predictive": 3,
        "process_errors": 1,
        "status": 2,
        "kobe": 1,
    }.items(),
)
def test_each_plot_takes_a_posterior_and_refuses_a_stock(post, name, panels):
    plot = getattr(spm.plot, name)
    axes = plot(post).axes
    assert len(axes) == panels
    assert all(ax.get_xlabel() and ax.get_ylabel() for ax in axes)
    with pytest.raises(spm.InputError, match="of type Stock"):
        plot(STOCK)


def test_prior_and_posterior_share_one_scale(post):
    histogram, prior = density_panel(post, "r", (1e-3, 2)).marks
    assert np.trapezoid(histogram.high, np.log(histogram.x)) == pytest.approx(1, abs=0.01)
    assert np.trapezoid(prior.y, np.log(prior.x)) == pytest.approx(1, abs=0.01)
    assert list(density_panel(post, "q_cpue").legend()) == ["posterior"]


def test_bands_are_the_labelled_quantiles():
    wide, narrow, middle = band_marks(np.zeros(1), np.arange(1001.0)[:, None])
    found = np.ravel([wide.low, narrow.low, middle.y, narrow.high, wide.high])
    assert found == pytest.approx([25, 250, 500, 750, 975])


def test_the_data_narrow_the_predictions(post):
    prior = spm.sample_prior(STOCK, initial="estimate", seed=1)
    before, after = (predictive_panel(draws, "cpue").marks[0] for draws in (prior, post))
    assert list(after.x) == list(range(1985, 1990))
    assert np.mean(np.log(after.high / after.low)) < np.mean(np.log(before.high / before.low))


def test_bad_names_are_refused(post):
    with pytest.raises(spm.InputError, match="The quantity is 'R'"):
        spm.plot.traces(post, "R")
    with pytest.raises(spm.InputError, match="from two to five"):
        spm.plot.pairs(post, "r")


def test_the_histogram_of_an_assessment_is_that_of_its_posterior():
    result = accepted()
    (ax,) = spm.plot.histogram(result, "msy").axes
    ends = [line.get_xdata()[0] for line in ax.lines]
    np.testing.assert_allclose(ends, np.quantile(result.posterior["msy"], [0.1, 0.9]))
