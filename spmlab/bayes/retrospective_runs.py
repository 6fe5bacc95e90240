"""A posterior's model, sampled again without the last years of its indices."""

import numpy as np

from spmlab.bayes.machinery.convergence import FOR_MEDIANS
from spmlab.bayes.machinery.state_space import StateSpace, Unknowns, renamed
from spmlab.bayes.posterior import Posterior
from spmlab.bayes.sampling import run_model
from spmlab.common.errors import InputError, generator, whole_number
from spmlab.common.progress import Progress
from spmlab.data import Stock

CHAINS, WARMUP, DRAWS, EXTEND = 64, 60, 60, 3  # half of this warm-up is skipped


def retrospective_runs(
    post: Posterior, peels: int, seed: int | None = None, progress: Progress = True
) -> dict[int, Posterior]:
    """Sample the same model again with the last 1, 2, ... years of its indices left out.

    As in JABBA's hindcasts, each run keeps all the catches and the same priors.
    Its history therefore has the full length, and its `predicted()` for the years left out is a
    hindcast. A survey in the year after the last catch is left out of every run. An index with no
    value left is dropped from that run's stock, since nothing would then set its catchability.

    Each run starts from the draws of the one before, and is short. It is meant for medians, which
    are good to 1% or 2%, so it warns of an R-hat above 1.1, an ESS below 400, or divergence in
    over 2% of paths. It has no other warnings. For one that is as thorough as the posterior, use
    ``spm.sample(run.stock, **run.options)``.

    Parameters
    ----------
    post : Posterior
        The result of `spm.sample` on all the data.
    peels : int
        The number of runs.
    seed : int, optional
        Makes the draws repeatable on one machine.
    progress : bool or callable, default True
        As in `spm.sample`.

    Returns
    -------
    dict of int to Posterior
        Each run, under the last year whose index values it keeps, with the latest first.

    Examples
    --------
    >>> from spmlab.bayes.retrospective_runs import retrospective_runs
    >>> post = spm.sample(spm.load("albacore"), priors=spm.priors.meyer_millar(), seed=1)
    >>> list(retrospective_runs(post, 2, seed=1))
    [1988, 1987]
    """
    peels = whole_number("peels", peels, 1, 100)
    last_years = range(int(post.stock.year[-1]) - 1, int(post.stock.year[-1]) - 1 - peels, -1)
    stocks = {last: _without_indices_after(post.stock, last) for last in last_years}
    rng, runs, previous = generator(seed), {}, post
    for last, stock in stocks.items():
        # Each parameter's name in this run, and its name in the previous one.
        names = renamed({name: name for name in previous.priors}, previous.stock, stock)
        priors = {name: previous.priors[earlier] for name, earlier in names.items()}
        model = StateSpace(stock, priors, post.catch_error)
        similar = model.pack(_logarithms(previous, [names[name] for name in model.names]))
        start = rng.choice(similar, CHAINS, axis=1, replace=similar.shape[1] < CHAINS)
        previous = runs[last] = run_model(
            model,
            {**post.options, "priors": priors},
            start,
            rng,
            similar=similar,
            limits=FOR_MEDIANS,
            draws=DRAWS,
            warmup=WARMUP,
            # Extending would be wasted on the runs of a posterior that has itself not converged.
            extend=EXTEND if post.convergence.converged else 0,
            progress=_naming(last, progress),
        )
    return runs


def _without_indices_after(stock: Stock, last: int) -> Stock:
    """The stock with all its catches, and only the index values up to this year."""
    blanked = {key: np.where(stock.year <= last, v, np.nan) for key, v in stock.indices.items()}
    indices = {key: values for key, values in blanked.items() if np.isfinite(values).any()}
    if not indices:
        raise InputError(f"{stock.name} has no index values up to {last}. Ask for fewer peels.")
    se = {key: values for key, values in stock.se.items() if key in indices}
    return stock.replace(index=indices, se=se, next_index={}, next_se={})


def _logarithms(post: Posterior, names: list[str]) -> Unknowns:
    """The logarithms of these parameters and of the states, with a column for each draw."""
    parameters = np.log([post[name].ravel() for name in names])
    ln = Unknowns(parameters, np.log(post.by_year("depletion").T))
    if post.catch_error:
        reported = post.stock.catch[:, None]
        true = post.by_year("catch").T
        ln.catch_ratio = np.log(np.divide(true, reported, np.ones(true.shape), where=reported > 0))
    return ln


def _naming(last: int, progress: Progress) -> Progress:
    """The same progress, with the run's last year added to each stage that a function is told."""
    if not callable(progress):
        return progress
    return lambda stage, done, total: progress(f"{stage}, with indices to {last}", done, total)
