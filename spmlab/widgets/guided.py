"""An explorer that asks for a prediction, shows what happens, and then sets its tasks."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from spmlab.common.errors import one_of
from spmlab.plot.machinery.canvas import Canvas
from spmlab.plot.machinery.figure import picture_html, png_bundle
from spmlab.widgets.browser import announced, focus, later, live_view
from spmlab.widgets.declaration import Declaration, Values
from spmlab.widgets.explorer import Explorer
from spmlab.widgets.options import Options, options_html
from spmlab.widgets.questions import Guide, Task
from spmlab.widgets.shell import reveal, row

STYLE = Path(__file__).with_name("guided.css").read_text(encoding="utf-8")
# Seconds for which the controls must rest on a goal. Sweeping a slider past it does not count.
REST = 0.8


class GuidedExplorer(Explorer):
    """An explorer with a prediction and tasks. `spm.explore.guided` makes one.

    Parameters
    ----------
    declaration : Declaration
        The explorer.
    guide : Guide
        Its questions.
    on_finish : callable, optional
        Called when the student has done every task.

    Attributes
    ----------
    step : int
        0 at the prediction, and otherwise the number of the task on show.
    chosen : str or None
        The letter of the option that was predicted.
    done : set of int
        The numbers of the tasks that are ticked.

    Examples
    --------
    >>> shown = spm.explore.guided("production")
    >>> shown.predict("a")
    >>> shown.buttons["Next task"].click()
    >>> shown.chosen, shown.step
    ('a', 1)
    """

    def __init__(
        self, declaration: Declaration, guide: Guide, on_finish: Callable[[], object] | None = None
    ) -> None:
        self.guide, self._on_finish = guide, on_finish
        self.step = 0
        self.chosen: str | None = None
        self.done: set[int] = set()
        self._explained: set[int] = set()
        self._showing = False
        self._timer: asyncio.TimerHandle | None = None
        asked = guide.prediction
        super().__init__(declaration, **(asked.after if asked.before is None else asked.before))
        self.add_class("spmlab-guided")
        self.layout.max_width = None
        self._heading.value += f"<style>{STYLE}</style>"

        self.question = widgets.HTML()
        self.options = Options(asked.options, self.predict)
        self.feedback = announced()
        self._steps = row(
            self._button("Previous", lambda: self._turn(-1)),
            self._button("Show the answer", self._explain),
            self._button("Ask again", self._ask_again),
            self._button("Next task", lambda: self._turn(1), button_style="primary"),
        )
        card = widgets.VBox([self.question, self.options, self.feedback, self._steps])
        self.children = [self._heading, card.add_class("spmlab-card"), *self.children[1:]]
        self._write_card()

    def predict(self, letter: str) -> None:
        """Answer the prediction, as a click on an option does.

        Parameters
        ----------
        letter : str
            The option.

        Examples
        --------
        >>> shown = spm.explore.guided("production")
        >>> shown.predict("a")
        >>> shown.values["start"]
        200
        """
        self.chosen = one_of("The option", letter, self.guide.prediction.options)
        self.step = 0
        self._open_step()
        focus(self.buttons["Next task"])  # the option that had the keyboard's focus is now hidden

    @property
    def _task(self) -> Task:
        return self.guide.tasks[self.step - 1]

    def _turn(self, by: int) -> None:
        # Clicks made while the kernel was busy can arrive after the last task.
        if 0 <= self.step + by <= len(self.guide.tasks):
            self.step += by
            self._open_step()
            # At either end, the button that was pressed can no longer hold the keyboard's focus.
            if self.step in (0, len(self.guide.tasks)):
                focus(self.buttons["Previous" if self.step else "Next task"])

    def _ask_again(self) -> None:
        self.chosen = None
        self._open_step()
        focus(next(iter(self.options.buttons.values())))

    def _open_step(self) -> None:
        """Move the controls to where this step begins, which is also where Reset returns."""
        asked = self.guide.prediction
        if self.step:
            self._start_from(self._task.start)
        elif asked.before is None:
            self._start_from(asked.after)
        else:
            self._start_from(asked.before)
            if self.chosen:
                self.pin()
                self._start = self.declaration.settings(asked.after)
                self.set(**self._start)
        self._write_card()

    def _start_from(self, settings: Values) -> None:
        self._start = self.declaration.settings(settings)
        self.reset()

    def _explain(self) -> None:
        self._explained.add(self.step)
        if self._task.solved != self._task.start:
            self._showing = True  # a goal that was shown has not been reached by the student
            self.set(**self.declaration.settings(self._task.solved))
            self._showing = False
        if not self._task.goal:
            self._tick()
        self._write_card()

    def _redraw(self) -> None:
        if self._timer:
            self._timer.cancel()
        super()._redraw()
        if self._showing or not (self.step and self.view):
            return
        if self._task.is_met(self._values, self.view):
            self._timer = later(REST, self._tick)
            if self._timer is None:
                self._tick()

    def _tick(self) -> None:
        self.done.add(self.step)
        self._explained.add(self.step)
        self._write_card()
        if self._on_finish and len(self.done) == len(self.guide.tasks):
            self._on_finish()

    def _write_card(self) -> None:
        count = len(self.guide.tasks)
        if self.step:
            label, text = f"Task {self.step} of {count}.", self._task.text
            feedback = self._task_feedback()
        else:
            label, text = "Predict.", self.guide.prediction.question
            feedback = self._prediction_feedback()
        self.question.value = _paragraph(label, text)
        self.feedback.value = feedback
        reveal(self.options, not self.chosen)
        reveal(self._steps, self.chosen)
        reveal(self.buttons["Ask again"], self.step == 0)
        reveal(self.buttons["Previous"], self.step)
        reveal(self.buttons["Show the answer"], self.step)
        self.buttons["Next task"].disabled = self.step == count
        # guided.css hides the controls and the read-out, and perhaps the picture too.
        veil = "spmlab-blank" if self.guide.prediction.before is None else "spmlab-locked"
        if self.chosen:
            self.remove_class(veil)
        else:
            self.add_class(veil)

    def _prediction_feedback(self) -> str:
        asked = self.guide.prediction
        if self.chosen is None:
            return ""
        # A full stop parts each option from the reason that follows it.
        chosen, right = (
            asked.options[key].rstrip(".") + "." for key in (self.chosen, asked.answer)
        )
        if self.chosen == asked.answer:
            return _paragraph(f"✓ Right: {chosen}", asked.why, "spmlab-right")
        mistake = _paragraph(f"✗ You chose: {chosen}", asked.mistakes[self.chosen], "spmlab-wrong")
        return mistake + _paragraph(f"The answer: {right}", asked.why, "spmlab-right")

    def _task_feedback(self) -> str:
        if self.step in self.done and self._task.goal:
            return _paragraph("✓ Goal reached.", self._task.why, "spmlab-right")
        if self.step in self._explained:
            return _paragraph("Answer.", self._task.why)
        if self._task.goal:
            return "<p><i>☐ Stop at the goal to tick this. Arrow keys make small steps.</i></p>"
        return "<p><i>Decide on your answer, and then compare it with ours.</i></p>"

    def _repr_mimebundle_(self, **_options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and for readers who have no kernel a page with the answers folded."""
        asked = self.guide.prediction
        page = _paragraph("Predict.", asked.question) + options_html(asked.options)
        if asked.before is not None:
            page += self._image(asked.before)
        answer = _paragraph(f"The answer is {asked.answer}.", asked.why)
        for letter, mistake in asked.mistakes.items():
            answer += _paragraph(f"Not {letter}.", mistake)
        tasks = ""
        for number, task in enumerate(self.guide.tasks, 1):
            tasks += _paragraph(f"Task {number}.", task.text)
            tasks += _fold("Answer", f"<p>{escape(task.why)}</p>")
        page += _fold("The picture and the answer", self._image(asked.after) + answer)
        page += _fold("Tasks, for after the prediction", tasks)
        live = live_view(self)
        html = f'<div class="tex2jax_ignore mathjax_ignore">{page}</div>'
        return {**live, "text/html": html}, {}

    def _image(self, settings: Values) -> str:
        """A still picture as HTML. Its description gives no more away than the picture does."""
        values = self.declaration.settings(settings)
        if self.view and values == self._values:
            view, pixels = self.view, self._render(self.view)
        else:
            view = self.declaration.function(**values)
            pixels = Canvas().render(view.panels)
        description = " ".join(panel.describe() for panel in view.panels)
        return picture_html(*png_bundle(pixels, description))


def _paragraph(label: str, text: str, look: str = "") -> str:
    return f'<p class="{look}"><b>{escape(label)}</b> {escape(text)}</p>'


def _fold(summary: str, html: str) -> str:
    return f'<details style="margin-bottom:0.8em"><summary>{summary}</summary>{html}</details>'
