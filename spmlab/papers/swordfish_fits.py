"""The test of Prager, Goodyear and Scott: a logistic model on a stock with ages and sexes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import ArrayLike

from spmlab.ages.population import Population
from spmlab.common.display import Caution, Result, Table
from spmlab.common.errors import InputError, generator, number, whole_number
from spmlab.common.estimates import Interval
from spmlab.data import Stock, published
from spmlab.evaluation.simulation_testing import (
    MAX_REPLICATES,
    MID_YEAR,
    OperatingModel,
    with_mid_year,
)
from spmlab.fitting import Fit, bootstrap, fit_many
from spmlab.model import Draws
from spmlab.papers.swordfish_like import HISTORIES, swordfish

if TYPE_CHECKING:
    import pandas as pd

ASPIC: Mapping[str, Any] = {"shape": "schaefer", "initial": "estimate", "dynamics": "continuous"}
# Annual steps, and an index of the mean biomass: much the same model, and ten times as fast.
QUICK: Mapping[str, Any] = {"initial": "estimate", "timing": "mean", "penalty": 1}
LEVEL = 0.8


def final_truth(truth: Population) -> dict[str, float]:
    """What an assessment is judged against: the last year's MSY and status."""
    msy, F, B = truth.msy[-1], truth.f_over_fmsy[-1], truth.b_over_bmsy[-1]
    return {"msy": float(msy), "f_over_fmsy": float(F), MID_YEAR: float(B)}


def swordfish_model(
    history: int | ArrayLike = 1, *, index_sigma: float = 0.2, recruitment_sigma: float = 0.4
) -> OperatingModel:
    """The simulated swordfish as an operating model for `simulation_test`.

    Parameters
    ----------
    history : int or list of float, default 1
        A fishing history numbered from 1 to 10, or your own fully selected F in each year.
    index_sigma : float, default 0.2
        The standard deviation of the error in ln(index), from 0 to 5.
    recruitment_sigma : float, default 0.4
        The standard deviation of ln(recruits) about the Ricker curve.

    Returns
    -------
    callable
        Given a seed, it returns a Stock to assess and a dict of the last year's true "msy" (t/yr),
        "f_over_fmsy" and "mean_b_over_bmsy".

    Examples
    --------
    >>> stock, truth = spm.swordfish_model(8)(1)
    >>> len(stock), round(truth["msy"])
    (30, 12414)
    """
    number("index_sigma", index_sigma, at_least=0, at_most=5)
    name = f"Swordfish history {history}" if isinstance(history, int) else "Swordfish"

    def trial(seed: int) -> tuple[Stock, dict[str, float]]:
        random = generator(seed)
        truth = swordfish(history, recruitment_sigma=recruitment_sigma, seed=random)
        return truth.observe(index_sigma, random, name), final_truth(truth)

    return trial


class Assessment(NamedTuple):
    """One fit to one history. Names are "msy", "f_over_fmsy" and "mean_b_over_bmsy".

    A fit that did not converge has no `draws`, and its estimates are NaN.
    """

    truth: Population
    fit: Fit
    draws: Draws | None

    @property
    def reaches_above_K(self) -> bool:
        """Whether the initial biomass is above K in the fit or in any bootstrap replicate."""
        in_a_replicate = self.draws is not None and bool(self.draws["initial"].max() > 1)
        return self.fit.initial > 1 or in_a_replicate

    @property
    def indices(self) -> tuple[float, float]:
        """Nearness and coverage."""
        return (self.fit.nearness, self.fit.coverage) if self.draws else (math.nan, math.nan)

    def estimate(self, name: str) -> float:
        """Bias-corrected, as in their Table 2."""
        return self.draws.bias_corrected(name) if self.draws else math.nan

    def interval(self, name: str) -> Interval:
        """The bias-corrected 80% interval."""
        if self.draws is None:
            return Interval(math.nan, math.nan)
        return self.draws.interval(name, LEVEL, bias_corrected=True)

    def error(self, name: str) -> float:
        """The estimate's relative error: 0.1 is 10% above the truth."""
        return self.estimate(name) / final_truth(self.truth)[name] - 1

    def holds_truth(self, name: str) -> bool:
        """Whether the interval holds the true value."""
        low, high = self.interval(name)
        return low <= final_truth(self.truth)[name] <= high


