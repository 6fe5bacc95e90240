"""A table is found by its shape, whatever stands round it and whichever tool wrote it."""

import itertools

import numpy as np
import pytest

import spmlab as spm
from tests.data.samples import (
    CATCH,
    INDEX,
    LAYOUTS,
    YEARS,
    assert_is_the_sample,
    cautions,
    lines,
    xlsx,
)

CELLS = [None if np.isnan(value) else value for value in INDEX]
ROWS = [list(row) for row in zip(YEARS, CATCH, CELLS, strict=True)]
TABLE = [["Year", "Catch", "CPUE"], *ROWS]
# Their words and numbers are chosen to look like headings and years.
BLOCKS = {
    "none": [],
    "notes": [["Catch and survey index by year"], ["Time of survey", "spring, every year"]],
    "parameters": [["final year", 2004], ["K", 2000], ["max catch", 900], ["index weight", 0.5]],
    "values first": [["SETTINGS"], [25, "oldest age"], [4, "age mature"], [4, "age caught"]],
    "a row of values": [["r", "K", "start year"], [0.4, 20000, 1995]],
}


def as_text(rows, separator=","):
    cells = (["" if cell is None else str(cell).replace(",", "") for cell in row] for row in rows)
    return "\n".join(map(separator.join, cells)) + "\n"


@pytest.mark.parametrize("path", sorted(LAYOUTS.iterdir()), ids=lambda path: path.name)
def test_each_layout_of_one_made_up_stock(path):
    source = sorted(path.iterdir()) if path.is_dir() else path
    stock = spm.read(source, assume_se=0.05 if "se_zero" in path.name else None)
    assert stock.year.tolist() == list(range(2001, 2016))
    assert (stock.catch.sum(), stock.warnings) == (27657.5, ())
    np.testing.assert_allclose(stock.index[[0, 7, -1]], [2.215, 1.079, 1.343], rtol=2e-4)


@pytest.mark.parametrize(("above", "below"), list(itertools.product(BLOCKS, repeat=2)))
def test_blocks_above_and_below(above, below):
    for table in (TABLE, [list(row) for row in zip(*TABLE, strict=True)]):
        stock = spm.read(as_text([*BLOCKS[above], [], *table, [], *BLOCKS[below]]))
        assert_is_the_sample(stock)
        assert (len(stock.indices), stock.unit) == (1, "catch units")


@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize("lower", [0, 2])
def test_blocks_beside(block, side, lower):
    rows = []
    for note, row in itertools.zip_longest(BLOCKS[block], [[]] * lower + TABLE, fillvalue=[]):
        row, note = [*row, None, None, None][:3], [*note, None, None, None][:3]
        rows.append([*note, None, *row] if side == "left" else [*row, None, *note])
    stock = spm.read(as_text(rows))
    assert_is_the_sample(stock)
    assert len(stock.indices) == 1


def test_parameters_may_touch_the_table_and_overhang_its_headings():
    rows = [["start year", 1995], *TABLE, ["SETTINGS"], [4, "age mature"], [4, "age caught"]]
    rows[3] = [*rows[3], None, "K", 20000]
    assert_is_the_sample(spm.read(as_text(rows)))


def test_a_mistyped_last_year_is_never_dropped_in_silence():
    assert "'2OO5'" in spm.inspect(as_text([*TABLE, ["2OO5", 1, 1]])).problem
    assert "'200S'" in spm.inspect(as_text([*TABLE, [], ["200S", 1, 1]])).problem
    assert "'Year' is blank" in spm.inspect(as_text([*TABLE, [], [None, 1, 1]])).problem


def test_a_file_of_errors_may_be_empty():
    empty = as_text([["Year", "CPUE"], *([year, "NA"] for year in YEARS)])
    assert_is_the_sample(spm.read({"cod": as_text(TABLE), "se": empty}))


def test_repeated_headings_and_notes_do_not_end_the_table():
    rows = [*TABLE[:5], [], TABLE[0], *TABLE[5:8], ["Year 2002 has", "new gear"], *TABLE[8:]]
    assert_is_the_sample(spm.read(as_text(rows)))


