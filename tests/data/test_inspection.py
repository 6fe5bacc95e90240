"""Looking at a source, and reading it again with corrections."""

import io

import pytest

import spmlab as spm
from tests.data.samples import FILES, lines, xlsx

UNUSUAL = lines("Jahr;Fang;Dichte / 1990;10;1,5 / 1991;12;1,25")


@pytest.mark.parametrize(
    ("table", "choices", "remedy"),
    [
        ("year,Fang / 1990,1 / 1991,2", {}, "roles"),
        ("year,catch,cpue / 1990,1,1 / 1990,2,1", {}, "roles"),
        ("year,catch trawl,catch line,cpue / 1990,1,1,1 / 1991,2,2,1", {}, "catch"),
        ("year,catch,cpue / 1990,1,-1 / 1991,2,1", {}, "missing"),
        ("year,catch,effort / 1990,1,0 / 1991,2,1", {}, "missing"),
        ("year;catch;cpue / 1990;1,234;1 / 1991;2;1", {}, "decimal"),
        ("year;catch;cpue / 1990;1,5;1 / 1991;2;1", {"decimal": "."}, "decimal"),
        (
            "year,catch (t),catch (kg),cpue / 1990,1,1,1",
            {"catch": ["catch (t)", "catch (kg)"]},
            "unit",
        ),
        ("year,catch,cpue / 1990,é,1", {"encoding": "ascii"}, "encoding"),
        ("year,catch,cpue / 1990,1,1 / 1991,unit=t,1", {}, ""),  # the file's words name no remedy
    ],
)
def test_a_problem_names_the_keyword_that_may_mend_it(table, choices, remedy):
    found = spm.inspect(("a.csv", lines(table).encode()), **choices)
    assert found.problem
    assert found.remedy == remedy


def test_an_incomplete_guess_is_shown_and_can_be_completed():
    found = spm.inspect(UNUSUAL)
    assert found.roles == {"Jahr": "year", "Fang": "ignored", "Dichte": "ignored"}
    assert found.columns[2].sample == ("1,5", "1,25")
    assert found.stock is None
    assert "no catch column" in found.problem
    assert found.problem in repr(found)
    mended = found.revise(roles={**found.roles, "Fang": "catch", "Dichte": "index"})
    assert (mended.problem, mended.stock.index.tolist()) == ("", [1.5, 1.25])
    with pytest.raises(spm.InputError, match="no catch column"):
        found.read()


def test_sheets_and_stocks_are_offered_before_they_are_chosen():
    rows = [["stock", "year", "catch", "cpue"], ["cod", 1990, 5, 2], ["ling", 1990, 7, 3]]
    found = spm.inspect(xlsx(North=rows, South=rows[:2]))
    assert (found.sheets, found.sheets_used) == (("North", "South"), ())
    assert "sheet='North'" in found.problem
    found = found.revise(sheet="North")
    assert (found.sheets_used, found.stocks) == (("North",), ("cod", "ling"))
    assert found.read(stock="ling").catch.tolist() == [7]
    assert found.revise(sheet=None).sheets_used == ()


def test_a_source_that_cannot_be_opened_is_a_problem_and_no_error():
    found = spm.inspect(("bad.xlsx", b"PK\x03\x04 and no more"))
    assert (found.columns, found.stock) == ((), None)
    assert "cannot be opened" in found._repr_html_()


def test_revising_does_not_open_the_source_again():
    found = spm.inspect(io.StringIO(UNUSUAL))
    assert found.read(catch="Fang", index="Dichte").catch.tolist() == [10, 12]


def test_a_misspelt_keyword_is_named():
    with pytest.raises(spm.InputError, match="Did you mean 'sheet'"):
        spm.inspect(UNUSUAL, sheets="a")


@pytest.mark.parametrize(
    ("source", "choices"),
    [
        (UNUSUAL, {"roles": {"Fang": "catch", "Dichte": "index"}}),
        (("cmsy.csv", (FILES / "cmsy.csv").read_bytes()), {"stock": "south"}),
        (["jabba_catch.csv", "jabba_cpue.csv"], {"years": (1997, None)}),
        ({"catch": "jabba_catch.csv", "index": "jabba_cpue.csv"}, {}),
    ],
    ids=["pasted", "upload", "files", "named files"],
)
def test_the_code_repeats_the_reading(source, choices, monkeypatch):
    monkeypatch.chdir(FILES)
    found = spm.inspect(source).revise(**choices)
    assert eval(found.code()).to_frame().equals(found.stock.to_frame())
