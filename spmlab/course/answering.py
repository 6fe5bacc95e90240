"""The forms in which a student clicks a choice, or marks a written answer.

Each also has a page of plain HTML, which is what a reader with no kernel sees.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets as widgets

from spmlab.exercises import MultipleChoice, Verdict, Written, record
from spmlab.reports.markup import fold
from spmlab.widgets.browser import SCRIPT, announced, live_view
from spmlab.widgets.options import Options, options_html

# A widget's text is normally one tall line, and a checkbox cuts off a long label.
STYLE = """<style>
.spmlab-answer { max-width: 60em; }
.spmlab-answer .widget-html-content { line-height: 1.45; }
.spmlab-answer .widget-checkbox { width: auto; height: auto; }
.spmlab-answer .widget-checkbox label { display: flex; white-space: normal; line-height: 1.45; }
.spmlab-answer .widget-checkbox input { flex: none; align-self: flex-start; margin-top: 0.25em; }
</style>"""


@dataclass(frozen=True, repr=False)
class FormVerdict(Verdict):
    """A verdict that a notebook shows as a form. The form is made only when it is shown."""

    form: Callable[[], ChoiceForm | MarkingForm]

    def _repr_mimebundle_(self, **_options: Any) -> dict[str, Any]:
        form = self.form()
        return {**live_view(form), "text/plain": repr(self), "text/html": form.page()}


class ChoiceForm(widgets.VBox):  # type: ignore[misc]
    """A question with a button for each option. A click shows that option's reason."""

    def __init__(self, exercise: MultipleChoice, mark: Callable[[str], Verdict]) -> None:
        self._exercise, self._mark = exercise, mark
        self.options = Options(exercise.options, self._choose)
        self.feedback = announced("Click an option. Your first choice is recorded.")
        question = widgets.HTML(STYLE + SCRIPT + _paragraph(exercise.question))
        super().__init__([question, self.options, self.feedback])
        self.add_class("spmlab-answer")

    def _choose(self, letter: str) -> None:
        verdict = self._mark(letter)
        self.options.mark(letter, bool(verdict))
        self.feedback.value = verdict._repr_html_()

    def page(self) -> str:
        """The question and its options, with the answer and every reason in a fold."""
        exercise = self._exercise
        right = _paragraph(f"The answer is {exercise.answer}. {exercise.why}")
        answer = fold("Answer", right + options_html(exercise.mistakes))
        return _paragraph(exercise.question) + options_html(exercise.options) + answer


class MarkingForm(widgets.VBox):  # type: ignore[misc]
    """A model answer with a box for each marking point, withheld while the answer is blank."""

    def __init__(self, name: str, exercise: Written, verdict: Verdict) -> None:
        self._name, self._exercise = name, exercise
        if verdict.status == "blank":
            super().__init__([widgets.HTML(STYLE + verdict._repr_html_())])
        else:
            solved = name in record.update().solved
            self.boxes = [
                widgets.Checkbox(solved, description=point, indent=False)
                for point in exercise.points
            ]
            for box in self.boxes:
                box.observe(self._count, "value")
            self.feedback = announced()
            model = Verdict("written", exercise.why)._repr_html_()
            instruction = "<b>Tick each point that your answer makes.</b>"
            heading = widgets.HTML(STYLE + SCRIPT + model + instruction)
            super().__init__([heading, *self.boxes, self.feedback])
            self._count()
        self.add_class("spmlab-answer")

    def _count(self, _change: object = None) -> None:
        ticked = sum(box.value for box in self.boxes)
        advice = "Add any that are missing to your answer, in your own words, and then tick them."
        if ticked == len(self.boxes):
            record.update(self._name)
            advice = "✓ This exercise counts as solved."
        self.feedback.value = f"{ticked} of {len(self.boxes)} points. {advice}"

    def page(self) -> str:
        """The model answer and the marking points, in a fold."""
        points = "".join(f"<li>{escape(point)}</li>" for point in self._exercise.points)
        summary = "Model answer and marking points (write your own answer first)"
        return fold(summary, f"{_paragraph(self._exercise.why)}<ul>{points}</ul>")


def _paragraph(text: str) -> str:
    return f'<p style="margin:0.4em 0">{escape(text)}</p>'