def test_a_projection_below_is_not_taken_for_more_data():
    projection = [["Year", "Catch", "F"], *([year, 900, 0.2] for year in range(2005, 2030))]
    stock = spm.read(xlsx(Data=[*TABLE, [], *projection]))
    assert_is_the_sample(stock)
    assert "'Data from row 13'" in cautions(stock)["sheets_left_out"]


def test_a_table_of_catches_and_one_of_the_index_below_it_are_joined():
    rows = [*(row[:2] for row in TABLE), [], *(row[::2] for row in TABLE)]
    assert_is_the_sample(spm.read(as_text(rows)))


@pytest.mark.parametrize(("top", "body"), [("  ", "\t"), ("\t", " ")])
def test_tabs_and_spaces_mixed(top, body):
    rows = [
        f"{year}\t{catch}{body}{index}"
        for year, catch, index in zip(YEARS, CATCH, INDEX, strict=True)
    ]
    assert_is_the_sample(spm.read("\n".join([f"Year{top}Catch CPUE", *rows])))


def test_tabs_alone_keep_their_blank_cells_whatever_stands_above():
    above = [["Source:", "made up"], ["Saved by:", "us"]]
    assert_is_the_sample(spm.read(as_text([*above, *TABLE], "\t")))


@pytest.mark.parametrize(
    "headings",
    [
        "yr,catcht,cpuet",
        "year,totalcatch,stdcpue",
        "year,Y,Y/f",
        "Tahun,Hasil tangkapan (ton),CPUE (ton/trip)",
        "Tahun,Produksi,Indeks kelimpahan",
        "tahun,pendaratan,laju tangkap",
        "year,TCbest,survB",
    ],
)
def test_more_headings(headings):
    stock = spm.read(as_text([headings.split(","), *ROWS]))
    assert_is_the_sample(stock)
    assert not stock.warnings


@pytest.mark.parametrize(
    "effort", ["f", "f (days)", "Upaya penangkapan", "Jumlah trip", "effortdays"]
)
def test_more_headings_of_effort(effort):
    stock = spm.read(lines(f"Tahun,Tangkapan,{effort} / 1990,10,4 / 1991,12,6"))
    assert stock.index.tolist() == [2.5, 2]


def test_fishing_mortality_is_not_effort_and_catchability_is_not_catch():
    assert "no index column" in spm.inspect(lines("year,catch,F / 1990,10,0.4")).problem
    assert "no catch column" in spm.inspect(lines("year,catchability,cpue / 1990,1,2")).problem


def test_a_file_named_effort_adds_no_second_index_beside_a_cpue():
    effort = as_text([["Year", "All"], *([year, 5] for year in YEARS)])
    assert list(spm.read({"cod": as_text(TABLE), "effort": effort}).indices) == ["index"]


def test_ram_legacy_gives_each_stock_its_best_series():
    headings = "stockid,stocklong,year,TBbest,TCbest,TB,SSB,TC,TL,F,TBdivTBmsy,survB,CPUE,EFFORT"
    rows = [headings.split(",")]
    for y, c, i in ROWS:
        rows.append(["COD1", "Cod", y, i, c, i, 7, c, c / 2, 0.2, 1.1, None, None, None])
    for y, c, i in ROWS:
        rows.append(["HAD1", "Haddock", y, 9, c, 9, 7, None, c, 0.2, 1.1, None, i, None])
    cod, haddock = (spm.read(as_text(rows), stock=name) for name in ("COD1", "HAD1"))
    for stock in (cod, haddock):
        assert_is_the_sample(stock)
    assert (list(cod.indices), list(haddock.indices)) == (["TBbest"], ["index"])
    assert "another assessment's estimate" in cautions(cod)["doubtful_column"]
    assert not haddock.warns("doubtful_column")


