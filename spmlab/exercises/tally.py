"""What `progress` shows: the exercises solved and still to do, lesson by lesson."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from spmlab.common.display import Caution, Result, Table
from spmlab.common.folders import LESSONS, numbered_lessons


@dataclass(frozen=True, repr=False)
class Progress(Result):
    """`solved` and `to_do` are the names of exercises; `lessons` gives those of each lesson."""

    lessons: Mapping[str, tuple[str, ...]]
    solved: frozenset[str]
    warnings: tuple[Caution, ...] = ()

    @property
    def to_do(self) -> tuple[str, ...]:
        return tuple(n for names in self.lessons.values() for n in names if n not in self.solved)

    def _table(self) -> Table:
        rows = []
        for lesson, names in self.lessons.items():
            left = [name for name in names if name not in self.solved]
            state = "all" if len(left) == len(names) else ", ".join(left) or "none ✓"
            rows.append((lesson, f"{len(names) - len(left)} of {len(names)}", state))
        title = f"{len(self.solved)} of {len(self.solved) + len(self.to_do)} exercises solved"
        return Table(title, ("lesson", "solved", "still to do"), rows)


def by_lesson(topics: Mapping[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    """Each topic's exercises under the lesson that sets them, or else under the topic's name."""
    left, lessons = dict(topics), {}
    for path in numbered_lessons(LESSONS):
        with suppress(OSError):
            text = path.read_text(encoding="utf-8", errors="replace")
            used = dict.fromkeys(re.findall(r'spm\.check\(\\"(\w+)\.', text))
            if names := tuple(name for topic in used for name in left.pop(topic, ())):
                lessons[path.stem] = names
    return lessons | left
