"""The workbench names its own boxes where a message gives Python."""

import re

import pytest

import spmlab as spm
from spmlab.widgets.workbench.wording import for_the_form
from tests.data.samples import FILES, lines, xlsx

MENU = "in the menu beside the column"
ROWS = [["year", "catch", "cpue"], [1990, 5, 2]]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("year,landings,yield,cpue / 1990,1,2,3", "the others the role “ignored”, or add them"),
        ("year,x,cpue / 1990,1,2", f"Name it {MENU}, or upload the file of catches with this"),
        ("year,catch,x / 1990,1,2", f"as that {MENU}. To use the catches alone, tick the box “Use"),
        ("year,catch,days,hooks / 1990,10,1,2", "the others the role “ignored”, or name them"),
        ("year,catch,cpue / 1988,,2 / 1990,10,", f"or choose another {MENU}."),
        ("year,catch,cpue / 1,1,1 / 2,1,1 / 1,2,1 / 2,2,1", f"with the role “stock” {MENU}."),
        ("year,catch,cpue,se / 1990,10,80,12", f"Give the role “absolute se” {MENU} if"),
        ("year,catch,cpue,se / 1990,10,80,0", f"them all out with the role “ignored” {MENU}."),
        ("year,catch,cpue / 1990,1,1 / 1993,2,1", "later with 1993 in the box “First year”."),
        ("year,catch,cpue / 1990,1,1 / 1991,,1 / 1992,1,1", "1992 in the box “First year”."),
        ("year,catch,effort / 1990,1,0", "give “0” in the box “Codes for a missing index”."),
        ("year;catch;cpue / 1990;1,234;1", "or “comma: 1,5” in the box “Decimal mark” if it"),
        ("year,catch,cpue,x,y / 1990,1,1,2,7", "ticking the box “The columns are right”."),
        ("year,catch,harvest rate / 1990,1,2", f"the role “ignored” {MENU}, or confirm it by tick"),
        (FILES / "cmsy.csv", "Choose one, such as “north” in the box “Stock”."),
        (xlsx(A=ROWS, B=ROWS), "Choose one, such as “A” in the box “Sheet”"),
        (FILES / "spanish_cp1252.csv", "such as “cp1250” in the box “Encoding”."),
        (FILES / "aspic.inp", "with “continuous, as ASPIC” in the box “Dynamics”."),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "file",
)
def test_the_readers_messages(source, said):
    (message,) = spm.inspect(lines(source) if isinstance(source, str) else source).warnings
    assert said in for_the_form(message)
    assert not re.search(r"\w=|\(\)", for_the_form(message))


def test_catches_in_two_units():
    found = spm.inspect(lines("year,a (t),b (kg),cpue / 1990,1,2,3"), catch=["a", "b"])
    assert "or fill in the box “Unit of the catch” if" in for_the_form(found.problem)


def test_a_users_own_text_is_left_as_it_is():
    heading = "it's with catch=[1] missing=0 \\1"
    problem = spm.inspect(lines(f"year,{heading},landings,cpue / 1990,1,2,3")).problem
    assert for_the_form(problem).startswith(f"pasted text: {heading!r}, 'landings' could each")
    assert for_the_form(problem).endswith("by ticking the box “Add up the catch columns”.")
