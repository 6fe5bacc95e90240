"""Sample any log density by Hamiltonian Monte Carlo, extending the run until it converges."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from typing import NamedTuple

import numpy as np

from spmlab.bayes.machinery.convergence import (
    FOR_INTERVALS,
    LEAST_ACCEPTANCE,
    Convergence,
    Limits,
    judge,
)
from spmlab.bayes.machinery.hmc import FIRST_SHARED_STEP, LAST_WINDOW, Sampler, schedule
from spmlab.bayes.machinery.reparameterisation import LogDensity
from spmlab.common.arrays import Array
from spmlab.common.errors import InputError, whole_number
from spmlab.common.progress import Progress, Stages

MOST_NUMBERS = 50_000_000  # stored in one run: 400 MB


class Chains(NamedTuple):
    """The result of `run_chains`."""

    positions: Array  # (coordinate, chain, draw)
    convergence: Convergence


def run_chains(
    density: LogDensity,
    start: Array,
    rng: np.random.Generator,
    *,
    quantities: Callable[[Array], Mapping[str, Array]] | None = None,
    latent: int = 0,
    draws: int = 300,
    warmup: int = 150,
    extend: int = 3,
    progress: Progress = True,
    similar: Array | None = None,
    limits: Limits = FOR_INTERVALS,
) -> Chains:
    """Draw from any log density by Hamiltonian Monte Carlo (Neal 2011), with all chains at once.

    Warm-up adapts a mass matrix, a step size and a trajectory length, and is discarded. While
    the draws have a convergence warning, the sampler is tuned again from them and goes on, up to
    `extend` times. If the chains mixed too slowly, the run doubles in length, and is thinned to
    keep `draws` from each chain. If paths diverged or chains stuck, the steps are shortened and the
    earlier draws are discarded.

    Parameters
    ----------
    density : callable
        Takes positions shaped (coordinate, chain). Returns the log density up to a constant,
        shaped (chain,), and its gradient, shaped (coordinate, chain). NaN or -inf marks an
        impossible position, but it is better for the coordinates to have no bounds.
    start : array shaped (coordinate, chain)
        Dispersed starting positions for 4 or more chains.
    rng : numpy.random.Generator
        The source of random numbers.
    quantities : callable, optional
        Turns positions shaped (coordinate, chain, draw) into a dict of the arrays whose
        convergence is judged, each shaped (chain, draw) or (chain, draw, year). By default, every
        coordinate is judged.
    latent : int, default 0
        How many of the last coordinates are latent states whose spread depends on the other
        coordinates. These are partially non-centred (Papaspiliopoulos, Roberts and Sköld 2007).
    draws : int, default 300
        The draws kept from each chain; at least 10.
    warmup : int, default 150
        Each chain's iterations of warm-up; at least 50.
    extend : int, default 3
        How many times a run that has not converged may be extended, from 0 to 10.
    progress : bool or callable, default True
        Whether to show a progress bar after 3 s of work. A function is called in its place after
        every iteration, as ``progress(stage, done, total)``, and can raise an error to cancel.
    similar : array shaped (coordinate, draw), optional
        Draws from a density that is much like this one, among which the chains start. The sampler
        is first tuned from them, and skips the first half of warm-up.
    limits : Limits, optional
        The R-hat, ESS and share of divergent transitions beyond which there is a warning.

    Returns
    -------
    positions : array shaped (coordinate, chain, draw)
        The draws.
    convergence : Convergence
        R-hat, effective sample sizes and any warnings.

    Examples
    --------
    >>> from spmlab.bayes.chains import run_chains
    >>> def standard_normal(x):
    ...     return -0.5 * (x**2).sum(axis=0), -x
    >>> rng = np.random.default_rng(1)
    >>> positions, convergence = run_chains(standard_normal, rng.normal(0, 3, (2, 64)), rng)
    >>> print(positions.shape, f"{positions.std():.1f}", convergence.converged)
    (2, 64, 300) 1.0 True
    """
    draws = whole_number("draws", draws, 10, 10**6)
    warmup = whole_number("warmup", warmup, 50, 10**5)
    extend = whole_number("extend", extend, 0, 10)
    _check_start(density, start, max(draws, warmup))
    # Warm-up aims well below the limit on divergences, since failing it wastes a whole run.
    sampler, thin = Sampler(density, start, rng, latent, limits.most_divergent / 5), 1
    with closing(Stages(progress)) as stages:
        if similar is not None:
            sampler.learn(similar)
        windows = schedule(warmup, 0 if similar is None else FIRST_SHARED_STEP)
        stages.run("Warming up", sampler.warm_up(windows), sum(windows.values()))
        record = _Record(sampler, draws)
        stages.run("Sampling", record.fill(0, thin), draws)
        convergence = record.judge(quantities or _each_coordinate, limits)
        for extension in range(extend):
            if convergence.converged:
                break
            # The draws so far have seen more of the posterior than warm-up did.
            stuck = convergence.acceptance < LEAST_ACCEPTANCE
            if not stuck.all():
                sampler.restart(stuck)
                sampler.learn(record.positions[:, ~stuck].reshape(len(start), -1))
            sampler.shorten_steps(convergence.divergences / convergence.iterations / len(stuck))
            discard = convergence.warns("divergences") or stuck.any()
            slow = convergence.warns("poor_mixing") or convergence.warns("few_draws")
            # Shorter steps often cure slow mixing too, so at first they are tried alone.
            if slow and (extension > 0 or not discard):
                thin *= 2
            record, kept = (_Record(sampler, draws), 0) if discard else (record, record.halve())
            windows = schedule(warmup, LAST_WINDOW)
            stages.run("Tuning again", sampler.warm_up(windows), sum(windows.values()))
            stages.run("Sampling further", record.fill(kept, thin), (draws - kept) * thin)
            convergence = record.judge(quantities or _each_coordinate, limits)
    return Chains(record.positions, convergence)


class _Record:
    """The draws kept since the last warm-up, and a tally of all the moves."""

    def __init__(self, sampler: Sampler, draws: int) -> None:
        self.sampler = sampler
        self.positions = np.empty((*sampler.position.shape, draws))
        self.accepted = np.zeros(self.positions.shape[1])
        self.divergences = self.iterations = 0

    def fill(self, first: int, thin: int) -> Iterator[None]:
        """Fill the draws from `first` on, keeping one iteration in `thin`. Yield after each."""
        for draw in range(first, self.positions.shape[2]):
            for _ in range(thin):
                move = self.sampler.move(self.sampler.step)
                self.accepted += move.accepted
                self.divergences += int(move.divergent.sum())
                self.iterations += 1
                yield
            self.positions[:, :, draw] = self.sampler.position

    def halve(self) -> int:
        """Keep every second draw, moved to the front, and return how many that is."""
        kept = self.positions.shape[2] // 2
        self.positions[:, :, :kept] = self.positions[:, :, 1::2].copy()
        return kept

    def judge(
        self, quantities: Callable[[Array], Mapping[str, Array]], limits: Limits
    ) -> Convergence:
        draws, acceptance = quantities(self.positions), self.accepted / self.iterations
        return judge(
            draws, acceptance, self.divergences, self.iterations, self.sampler.restarts, limits
        )


def _each_coordinate(positions: Array) -> dict[str, Array]:
    return {f"coordinate {row}": values for row, values in enumerate(positions)}


def _check_start(density: LogDensity, start: Array, draws: int) -> None:
    if start.ndim != 2 or start.shape[1] < 4:
        raise InputError(
            f"start has shape {start.shape}. Give a column for each of 4 or more chains."
        )
    if start.size * draws > MOST_NUMBERS:
        raise InputError(
            f"{start.shape[1]:,} chains of {draws:,} iterations would fill "
            f"{start.size * draws * 8 / 1e9:.1f} GB. Ask for fewer chains, draws or warmup."
        )
    with np.errstate(all="ignore"):
        log_density, gradient = density(start)
    bad = np.count_nonzero(~np.isfinite(log_density + gradient.sum(axis=0)))
    if bad > 0:
        raise InputError(f"{bad} chains start where the density is 0. Start each where it is not.")