def test_ices_standard_graphs():
    headings = (
        "AssessmentKey,AssessmentYear,FishStock,Year,Recruitment,Low_TBiomass,TBiomass,"
        "Low_StockSize,StockSize,High_StockSize,StockSizeUnits,Landings,Catches,Discards,"
        "FishingPressure"
    )
    rows = [headings.split(",")]
    for y, c, i in ROWS:
        rows.append([7, 2020, "cod.27.1", y, 5, 0.1, i, 1, 2, 3, "tonnes", c * 0.9, c, None, 0.3])
    for y, c, i in ROWS:
        rows.append([8, 2021, "had.27.1", y, 5, None, None, 0.1, i, 3, "kg", c, None, None, 0.3])
    for name, index in (("cod.27.1", "TBiomass"), ("had.27.1", "StockSize")):
        stock = spm.read(as_text(rows), stock=name)
        assert_is_the_sample(stock)
        assert list(stock.indices) == [index]


def test_openmses_template_with_its_compositions():
    rows = [
        *(["Name", "Data"], ["Units", "kg"], ["Last Historical Year", 2004], ["Time-Series"]),
        *(["Year", *YEARS], ["Catch", *CATCH], ["CV Catch", 0.1], ["Effort"]),
        *(["Index 1", *CELLS], ["CV Index 1", *[0.2] * 10], ["Vuln Index 1", 0.1, 0.5, 1, 1]),
        *(["Catch-at-Age"], ["CAA 2003", *range(14)], ["CAL_bins", 0, 20], ["Index Reference", 1]),
    ]
    stock = spm.read(as_text(rows))
    assert_is_the_sample(stock)
    assert (list(stock.indices), stock.unit, stock.warnings) == (["Index 1"], "kg", ())
    assert stock.se["Index 1"][0] == pytest.approx(np.sqrt(np.log(1.04)))


def test_what_to_spict_writes_reads_back(tmp_path):
    indices = {"trawl": INDEX, "line": np.arange(1.0, 11)}
    stock = spm.Stock(YEARS, CATCH, indices, timing={"line": 0.75})
    back = spm.read(stock.to_spict(tmp_path / "cod.csv"))
    assert back.to_frame().equals(stock.to_frame())


def test_spicts_effort_comments_and_index_over_an_interval():
    rows = (
        "Time start,Time end,Fleet,Obs / #1989,1990,1,5 / 1990,1991,1,10 / 1991,1992,1,12 / "
        "1990,1991,999,4 / 1991,1992,999,6 / 1990,1991,2,7 / 1991,1992,2,8"
    )
    stock = spm.read(lines(rows))
    assert [values.tolist() for values in stock.indices.values()] == [[7, 8], [2.5, 2]]
    assert (stock.year.tolist(), stock.timing) == ([1990, 1991], {"fleet 2": 0.5})


def quarters(spell, extra=""):
    """Each year's quarters have 10%, 20%, 30% and 40% of its catch, and 1 to 4 days of effort."""
    rows = [f"{spell(y, q)},{c * q / 10},{q}" for y, c, _ in ROWS[:8] for q in (1, 2, 3, 4)]
    return "\n".join([f"year,{extra}catch,effort", *rows]) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        quarters("{},{}".format, "quarter,"),
        quarters("{},Q{}".format, "Quarter,"),
        quarters("{} Q{}".format),
        quarters("{}-0{}".format),
        quarters("15/0{1}/{0}".format),
    ],
    ids=["column", "named", "in the year", "months", "dates"],
)
def test_quarters_and_months_are_refused_until_they_are_summed(text):
    assert spm.inspect(text).problem.endswith("areas of one stock, give sum_to_years=True.")
    stock = spm.read(text, sum_to_years=True)
    np.testing.assert_allclose(stock.catch, CATCH[:8])
    np.testing.assert_allclose(stock.index, np.divide(CATCH[:8], 10))
    assert list(cautions(stock)) == ["summed_to_years"]


