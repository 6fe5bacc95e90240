"""A guided explorer: its prediction, its tasks, and its page for readers with no kernel."""

import asyncio
import re

import pytest

import spmlab as spm
from spmlab import InputError
from spmlab.course import catalogue
from spmlab.explore import GuidedExplorer, View
from spmlab.widgets import guided
from spmlab.widgets.questions import Guide, Prediction, Task

ASKED = {
    "question": "Halve r. Is MSY <b>halved</b>?",
    "options": {"a": "No change.", "b": "Halved.", "c": "Doubled."},
    "answer": "b",
    "why": "It is rK/4.",
    "mistakes": {"a": "That is Bmsy.", "c": "That is the lag."},
    "after": {"r": 0.2},
}
TASKS = [
    Task("Reach 75.", "So r is 0.3.", {"year": 0}, {"MSY": 75}, {"r": 0.3}),
    Task("Look.", "It rises."),
]


def opened(on_finish=None, **changes):
    guide = Guide(Prediction(**ASKED | changes), TASKS)
    return GuidedExplorer(spm.explore.growth.declaration, guide, on_finish)


def at_first_task(on_finish=None):
    shown = opened(on_finish)
    shown.options.buttons["a"].click()
    shown.buttons["Next task"].click()
    return shown


def test_the_feedback_comes_after_the_click_and_is_for_the_option_chosen():
    shown = opened()
    assert "spmlab-blank" in shown._dom_classes
    assert "&lt;b&gt;halved" in shown.question.value
    assert "rK/4" not in shown.feedback.value
    shown.options.buttons["c"].click()
    assert "spmlab-blank" not in shown._dom_classes
    assert shown.view.readout["MSY"] == "50 t/yr"
    assert re.search("✗.*Doubled.*That is the lag.*Halved.*rK/4", shown.feedback.value)
    assert "That is Bmsy" not in shown.feedback.value
    shown.buttons["Ask again"].click()
    assert "spmlab-blank" in shown._dom_classes
    shown.options.buttons["b"].click()
    assert re.search("^[^✗]*✓.*rK/4", shown.feedback.value)


def test_a_picture_shown_with_the_question_is_pinned_beside_the_result():
    shown = opened(before={})
    assert (shown.values["r"], "spmlab-locked" in shown._dom_classes) == (0.4, True)
    shown.predict("b")
    assert re.search(r"MSY: <b>50 t/yr</b>.*pinned: 100 t/yr", shown.readout.value)


def test_a_goal_is_ticked_when_reached_but_not_when_shown():
    finished = []
    shown = at_first_task(lambda: finished.append(True))
    assert shown.values == {"r": 0.4, "K": 1000, "year": 0}
    shown.controls["r"].value = 0.31
    assert "0.3." not in shown.feedback.value
    shown.buttons["Show the answer"].click()
    assert (shown.values["r"], shown.done) == (0.3, set())
    assert "So r is 0.3." in shown.feedback.value
    shown.buttons["Reset"].click()
    assert shown.values == {"r": 0.4, "K": 1000, "year": 0}
    shown.controls["K"].value = 750  # another way to the same goal
    assert (shown.done, finished) == ({1}, [])
    shown.buttons["Next task"].click()
    shown._turn(1)  # a click that arrives late
    shown.buttons["Show the answer"].click()
    assert (shown.done, finished) == ({1, 2}, [True])


def test_sweeping_past_a_goal_does_not_tick_it(monkeypatch):
    monkeypatch.setattr(guided, "REST", 0)
    shown = at_first_task()

    async def move(*rates):
        for r in rates:
            shown.controls["r"].value = r
        await asyncio.sleep(0.01)

    asyncio.run(move(0.3, 0.29))
    assert shown.done == set()
    asyncio.run(move(0.3))
    assert shown.done == {1}


@pytest.mark.parametrize(
    ("readout", "wanted", "met"),
    [
        ("1,250 t", 1250, True),
        ("year 61", [60, 70], True),
        ("−0.25", [-0.3, -0.2], True),
        ("4.5e-05 per day", [0, 0.001], True),
        ("12.5%", [13, 20], False),
        ("none", [0, 1000], False),
        ("none", "none", True),
    ],
)
def test_a_goal_reads_the_number_or_the_words_of_a_read_out(readout, wanted, met):
    assert Task("", "", goal={"x": wanted}).is_met({}, View([], {"x": readout}, "")) == met


@pytest.mark.parametrize(("before", "pictures_in_sight"), [(None, 0), ({}, 1)])
def test_with_no_kernel_only_the_question_is_unfolded(before, pictures_in_sight):
    data, _ = opened(before=before)._repr_mimebundle_()
    assert "image/png" not in data
    assert data["text/plain"] == "Explorer: Where growth comes from"
    in_sight, folded = data["text/html"].split("<details", 1)
    assert all(option in in_sight for option in ASKED["options"].values())
    assert (in_sight.count("<img"), folded.count("<img")) == (pictures_in_sight, 1)
    for words in ("rK/4", "That is Bmsy.", "Reach 75.", "So r is 0.3."):
        assert (words in in_sight, words in folded) == (False, True)


def test_a_finished_explorer_is_counted_even_after_a_wrong_prediction(monkeypatch, tmp_path):
    monkeypatch.setenv("SPMLAB_PROGRESS", str(tmp_path / "progress.txt"))
    shown = spm.explore.guided("bad_year")
    shown.predict(next(iter(shown.guide.prediction.mistakes)))
    for task in shown.guide.tasks:
        assert "surplus.explore_bad_year" in spm.progress().to_do
        shown.buttons["Next task"].click()
        shown.set(**task.solved) if task.goal else shown.buttons["Show the answer"].click()
    assert "surplus.explore_bad_year" in spm.progress().solved


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("", r"has no questions. Open it with spm.explore.growth\(\)"),
        ("[explorer.growth", "Correct surplus/questions.toml.*Expected"),
        ("[[explorer.growth.tasks]]\ntxet = ''", "Correct surplus/questions.toml.*'txet'"),
    ],
)
def test_a_fault_in_the_file_is_named(text, advice, monkeypatch, tmp_path):
    (tmp_path / "surplus").mkdir()
    (tmp_path / "surplus/explorers.py").touch()
    (tmp_path / "surplus/questions.toml").write_text(text)
    monkeypatch.setattr(catalogue, "_COURSE", tmp_path)
    with pytest.raises(InputError, match=advice):
        spm.explore.guided("growth")


def test_each_wrong_option_needs_its_feedback():
    with pytest.raises(InputError, match="Give a mistake for each wrong option"):
        Prediction(**ASKED | {"mistakes": {"a": "That is Bmsy."}})
