"""What `spmlab fit` and `spmlab assess` share: the options that read a file and write a report."""

import argparse
import contextlib
from collections.abc import Sequence
from pathlib import Path

import spmlab as spm
from spmlab.cli.wording import for_the_command
from spmlab.common.errors import InputError
from spmlab.common.folders import DATASETS
from spmlab.data import inspect
from spmlab.data.catalogue import load_with_code
from spmlab.data.stock import IGNORED

# The keywords of `spm.read` that are options.
READ_ONCE = {
    "stock": "which stock, in a file of many",
    "decimal": "the decimal mark, . or ,",
    "encoding": "a code page, such as cp1250",
    "name": "the name of the stock",
    "unit": "the unit of the catch",
}
READ_MANY = {
    "sheet": "which sheet of a workbook",
    "year": "the heading of the years",
    "catch": "the heading of a catch",
    "index": "the heading of an index",
    "effort": "the heading of the effort",
    "se": "the heading of a standard error",
    "cv": "the heading of a CV",
    "missing": "a code for a missing index",
}
READ_OTHERS = ("years", "ignore", "column", "assume_se", "sum_to_years")


def add_file_and_shape(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+",
        help="the path or https address of a table with the columns year, catch and any index; "
        "several files to join, such as JABBA's; or a data set such as namibian_hake",
    )
    parser.add_argument(
        "--shape",
        metavar="S",
        type=number_or_word,
        default="schaefer",
        help="schaefer (the default), fox, a number n, or estimate",
    )


def add_report(parser: argparse.ArgumentParser, usual_catch: str) -> None:
    page = parser.add_argument_group("the report")
    page.add_argument("--report", metavar="OUT", help="also write the assessment as an HTML page")
    page.add_argument(
        "--future-catch",
        metavar="C",
        type=float,
        help=f"the yearly catch to project (default: {usual_catch})",
    )
    page.add_argument("--seed", metavar="N", type=int, default=1, help="of its random numbers")


def add_reading(parser: argparse.ArgumentParser, no_index: bool = False) -> None:
    parser.set_defaults(no_index=False)
    reading = parser.add_argument_group("reading, where the file leaves a doubt")
    for name, meaning in READ_ONCE.items():
        reading.add_argument(f"--{name}", help=meaning)
    for name, meaning in READ_MANY.items():
        reading.add_argument(f"--{name}", action="append", help=f"{meaning}; may be repeated")
    reading.add_argument(
        "--ignore", action="append", help="the heading of a column to leave out; may be repeated"
    )
    reading.add_argument(
        "--column",
        metavar=("HEADING", "ROLE"),
        nargs=2,
        action="append",
        help=f"one column's role, from: {', '.join(spm.ROLES)}; may be repeated",
    )
    reading.add_argument(
        "--assume-se", metavar="SE", type=float, help="where a standard error is 0 or blank"
    )
    reading.add_argument(
        "--sum-to-years", action="store_const", const=True, help="add up quarters or months"
    )
    if no_index:
        reading.add_argument(
            "--no-index", action="store_true", help="leave out any index, and use the catches alone"
        )
    reading.add_argument(
        "--years",
        metavar=("FIRST", "LAST"),
        type=year,
        nargs=2,
        help="the years to read; the word first or last leaves that end open",
    )


def year(text: str) -> int | None:
    return None if text in ("first", "last") else int(text)


def read_stock(options: argparse.Namespace) -> tuple[spm.Stock, str]:
    """The files named or, failing that, the course's data set; and the Python that reads them."""
    if options.report is not None:
        _refuse_to_replace_input(options.report, options.files)
    name, *others = options.files
    given = {key: getattr(options, key) for key in (*READ_ONCE, *READ_MANY, *READ_OTHERS)}
    given = {key: value for key, value in given.items() if value is not None}
    is_data_set = Path(name).name == name and (DATASETS / f"{name}.csv").is_file()
    if is_data_set and not others and not Path(name).is_file():
        span = tuple(given.pop("years", ()))
        if given:
            option = min(given).replace("_", "-")
            raise InputError(f"{name} is a data set, already read. Leave out --{option}.")
        return load_with_code(name, span or (None, None), options.no_index)
    if options.no_index:
        if named := sorted(given.keys() & {"index", "effort"}):
            raise InputError(f"--no-index contradicts --{named[0]}. Leave one of them out.")
        given["index"] = []
    if roles := dict.fromkeys(given.pop("ignore", ()), IGNORED) | dict(given.pop("column", ())):
        given["roles"] = roles
    found = inspect(options.files, **given)
    if found.stock is None:
        raise InputError(for_the_command(found.problem, options))
    return found.stock, found.code()


def _refuse_to_replace_input(report: str, files: Sequence[str]) -> None:
    for file in files:
        with contextlib.suppress(OSError, RuntimeError):  # one of the two does not exist
            if Path(report).expanduser().samefile(Path(file).expanduser()):
                raise InputError(f"--report {report} is the input file. Choose another name.")


def number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text.lower()
