"""Clicking a choice and marking a written answer, with a kernel and without one."""

from collections import defaultdict
from html import escape

import pytest

import spmlab as spm
from spmlab.course import catalogue
from spmlab.exercises import record
from tests.exercises.worked import EXERCISES

CHOICE, WRITTEN = "fitting.sole_advice", "fitting.albacore_status"
SENTENCE = "The stock is below Bmsy and is fished above Fmsy, so the catch must be cut."


@pytest.fixture(autouse=True)
def new_student(monkeypatch):
    monkeypatch.setattr(record, "_waiting", defaultdict(set))


@pytest.mark.parametrize(("clicks", "late"), [("d", False), ("da", False), ("abd", True)])
def test_each_click_gives_its_reason_and_the_first_is_recorded(clicks, late):
    form, choice = spm.check(CHOICE).form(), EXERCISES[CHOICE]
    for letter in clicks:
        form.options.buttons[letter].click()
        assert escape(choice.mistakes.get(letter, choice.why)) in form.feedback.value
    assert spm.progress().solved == {CHOICE}
    assert ("1 of them after a wrong first choice" in repr(spm.progress())) == late


def test_with_no_kernel_the_options_show_and_the_reasons_are_folded():
    choice = EXERCISES[CHOICE]
    shown, folded = spm.check(CHOICE)._repr_mimebundle_()["text/html"].split("<details>")
    assert all(escape(text) in shown for text in [choice.question, *choice.options.values()])
    assert all(escape(text) in folded for text in [choice.why, *choice.mistakes.values()])
    assert not spm.progress().missed


@pytest.mark.parametrize("answer", [..., None, "\n\n", "It is overfished."])
def test_the_model_answer_waits_for_the_students_own(answer):
    verdict = spm.check(WRITTEN, answer)
    (notice,) = verdict.form().children
    assert verdict.status == "blank"
    assert "B/Bmsy" not in notice.value + repr(verdict)


def test_a_written_answer_counts_once_every_point_is_ticked():
    form = spm.check(WRITTEN, SENTENCE).form()
    assert EXERCISES[WRITTEN].why in form.children[0].value
    for box in form.boxes:
        assert WRITTEN in spm.progress().to_do
        box.value = True
    assert spm.progress().solved == {WRITTEN}
    assert all(box.value for box in spm.check(WRITTEN, SENTENCE).form().boxes)
    assert spm.check(WRITTEN, 0.6).status == "wrong"


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"[choice.advice", "Expected"),
        (b"[choice.advice]\nqeustion = ''", "'qeustion'"),
        (b"[written.status]\npoints = []", "lacks 'model'"),
        ("# café".encode("cp1252"), "utf-8"),
    ],
)
def test_a_fault_in_the_file_is_named(content, fault, monkeypatch, tmp_path):
    (tmp_path / "fitting").mkdir()
    (tmp_path / "fitting/exercises.py").touch()
    (tmp_path / "fitting/questions.toml").write_bytes(content)
    monkeypatch.setattr(catalogue, "_COURSE", tmp_path)
    with pytest.raises(spm.InputError, match=f"Correct fitting/questions.toml.*{fault}"):
        spm.check(CHOICE)
