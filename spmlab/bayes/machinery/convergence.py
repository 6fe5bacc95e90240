"""Whether chains can be trusted: R-hat, effective sample size, divergences and stuck chains."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spmlab.common.arrays import Array
from spmlab.common.display import Caution, Result, Table

MOST_RHAT, LEAST_ESS = 1.01, 400  # the advice of Vehtari et al. (2021)
MOST_DIVERGENT = 0.005  # as a share of all trajectories
LEAST_ACCEPTANCE = 0.1  # a chain that accepts a smaller share of its moves is stuck


class Limits(NamedTuple):
    """What chains must achieve to have no warning."""

    most_rhat: float
    least_ess: int
    most_divergent: float


FOR_INTERVALS = Limits(MOST_RHAT, LEAST_ESS, MOST_DIVERGENT)
# At this R-hat, the chains' means differ by half a standard deviation, which averages out
# over 64 chains. Missing 2% of a normal posterior moves its median by 0.025 of one.
FOR_MEDIANS = Limits(1.1, LEAST_ESS, 0.02)


@dataclass(frozen=True, repr=False, eq=False)
class Convergence(Result):
    """The diagnostics that show whether a sampler's chains can be trusted.

    R-hat compares the variance between chains with the variance within them, and is near 1 when
    they agree. The effective sample size (ESS) is the number of independent draws that would be
    as informative. Both, and their limits, follow Vehtari et al. (2021).

    Attributes
    ----------
    rhat : dict of str to float
        Each quantity's rank-normalised split R-hat.
    ess : dict of str to float
        Each quantity's bulk ESS, over all the chains.
    acceptance : array shaped (chain,)
        The share of each chain's proposals that were accepted.
    divergences : int
        The trajectories after warm-up that diverged or ended at an impossible position.
    iterations : int
        Each chain's iterations after warm-up, before any thinning.
    restarts : int
        How many times in warm-up an outlying chain was moved to join another.
    warnings : tuple of Caution
        "poor_mixing" for an R-hat above 1.01, "few_draws" for an ESS below 400, "divergences" if
        over 0.5% of trajectories diverged, and "stuck_chains" if a chain's acceptance is below 10%.
        A retrospective run, which is used for its medians, is allowed 1.1 and 2%.

    Examples
    --------
    This run is far too short, and is not allowed to extend itself.

    >>> post = spm.sample(spm.load("albacore"), chains=4, draws=20, warmup=50, extend=0, seed=1)
    >>> post.convergence.converged, post.convergence.warns("few_draws")
    (False, True)
    >>> list(post.convergence.rhat)
    ['r', 'K', 'process_sd', 'observation_sd', 'q', 'msy', 'depletion in its worst year']
    """

    rhat: Mapping[str, float]
    ess: Mapping[str, float]
    acceptance: Array
    divergences: int
    iterations: int
    restarts: int
    warnings: tuple[Caution, ...] = ()

    @property
    def converged(self) -> bool:
        """Whether the chains passed every check, and so have no warnings."""
        return not self.warnings

    @property
    def summary(self) -> str:
        """One sentence with the size of the run, the worst R-hat and ESS, and the divergences."""
        return (
            f"{len(self.acceptance)} chains of {self.iterations:,} iterations; largest R-hat "
            f"{max(self.rhat.values()):.3f}; least ESS {min(self.ess.values()):,.0f}; "
            f"{self.divergences:,} divergent transitions."
        )

    def _table(self) -> Table:
        rows = [(name, self.rhat[name], self.ess[name]) for name in self.rhat]
        restarts = f" Chains restarted in warm-up: {self.restarts}."
        return Table("Convergence", ("quantity", "R-hat", "ESS"), rows, self.summary + restarts)


def judge(
    quantities: Mapping[str, Array],
    acceptance: Array,
    divergences: int,
    iterations: int,
    restarts: int = 0,
    limits: Limits = FOR_INTERVALS,
) -> Convergence:
    """Diagnose the convergence of draws shaped (chain, draw).

    A series, shaped (chain, draw, year), is judged by the year with the largest split R-hat.
    The next four arguments are fields of `Convergence`.
    """
    from arviz_stats.base import array_stats

    rhat, ess = {}, {}
    with np.errstate(all="ignore"):  # chains that never moved have no variance
        for name, values in quantities.items():
            if values.ndim == 3:
                # Rank-normalising every year would cost more than the sampling did.
                split_rhat = array_stats.rhat(values, chain_axis=0, draw_axis=1, method="split")
                values = values[:, :, np.argmax(split_rhat)]
            rhat[name] = float(np.nan_to_num(array_stats.rhat(values), nan=np.inf, posinf=np.inf))
            ess[name] = float(np.nan_to_num(array_stats.ess(values)))
    warnings = []
    most_rhat, least_ess, most_divergent = limits
    worst = max(rhat, key=lambda name: rhat[name])
    scarcest = min(ess, key=lambda name: ess[name])
    longer = "Run them longer, by raising draws or extend, or use firmer priors."
    if rhat[worst] > most_rhat:
        found = f"R-hat for {worst} is {rhat[worst]:.3f}, above {most_rhat}"
        warnings.append(Caution("poor_mixing", f"The chains have not converged: {found}. {longer}"))
    if ess[scarcest] < least_ess:
        found = f"only {ess[scarcest]:.0f} independent draws of {scarcest}, under {least_ess}"
        warnings.append(Caution("few_draws", f"The chains are worth {found}. {longer}"))
    share = divergences / (iterations * len(acceptance))
    if share > most_divergent:
        text = (
            f"{share:.1%} of the sampler's transitions diverged, so it may be missing a narrow "
            "part of the posterior. Raise extend, or use firmer priors."
        )
        warnings.append(Caution("divergences", text))
    stuck = np.count_nonzero(acceptance < LEAST_ACCEPTANCE)
    if stuck > 0:
        text = (
            f"{stuck} of {len(acceptance)} chains hardly moved, and their draws are not from the "
            "posterior. Look at the traces, and raise extend or use firmer priors."
        )
        warnings.append(Caution("stuck_chains", text))
    return Convergence(rhat, ess, acceptance, divergences, iterations, restarts, tuple(warnings))
