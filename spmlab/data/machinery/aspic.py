"""ASPIC 5 input files: 22 lines of settings, then a title, a type and a row a year per series."""

import re
from dataclasses import dataclass

from spmlab.common.display import Caution
from spmlab.common.errors import InputError, quote
from spmlab.data.machinery.cells import readings
from spmlab.data.machinery.columns import Column
from spmlab.data.validation import MAX_INDICES, MAX_YEARS, TIMINGS

# For each type of series: the roles of the values after the year, and the timing of its index.
_TYPES = {"CC": (("index", "catch"), "mean"), "CE": (("effort", "catch"), "mean")} | {
    f"{letter}{digit}": (("index",), timing)
    for letter in "IB"
    for digit, timing in enumerate(TIMINGS)
}
_SETTINGS_LINES = 22
_START = re.compile(r"\s*[\"']?(ASPIC-V7|(FIT|BOT|IRF)\b.*\n.*\n\W*(LOGISTIC|FOX|GEN))", re.I)


@dataclass(frozen=True)
class Aspic:
    """The series of one file, each a small table whose roles are known."""

    file: str
    title: str
    tables: list[list[Column]]
    cautions: tuple[Caution, ...]
    sheet = stock = ""  # as in a Grid


def is_aspic(text: str) -> bool:
    return bool(_START.match("\n".join(line for _, line in _lines(text[:5000]))))


def parse(file: str, text: str, cautions: tuple[Caution, ...] = ()) -> Aspic:
    lines = _lines(text)
    if "ASPIC-V7" in lines[0][1].upper():
        raise InputError(f"{file} is for ASPIC 7. Give an ASPIC 5 file, or its series as a table.")
    # Lists with a value for each series may run over several lines, so the first type is sought.
    types = (i for i in range(_SETTINGS_LINES + 1, len(lines)) if _type(lines[i][1]) in _TYPES)
    start = next(types, 0) - 1
    if start < 0:
        raise InputError(
            f"{file} has no series after its {_SETTINGS_LINES} lines of settings. "
            f"Start each with a title and then a type: {', '.join(_TYPES)}."
        )
    count = _count(file, lines[11], "series", MAX_INDICES)
    years = _count(file, lines[start - 1], "years", MAX_YEARS)
    blocks = [lines[start + i * (years + 2) :][: years + 2] for i in range(count)]
    tables = [_series(file, block, i + 1, years) for i, block in enumerate(blocks)]
    for number, line in lines[start + count * (years + 2) :][:2]:
        if _type(line) in _TYPES or (_numbers(line)[1:] and _numbers(line)[0] > 0):
            raise InputError(
                f"{file}, row {number}: the data go on after {count} series of {years} years. "
                "Correct the number of series or of years in the settings."
            )
    absolute = any(_type(block[1][1]).startswith("B") for block in blocks)
    return Aspic(file, _title(lines[1][1]), tables, (*cautions, _not_applied(lines, absolute)))


def _lines(text: str) -> list[tuple[int, str]]:
    numbered = enumerate(re.split(r"\r\n?|\n", text.lstrip("\ufeff")), 1)
    return [(number, line.strip()) for number, line in numbered if line.strip()]


def _title(line: str) -> str:
    quoted = re.match(r"""(["'])(.*?)\1""", line)
    return (quoted[2] if quoted else line.partition("##")[0]).strip()


def _type(line: str) -> str:
    return line.split()[0].strip("\"'").upper()


def _numbers(line: str) -> list[float]:
    """The numbers that start a line. What follows them is a comment."""
    found = []
    for word in line.partition("#")[0].split():
        value = readings(word.rstrip(",")).get(".") if "," not in word.rstrip(",") else None
        if value is None:
            break
        found.append(value)
    return found


def _count(file: str, line: tuple[int, str], what: str, most: int) -> int:
    values = _numbers(line[1])
    if not values or values[0] not in range(1, most + 1):
        raise InputError(
            f"{file}, row {line[0]}: the number of {what} is {quote(line[1])}. "
            f"Give a whole number from 1 to {most}."
        )
    return int(values[0])


def _series(file: str, block: list[tuple[int, str]], position: int, years: int) -> list[Column]:
    if len(block) < years + 2:
        raise InputError(
            f"{file} ends before series {position} has its {years} years. "
            "Add the missing rows, or correct the number of series or of years in the settings."
        )
    (_, title), (number, kind), *rows = block
    if _type(kind) not in _TYPES:
        raise InputError(
            f"{file}, row {number}: {quote(kind)} is not a type of series. "
            f"Give one of {', '.join(_TYPES)}, and {years} rows for each series."
        )
    after_year, timing = _TYPES[_type(kind)]
    roles = ("year", *after_year)
    values = [_numbers(line) for _, line in rows]
    for (number, line), found in zip(rows, values, strict=True):
        if len(found) < len(roles):
            raise InputError(
                f"{file}, row {number}: {quote(line)} is not {len(roles)} numbers. "
                f"Give {', '.join(roles)} for each of {years} years, with -1 where one is missing."
            )
    name, lines = _title(title) or f"series {position}", [number for number, _ in rows]
    columns = []
    for i, role in enumerate(roles):
        label = name if role == "index" else f"{name} {role}"
        cells = [row[i] if row[i] >= 0 else "" for row in values]
        columns.append(Column(label, label, cells, lines, file, role, role, timing))
    return columns


def _not_applied(lines: list[tuple[int, str]], absolute: bool) -> Caution:
    def setting(position: int) -> str:
        return " ".join(f"{value:g}" for value in _numbers(lines[position][1]))

    model = " ".join(lines[2][1].partition("#")[0].split())
    return Caution(
        "aspic_settings",
        "Only the data and their timing were read from the ASPIC file. These settings are not "
        f"applied: shape, conditioning and objective ({model}); the B1 > K penalty "
        f"({setting(10)}); series weights ({setting(12)}); "
        + ("yearly weights; " if "WTDSSE" in model.upper() else "")
        + ("q = 1 for biomass series; " if absolute else "")
        + "B1/K and the other starting guesses, estimate flags, bounds, the largest F, the search, "
        "bootstraps and the seed. Give those you want to fit(), with dynamics='continuous'.",
    )