def test_summing_averages_an_index_and_names_a_short_year():
    text = "year,catch,cpue / 1990,1,2 / 1990,2,4 / 1991,3, / 1991,4,5 / 1992,5,6"
    stock = spm.read(lines(text), sum_to_years=True)
    assert (stock.catch.tolist(), stock.index.tolist()) == ([3, 7, 5], [3, 5, 6])
    assert "Most years have 2 rows, but not 1992" in cautions(stock)["summed_to_years"]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("1991,,4", "row 5: 'catch' in 1991 is missing"),
        ("1991,-1,4", "row 5: 'catch' in 1991 is -1"),
        ("1991,2,-1", "row 5: 'cpue' in 1991 is -1"),
        ("1991,2,0", "row 5: 'cpue' in 1991 is 0"),
    ],
)
def test_a_sum_hides_no_gap_and_no_code(row, said):
    text = f"year,catch,cpue / 1990,1,2 / 1990,2,4 / 1991,3,9 / {row} / 1992,5,6 / 1992,5,6"
    assert said in spm.inspect(lines(text), sum_to_years=True).problem


@pytest.mark.parametrize("total", ["{},Total", "{} Total,"])
def test_a_total_among_the_quarters_is_not_counted_twice(total):
    rows = (f"{y},1,2,1 / {y},2,3,1 / {total.format(y)},5,2" for y in (1990, 1991))
    text = lines(" / ".join(["year,quarter,catch,effort", *rows]))
    assert "row 4: this total would be added" in spm.inspect(text, sum_to_years=True).problem


def test_an_area_called_all_is_no_total():
    text = lines("year,area,catch / 1990,All,2 / 1990,All,3")
    assert spm.read(text, sum_to_years=True).catch.tolist() == [5]


def test_a_table_with_numbers_for_headings_may_touch_the_one_above():
    lengths = [["Year", 10, 20], *([year, 5, 6] for year in YEARS)]
    assert_is_the_sample(spm.read(as_text([*TABLE, *lengths])))


def test_a_short_table_below_is_never_dropped_in_silence():
    later = [["Year", "CPUE", "Catch"], [2005, 1.4, 900]]
    assert "2 sheets or tables" in spm.inspect(as_text([*TABLE, [], *later])).problem
    survey = [["Year", "Survey"], [1996, 5], [1999, 7]]
    stock = spm.read(as_text([*(row[:2] for row in TABLE), [], *survey]))
    assert stock.index[[1, 4]].tolist() == [5, 7]


def test_a_survey_off_california_is_not_a_catch_at_length():
    rows = [["Year", *YEARS], ["Catch", *CATCH], ["CAL survey", *CELLS], ["CAL_mids", 10, 30]]
    assert_is_the_sample(spm.read(as_text(rows)))


def test_spicts_index_needs_no_end_and_its_time_may_begin_at_0():
    text = lines("time_start,time_end,fleet,obs / 0,1,1,10 / 1,2,1,12 / 0,0,2,7 / 1,,2,8")
    assert spm.read(text).index.tolist() == [7, 8]


def beside(block):
    rows = itertools.zip_longest(TABLE, block, fillvalue=[])
    return as_text([*row, None, *other] for row, other in rows)


@pytest.mark.parametrize(
    "block",
    [
        [["Parameter", "Estimate", "SE"], ["r", 0.45, 0.05], ["K", 2000, 900]],
        [["Biomass", 10000], ["r", 0.45], ["q", 0.001]],
        [["Effort", "CPUE", "Yield"], *([500 * i, 8 - i, 500 * i * (8 - i)] for i in range(7))],
    ],
    ids=["estimates", "parameters", "a curve"],
)
def test_a_block_beside_the_table_is_not_read_by_year(block):
    stock = spm.read(beside(block))
    assert_is_the_sample(stock)
    assert (len(stock.indices), stock.se, stock.warnings) == (1, {}, ())


@pytest.mark.parametrize(
    "block",
    [
        [["Survey"], [5], [6], [7], [8]],
        [["Ship", "Survey"], ["Ada", 5], ["Ada", 7]],
        [["No", "Survey"], [1, 5], [2, 7], [3, 4], [4, 4]],
        [["Year", "Survey"], [1995, 5], [1997, 7], [1999, 4], [2001, 4]],
    ],
)
def test_a_series_beyond_a_blank_column_is_still_read(block):
    assert spm.read(beside(block)).indices["Survey"][0] == 5


