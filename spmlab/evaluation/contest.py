"""A contest: management procedures scored on many simulated stocks, beside built-in ones."""

from __future__ import annotations

import functools
import runpy
import secrets
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spmlab.common.arrays import Array, frozen
from spmlab.common.display import Result, Table, Worded
from spmlab.common.errors import InputError, generator, one_of, quote, whole_number
from spmlab.common.progress import Progress, Stages
from spmlab.evaluation import game_score
from spmlab.evaluation.mse import mse
from spmlab.evaluation.procedures import ConstantCatch, IndexRule, ModelRule
from spmlab.model import Draws, Production
from spmlab.model.dynamics import run
from spmlab.risk.measures import Measure, average
from spmlab.risk.policies import HockeyStick

PAST, PROCESS_ERROR = 20, 0.1  # years before the procedure starts, and a log-scale SD
PRACTICE_SEED, MAX_SEED = 1, 10**12
# Each has an equal share of the worlds, and gives these keywords to `mse`.
TRIALS: Mapping[str, Mapping[str, Any]] = {
    "reference": {},
    "hyperstability": {"hyperstability": 0.5},
    "creep": {"creep": 0.03},
    "productivity": {"productivity": 0.7},
    "unreported": {"unreported": 0.3},
}
BUILT_IN = {
    "built-in constant catch": ConstantCatch(),
    "built-in index rule": IndexRule(0.6),
    "built-in model rule": ModelRule(HockeyStick("0.7 Fmsy", 0.2, 0.5), interval=4),
}


class Performance(NamedTuple):
    """How one procedure did."""

    scores: Array  # (trial, world)
    risk: float  # of ever falling below 0.2 K
    aav: float


def hidden_stocks(count: int, random: np.random.Generator) -> Draws:
    """Schaefer stocks that were fished from K, with an F that rose and then may have fallen."""
    r = np.exp(random.uniform(np.log(0.2), np.log(0.6), count))
    K = np.exp(random.uniform(np.log(1e3), np.log(1e5), count))
    f_over_fmsy = []
    for _ in range(count):
        peak_year, most = int(random.integers(8, PAST - 1)), random.uniform(0.6, 2.0)
        last = most * random.uniform(0.4, 1)
        f_over_fmsy.append(np.interp(range(PAST), [0, peak_year, PAST - 1], [0.1, most, last]))
    noise = random.lognormal(-(PROCESS_ERROR**2) / 2, PROCESS_ERROR, (PAST, count))
    past = run(1.0, r, 2.0, np.transpose(f_over_fmsy) * r / 2, PAST, by="F", noise=noise)
    return Draws(
        {"r": r, "K": K, "n": np.full(count, 2.0), "depletion": past.depletion[-1]},
        year=np.arange(1, PAST + 1),
        history={"depletion": past.depletion.T, "F": past.F.T},
        name="Hidden stock",
        unit="t",
    )


@dataclass(frozen=True, repr=False, eq=False)
class Contest(Result):
    """The scores of several management procedures in the same worlds, as `contest` returns them.

    Attributes
    ----------
    seed : int
        The seed that gives these worlds again.
    unseen : bool
        Whether the seed was picked at random, so that no procedure could be fitted to the worlds.
    performances : dict of str to Performance
        Each procedure's `scores`, shaped (trial, world), and its `risk` and `aav` as fractions.
    failures : dict of str to str
        The message of each procedure that stopped.

    Examples
    --------
    >>> result = spm.contest({"closed": 0}, worlds=10)
    >>> result.seed, result.performances["closed"].scores.shape
    (1, (5, 2))
    """

    seed: int
    unseen: bool
    performances: Mapping[str, Performance]
    failures: Mapping[str, str]

    def score(self, name: str, minus: str | None = None) -> Measure:
        """A procedure's mean score over the worlds, or its lead over another.

        Parameters
        ----------
        name : str
            The procedure's name.
        minus : str, optional
            A rival, whose score is subtracted world by world.

        Returns
        -------
        Measure
            With its Monte Carlo error.

        Examples
        --------
        >>> result = spm.contest({"closed": 0}, worlds=10)
        >>> result.score("closed", minus="built-in index rule") < 0
        True
        """
        scores = self._scores(name) - (0 if minus is None else self._scores(minus))
        return average(scores, np.arange(scores.size))

    def _scores(self, name: str) -> Array:
        if name in self.failures:
            raise InputError(f"{name!r} has no score. {self.failures[name]}")
        return self.performances[one_of("The procedure", name, self.performances)].scores.ravel()

    def _frame_labels(self) -> dict[str, str]:
        return {}  # the frame has the table's own headings, and no student's name is changed

    def _table(self) -> Table:
        rival, rows = max(BUILT_IN, key=self.score), []
        for name in sorted(self.performances, key=self.score, reverse=True):
            scores, risk, aav = self.performances[name]
            both = self.score(name), self.score(name, minus=rival)
            cells = [Worded(mean, f"{mean:.1f} ± {mean.error:.1f}") for mean in both]
            details = [*scores.mean(axis=1), 100 * risk, 100 * aav]
            rows.append([name, *cells, *(Worded(x, f"{x:.0f}") for x in details), ""])
        columns = ["procedure", "score", "lead", *TRIALS, "risk (%)", "AAV (%)", "message"]
        for name, message in self.failures.items():
            rows.append([name, *[Worded(np.nan, "–")] * (len(columns) - 2), message])
        if not self.failures:
            columns, rows = columns[:-1], [row[:-1] for row in rows]
        note = (
            f"The lead is over the {rival}, and ± gives the Monte Carlo standard error. The next "
            "five columns give the score in each trial, which has a fifth of the stocks and so "
            "about twice the error. The risk is that of ever falling below 0.2 K, and AAV is the "
            "average annual variation in catch."
        )
        kind = "unseen " if self.unseen else "practice " if self.seed == PRACTICE_SEED else ""
        title = f"Contest in {scores.size} {kind}worlds (seed {self.seed})"
        return Table(title, columns, rows, note)