@dataclass(frozen=True, repr=False, eq=False)
class SwordfishStudy(Result):
    """The fits of a logistic model to the simulated swordfish, from `swordfish_study`.

    Attributes
    ----------
    runs : dict of str to Assessment
        "1" is the free fit to history 1, and "1P" the fit with a penalty on an initial biomass
        above K, where there is one. Each has its `truth`, its `fit` and its bootstrap `draws`.
    warnings : tuple of Caution
        A "not_converged" for each run that gave no estimate.

    Examples
    --------
    >>> study = spm.swordfish_study(8, replicates=11)
    >>> print(f"{study.runs['8'].fit.nearness:.1f}")
    1.0
    """

    runs: Mapping[str, Assessment]
    warnings: tuple[Caution, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """Every run at full precision. The columns include those of ``published("swordfish")``.

        Returns
        -------
        pandas.DataFrame
            A row for each run: the bias-corrected MSY (t/yr), its error (per cent) and 80%
            interval, the true and estimated status in the last year, nearness, coverage and any
            warnings.

        Examples
        --------
        >>> study = spm.swordfish_study(8, replicates=11)
        >>> print(f"{study.to_frame().loc['8', 'true_f_over_fmsy']:.2f}")
        0.23
        """
        import pandas as pd

        rows = {}
        for name, run in self.runs.items():
            truth, (low, high) = final_truth(run.truth), run.interval("msy")
            rows[name] = {
                "msy": run.estimate("msy"),
                "msy_error": 100 * run.error("msy"),
                "msy_low": low,
                "msy_high": high,
                "true_f_over_fmsy": truth["f_over_fmsy"],
                "f_over_fmsy": run.estimate("f_over_fmsy"),
                "true_b_over_bmsy": truth[MID_YEAR],
                "b_over_bmsy": run.estimate(MID_YEAR),
                "nearness": run.indices[0],
                "coverage": run.indices[1],
                "warnings": _cautions(run),
            }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("run")

    def beside_published(self) -> pd.DataFrame:
        """Our estimates beside those of their Table 2, and then each study's true ratios.

        Returns
        -------
        pandas.DataFrame
            A row for each run, and the columns "ours" and "theirs" under each quantity. An
            estimate is NaN where the fit failed.

        Examples
        --------
        >>> study = spm.swordfish_study(8, replicates=11)
        >>> study.beside_published()["true_f_over_fmsy"].round(2).loc["8"].to_dict()
        {'ours': 0.23, 'theirs': 0.21}
        """
        import pandas as pd

        ours, theirs = self.to_frame(), published("swordfish").set_index("run")
        # A failed run has the same truth as the penalised run of its history.
        truths = ["true_f_over_fmsy", "true_b_over_bmsy"]
        theirs[truths] = theirs[truths].groupby(theirs.index.str.rstrip("P")).transform("first")
        # They print a penalised fit only where it differs from the free one.
        rows = [name if name in theirs.index else name.rstrip("P") for name in ours.index]
        theirs = theirs.loc[rows].set_axis(ours.index)
        shown = ("msy_error", "f_over_fmsy", "b_over_bmsy", "nearness", "coverage", *truths)
        sides = {"ours": ours, "theirs": theirs}
        return pd.DataFrame({(key, side): sides[side][key] for key in shown for side in sides})

    def _table(self) -> Table:
        rows = []
        for name, run in self.runs.items():
            truth = final_truth(run.truth)
            interval = "{:.0f}-{:.0f}".format(*run.interval("msy"))
            msy = f"{run.estimate('msy'):.0f} ({interval})", f"{run.error('msy'):+.1%}"
            status = [f"{run.estimate(k):.2f} ({truth[k]:.2f})" for k in ("f_over_fmsy", MID_YEAR)]
            figures = [*msy, *status, f"{run.fit.nearness:.2f}", f"{run.fit.coverage:.2f}"]
            if run.draws is None:
                figures = ["–"] * len(figures)
            rows.append((name, *figures, _cautions(run)))
        columns = ("run", "MSY, t/yr (80%)", "error", "F/Fmsy (true)", "B/Bmsy (true)")
        note = "Year 30, bias-corrected. P has the penalty on B1 > K, and is shown if it acts."
        title = "A logistic model fitted to the simulated swordfish"
        return Table(title, (*columns, "nearness", "coverage", "warnings"), rows, note)


def _cautions(run: Assessment) -> str:
    return (run.fit if run.draws is None else run.draws)._warning_names()


def swordfish_study(
    histories: int | Iterable[int] = tuple(HISTORIES),
    replicates: int = 401,
    *,
    seed: int | None = 1,
    **options: Any,
) -> SwordfishStudy:
    """Repeat the test of Prager, Goodyear and Scott (their Table 2) on our simulated swordfish.

    A continuous logistic model, with its initial biomass estimated, is fitted to each history's
    exact catch and index, and is bootstrapped. Where the initial biomass is above K in the fit or
    in a replicate, the fit is repeated with a penalty on that.

    Parameters
    ----------
    histories : int or list of int, default all ten
        The fishing histories, numbered from 1 to 10.
    replicates : int, default 401
        The number of bootstrap replicates of each fit.
    seed : int or None, default 1
        The seed of each bootstrap.
    **options
        Passed to `fit_many`, to change the fit: for example `shape`, `dynamics` or `fixed`. The
        study sets `penalty` itself.

    Returns
    -------
    SwordfishStudy
        Each run's estimates beside the truth.

    Examples
    --------
    >>> study = spm.swordfish_study(8, replicates=11)
    >>> list(study.runs)
    ['8']
    """
    given = histories if isinstance(histories, Iterable) else [histories]
    numbers = [whole_number("history", each, 1, len(HISTORIES)) for each in given]
    if not numbers:
        raise InputError("There are no histories. Give some numbers from 1 to 10.")
    whole_number("replicates", replicates, 1, MAX_REPLICATES)
    if "penalty" in options:
        raise InputError("The study tries both with and without the penalty. Leave penalty out.")
    truths = {f"{each}": swordfish(each) for each in numbers}
    free = _assess(truths, replicates, seed, {**ASPIC, **options})
    # The penalty is nil while B1 <= K, so elsewhere it would only repeat the free run.
    above_K = {f"{key}P": run.truth for key, run in free.items() if run.reaches_above_K}
    runs = free | _assess(above_K, replicates, seed, {**ASPIC, **options, "penalty": 1})
    names = sorted(runs, key=lambda name: numbers.index(int(name.rstrip("P"))))  # 1, 1P, 2, ...
    text = (
        "No estimate for run {}: the search did not converge. Its fit is where the search stopped."
    )
    warnings = [Caution("not_converged", text.format(k)) for k in names if runs[k].draws is None]
    return SwordfishStudy({name: runs[name] for name in names}, tuple(warnings))


def _assess(
    truths: Mapping[str, Population], replicates: int, seed: int | None, options: Mapping[str, Any]
) -> dict[str, Assessment]:
    """Fit the exact data of each true stock, and bootstrap each fit that converged."""
    stocks = [truth.observe(name=f"Swordfish history {key}") for key, truth in truths.items()]
    runs = {}
    for (key, truth), fit in zip(truths.items(), fit_many(stocks, **options), strict=True):
        stalled = fit.warns("not_converged")
        draws = None if stalled else with_mid_year(bootstrap(fit, replicates, seed=seed))
        runs[key] = Assessment(truth, fit, draws)
    return runs