def test_a_projection_under_its_title_is_not_data():
    future = [[year, 900, 1.5] for year in range(2005, 2008)]
    assert_is_the_sample(spm.read(as_text([*TABLE, [], ["Projection"], *future])))
    found = spm.inspect(as_text([*TABLE, [], ["Projection"], TABLE[0], *future]))
    assert "sheet='from row 1'" in found.problem
    assert_is_the_sample(found.read(sheet="from row 1"))


@pytest.mark.parametrize("spell", ["X{}".format, "[{}]".format, lambda year: year - 1994])
def test_years_across_as_other_tools_head_them(spell):
    stock = spm.read(as_text([["Year", *map(spell, YEARS)], ["Catch", *CATCH], ["CPUE", *CELLS]]))
    assert (stock.catch.tolist(), stock.index[0]) == (CATCH, 2)
    assert stock.year[0] == (1 if spell(1995) == 1 else 1995)


def worksheet(**columns):
    """Fifteen years of a smooth biomass, and of a catch rate that is noisy about it."""
    biomass = 10_000 * np.exp(-0.05 * np.arange(15))
    cpue = biomass / 10_000 * np.random.default_rng(1).lognormal(0, 0.2, 15)
    effort = np.round(1000 + 300 * np.sin(np.arange(15)))
    smoothed = np.convolve(cpue, np.ones(3) / 3, "same")
    made = {"biomass": biomass, "cpue": cpue, "effort": effort, "smoothed": smoothed}
    series = [range(2001, 2016), cpue * effort, *(made[name] for name in columns.values())]
    return spm.read(as_text([["Year", "Catch", *columns], *zip(*series, strict=True)])), cpue


@pytest.mark.parametrize("heading", ["Biomass", "Bt", "Model biomass"])
def test_a_models_biomass_does_not_displace_catch_and_effort(heading):
    stock, cpue = worksheet(Effort="effort", **{heading: "biomass"})
    np.testing.assert_allclose(stock.index, cpue)
    assert repr(heading) in cautions(stock)["columns_left_out"]


@pytest.mark.parametrize(
    ("columns", "doubted"),
    [
        ({"U": "cpue", "Biomass": "biomass"}, "'Biomass' was used as index, but it is so smooth"),
        ({"SSB": "cpue"}, "'SSB' was used as index, but it is another assessment's"),
        ({"CPUE": "cpue", "CPUE 3-yr mean": "smoothed"}, "'CPUE 3-yr mean' was used"),
        ({"Nominal CPUE": "cpue", "Standardized CPUE": "smoothed"}, "'Nominal CPUE' was used"),
    ],
)
def test_an_index_that_was_not_observed_is_doubted(columns, doubted):
    assert cautions(worksheet(**columns)[0])["doubtful_column"].startswith(doubted)


def test_unused_effort_is_never_offered_as_an_index():
    stock, _ = worksheet(Survey="biomass", Effort="effort")
    assert "roles={'Effort': 'effort'}" in cautions(stock)["columns_left_out"]


def test_a_year_written_once_stands_for_its_months():
    text = lines("Tahun,Bulan,Produksi,Trip / 1990,Jan,4,1 / ,Feb,6,4 / 1991,Jan,5,1 / ,Feb,7,2")
    assert spm.inspect(text).problem.endswith("give sum_to_years=True.")
    assert spm.read(text, sum_to_years=True).index.tolist() == [2, 4]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "year,catch / 1990,1 / 1991,2 / South / year,catch / 1990,3 / 1991,4",
            "years begin again",
        ),
        ("year,gear,catch / 1990,a,1 / 1990,b,2 / 1991,a,3 / 1991,b,4", "rows differ in 'gear'"),
        ("year,catch / 98,1 / 99,2 / 0,3 / 1,4", "row 3: the years lack their century"),
    ],
)
def test_the_true_cause_of_odd_years(text, said):
    assert said in spm.inspect(lines(text)).problem


def test_a_fishing_year_from_july_is_said():
    rows = "1990.5,1991.5,1,10 / 1991.5,1992.5,1,12 / 1991.25,1991.25,2,7"
    stock = spm.read(lines(f"time_start,time_end,fleet,obs / {rows}"))
    assert "Subtract 0.5 from all the times" in cautions(stock)["fishing_year"]
