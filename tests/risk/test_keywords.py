"""The projecting functions show every keyword, and refuse one that is misspelt."""

import inspect

import pytest

import spmlab as spm
from spmlab.risk.futures import Futures
from spmlab.risk.projection import follow
from tests.risk.stocks import known

DEFAULTS = {"runs": None, "seed": None, "process_error": None, "autocorrelation": 0.0}
FUNCTIONS = [spm.project, spm.decision_table, spm.kobe_matrix, spm.largest_quota, spm.project_mixed]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_signature_is_short_and_hides_no_keyword(function):
    signature = inspect.signature(function)
    assert {name: signature.parameters[name].default for name in DEFAULTS} == DEFAULTS
    assert "**" not in str(signature)
    assert len(str(signature)) < 450


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_misspelt_keyword_is_met_with_the_nearest_spelling(function):
    with pytest.raises(spm.InputError, match="Did you mean 'process_error'"):
        function(known(), proces_error=0.1)


def test_futures_take_each_error_by_its_released_keyword():
    keywords = {"autocorrelation": 0.5, "assessment_error": 0.2, "implementation_error": 0.3}
    keywords |= {"process_error": 0.1, "runs": 5, "seed": 1}
    future = follow(Futures.of(known(), 20, **keywords), spm.FishingRate(0.1))
    assert (future.catch == spm.project(known(), F=0.1, **keywords).catch).all()
    with pytest.raises(spm.InputError, match="Did you mean 'process_error'"):
        Futures.of(known(), 20, proces_error=0.1)
