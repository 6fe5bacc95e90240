"""Other people's files, against what pandas or a plain split makes of the same bytes."""

import re

import numpy as np
import pandas as pd
import pytest
import rdata

import spmlab as spm
from spmlab.common.folders import DATASETS
from spmlab.data.machinery import download
from tests.outside import outside

FLOUNDER = ("winter", "spring", "fall", "spring_bigelow", "fall_bigelow")


def assert_matches(stock, year, catch, indices):
    assert stock.year.tolist() == list(year)
    np.testing.assert_allclose(stock.catch, catch, rtol=1e-12)
    np.testing.assert_allclose(np.transpose(list(stock.indices.values())), indices, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "indices"),
    [
        ("stocks/abalone.csv", ["index"]),
        ("stocks/bigeye.csv", ["index_jr2_early", "index_jr2_late"]),
        ("stocks/gb_haddock_assessment.csv", ["biomass"]),
        ("stocks/gb_yellowtail_assessment.csv", ["biomass"]),
        ("stocks/hake_1965_1988.csv", ["index"]),
        ("stocks/pink_ling.csv", ["index"]),
        ("stocks/redfish_assessment.csv", ["biomass"]),
        ("stocks/rock_lobster.csv", ["index"]),
        ("stocks/summer_flounder.csv", [f"index_{name}" for name in FLOUNDER]),
        ("stocks/yellowfin_1957.csv", ["index"]),
        ("files/Swordfish.csv", ["cpue"]),
        ("files/cod_biomass.csv", ["index"]),
        ("files/haddock_biomass.csv", ["index"]),
        ("files/Whg.NS.Data.csv", ["index1", "index2"]),
    ],
)
def test_plain_tables(name, indices):
    frame = pd.read_csv(outside(name)).rename(columns=str.lower)
    assert_matches(spm.read(outside(name)), frame.year, frame.catch, frame[indices])


def test_flounder_separated_by_tabs_and_blanks():
    path = outside("files/flounder_biomass.dat")
    year, catch, index = np.loadtxt(path, skiprows=1).T
    assert_matches(spm.read(path), year, catch, index[:, None])


def test_openmses_mackerel():
    path = outside("files/Atlantic_mackerel.csv")
    rows = pd.read_csv(path, index_col=0, skiprows=1, nrows=2)
    stock = spm.read(path)
    assert_matches(stock, rows.columns.astype(int), rows.loc["Catch"], rows.T[["Abundance index"]])
    assert (stock.unit, stock.warnings) == ("thousand tonnes", ())


def test_spicts_long_table():
    path = outside("files/spict_long_data.txt")
    wide = pd.read_csv(path, comment="#").pivot(index="time_start", columns="fleet", values="obs")
    stock = spm.read(path)
    assert_matches(stock, wide.index, wide[1], wide[[2, 3]])
    assert "stdevfac" in stock.warnings[0]


@pytest.mark.parametrize(
    ("name", "choice", "copy"),
    [
        ("abdat.RData", None, ["abalone.csv"]),
        ("pol.rda", "lobster", ["rock_lobster.csv"]),
        ("pol.rda", "hake", ["hake_1965_1988.csv"]),
        *(
            ("iccat.rdata", key, [f"jabba/{key}_{part}.csv" for part in ("catch", "cpue", "se")])
            for key in ("bet", "swos")
        ),
    ],
)
def test_r_data_against_copies_in_plain_text(name, choice, copy):
    stock = spm.read(outside(f"files/{name}"), stock=choice)
    frames = [pd.read_csv(outside(f"stocks/{file}"), index_col=0) for file in copy]
    catch, indices = frames[0].iloc[:, 0], frames[1] if copy[1:] else frames[0][["index"]]
    assert_matches(stock, catch.index, catch, indices)
    if copy[2:]:
        np.testing.assert_allclose(np.transpose(list(stock.se.values())), frames[2], rtol=1e-12)


def test_spicts_albacore_is_the_courses():
    ours, theirs = spm.load("albacore"), spm.read(outside("files/pol.rda"), stock="albacore")
    assert_matches(theirs, ours.year, ours.catch, ours.index[:, None])