def contest(
    procedures: Mapping[str, Any] | str | Path,
    *,
    seed: int | None = PRACTICE_SEED,
    worlds: int = 200,
    progress: Progress = True,
) -> Contest:
    """Score management procedures on many simulated stocks, beside three built-in procedures.

    Each world is a Schaefer stock with an r of 0.2 to 0.6 and a K of 1,000 to 100,000 t. It has
    been fished from K in years 1 to 20, and the procedure manages years 21 to 40. The process error
    is 0.1 and the observation error is 0.2. A fifth of the worlds follow the model, and the rest
    have one of the faults of `mse`: a hyperstability of 0.5, a creep of 0.03, a productivity of
    0.7, or an unreported catch of 0.3.

    A world is scored as a `Game` is. The score is all the catch plus the change in biomass, per
    year, as a percentage of MSY, so a catch that only reduces the stock adds nothing. It is cut if
    the stock falls below 0.3 K or ends below 0.4 K, and is 0 at half of either. A stock that starts
    below 0.3 K has 10 years to rebuild.

    Parameters
    ----------
    procedures : dict, str or Path
        The procedures by name, as in `mse`. Or a folder of .py files, each of which defines
        `procedure(stock)`. The files are run, so read them first. A procedure that fails shows its
        message in its row, and the rest are still scored.
    seed : int or None, default 1
        The default gives the practice worlds. None gives new worlds each time.
    worlds : int, default 200
        The number of worlds, a multiple of 5. The same seed and number give the same worlds.
    progress : bool or callable, default True
        Whether to show a progress bar after 3 s of work, as in `sample`.

    Returns
    -------
    Contest
        A table with the best procedure first.

    Examples
    --------
    >>> def cautious(stock):
    ...     return 0.5 * stock.catch[:20].mean()
    >>> result = spm.contest({"mine": cautious}, worlds=10)
    >>> 0 < result.score("mine") < 100
    True
    """
    chosen = secrets.randbelow(MAX_SEED) if seed is None else seed
    chosen = whole_number("seed", chosen, 0, MAX_SEED)
    each, left = divmod(whole_number("worlds", worlds, 10, 10_000), len(TRIALS))
    if left:
        raise InputError(f"worlds is {worlds}. Give a multiple of {len(TRIALS)}, such as 200.")
    entries = _entries(procedures)
    performances, failures = dict(_built_in(each, chosen)), {}
    with closing(Stages(progress)) as stages:
        for done, (name, entry) in enumerate(entries.items(), 1):
            try:
                procedure = _read(entry) if isinstance(entry, Path) else entry
                performances[name] = _perform(name, procedure, each, chosen)
            except (Exception, SystemExit) as error:  # one student's fault must not stop the rest
                kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
                failures[name] = f"{kind}{error}"
            stages.report("Contest", done, len(entries))
    return Contest(chosen, seed is None, performances, failures)


def _entries(procedures: Any) -> dict[str, Any]:
    """Each procedure, or the path of its file, by name."""
    entries: dict[str, Any] = {}
    if isinstance(procedures, Mapping):
        entries = {str(name): entry for name, entry in procedures.items()}
    elif isinstance(procedures, str | Path):
        entries = {path.stem: path for path in sorted(Path(procedures).glob("[!.]*.py"))}
    if not entries:
        raise InputError(
            f"There are no procedures in {quote(procedures)}. Give a dict of them by name, such "
            'as {"mine": procedure}, or a folder of .py files.'
        )
    if taken := sorted(entries.keys() & BUILT_IN.keys()):
        raise InputError(f"The name {taken[0]!r} is a built-in procedure's. Give another.")
    return entries


def _read(path: Path) -> Any:
    defined = runpy.run_path(str(path))
    if "procedure" not in defined:
        raise InputError(f"{path.name} has no procedure. Write it as `def procedure(stock):`.")
    return defined["procedure"]


@functools.lru_cache(maxsize=2)  # so that a student who practises waits for these only once
def _built_in(each: int, seed: int) -> Mapping[str, Performance]:
    return {name: _perform(name, procedure, each, seed) for name, procedure in BUILT_IN.items()}


def _perform(name: str, procedure: Any, each: int, seed: int) -> Performance:
    """Let a procedure manage `each` worlds in every trial."""
    scores, risks, aavs = [], [], []
    for fault, random in zip(TRIALS.values(), generator(seed).spawn(len(TRIALS)), strict=True):
        # Each trial has its own stocks, so that all the worlds are independent.
        stocks = hidden_stocks(each, random)
        options: dict[str, Any] = {"runs": each, "process_error": PROCESS_ERROR, **fault}
        future = mse(stocks, {name: procedure}, seed=random, progress=False, **options)[name]
        removed = future.catch * (1 + fault.get("unreported", 0))
        for row, (msy, K) in enumerate(zip(*map(future.parameter, ("msy", "K")), strict=True)):
            curve = Production(msy=msy, K=K)
            scores.append(game_score.score(curve, future.biomass[row], removed[row]).total)
        risks.append(future.ever_below(0.2))
        aavs.append(future.catch_variability())
    by_trial = frozen(np.reshape(scores, (len(TRIALS), each)))
    return Performance(by_trial, float(np.mean(risks)), float(np.mean(aavs)))
