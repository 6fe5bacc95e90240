"""The stocks and the random errors of a set of runs, drawn before any policy is tried on them.

Policies that are tried on one `Futures` meet the same random numbers, so the differences between
them are more precise than the results themselves.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from spmlab.common.arrays import Array, Integers, Numbers
from spmlab.common.display import Caution, counted, format_number, listing
from spmlab.common.errors import InputError, generator, number, one_of, whole_number
from spmlab.model.draws import Draws, as_draws
from spmlab.model.dynamics import run

DEFAULT_YEARS, MAX_YEARS = 20, 1000
NOISY_RUNS = 1000  # the fewest runs by default, where there is any error to simulate
# Runs times years. A projection of this size peaks below 160 MB; Binder promises 450 MB in all.
MAX_CELLS = 2_000_000
PROCESS_SD = "process_sd"  # where a state-space posterior keeps its process error


class Errors(NamedTuple):
    """The errors to simulate, each as the standard deviation of its logs. See `project`."""

    process: float | None = None  # None takes a state-space posterior's own, and is otherwise 0
    autocorrelation: float = 0.0  # of the process error, at a lag of one year
    assessment: float | None = 0.0  # None in a closed loop, which makes its own assessments
    implementation: float = 0.0


DEFAULT_ERRORS = Errors()
# Programs written for release 0.1.0 give `Futures.of` each error by its keyword in `project`.
ERROR_KEYWORDS = ("process_error", "autocorrelation", "assessment_error", "implementation_error")


@dataclass(frozen=True, eq=False)
class Futures:
    """What is fixed in each run, whatever the policy.

    Parameters have one value for each run. Each error is a multiplier shaped (year, run), or None
    if that error is not simulated.
    """

    draws: Draws
    year: Integers  # each projected year, and the one after
    drawn: Integers  # which draw each run uses
    group: Integers  # runs with the same number here are not independent
    start: Array  # B/K at the start of the first year
    r: Array
    K: Array
    n: Array
    process: Array | None
    assessment: Array | None
    implementation: Array | None
    warnings: tuple[Caution, ...]
    assumptions: str = ""

    @property
    def years(self) -> int:
        return len(self.year) - 1

    @classmethod
    def of(
        cls,
        source: Any,
        years: int,
        errors: Errors = DEFAULT_ERRORS,
        *,
        runs: int | None = None,
        seed: Any = None,
        shuffle: bool = False,
        interim_catch: float | None = None,
        **error_keywords: Any,
    ) -> Self:
        """Choose a draw for each run, and draw its errors. `project` explains the arguments."""
        for keyword, value in error_keywords.items():
            field = one_of("The option", keyword, ERROR_KEYWORDS).removesuffix("_error")
            errors = errors._replace(**{field: value})
        draws = as_draws("The stock to project", source)
        years = whole_number("years", years, 1, MAX_YEARS)
        rho = number("autocorrelation", errors.autocorrelation, above=-1, below=1)
        from_posterior = errors.process is None and PROCESS_SD in draws
        process = 0.0 if errors.process is None else _sigma("process_error", errors.process)
        closed_loop = errors.assessment is None
        assessment = 0.0 if closed_loop else _sigma("assessment_error", errors.assessment)
        implementation = _sigma("implementation_error", errors.implementation)
        if rho != 0 and process == 0 and not from_posterior:
            raise InputError(
                f"autocorrelation is {rho:g}, but there is no process error for it to act on. "
                "Add one, such as process_error=0.1."
            )
        if runs is None:
            noisy = from_posterior or max(process, assessment, implementation) > 0
            repeats = math.ceil(NOISY_RUNS / len(draws)) if noisy else 1
            runs = min(repeats * len(draws), MAX_CELLS // years)
        runs = affordable_runs(runs, years)

        # Each has its own stream of random numbers, so adding one error does not change the others.
        for_draws, for_process, for_assessment, for_implementation = generator(seed).spawn(4)
        drawn = _choose_draws(for_draws, len(draws), runs)
        if shuffle:
            for_draws.shuffle(drawn)
        start, r, K, n = (draws[key].ravel()[drawn] for key in ("depletion", "r", "K", "n"))
        sigma: Numbers = draws[PROCESS_SD].ravel()[drawn] if from_posterior else process
        first_year = int(draws.year[-1]) + 1 if len(draws.year) else 1
        simulated = years if interim_catch is None else years + 1
        shape = (simulated, runs)
        sigmas = {"process": sigma, "assessment": assessment, "implementation": implementation}
        if closed_loop:
            del sigmas["assessment"]
        futures = cls(
            draws=draws,
            year=first_year + np.arange(simulated + 1),
            drawn=drawn,
            group=_groups(draws, drawn),
            start=start,
            r=r,
            K=K,
            n=n,
            # A state-space model is fitted with errors of median 1, so is projected with them.
            process=_multipliers(for_process, shape, sigma, rho, mean_one=not from_posterior),
            assessment=_multipliers(for_assessment, shape, assessment),
            implementation=_multipliers(for_implementation, shape, implementation),
            warnings=(*draws.warnings, *_cautions(draws, r)),
            assumptions=_assumptions(draws, years, sigmas, rho),
        )
        return futures if interim_catch is None else futures._after_interim(interim_catch)

    def _after_interim(self, interim_catch: float) -> Self:
        """The same runs a year later, after a known catch and that year's process error."""
        catch = number("interim_catch", interim_catch, at_least=0)
        wanted = (catch / self.K)[None]
        year = run(
            self.start, self.r, self.n, wanted, 1, dynamics=self.draws.dynamics, noise=self.process
        )
        amount = f"{format_number(catch)} {self.draws.unit}"
        warnings = self.warnings
        short = np.mean(year.catch < 0.999 * wanted)
        if short >= 0.01:
            text = (
                f"{short:.0%} of the simulated stocks cannot supply the interim catch of {amount}, "
                "and are fished out by it. Check that catch and its unit."
            )
            warnings += (Caution("interim_collapse", text),)
        return replace(
            self,
            year=self.year[1:],
            start=year.depletion[1],
            process=None if self.process is None else self.process[1:],
            assessment=None if self.assessment is None else self.assessment[1:],
            implementation=None if self.implementation is None else self.implementation[1:],
            warnings=warnings,
            assumptions=f"{self.assumptions} First, {amount} is caught in {self.year[0]}.",
        )


