"""Reading each topic's predictions and tasks from its questions.toml, and opening them."""

from __future__ import annotations

from spmlab.common.errors import InputError, one_of
from spmlab.course.catalogue import declared_explorers, questions_file
from spmlab.exercises import record
from spmlab.widgets.guided import GuidedExplorer
from spmlab.widgets.questions import Guide, Prediction, Task


def guides_on(topic: str) -> dict[str, Guide]:
    """The questions in a topic's folder, by the names of their explorers."""
    guides = {}
    with questions_file(topic) as tables:
        for name, table in tables.get("explorer", {}).items():
            tasks = [Task(**task) for task in table.get("tasks", [])]
            guides[name] = Guide(Prediction(**table.get("prediction", {})), tasks)
    return guides


def guide_for(name: str) -> Guide | None:
    """An explorer's questions, if its topic has any for it."""
    return guides_on(_topic_of(name)).get(name)


def progress_names(topic: str) -> tuple[str, ...]:
    """The names under which a topic's finished explorers are recorded."""
    return tuple(_progress_name(topic, name) for name in guides_on(topic))


def _progress_name(topic: str, name: str) -> str:
    return f"{topic}.explore_{name}"


def _topic_of(name: str) -> str:
    """The folder in which an explorer is declared. The game and the workbench have none."""
    opener = declared_explorers().get(name)
    return opener.__module__.split(".")[-2] if opener else ""


def guided(name: str) -> GuidedExplorer:
    """Open an explorer with its lesson's questions.

    It asks for a prediction, shows what happens and why, and then sets tasks one at a time.
    `spm.progress` counts it once every task is done, whether or not the prediction was right.

    Parameters
    ----------
    name : str
        The explorer's name in `spm.explore`.

    Returns
    -------
    GuidedExplorer
        The widget. End a cell with it, and the notebook shows it.

    Examples
    --------
    >>> spm.explore.guided("bad_year")
    Explorer: One bad year
    """
    openers = declared_explorers()
    guide = guide_for(one_of("The explorer", name, openers))
    if guide is None:
        raise InputError(f"{name!r} has no questions. Open it with spm.explore.{name}().")
    declaration = openers[name].declaration  # type: ignore[attr-defined]
    recorded = _progress_name(_topic_of(name), name)
    return GuidedExplorer(declaration, guide, lambda: record.update(recorded))
