"""R's data files. R itself wrote those in r/, from r/make.R."""

import bz2
import gzip
import lzma
import sys
from pathlib import Path

import numpy as np
import pytest

import spmlab as spm
from tests.data.samples import CATCH, assert_is_the_sample

R = Path(__file__).parent / "r"


@pytest.mark.parametrize("name", sorted(path.name for path in R.glob("frame_*")))
def test_a_data_frame_however_it_was_saved(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    stock = spm.read(R / name)
    assert_is_the_sample(stock)
    assert (list(stock.indices), stock.warnings) == (["index"], ())
    assert not list(tmp_path.iterdir())  # the code in one of the files would create a file
    with np.errstate(invalid="raise"):  # R's NA is a signalling NaN
        assert np.isnan(np.log(stock.index)).sum() == 1


def test_spicts_list_gives_each_index_its_own_times():
    stock = spm.read(R / "spict.rds")
    assert_is_the_sample(stock)
    assert stock.timing == {"obsI1": 0.25, "obsI2": 0.75}
    np.testing.assert_array_equal(stock.indices["obsI2"][5:], [5, 6, np.nan, 7, np.nan])


def test_spicts_list_may_hold_null():
    assert_is_the_sample(spm.read(R / "spict_null.rds"))


@pytest.mark.parametrize(
    "name", ["jabba.rdata", "two_frames.RData", "stock_column.RData", "same_inner_name.rds"]
)
def test_one_of_several_stocks_is_chosen_by_name(name):
    found = spm.inspect(R / name)
    assert found.stocks == ("cod", "haddock")
    assert "stock='cod'" in found.problem
    assert_is_the_sample(found.read(stock="cod"))
    haddock = found.read(stock="Haddock")
    assert (haddock.name, (2 * haddock.catch).tolist(), haddock.warnings) == ("haddock", CATCH, ())


def test_jabbas_three_frames_make_one_stock_and_never_mix_two():
    assert spm.read(R / "jabba.rdata", stock="cod").se["North"][0] == 0.2
    assert "holds 2 stocks" in spm.inspect(R / "jabba.rdata", sheet=["catch", "cpue"]).problem


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ((R / "no_frame.RData").read_bytes(), "holds no data frame"),
        ((R / "frame_unpacked.rds").read_bytes()[:200], "cannot be read as R data"),
        ((R / "frame_xz.rds").read_bytes()[:100], "cannot be read as R data"),
        ((R / "long_sequence.rds").read_bytes(), "more than 1,000,000 cells"),
        (gzip.compress(b"year,catch\n1990,1"), "some other packed file"),
        (gzip.compress((R / "spict.rds").read_bytes()), "some other packed file"),
    ],
    ids=["no frame", "cut short", "packed and cut", "a sequence", "packed text", "packed twice"],
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, said):
    assert said in spm.inspect(("x.rds", content)).problem


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_the_limit_once_unpacked(packer):
    start = packer.compress((R / "frame_unpacked.rds").read_bytes())
    content = start + 11 * packer.compress(bytes(10**6))
    assert "unpacks to more than 10 MB" in spm.inspect(("x.rds", content)).problem


def test_without_the_library_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    assert "pip install rdata" in spm.inspect(R / "spict.rds").problem