def affordable_runs(runs: Any, years: int, stocks: int = 1) -> int:
    """`runs`, if that many will fit in a small computer's memory."""
    most = MAX_CELLS // (years * stocks)
    count = whole_number("runs", runs, 1, 10**15)
    if count > most:
        of_stocks = f" for {stocks} stocks" if stocks > 1 else ""
        raise InputError(
            f"{count:,} runs of {years} years{of_stocks} would need too much memory. "
            f"Give runs={most} or fewer, or project fewer years."
        )
    return count


def _sigma(name: str, value: Any) -> float:
    return number(f"{name}, a standard deviation of logs,", value, at_least=0, at_most=2)


def _choose_draws(random: np.random.Generator, draws: int, runs: int) -> Integers:
    """Every draw equally often, as nearly as the number of runs allows."""
    repeats, left = divmod(runs, draws)
    extra = np.sort(random.choice(draws, left, replace=False))
    return np.concatenate([np.tile(np.arange(draws), repeats), extra])


def _groups(draws: Draws, drawn: Integers) -> Integers:
    """A number for each run, which it shares with the runs that are not independent of it."""
    if len(draws) == 1:
        return np.arange(len(drawn))
    if draws["K"].ndim == 1:
        return drawn
    # Draws in a Markov chain are autocorrelated, so each chain is cut into about ten batches.
    chain_length = draws["K"].shape[-1]
    return drawn // max(chain_length // 10, 1)


def _multipliers(
    random: np.random.Generator,
    shape: tuple[int, int],
    sigma: Numbers,
    rho: float = 0.0,
    *,
    mean_one: bool = True,
) -> Array | None:
    """Lognormal errors shaped (year, run), or None if `sigma` is 0.

    With z standard normal, and e[0] = z[0]::

        e[t] = rho e[t-1] + sqrt(1 - rho^2) z[t]
        multiplier[t] = exp(sigma e[t] - sigma^2 / 2)

    The last term gives a mean of 1. Without `mean_one` it is left out, and the median is 1.
    """
    if not np.any(sigma):
        return None
    logs = random.standard_normal(shape)
    if rho != 0:
        for t in range(1, len(logs)):
            logs[t] = rho * logs[t - 1] + np.sqrt(1 - rho**2) * logs[t]
    # These work in place, because the array may be large.
    logs *= sigma
    if mean_one:
        logs -= sigma**2 / 2
    return np.exp(logs, out=logs)


def _assumptions(draws: Draws, years: int, sigmas: dict[str, Numbers], rho: float) -> str:
    """What is simulated, in a sentence. An error that is absent is named too."""
    phrases, absent = [], []
    for kind, sigma in sigmas.items():
        if not np.any(sigma):
            absent.append(kind)
            continue
        by_run = isinstance(sigma, np.ndarray)
        size = f"each draw's own SD, median {np.median(sigma):.2g}" if by_run else f"SD {sigma:g}"
        if kind == "process" and rho != 0:
            size += f", autocorrelation {rho:g}"
        phrases.append(f"{kind} error ({size})")
    if absent:
        phrases.append(f"no {listing(absent, 'or')} error")
    source = "one set" if len(draws) == 1 else f"{len(draws):,} draws"
    span = counted(years, "year")
    return f"This simulates {span} from {source} of the parameters, with {listing(phrases)}."


def _cautions(draws: Draws, r: Array) -> list[Caution]:
    cautions = []
    if len(draws) == 1:
        text = (
            "This takes one estimate as the truth, so it ignores doubt about r, K and today's "
            "biomass. Project spm.bootstrap(fit) to include that."
        )
        cautions.append(Caution("single_estimate", text))
    share = np.mean(r > 2)
    if draws.dynamics == "annual" and share >= 0.01:
        text = (
            f"{share:.0%} of the runs have r above 2, where annual steps overshoot K and can "
            "crash with no fishing. Part of the risk may come from the model's own oscillation."
        )
        cautions.append(Caution("overshoot", text))
    return cautions
