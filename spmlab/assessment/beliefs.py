"""Priors from what an assessor can state without statistics: a resilience, or a likely range."""

from collections.abc import Sequence

from spmlab.bayes import priors
from spmlab.data import Stock
from spmlab.model.choices import ESTIMATE

RESILIENCES = tuple(priors.R_BY_RESILIENCE)


def stated_priors(
    stock: Stock, shape: str | float, resilience: str | None, **ranges: Sequence[float] | None
) -> dict[str, priors.Prior]:
    """The priors for `assess`. Each range, named for its quantity, holds 90% of a lognormal."""
    stated = {name: priors.lognormal_between(*ends) for name, ends in ranges.items() if ends}
    if resilience:
        if shape == ESTIMATE:  # the prior for r depends on n, so take the middle of n's own prior
            n = priors.default(stock)["n"]
            shape = n.median if isinstance(n, priors.Prior) else n
        stated["r"] = priors.resilience(resilience, shape)
    return stated
