"""`spmlab assess`: from a file to next year's catch, with a verdict and a report."""

import argparse
import dataclasses
import re
import sys
from typing import Any

import spmlab as spm
from spmlab.assessment.beliefs import RESILIENCES, stated_priors
from spmlab.cli.shared import (
    add_file_and_shape,
    add_reading,
    add_report,
    number_or_word,
    read_stock,
)
from spmlab.cli.wording import with_options
from spmlab.common.errors import InputError, number

RANGES = {
    "r": "r, per year",
    "K": "K, in the unit of the catch",
    "initial": "B/K at the start of the first year",
    "depletion": "B/K after the last catch; it is needed if there is no index",
}
# The keywords of `spm.assess` that are options of the same name.
KEYWORDS = ("shape", "initial", "catch_error", "interim_catch", "peels", "draws", "seed")
PRIOR_OPTIONS = "--resilience, --r-range, --K-range, --initial-range or --depletion-range"


def add_assess_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_and_shape(parser)
    known = parser.add_argument_group(
        "what is known of the stock", "A range holds 90% of a lognormal prior. It is not a bound."
    )
    growth, start = known.add_mutually_exclusive_group(), known.add_mutually_exclusive_group()
    growth.add_argument(
        "--resilience",
        type=lambda word: word.lower().replace(" ", "-"),
        choices=[word.replace(" ", "-") for word in RESILIENCES],
        help="the species' resilience in FishBase, which sets the prior for r",
    )
    start.add_argument(
        "--initial",
        metavar="B",
        type=number_or_word,
        help="fix the initial depletion, B/K (by default it is estimated, near 0.8)",
    )
    for name, meaning in RANGES.items():
        {"r": growth, "initial": start}.get(name, known).add_argument(
            f"--{name}-range", metavar=("LOW", "HIGH"), type=float, nargs=2, help=meaning
        )
    known.add_argument(
        "--catch-error", metavar="SD", type=float, help="of the log of each catch (default 0)"
    )
    advice = parser.add_argument_group("the advice and its checks")
    for flag, metavar, kind, meaning in (
        ("--interim-catch", "C", float, "the catch of the year after the data, if it is decided"),
        ("--percentile", "P", float, "of the catch at the rule's F (default 35)"),
        ("--peels", "N", int, "the number of retrospective runs (default 5)"),
        ("--draws", "N", int, "from each chain; give more if they have not converged"),
    ):
        advice.add_argument(flag, metavar=metavar, type=kind, help=meaning)
    advice.add_argument(
        "--sensitivity", action="store_true", help="also make 4 to 12 runs under other assumptions"
    )
    add_report(parser, "the advice")
    add_reading(parser, no_index=True)


def run_assess(options: argparse.Namespace) -> None:
    stock, read_by = read_stock(options)
    keywords = _keywords(options, stock)
    try:
        result = spm.assess(stock, **keywords)
    except InputError as problem:
        raise InputError(_with_flags(str(problem))) from None
    shown = with_options(result, options)
    # The table begins with a catch, which must not be read before a rejection.
    lead = result.advice.sentence if result.accepted else "REJECTED: what follows is not advice."
    print(f"{lead}\n{shown}\n{stock.column_note}".strip(), flush=True)
    runs = None
    if options.report is not None:
        catch, seed, wanted = options.future_catch, options.seed, options.sensitivity
        report = spm.report(result, catch=catch, sensitivity=wanted, seed=seed, read_by=read_by)
        runs = report.sensitivity
    elif options.sensitivity:
        runs = spm.sensitivity(result, seed=options.seed)
    if runs is not None:
        own = tuple(warning for warning in runs.warnings if warning not in result.warnings)
        print(f"\n{dataclasses.replace(runs, warnings=own)}")
    if options.report is not None:
        report.save(options.report)
        print(f"Wrote {options.report}", file=sys.stderr)


def _keywords(options: argparse.Namespace, stock: spm.Stock) -> dict[str, Any]:
    if options.future_catch is not None:  # the report would refuse it only after the sampling
        number("--future-catch", options.future_catch, at_least=0)
    if not (stock.indices or options.depletion_range):
        raise InputError(
            f"{stock.name} has no index of abundance, and catches alone cannot show how depleted "
            f"it is. State what you believe of B/K at the start of {stock.year[-1] + 1}, as in "
            "--depletion-range 0.2 0.6. The status that you get will follow from that range."
        )
    ranges = {name: getattr(options, f"{name}_range") for name in RANGES}
    for name, ends in ranges.items():
        if ends and not 0 < ends[0] < ends[1] < float("inf"):
            raise InputError(
                f"--{name}-range is {ends[0]:g} {ends[1]:g}. Give two numbers above 0, the lower "
                "one first."
            )
    resilience = options.resilience and options.resilience.replace("-", " ")
    given = {key: value for key in KEYWORDS if (value := getattr(options, key)) is not None}
    given["priors"] = stated_priors(stock, options.shape, resilience, **ranges)
    if options.percentile is not None:
        given["rule"] = {"percentile": options.percentile}
    return given


def _with_flags(problem: str) -> str:
    """A refusal by the library, with the option in place of the keyword that it names."""
    for keyword in (*KEYWORDS, "percentile"):
        if re.match(rf"{keyword}\b", problem):
            return f"--{keyword.replace('_', '-')}{problem.removeprefix(keyword)}"
    return f"{problem} Here, use {PRIOR_OPTIONS}." if "prior" in problem else problem
