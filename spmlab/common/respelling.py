"""Finding the pieces of Python in a message, so that a command or a form can spell its own."""

import re
from collections.abc import Callable, Mapping
from operator import methodcaller

TEXT = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""  # 'Fang' or "Fang"
LIST = rf"""\[(?:{TEXT}|[^]'"])*\]"""  # ['trawl', 'line']
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"

Spelling = str | Callable[[re.Match[str]], str]


def respell(message: str, spellings: Mapping[str, Spelling]) -> str:
    """Replace each pattern in turn, except within a quoted heading or cell, which is the user's."""
    for pattern, spelling in spellings.items():
        message = _outside_quotes(message, pattern, spelling)
    return message


def _outside_quotes(message: str, pattern: str, spelling: Spelling) -> str:
    spell = methodcaller("expand", spelling) if isinstance(spelling, str) else spelling

    def replacement(match: re.Match[str]) -> str:
        return match[0] if match["quoted"] else spell(match)

    return re.sub(rf"(?P<quoted>(?<!\w){TEXT})|{pattern}", replacement, message)
