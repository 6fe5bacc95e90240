"""Priors for `spm.sample`, one at a time or as a published set.

A set is a plain dict from a parameter's name to its Prior, or to a number that fixes it. So ``|``
changes one, as in ``meyer_millar() | {"K": lognormal(300, 0.5)}``. Whatever is left out has its
prior from `default`.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from spmlab.bayes.machinery.distributions import (
    Prior,
    beta,
    gamma,
    inverse_gamma,
    log_uniform,
    lognormal,
    lognormal_between,
    uniform,
)
from spmlab.common.errors import number, one_of, whole_number
from spmlab.common.folders import DATASETS
from spmlab.data.stock import Stock, as_stock
from spmlab.model.choices import read_shape

__all__ = [
    "Prior",
    "beta",
    "default",
    "fishbase_r",
    "gamma",
    "inverse_gamma",
    "jabba",
    "log_uniform",
    "lognormal",
    "lognormal_between",
    "mcleod",
    "meyer_millar",
    "resilience",
    "sarc",
    "uniform",
]

Priors: TypeAlias = Mapping[str, Prior | float]

_POWER = lognormal(1.0, 0.3)
# The ranges of Schaefer's r in Froese et al. (2017), per year.
R_BY_RESILIENCE = {
    "very low": (0.015, 0.1),
    "low": (0.05, 0.5),
    "medium": (0.2, 0.8),
    "high": (0.6, 1.5),
}


def default(stock: Stock) -> dict[str, Prior | float]:
    """The broad priors that `sample` uses for any parameter that it is not given a prior for.

    They mean the same in any unit, since the prior for K is scaled to the largest catch::

        r                lognormal(0.3, 0.75), below 2
        K                lognormal(10 times the largest catch, 1)
        process_sd       lognormal(0.1, 0.7), which has 90% of its weight from 0.03 to 0.32
        observation_sd   lognormal(0.2, 0.7)
        q                log_uniform(), with no bounds
        n                lognormal(1.5, 0.5), if it is estimated
        initial          lognormal(0.8, 0.5), below 1.3, if it is estimated
        power            lognormal(1, 0.3), if it is estimated

    Parameters
    ----------
    stock : Stock
        The stock whose catches set the prior for K.

    Returns
    -------
    dict of str to Prior
        All eight priors. Passing them all to `sample` would free n, initial and power too.

    Examples
    --------
    >>> spm.priors.default(spm.load("albacore"))["K"]
    lognormal (median 375, log-scale SD 1)
    """
    return {
        "r": lognormal(0.3, 0.75).within(high=2),
        "K": lognormal(10 * _largest_catch(stock), 1.0),
        "n": lognormal(1.5, 0.5),
        "initial": lognormal(0.8, 0.5).within(high=1.3),
        "process_sd": lognormal(0.1, 0.7),
        "observation_sd": lognormal(0.2, 0.7),
        "q": log_uniform(),
        "power": _POWER,
    }


def _largest_catch(stock: Stock) -> float:
    return float(as_stock(stock).catch.max()) or 1.0


def meyer_millar() -> dict[str, Prior | float]:
    """The priors of Meyer and Millar (1999) for South Atlantic albacore.

    Returns
    -------
    dict of str to Prior
        Priors for r (per year), K (1000 t), q, process_sd and observation_sd.

    Examples
    --------
    >>> spm.priors.meyer_millar()["K"]
    lognormal (median 154.9, log-scale SD 0.516) from 10 to 1000
    """
    return {
        "r": lognormal(math.exp(-1.38), 3.845**-0.5).within(0.01, 1.2),
        "K": lognormal(math.exp(5.042905), 3.7603664**-0.5).within(10, 1000),
        "q": inverse_gamma(0.001, 0.001).within(1 / 100, 1 / 0.5),
        "process_sd": inverse_gamma(3.785518, 0.010223).sqrt(),
        "observation_sd": inverse_gamma(1.708603, 0.008613854).sqrt(),
    }


def sarc(model: int = 5) -> dict[str, Prior | float]:
    """The priors of one of the SARC's six models for redfish.

    The SARC is the Northeast Fisheries Science Center's Stock Assessment Review Committee. The
    prior for K is informative in models 1, 4 and 5, and uniform in the rest. The initial depletion
    is free in 3 and 4. Catchability is a power law in 1 to 4; the report gives no prior for the
    power, so that one is our default.

    Parameters
    ----------
    model : int, default 5
        The number of the model, from 1 to 6.

    Returns
    -------
    dict of str to Prior
        Priors for r (per year), K (1000 t), q, process_sd and observation_sd, and for initial and
        power where the model frees them.

    Examples
    --------
    >>> spm.priors.sarc(6)["K"]
    uniform from 1 to 10000
    >>> "power" in spm.priors.sarc(1)
    True
    """
    model = whole_number("model", model, 1, 6)
    chosen: dict[str, Prior | float] = {
        "r": uniform(0.01, 1.99),
        "K": lognormal_between(100, 1000, 0.8) if model in (1, 4, 5) else uniform(1, 10_000),
        "q": inverse_gamma(0.001, 0.001).within(0.01, 10_000),
        "process_sd": inverse_gamma(4, 0.01).sqrt(),
        "observation_sd": inverse_gamma(2, 0.01).sqrt(),
    }
    if model in (3, 4):
        chosen["initial"] = uniform(0.01, 1000)
    if model <= 4:
        chosen["power"] = _POWER
    return chosen


def jabba(stock: Stock, initial: float = 0.9) -> dict[str, Prior | float]:
    """The default priors of JABBA 2.3.5 (Winker et al. 2018).

    JABBA also adds a fixed error to each index, `fixed.obsE`. To do the same, give the Stock
    standard errors of sqrt(se^2 + fixed.obsE^2). JABBA holds B/K softly between 0.02 and 1.3 in
    every year, and this model does not.

    Parameters
    ----------
    stock : Stock
        The stock whose catches set the priors for K and q.
    initial : float, default 0.9
        The median of the initial depletion, which JABBA calls psi.

    Returns
    -------
    dict of str to Prior
        Priors for r (per year), K, q, initial, process_sd and observation_sd.

    Examples
    --------
    >>> spm.priors.jabba(spm.load("namibian_hake"))["K"]
    lognormal (median 4848, log-scale SD 0.833)
    """
    largest = _largest_catch(stock)
    return {
        "r": lognormal(0.2, 0.5),
        "K": lognormal(8 * largest, math.sqrt(math.log(2))),  # a CV of 1
        "q": uniform(1e-12, 1000 / (stock.catch.mean() or largest)),
        "initial": lognormal(number("initial", initial, above=0), 0.2523).within(0.02, 1.32),
        "process_sd": inverse_gamma(4, 0.01).sqrt(),
        "observation_sd": inverse_gamma(0.001, 0.001).sqrt().within(1e-4, 1.03),
    }


def resilience(category: str, shape: str | float = "schaefer") -> Prior:
    """A prior for r from the resilience that FishBase gives for a species.

    Froese et al. (2017) give each category a range of Schaefer's r. As in JABBA, the prior is the
    lognormal that has the ends of that range two standard deviations from its median::

        very low  0.015 to 0.1      medium  0.2 to 0.8
        low       0.05 to 0.5       high    0.6 to 1.5

    Parameters
    ----------
    category : {"very low", "low", "medium", "high"}
        The species' resilience.
    shape : {"schaefer", "fox"} or float, default "schaefer"
        The curve that will be fitted. Since r = n Fmsy, the range is multiplied by n/2, so that it
        says the same of Fmsy for every curve.

    Returns
    -------
    Prior
        A lognormal prior for r, per year.

    Examples
    --------
    >>> spm.priors.resilience("medium")
    lognormal (median 0.4, log-scale SD 0.347)
    """
    word = category.strip().lower() if isinstance(category, str) else category
    low, high = R_BY_RESILIENCE[one_of("The resilience", word, R_BY_RESILIENCE)]
    return lognormal(math.sqrt(low * high) * read_shape(shape) / 2, math.log(high / low) / 4)


def mcleod() -> dict[str, Prior | float]:
    """The priors of McLeod (2010, Appendix C) for New Zealand flatfish.

    The thesis adds a normal process error in tonnes. Ours is lognormal, and has the SARC's prior.

    Returns
    -------
    dict of str to Prior
        Priors for r (per year), K (t), q, process_sd and observation_sd.

    Examples
    --------
    >>> spm.priors.mcleod()["r"]
    lognormal (median 2.093, log-scale SD 0.621)
    """
    return {
        "r": lognormal(math.exp(0.73881), 2.588915**-0.5),
        "K": uniform(0, 200_000),
        "q": gamma(1, 1000),
        "process_sd": inverse_gamma(4, 0.01).sqrt(),
        "observation_sd": inverse_gamma(20, 1).sqrt(),
    }


def fishbase_r(length: float | None = None) -> Prior:
    """A prior for a flatfish's r, from the 40 FishBase species in McLeod (2010, Table 4.6).

    With no length, it has the mean and standard deviation of their ln r. Given a length, it is
    the prediction of the regression of y = ln r on x = ln(length) over the N species::

        median = exp(a + b x0)                            x0 = ln(length)
        spread = s sqrt(1 + leverage)                     s is the residual standard deviation
        leverage = 1/N + (x0 - mean x)^2 / sum((x - mean x)^2)

    Parameters
    ----------
    length : float, optional
        The species' greatest length, in cm.

    Returns
    -------
    Prior
        A lognormal prior for r, per year.

    Examples
    --------
    >>> spm.priors.fishbase_r(50)
    lognormal (median 1.37, log-scale SD 0.387)
    """
    # Read without pandas, which would add 25 MB to a kernel for two columns.
    table = np.genfromtxt(DATASETS / "flatfish_growth_rates.csv", delimiter=",", names=True)
    y, x = np.log(table["r"]), np.log(table["max_length_cm"])
    if length is None:
        return lognormal(math.exp(y.mean()), y.std(ddof=1))
    x0 = math.log(number("length", length, above=0))
    line = np.polyfit(x, y, 1)
    s = np.std(y - np.polyval(line, x), ddof=2)
    leverage = (1 + (x0 - x.mean()) ** 2 / x.var()) / len(x)
    return lognormal(math.exp(np.polyval(line, x0)), s * math.sqrt(1 + leverage))
