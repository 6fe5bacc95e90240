"""Finding every topic's explorers and exercises, so that an instructor's own are found too."""

from __future__ import annotations

import importlib
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spmlab.common.errors import InputError, one_of
from spmlab.exercises.kinds import Exercise
from spmlab.exercises.questions import MultipleChoice, Written

_COURSE = Path(__file__).parent
# Release 0.1 had instructors save their files in these folders, which are therefore still read.
_EARLIER_FOLDERS = {"explorers": "explore", "exercises": "exercises"}


def _modules(kind: str) -> dict[str, str]:
    """The module that holds each topic's "explorers" or "exercises", by the topic's name."""
    modules = {}
    for path in _COURSE.glob(f"*/{kind}.py"):
        modules[path.parent.name] = f"spmlab.course.{path.parent.name}.{kind}"
    earlier = _EARLIER_FOLDERS[kind]
    for path in (_COURSE.parent / earlier / "topics").glob("[!_.]*.py"):
        modules[path.stem] = f"spmlab.{earlier}.topics.{path.stem}"
    return dict(sorted(modules.items()))


def topic_names() -> list[str]:
    """The topics that have exercises.

    Returns
    -------
    list of str
        In alphabetical order. A topic is the first half of an exercise's name.

    Examples
    --------
    >>> from spmlab.course.catalogue import topic_names
    >>> "surplus" in topic_names()
    True
    """
    return list(_modules("exercises"))


def exercises_on(topic: str) -> dict[str, Exercise]:
    """A topic's exercises, by their full names.

    Parameters
    ----------
    topic : str
        One of `topic_names`.

    Returns
    -------
    dict
        Each exercise in the topic's exercises.py and questions.toml, under the name that
        `check` takes.

    Examples
    --------
    >>> from spmlab.course.catalogue import exercises_on
    >>> "start.next_year" in exercises_on("start")
    True
    """
    modules = _modules("exercises")
    topic = one_of("The exercise's topic", topic, list(modules))
    exercises = importlib.import_module(modules[topic]).EXERCISES
    return {f"{topic}.{exercise.name}": exercise for exercise in [*exercises, *_questions(topic)]}


def _questions(topic: str) -> list[Exercise]:
    """The multiple choices and written answers in a topic's questions.toml."""
    questions: list[Exercise] = []
    with questions_file(topic) as tables:
        for name, table in tables.get("choice", {}).items():
            questions.append(MultipleChoice(name, **table))
        for name, table in tables.get("written", {}).items():
            questions.append(Written(name, why=table["model"], points=table["points"]))
    return questions


@contextmanager
def questions_file(topic: str) -> Iterator[dict[str, Any]]:
    """The tables of a topic's questions.toml, if it has one. An error in using them names it."""
    path = _COURSE / topic / "questions.toml"
    try:
        yield tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    except KeyError as key:
        raise InputError(f"Correct {topic}/{path.name}, in which a table lacks {key}.") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"Correct {topic}/{path.name}, which cannot be read: {error}") from None


def declared_explorers() -> dict[str, Callable[..., Any]]:
    """Every function that a topic declares with the `explorer` decorator, by name."""
    explorers = {}
    for module in _modules("explorers").values():
        for name, member in vars(importlib.import_module(module)).items():
            if hasattr(member, "declaration"):
                explorers[name] = member
    return explorers
