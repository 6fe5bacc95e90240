"""Each of the reader's refusals is followed as its words say, in Python, at the command and in the
workbench, and gives the right Stock."""

import argparse
import ast
import re
import shlex

import numpy as np
import pytest

import spmlab as spm
from spmlab.cli.assess import add_assess_arguments
from spmlab.cli.shared import read_stock
from spmlab.widgets.workbench.boxes import LISTS, TICKS
from spmlab.widgets.workbench.job import READING, Job, box_name
from tests.data.samples import lines, xlsx

RIGHT = "year,catch,cpue / 1990,10,2 / 1991,1200,1.5 / 1992,30,1"
ROWS = [["year", "catch", "cpue"], [1990, 10, 2], [1991, 1200, 1.5], [1992, 30, 1]]


def with_se(first):
    return f"year,catch,cpue,se / 1990,10,2,{first} / 1991,1200,1.5,3 / 1992,30,1,3"


# The file; then the remedy in Python, at the command and in the workbench. In the workbench a
# remedy is the words that the message must hold, and what the user then sets. Where the message
# says 'its heading', the user knows it to be 'mine'.
CASES = {
    "no year": (
        "mine,catch,cpue / 1990,10,2 / 1991,1200,1.5 / 1992,30,1".replace("199", ""),
        ("year='its heading'", '--year "its heading"', "menu beside", {"mine": "year"}),
    ),
    "no catch": (
        RIGHT.replace("catch", "mine"),
        ("catch='its heading'", '--catch "its heading"', "menu beside", {"mine": "catch"}),
    ),
    "no index": (
        RIGHT.replace("cpue", "Dichte im $Mai"),
        (
            "index='Dichte im $Mai'",
            "--index 'Dichte im $Mai'",
            "menu beside",
            {"Dichte im $Mai": "index"},
        ),
    ),
    "no effort": (
        "year,catch,boats / 1990,10,5 / 1991,1200,800 / 1992,30,30",
        ("effort='boats'", "--effort boats", "menu beside", {"boats": "effort"}),
    ),
    "catches alone": (
        RIGHT.replace("cpue", "boats"),
        ("index=[]", "--no-index", "tick the box “Use the catches alone”", {}),
    ),
    "one of two catches": (
        "year,landings,yield,cpue / 1990,10,1,2 / 1991,1200,1,1.5 / 1992,30,1,1",
        ("catch='landings'", "--catch landings", "the role “ignored”", {"yield": "ignored"}),
    ),
    "two fleets": (
        "year,trawl catch,line catch,cpue / 1990,4,6,2 / 1991,1000,200,1.5 / 1992,10,20,1",
        (
            "catch=['trawl catch', 'line catch']",
            '--catch "trawl catch" --catch "line catch"',
            "ticking the box “Add up the catch columns”",
            {},
        ),
    ),
    "two efforts": (
        "year,catch,days,hooks / 1990,10,5,1 / 1991,1200,800,1 / 1992,30,30,1",
        ("effort='days'", "--effort days", "the role “ignored”", {"hooks": "ignored"}),
    ),
    "a gap in the years": (
        RIGHT.replace(" / 1990", " / 1985,5,5 / 1990"),
        ("years=(1990, None)", "--years 1990 last", "1990 in the box “First year”", {}),
    ),
    "a missing catch": (
        RIGHT.replace(" / 1990", " / 1988,5,5 / 1989,,5 / 1990"),
        ("years=(1990, None)", "--years 1990 last", "1990 in the box “First year”", {}),
    ),
    "a code for missing": (
        "year,catch,cpue,survey / 1990,10,2,-1 / 1991,1200,1.5,-1 / 1992,30,1,-1",
        ("missing=-1", "--missing -1", "“-1” in the box “Codes for a missing index”", {}),
    ),
    "a decimal mark": (
        "year;catch;cpue / 1990;10;2 / 1991;1200;1.500 / 1992;30;1",
        ("decimal='.'", '--decimal "."', "“point: 1.5” in the box “Decimal mark”", {}),
    ),
    "a base year": (
        with_se(0).replace(",3 ", ",0.3 ").removesuffix("3") + "0.3",
        ("assume_se=0.3", "--assume-se 0.3", "“0.3” in the box “Standard error to assume”", {}),
    ),
    "no standard errors": (
        with_se(0),
        ("roles={'se': 'ignored'}", "--ignore se", "the role “ignored”", {"se": "ignored"}),
    ),
    "absolute errors": (
        with_se(3),
        (
            "roles={'se': 'absolute se'}",
            '--column se "absolute se"',
            "the role “absolute se”",
            {"se": "absolute se"},
        ),
    ),
    "large errors": (
        with_se(3),
        ("se='se'", "--se se", "tick the box “The columns are right”", {}),
    ),
    "half years": (
        "year,catch,cpue / 1990,4,2 / 1990,6,2 / 1991,600,1 / 1991,600,2 / 1992,0,1 / 1992,30,1",
        ("sum_to_years=True", "--sum-to-years", "tick the box “Add up each year's rows”", {}),
    ),
    "two stocks": (
        "stock,year,catch,cpue / a,1990,10,2 / a,1991,1200,1.5 / a,1992,30,1 / b,1990,5,5",
        ("stock='a'", "--stock a", "“a” in the box “Stock”", {}),
    ),
    "two sheets": (
        xlsx(North=ROWS, South=ROWS[:2])[1],
        ("sheet='North'", "--sheet North", "“North” in the box “Sheet”", {}),
    ),
}
SE = {"a base year": [0.3] * 3, "large errors": [3] * 3}
SE["absolute errors"] = np.sqrt(np.log1p(np.square([1.5, 2, 3])))
each_case = pytest.mark.parametrize("case", CASES)


