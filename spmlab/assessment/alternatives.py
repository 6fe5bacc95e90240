"""The alternative assumptions of a sensitivity analysis, and how each is merged with the base."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import ndtri

from spmlab.bayes.machinery.distributions import Prior, lognormal
from spmlab.bayes.machinery.state_space import renamed
from spmlab.bayes.machinery.status_priors import is_status, status_row
from spmlab.bayes.posterior import Posterior
from spmlab.data.stock import Stock, as_stock
from spmlab.diagnostics.checks import by_length

MOST_LEFT_OUT = 6
# A parameter that can be set either by an option of `sample` or by a prior, and that option.
OPTION_FOR = {"n": "shape", "initial": "initial", "power": "catchability"}


def usual_runs(base: Posterior) -> dict[str, dict[str, Any]]:
    """The runs that `sensitivity` makes by default, as changes from the base."""
    stock, r, n = base.stock, base.priors["r"], base.median("n")
    statuses = {status_row(name, stock): name for name in base.priors if is_status(name)}
    runs: dict[str, dict[str, Any]] = {}

    # Since Fmsy = r / n, r moves with n. Otherwise this run would change the prior for Fmsy too.
    shape, other_n = ("Fox", 1) if n > 1.5 else ("Schaefer", 2)
    runs[f"{shape} curve"] = {"shape": shape, "priors": {"r": _moved(r, other_n / n)}}

    which = "r prior" if isinstance(r, Prior) else "r"
    runs[f"{which} halved"] = {"priors": {"r": _moved(r, 0.5)}}
    runs[f"{which} doubled"] = {"priors": {"r": _moved(r, 2)}}

    initial = 0.5 if base.median("initial") > 0.7 else 0.9
    replaced = {statuses.pop(0): None} if 0 in statuses else {}
    runs[f"initial B/K near {initial}"] = {
        "priors": {"initial": lognormal(initial, 0.2), **replaced}
    }

    if statuses:
        name = statuses[max(statuses)]
        prior = base.estimated[name]
        higher = min(1.5, 1 / prior.median) if name.startswith("depletion") else 1.5
        runs[f"{name} prior lower"] = {"priors": {name: _moved(prior, 1 / 1.5)}}
        if higher > 1.05:
            runs[f"{name} prior higher"] = {"priors": {name: _moved(prior, higher)}}

    if len(stock.indices) > 1:
        for key in by_length(stock)[:MOST_LEFT_OUT]:
            runs[f"without {key}"] = {"stock": _without(stock, key)}
    return runs


def merged(base: Posterior, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `sample` for one run: the base's, with these changes."""
    stock, new_priors = as_stock(changes.get("stock", base.stock)), changes.get("priors") or {}
    options, priors = dict(base.options), dict(base.options["priors"])
    if len(base.stock.indices) > 1:  # a lone index's "q" serves any index, so keeps its name
        priors = renamed(priors, base.stock, stock)
    for parameter, option in OPTION_FOR.items():
        # The run's way of setting a parameter replaces the base's, so that they cannot disagree.
        if new_priors.get(parameter) is not None:
            options.pop(option, None)
        if option in changes:
            priors.pop(parameter, None)
    kept = {name: prior for name, prior in {**priors, **new_priors}.items() if prior is not None}
    return {**options, **changes, "stock": stock, "priors": kept}


def _moved(prior: Prior | float, factor: float) -> Prior | float:
    """The lognormal with `factor` times a prior's median, and as wide an 80% interval of logs."""
    if not isinstance(prior, Prior):
        return factor * prior
    low, high = np.log(prior.quantile([0.1, 0.9]))
    moved = lognormal(factor * prior.median, (high - low) / (2 * ndtri(0.9)))
    # An upper bound, such as the default 2 for r, stays unless it would undo the move.
    return moved.within(high=prior.high) if moved.quantile(0.8) < prior.high else moved


def _without(stock: Stock, left_out: str) -> Stock:
    indices = {key: values for key, values in stock.indices.items() if key != left_out}
    return stock.replace(
        index=indices, se={key: stock.se[key] for key in indices if key in stock.se}
    )
