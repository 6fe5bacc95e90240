"""`spmlab fit`: from a file to a table, JSON or a report."""

import argparse
import json
import math
import sys
from collections.abc import Mapping
from typing import Any

import spmlab as spm
from spmlab.cli.shared import (
    add_file_and_shape,
    add_reading,
    add_report,
    number_or_word,
    read_stock,
)
from spmlab.cli.wording import with_options
from spmlab.common.errors import InputError

# What `fit --json` gives, by the names of a Fit's attributes.
JSON_KEYS = (
    *("msy", "K", "bmsy", "fmsy", "r", "n", "initial", "depletion"),
    *("q", "sigma", "nll", "aicc", "warnings"),
)


def add_fit_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_and_shape(parser)
    parser.add_argument(
        "--initial",
        metavar="B",
        type=number_or_word,
        default=1.0,
        help="the initial depletion, B/K (default 1), or estimate",
    )
    parser.add_argument(
        "--dynamics", metavar="D", default="annual", help="annual (the default) or continuous"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add_report(parser, "the mean of the last three years")
    add_reading(parser)


def run_fit(options: argparse.Namespace) -> None:
    stock, read_by = read_stock(options)
    if not stock.indices:
        raise InputError(
            f"{stock.name} has no index of abundance, so there is nothing to fit. Give the file of "
            "its index too, or assess the catches alone: spmlab assess with --depletion-range LOW "
            "HIGH, the range in which you believe B/K to lie."
        )
    fit = spm.fit(stock, shape=options.shape, initial=options.initial, dynamics=options.dynamics)
    if options.report is not None:
        catch, seed = options.future_catch, options.seed
        spm.report(fit, options.report, catch=catch, seed=seed, read_by=read_by)
        print(f"Wrote {options.report}", file=sys.stderr)
    fit = with_options(fit, options)
    if options.json:
        values = {key: _plain(getattr(fit, key)) for key in JSON_KEYS}
        print(json.dumps({**values, "columns": dict(stock.columns)}, indent=2, allow_nan=False))
    else:
        print(f"{fit}\n{stock.column_note}".strip())


def _plain(value: Any) -> Any:
    """`value` as JSON can hold it. JSON has no NaN or infinity, so those become null."""
    if isinstance(value, Mapping):
        return {name: _plain(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value
