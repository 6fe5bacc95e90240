"""Messages whose remedy is spelt for Python, spelt again with the command's options."""

import argparse
import ast
import dataclasses
import re
import shlex
from typing import Any

from spmlab.common.display import Caution
from spmlab.common.respelling import LIST, NUMBER, TEXT, respell
from spmlab.data.stock import IGNORED

_ROLES = rf"\{{(?:{TEXT}|[:, ])*\}}"  # {'Fang': 'catch'}
_KEYWORD = rf"(?<= )(?P<key>\w+)=(?P<value>{TEXT}|{LIST}|{NUMBER}|{_ROLES}|True)?"

# The remedies that need more than an option in place of a keyword.
_PHRASES = {
    r"give index=\[\]": "run spmlab assess with --no-index",
    r"years=\((?P<first>\d+), None\)": r"--years \g<first> last",
    r"years=\(None, (?P<last>\d+)\)": r"--years first \g<last>",
    r"years=\(first, last\)": "--years FIRST LAST",
    r", in a list|, or paste a table of several lines": "",
    r"fit\(\), with dynamics='continuous'": "spmlab fit, with --dynamics continuous",
    r"(?<=[Rr]aise )extend|(?<=raising )draws or extend": "--draws",
}


def for_the_command(message: str, options: argparse.Namespace) -> str:
    """The message with options in place of keywords. A keyword that has no option stays."""

    def spell(match: re.Match[str]) -> str:
        try:
            key, value = match["key"], ast.literal_eval(match["value"] or "True")
        except (SyntaxError, ValueError):  # part of a file's name
            return match[0]
        if key == "roles" and isinstance(value, dict):
            return " ".join(_role(label, role) for label, role in value.items())
        if not hasattr(options, key):
            return match[0]
        flag = f"--{key.replace('_', '-')}"
        if value is True:
            return flag
        values = value if isinstance(value, list) else [value]
        return " ".join(f"{flag} {_word(one)}" for one in values)

    return respell(message, {**_PHRASES, _KEYWORD: spell})


def with_options(result: Any, options: argparse.Namespace) -> Any:
    """A copy of a fit or an assessment whose warnings are spelt for the command."""
    warnings = (Caution(w.name, for_the_command(w, options)) for w in result.warnings)
    return dataclasses.replace(result, warnings=tuple(warnings))


def _role(label: str, role: str) -> str:
    if role == IGNORED:
        return f"--ignore {_word(label)}"
    return f"--column {_word(label)} {_word(role)}"


def _word(value: Any) -> str:
    """One argument. Double quotes serve on Windows too, where nothing in them is special."""
    text = str(value)
    if re.fullmatch(r"[-\w]+(\.\d+)?", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
