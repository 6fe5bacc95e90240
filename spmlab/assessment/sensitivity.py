"""Sensitivity runs: the same assessment under other assumptions, side by side."""

from __future__ import annotations

import inspect
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spmlab.assessment.advice import Advice, advice
from spmlab.assessment.alternatives import MOST_LEFT_OUT, merged, usual_runs
from spmlab.bayes.posterior import Posterior
from spmlab.bayes.sampling import sample
from spmlab.common.chances import percent
from spmlab.common.display import (
    Caution,
    Result,
    Table,
    Worded,
    format_number,
    gather_warnings,
    listing,
    per_year,
    warning_names,
    warnings_cell,
)
from spmlab.common.errors import InputError, generator, instance, one_of, quote
from spmlab.common.progress import Progress
from spmlab.fitting.comparison import estimate_cell, with_intervals

BASE = "base"
DRAWS = 150  # from each chain. A run that has not converged is extended, as in `sample`.
SHOWN = {"MSY": "msy", "B/Bmsy": "b_over_bmsy", "F/Fmsy": "f_over_fmsy"}


@dataclass(frozen=True, repr=False, eq=False)
class Sensitivity(Result):
    """One assessment under several sets of assumptions, as `sensitivity` returns it.

    Attributes
    ----------
    posteriors : dict of str to Posterior
        The "base", and then each run that gave a result. Its `priors` show what it assumed.
    advice : dict of str to Advice
        The advice of each, by the same rule.
    failed : dict of str to str
        The reason for each run that gave no result.
    warnings : tuple of Caution
        Those of the base, any other kind that a run has, and "run_failed".

    Examples
    --------
    >>> quick = {"chains": 8, "warmup": 50, "draws": 20, "extend": 0}  # too few for real use
    >>> post = spm.sample(spm.load("namibian_hake"), **quick, seed=1)
    >>> runs = spm.sensitivity(post, {"Fox": {"shape": "fox", **quick}}, seed=1)
    >>> runs.posteriors["Fox"].model
    'state-space Fox'
    """

    posteriors: Mapping[str, Posterior]
    advice: Mapping[str, Advice]
    failed: Mapping[str, str]
    warnings: tuple[Caution, ...] = ()

    @property
    def changes(self) -> dict[str, float]:
        """Each run's change in the advice, as a fraction of the base's; NaN if that is 0."""
        base = self.advice[BASE]
        return {name: own / base - 1 if base else math.nan for name, own in self.advice.items()}

    @property
    def conclusion(self) -> str:
        """Which assumption moves the advice most, and whether any changes the stock's status."""
        if len(self.advice) == 1:
            return "No run gave a result, so the assumptions have not been tested."
        return f"{self._largest_change()} {self._change_of_status()}"

    def _largest_change(self) -> str:
        base = self.advice[BASE]
        name = max(self.advice, key=lambda name: abs(self.advice[name] - base))
        before, after = format_number(base, 3), format_number(self.advice[name], 3)
        if name == BASE:
            return f"Every run advises {before} {base.unit}."
        change = f" ({self.changes[name]:+z.0%})" if base else ""
        text = f"The run {name!r} moves the advice most, from {before} to {after} {base.unit}"
        doubts = [w for w in self.posteriors[name].warnings if not base.warns(w.name)]
        if doubts:
            return f"{text}{change}, but has warnings of its own ({warning_names(doubts)})."
        return f"{text}{change}."

    def _change_of_status(self) -> str:
        base = _status(self.posteriors[BASE])
        differing: dict[str, list[str]] = {}
        for name, post in self.posteriors.items():
            if _status(post) != base:
                differing.setdefault(_status(post), []).append(repr(name))
        if not differing:
            return f"The status does not change: the stock is {base}."
        cases = [f"in {listing(names)} it is {status}" for status, names in differing.items()]
        return f"The status changes: in the base the stock is {base}; {'; '.join(cases)}."

    def to_frame(self) -> Any:
        """The table at full precision, with a column for each end of each interval.

        Returns
        -------
        DataFrame
            A row for each run. The chance and the change are fractions, not percentages.

        Examples
        --------
        >>> quick = {"chains": 8, "warmup": 50, "draws": 20, "extend": 0}  # too few for real use
        >>> post = spm.sample(spm.load("namibian_hake"), **quick, seed=1)
        >>> runs = spm.sensitivity(post, {"Fox": {"shape": "fox", **quick}}, seed=1)
        >>> list(runs.to_frame())[:3]
        ['MSY', 'MSY 10%', 'MSY 90%']
        """
        return with_intervals(super().to_frame(), self.posteriors, SHOWN)

    def _table(self) -> Table:
        columns = ("run", *SHOWN, "overfished", "advice", "change", "warnings")
        rows: list[tuple[Any, ...]] = []
        for name, post in self.posteriors.items():
            catch, change, chance = self.advice[name], self.changes[name], post.overfished()
            estimates = [estimate_cell(post, key) for key in SHOWN.values()]
            overfished = Worded(chance, percent(chance))
            advised = Worded(catch, format_number(catch, 3))
            moved = Worded(change, "–" if name == BASE or math.isnan(change) else f"{change:+z.0%}")
            warnings = warnings_cell(catch.warnings)
            rows.append((name, *estimates, overfished, advised, moved, warnings))
        for name, reason in self.failed.items():
            warnings = warnings_cell([Caution("run_failed", reason)])
            rows.append((name, *[math.nan] * (len(columns) - 2), warnings))
        base = self.advice[BASE]
        error = format_number(max(catch.error for catch in self.advice.values()), 2)
        note = (
            "Estimates are medians with 80% intervals, and status is the latest. The column "
            f"'overfished' is the chance that B < Bmsy. MSY and the advice for {base.year} are in "
            f"{per_year(base.unit)}, and the advice has a Monte Carlo error of up to {error}. "
            f"{self.conclusion}"
        )
        return Table(f"{base.name}: sensitivity runs", columns, rows, note)