@pytest.mark.filterwarnings("ignore:Unknown encoding")
def test_the_other_r_files_against_their_frames():
    def stored(name):
        (found,) = rdata.read_rda(outside(f"files/{name}")).values()
        return found

    tuna, java = stored("pttuna.RData"), stored("trawl_fishery_Java.rda")
    stock = spm.read(outside("files/pttuna.RData"))
    assert_matches(stock, tuna.year, tuna.catch.astype(float), tuna[["cpue"]])
    stock = spm.read(outside("files/trawl_fishery_Java.rda"))
    assert_matches(stock, java.year, java.Y, (java.Y / java.f).to_frame())
    for key in ("whm", "bum"):
        catch, cpue = (stored("iccat.rdata")[key][part] for part in ("catch", "cpue"))
        stock = spm.read(outside("files/iccat.rdata"), stock=key)
        assert_matches(stock, catch.Year, catch.Catch, cpue.drop(columns="Year"))
        assert list(stock.se) == list(cpue)[1:]


def test_each_line_of_the_data_sets_page_reads_the_years_that_it_names(monkeypatch):
    def copy(address):
        return outside(f"files/{address.rpartition('/')[2]}").read_bytes()

    monkeypatch.setattr(download, "download", copy)
    page = (DATASETS / "README.md").read_text(encoding="utf-8")
    listed = re.findall(r"# .*?(\d{4})-(\d{4}).*\n(spm\.read.*)", page)
    assert len(listed) == page.count("https://") == 8
    for first, last, line in listed:
        assert eval(line).year[[0, -1]].tolist() == [int(first), int(last)]


def test_whiting_surveys_take_their_timing_from_their_years():
    stock = spm.read(outside("files/Whg.NS.Data.csv"))
    assert stock.timing == {"index1": 0.125, "index2": 0.625}


def test_snapper_tonnes_and_days():
    path = outside("files/goldband-snapper.csv")
    frame = pd.read_csv(path)
    index = (frame.Tonnes / frame.Days).to_frame()
    assert_matches(spm.read(path), frame.year, frame.Tonnes, index)
    assert_matches(spm.read(path, year="FinancialYear"), frame.year, frame.Tonnes, index)


def test_jabba_swordfish():
    paths = [outside(f"files/{kind}SWO_SA.csv") for kind in ("Catch", "cpue", "se")]
    catch, cpue, se = (pd.read_csv(path, index_col="Year") for path in paths)
    stock = spm.read(paths)
    assert_matches(stock, catch.index, catch.Catch, cpue)
    assert list(stock.indices) == list(stock.se) == list(cpue)
    np.testing.assert_allclose(np.transpose(list(stock.se.values())), se, rtol=1e-12)


@pytest.mark.parametrize(("name", "series"), [("swon", 1), ("albn", 5)])
def test_aspic(name, series):
    path = outside(f"files/{name}.inp")
    rows = [line.split() for line in path.read_text().splitlines() if line.startswith("   ")]
    year, cpue, catch = np.array(rows, float).reshape(series, 62, 3).T
    stock = spm.read(path)
    assert_matches(stock, year[:, 0], catch.sum(axis=1), np.where(cpue < 0, np.nan, cpue))
    assert list(stock.timing.values()) == ["mean"] * series


def test_cmsy():
    path = outside("files/Stocks_Catch_EU_1.csv")
    frame, found = pd.read_csv(path), spm.inspect(path)
    assert found.stocks == tuple(frame.Stock.unique())
    alone = 0
    for name in found.stocks[::40]:
        rows = frame[(frame.Stock == name) & frame.ct.notna()]
        if rows.bt.notna().any():
            assert_matches(found.read(stock=name), rows.yr, rows.ct, rows[["bt"]])
        else:
            stock = found.read(stock=name)
            assert (stock.indices, stock.warns("empty_index")) == ({}, True)
            assert (list(stock.year), list(stock.catch)) == (list(rows.yr), list(rows.ct))
            alone += 1
    assert alone


@pytest.mark.parametrize(
    "name", ["files/IGFS03_17_indices_updatedApr2018_DS.xlsx", "stocks/gb_haddock_at_age.csv"]
)
def test_numbers_at_age_are_refused_with_the_reason(name):
    with pytest.raises(spm.InputError, match="numbers at age, not one catch for each year"):
        spm.read(outside(name))