@pytest.fixture
def file(case, tmp_path):
    content = CASES[case][0]
    path = tmp_path / "cod"
    path.write_bytes(lines(content).encode() if isinstance(content, str) else content)
    return path


def assert_is_right(stock, case):
    assert stock.year.tolist() == ([0, 1, 2] if case == "no year" else [1990, 1991, 1992])
    assert stock.catch.tolist() == [10, 1200, 30]
    indices = [] if case == "catches alone" else [[2, 1.5, 1]]
    assert [values.tolist() for values in stock.indices.values()] == indices
    np.testing.assert_allclose(next(iter(stock.se.values()), []), SE.get(case, []))


def keywords(remedy):
    call = ast.parse(f"f({remedy.replace('its heading', 'mine')})").body[0].value
    return {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}


def at_the_command(file, remedy=""):
    parser = argparse.ArgumentParser()
    add_assess_arguments(parser)
    words = shlex.split(remedy.replace("its heading", "mine"))
    return read_stock(parser.parse_args([str(file), *words]))[0]


@each_case
def test_in_python(file, case):
    remedy = CASES[case][1][0]
    with pytest.raises(spm.InputError, match=re.escape(remedy)):
        spm.read(file)
    assert_is_right(spm.read(file, **keywords(remedy)), case)


@each_case
def test_at_the_command(file, case):
    remedy = CASES[case][1][1]
    with pytest.raises(spm.InputError, match=re.escape(remedy)) as raised:
        at_the_command(file)
    assert not re.search(r"\w=|in a list", str(raised.value))
    assert_is_right(at_the_command(file, remedy), case)


@each_case
def test_in_the_workbench(file, case, bench):
    *_, remedy, roles = CASES[case][1]
    bench.use(str(file))
    assert remedy in bench.problem
    assert not re.search(r"\w=|in a list|several that", bench.problem)
    for label, role in roles.items():
        bench.boxes.roles[label].value = role
    if named := re.search(r"(?:“?([^“”]+?)”? in )?the box “(.+)”", remedy):
        (key,) = (key for key in READING if box_name(key) == named[2])
        control = bench.boxes.controls[key]
        assert control.layout.display != "none"
        assert control not in bench.boxes.rare.children or bench.boxes.more.value
        control.value = True if key in TICKS else LISTS.get(key, {}).get(named[1], named[1])
    assert_is_right(bench.boxes.found.read(), case)


@pytest.fixture(scope="module")
def bench():
    """With no fit, since three years are too few for one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Job, "quick_report", lambda job: job.stock() and None)
        yield spm.explore.workbench("namibian_hake")


def test_a_column_of_stocks_under_another_heading_takes_two_steps(tmp_path):
    file = tmp_path / "two.csv"
    rows = " / ".join(f"{row},{area}" for area in "ab" for row in RIGHT.split(" / ")[1:])
    file.write_text(lines(f"year,catch,cpue,Bestand / {rows}"))
    with pytest.raises(spm.InputError, match="say so with --column Bestand stock"):
        at_the_command(file)
    assert_is_right(at_the_command(file, "--column Bestand stock --stock a"), "")


def test_a_files_name_is_not_respelt(tmp_path):
    with pytest.raises(spm.InputError, match=r"my year=01 x=1\.csv cannot be read"):
        at_the_command(tmp_path / "my year=01 x=1.csv")
