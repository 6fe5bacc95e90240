"""Lesson 0: its numbers, its exercises, its routes and its glossary."""

import functools
import re

import numpy as np
import pytest

import spmlab as spm
from spmlab.course.start.explorers import STOCK, YEARS
from tests.lessons import notebooks
from tests.lessons.claims import Lesson
from tests.lessons.frames import figure, frame
from tests.lessons.guides import predicted, solved

lesson = Lesson(0)
says, given = lesson.says, lesson.given


@functools.cache
def prose(number):
    (path,) = notebooks.numbered([number])
    return "\n".join(notebooks.sources(notebooks.read(path), "markdown"))


def test_the_first_fishery():
    settings, view = predicted("first_fishery")
    quota, (greedy, collapse) = settings["quota"], solved("first_fishery", 2)
    lasting = [q for q in range(95, 106) if "for ever" in frame("first_fishery", quota=q).sentence]
    gone = re.search(r"gone in year \d+", collapse.sentence)[0]
    says(
        f"stays at {STOCK.K:.0f} t if",
        f"grows by {STOCK(900):.0f} t a year when it is at 900 t, and by {STOCK(700):.0f} t when",
        f"catches {quota} t a year. What is the biomass after {YEARS} years",
        f"would be gone in year {np.ceil(STOCK.K / quota):.0f}",
        f"levels off at {view.readout['Final biomass']}",
        f"It is {max(lasting)} t a year",
        f"The catch is back at {quota} t",
        f"the catch to {greedy['quota']} t",
        f"is {gone}, so the fleet lands {figure(collapse, 'Landed in 50 years'):.0f} t "
        f"instead of {figure(view, 'Landed in 50 years'):.0f} t",
    )
    given("top right says **Python 3**")
    given("Change the catch to 150,", "t when it is at 700 t", "At 700 t it would")
    given(" ".join(f"{low} to {low + 300} t" for low in (0, 300, 600, 900)))
    assert 600 < figure(view, "Final biomass") < 900


def test_exercises_1_to_3():
    given("a biomass of 800 t. During the year it grows by 64 t, and the fleet catches 90 t")
    given("depletion of 0.3 means that 30% is left, not that 30% has gone", "such as 0.3")
    B, old, new = 1000, 0.2, 0.6
    sizes = B * (1 - new) / (1 - old), B * new, B * (1 + new - old), B / old * new
    given(f"changed from {old} to {new}. Its biomass was {B} t")
    says(" ¶ ".join(f"{size:.0f} t" for size in sizes), f"The rise is {new - old:.0%} of")
    assert spm.check("start.falling_depletion", "d")
    says(f"the result is {lesson.solution('start.next_year')['answer']} t")


def test_exercises_4_and_5():
    hake, fit = lesson["hake"], lesson["fit"]
    years = hake.between(1968, 1977)
    given(1968, 1977)
    says(f"averaged {years.catch.mean():.0f} kt a year, well above the MSY of {fit.msy:.0f} kt")
    assert years.index[-1] < years.index[0]
    assert spm.check("start.first_fit", spm.fit(spm.load("albacore"), shape=2))
    assert "is of Namibian hake" in spm.check("start.first_fit", fit).message


@pytest.mark.parametrize("n", [0.5, 1.3, 2, 4])
def test_the_table_of_symbols_matches_each_programs_own_definitions(n):
    curve = spm.Production(100, 1000, n)
    spict_r = curve.msy / curve.K * n ** (n / (n - 1))
    spict_rold = abs(n ** (n / (n - 1)) / (n - 1) * curve.msy / curve.K)
    spict_rc = abs(2 * spict_rold * (n - 1) / n)
    expected = (curve.r, curve.r / abs(n - 1), 2 * curve.fmsy)
    assert (spict_r, spict_rold, spict_rc) == pytest.approx(expected)
    jabba_hmsy = curve.r / (n - 1) * (1 - 1 / n)
    assert jabba_hmsy == pytest.approx(curve.fmsy)
    p = n - 1
    mqmf_msy = curve.r * curve.K / (p + 1) ** ((p + 1) / p)
    assert mqmf_msy == pytest.approx(curve.msy)


def test_each_route_takes_a_lesson_after_those_that_it_builds_on():
    routes = {}
    for aim, route in re.findall(r"(?m)^\| ([^|]*) \| lessons (.*) \|$", prose(0)):
        spans = [[int(end) for end in span.split(" to ")] for span in re.split(", | and ", route)]
        routes[aim] = [number for span in spans for number in range(span[0], span[-1] + 1)]
        for position, number in enumerate(routes[aim]):
            (before,) = re.findall(r"Before you start:.*", prose(number))
            needed = {int(link) for link in re.findall(r"\]\((\d\d)_", before)}
            assert needed <= set(routes[aim][:position]), f"lesson {number} on the route {route}"
    assert routes["to assess a stock of your own"] == [0, 1, 6, 7, 9, 10, 11, 17]
    listed = re.findall(r"(?m)^(\| (\d+) \| \[(.*)\])", prose(0))
    assert [int(number) for _, number, _ in listed] == routes["the whole course"]
    for row, number, title in listed:
        assert prose(int(number)).startswith(f"# {number}. {title}\n")
        given(row)


def test_each_term_of_the_glossary_is_in_the_first_lesson_that_it_names():
    glossary = prose(0).split("<summary>Glossary")[1].split("</details>")[0]
    missing = []
    for row, term, number in re.findall(r"(?m)^(\| ([^|,(]+).* \| (\d+)[\d, ]* \|)$", glossary):
        given(row)
        if term.strip().lower() not in prose(int(number)).replace(glossary, "").lower():
            missing.append((term, number))
    assert missing == []
    says(f"peaks at ${spm.Production(1, 9, n=1).bmsy_over_K:.2f}K$")


def test_the_exercises():
    given("catches = [60, 80, 90]", "and `catches[-1]`", "and `x ** 0.5`")  # examples to type
    lesson.check_exercises()


def test_every_number_is_claimed():
    lesson.check_numbers()