def sensitivity(
    result: Any,
    runs: Mapping[str, Mapping[str, Any]] | None = None,
    *,
    seed: int | None = None,
    progress: Progress = True,
) -> Sensitivity:
    """Repeat an assessment under other assumptions, to see whether its status and advice hold.

    Each run samples the base's model with some changes, and applies the base's advice rule. It
    takes some seconds. The default runs change one assumption each:

    - The other curve, Fox or Schaefer, with r rescaled so that the prior for Fmsy stays the same.
    - The prior for r with half its median, and with twice its median.
    - An initial B/K near 0.5, or near 0.9 if the base estimates 0.7 or less.
    - The latest prior on status, if there is one, with its median divided and multiplied by 1.5.
    - Each index left out, if there are several; of more than six, the six with the most values.

    A prior that is moved becomes a lognormal of the same width on the log scale.

    Parameters
    ----------
    result : Assessment or Posterior
        The base.
    runs : dict of str to dict, optional
        Each run's name, and the arguments of `sample` in which it differs from the base. Its
        "priors" are merged with the base's, and None removes one. Its "stock" gives other data.
    seed : int, optional
        Makes the runs repeatable.
    progress : bool or callable, default True
        As in `sample`.

    Returns
    -------
    Sensitivity
        A table with a row for each run. A run that fails is reported, and the others are kept.

    Examples
    --------
    >>> quick = {"chains": 8, "warmup": 50, "draws": 20, "extend": 0}  # too few for real use
    >>> post = spm.sample(spm.load("namibian_hake"), **quick, seed=1)
    >>> slow = {"priors": {"r": spm.priors.lognormal(0.1, 0.1)}, **quick}
    >>> print(spm.sensitivity(post, {"slow growth": slow}, seed=1).changes["slow growth"] < 0)
    True
    """
    base = getattr(result, "posterior", result)
    instance("The base of the runs", base, Posterior, "spm.sample(stock), or spm.assess(stock)")
    chosen, rng = usual_runs(base) if runs is None else _checked(runs), generator(seed)
    base_advice = result.advice if hasattr(result, "advice") else advice(result)
    posteriors, catches, failed = {BASE: base}, {BASE: base_advice}, {}
    sampling: dict[str, Any] = {"draws": DRAWS, "progress": progress}
    for name, changes in chosen.items():
        sampling["seed"] = int(rng.integers(2**31))
        try:
            post = sample(**(sampling | merged(base, changes)))
            catches[name], posteriors[name] = advice(post, **base_advice.settings), post
        except (ValueError, ArithmeticError) as error:  # an InputError is a ValueError
            failed[name] = str(error)
    warnings = [*gather_warnings(result, base_advice), *_cautions(catches, failed)]
    if runs is None and len(base.stock.indices) > MOST_LEFT_OUT:
        text = (
            f"Only the {MOST_LEFT_OUT} longest indices were left out in turn. Give runs for more."
        )
        warnings.append(Caution("indices_untested", text))
    return Sensitivity(posteriors, catches, failed, tuple(warnings))


def _checked(runs: Any) -> dict[str, Mapping[str, Any]]:
    """The user's runs, checked before any time is spent on sampling."""
    example = '{"Fox": {"shape": "fox"}, "low r": {"priors": {"r": 0.1}}}'
    if not (isinstance(runs, Mapping) and runs):
        raise InputError(f"runs is {quote(runs)}. Give a dict of runs, such as {example}.")
    if BASE in runs:
        raise InputError(f"A run is named {BASE!r}, which is the base's row. Give it another name.")
    for name, changes in runs.items():
        if not (isinstance(changes, Mapping) and isinstance(changes.get("priors", {}), Mapping)):
            raise InputError(f"The run {name!r} is {quote(changes)}. Give dicts, as in {example}.")
        for option in changes:
            one_of(f"An option of the run {name!r}", option, inspect.signature(sample).parameters)
    return {str(name): changes for name, changes in runs.items()}


def _cautions(catches: Mapping[str, Advice], failed: Mapping[str, str]) -> list[Caution]:
    """The runs' own warnings. A kind that the base has too is named only in the table."""
    base, cautions = catches[BASE], []
    for name, catch in catches.items():
        new = [warning for warning in catch.warnings if not base.warns(warning.name)]
        cautions += [Caution(warning.name, f"{name}: {warning}") for warning in new]
        if (catch.year, catch.unit) != (base.year, base.unit):
            text = (
                f"{name}: This advice is for {catch.year}, in {catch.unit}, but the base's is for "
                f"{base.year}, in {base.unit}. Give both the same last year and unit."
            )
            cautions.append(Caution("different_data", text))
    for name, reason in failed.items():
        cautions.append(Caution("run_failed", f"{name}: This run gave no result. {reason}"))
    return cautions


def _status(post: Posterior) -> str:
    """The more probable side of Bmsy and of Fmsy, in words."""
    biomass = "overfished" if post.overfished() > 0.5 else "not overfished"
    return f"probably {biomass}, {'with' if post.overfishing() > 0.5 else 'without'} overfishing"
