"""Messages whose remedy is spelt for Python, spelt again for the workbench's boxes."""

import re
from dataclasses import replace

from spmlab.common.display import Caution
from spmlab.common.respelling import LIST, NUMBER, TEXT, respell
from spmlab.reports import Report
from spmlab.reports.sections import headline
from spmlab.widgets.workbench.boxes import LISTS
from spmlab.widgets.workbench.job import KNOWN, MODEL, box_name

PROVISIONAL = (
    "Provisional: this is the quick fit. It ignores process error, so its intervals are too "
    "narrow, and it gives no advice. The advice appears here once the assessment has run."
)
ASK_FOR_PRIOR = (
    "There is no index of abundance, and catches alone cannot show how depleted the stock is. "
    f"Say what you believe in the box “{box_name('state_today')}”. The status in the results will "
    "follow from that answer."
)
NO_QUICK_FIT = (
    "With catches alone there is no quick fit. The results appear here once the assessment has run."
)

# Regular expressions for the pieces of Python that a message may hold.
_ROLE = rf"roles=\{{(?:{TEXT}: '(?P<role>[a-z ]+)',? ?)+\}}"  # roles={'Fang': 'catch'}
_COLUMNS = rf"(?:year|catch|index|effort|se|cv)=(?:{TEXT}|{LIST})?"  # catch='Fang'
_SETTING = (  # sheet='North' or initial=0.5
    r"(?P<example>as in )?\b(?P<key>sheet|stock|decimal|missing|encoding|shape|initial|dynamics"
    rf"|process_error|assume_se)=(?P<value>{TEXT}|{NUMBER})"
)


def _box(key: str) -> str:
    return f"the box “{box_name(key)}”"


# Each piece of Python, and the words that replace it. They are tried in this order.
_PHRASES = {
    r"give index=\[\]": f"tick {_box('no_index')}",
    r"give sum_to_years=True": f"tick {_box('sum_to_years')}",
    rf"(?P<sheet>sheet={TEXT})(?: or sheet={LIST}|, or several that belong together)": r"\g<sheet>",
    rf"with catch={LIST}": f"by ticking {_box('add_catches')}",
    rf"(?:(?<=confirm it )|(?<=confirm that ))with {_ROLE}": f"by ticking {_box('checked')}",
    rf"give (?:se|cv)={TEXT}": f"tick {_box('checked')}",
    rf"as in {_ROLE}": r"such as “\g<role>”, in the menu beside it",
    _ROLE: r"the role “\g<role>” in the menu beside the column",
    rf"(?<=hoose one), as in {_COLUMNS}": " by giving the others the role “ignored”",
    rf"(?:, as in| with) {_COLUMNS}": " in the menu beside the column",
    r"give the file of catches too, in a list": "upload the file of catches with this one",
    rf"years=\((?P<first>{NUMBER}), None\)": rf"\g<first> in {_box('first')}",
    rf"years=\(None, (?P<last>{NUMBER})\)": rf"\g<last> in {_box('last')}",
    r"years=\(first, last\)": f"{_box('first')} and {_box('last')}",
    r"give unit=": f"fill in {_box('unit')}",
    r"(?<=[Rr]aise )extend|(?<=raising )draws or extend": r"\g<0> in Python's spm.assess",
    r"to fit\(\),": "in the model's boxes,",
}


def for_the_form(message: str) -> str:
    """The message with boxes in place of keywords. A keyword that has no box stays as it is."""
    key, verb, rest = message.partition(" is ")
    if key in MODEL or key in KNOWN:
        message = f"{box_name(key)}{verb}{rest}"
    return respell(message, {**_PHRASES, _SETTING: _setting})


def headline_for_the_form(report: Report) -> str:
    """The top of the report as the form shows it. The one that is downloaded keeps the Python."""
    warnings = [Caution(warning.name, for_the_form(warning)) for warning in report.warnings]
    return headline(replace(report, warnings=tuple(warnings)), too_narrow=PROVISIONAL)


def _setting(match: re.Match[str]) -> str:
    """Words for a keyword and its value, with the value as that box's menu shows it."""
    key, value = match["key"], match["value"].strip("'\"")
    words_for = {option: words for words, option in LISTS.get(key, {}).items()}
    example = "such as " if match["example"] else ""
    return f"{example}“{words_for.get(value, value)}” in {_box(key)}"
