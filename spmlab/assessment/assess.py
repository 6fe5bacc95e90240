"""From a stock to next year's catch: the posterior, its checks, the verdict and the advice."""

from __future__ import annotations

import inspect
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from spmlab.assessment.advice import ICES_RULE, Advice, advice, read_rule
from spmlab.assessment.verdict import ACCEPTED, objections
from spmlab.bayes.posterior import Posterior
from spmlab.bayes.priors import Priors
from spmlab.bayes.sampling import LINEAR, sample
from spmlab.common.chances import percent
from spmlab.common.display import (
    Caution,
    Result,
    Table,
    Worded,
    gather_warnings,
    notice,
    per_year,
)
from spmlab.common.errors import InputError, generator, instance, one_of, whole_number
from spmlab.common.progress import Progress
from spmlab.data import Stock
from spmlab.diagnostics.diagnosis import Diagnosis, diagnose
from spmlab.fitting import Fit, fit
from spmlab.model.choices import ESTIMATE, SCHAEFER, DefaultWord

ESTIMATED = DefaultWord(ESTIMATE)
SAMPLER = ("chains", "draws", "warmup", "extend")
COLOURS = {"accepted": "#009E73", "reservations": "#E69F00", "rejected": "#D55E00"}


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Result):
    """A stock's assessment, as `assess` returns it. It shows the advice, status and verdict.

    `report`, `sensitivity`, `project`, `advice` and the plots of a posterior all take it.

    Attributes
    ----------
    posterior : Posterior
        The state-space model, on which the advice rests.
    fit : Fit or None
        The same curve fitted with observation error alone, for comparison. It is None if the
        stock has too few index values to fit.
    checks : Diagnosis
        The checks of the posterior. Its `retrospective` holds the retrospective runs.
    advice : Advice
        The catch that the rule gives. It is given even if the assessment is rejected, and then
        carries that warning.
    options : dict
        The keywords with which `assess` repeats this assessment, the seed included.
    warnings : tuple of Caution
        "rejected" or "reservations", if either applies, and those of the posterior and the advice.

    Examples
    --------
    >>> result = spm.assess(spm.load("albacore"), peels=0, draws=10, extend=0, seed=1)
    >>> result.advice.year, result.grade  # these chains are too short to converge
    (1990, 'rejected')
    """

    posterior: Posterior
    fit: Fit | None
    checks: Diagnosis
    advice: Advice
    options: Mapping[str, Any]
    warnings: tuple[Caution, ...] = ()

    @property
    def grade(self) -> str:
        """The verdict in one word: "accepted", "reservations" or "rejected"."""
        return next(filter(self.warns, COLOURS), "accepted")

    @property
    def accepted(self) -> bool:
        """Whether the assessment can bear advice, with or without reservations."""
        return not self.warns("rejected")

    @property
    def verdict(self) -> str:
        """Whether the assessment can bear advice, and if not why not, in plain sentences."""
        return next((str(w) for w in self.warnings if w.name == self.grade), ACCEPTED)

    def _table(self) -> Table:
        post, blank = self.posterior, Worded(math.nan)
        last, simple = post.year[-1], None if self.fit is None else self.fit.to_draws()
        catch = "advised catch" if self.accepted else "not advice: the rule's catch"
        rows: list[tuple[Any, ...]] = [
            (f"{catch} in {self.advice.year}", float(self.advice), *[blank] * 3, post.unit)
        ]
        for name, label, unit in (
            ("b_over_bmsy", f"B/Bmsy at the start of {last + 1}", ""),
            ("f_over_fmsy", f"F/Fmsy in {last}", ""),
            ("msy", "MSY", per_year(post.unit)),
        ):
            beside = blank if simple is None else simple.median(name)
            rows.append((label, post.median(name), *post.interval(name), beside, unit))
        for label, chance in (
            ("chance that it is overfished (B < Bmsy)", post.overfished()),
            ("chance of overfishing (F > Fmsy)", post.overfishing()),
        ):
            points = Worded(100 * chance, percent(chance).removesuffix("%"))
            rows.append((label, points, *[blank] * 3, "%"))
        title = f"{post.name}: assessment, {post.model}"
        columns = ("quantity", "estimate", "10%", "90%")
        note = "The estimates are posterior medians"
        if not post.stock.indices:  # there is no simple fit, and most checks cannot be run
            return Table(title, (*columns, "unit"), [(*r[:4], r[5]) for r in rows], f"{note}.")
        note += f", and the simple fit has no process error. {self.checks.summary}"
        return Table(title, (*columns, "simple fit", "unit"), rows, note)

    def _warnings_shown(self) -> tuple[Caution, ...]:
        """All but the verdict, which is shown last and only once."""
        return tuple(warning for warning in self.warnings if warning.name != self.grade)

    def __repr__(self) -> str:
        return f"{super().__repr__()}\nVerdict: {self.verdict}"

    def _repr_html_(self) -> str:
        return super()._repr_html_() + notice(f"Verdict: {self.verdict}", COLOURS[self.grade])


def assess(
    stock: Stock,
    *,
    priors: Priors | None = None,
    shape: str | float = SCHAEFER,
    initial: float | str = ESTIMATED,
    catchability: str = LINEAR,
    catch_error: float = 0.0,
    peels: int = 5,
    interim_catch: float | None = None,
    rule: Mapping[str, float] | None = None,
    seed: int | None = None,
    progress: Progress = True,
    **sampler: Any,
) -> Assessment:
    """Assess a stock with the state-space model, check the result, and advise next year's catch.

    It runs `sample`, `fit`, `diagnose` and `advice`, and ends in a verdict. The assessment is
    rejected, following SPiCT's guidelines (see Kokkalis et al. 2024), if any of these holds:

    - The chains have not converged, or they depend on their starting values.
    - A test of the residuals or of the posterior predictive fit has a p below 0.01.
    - Mohn's rho is outside its usual range, and a retrospective run leaves the 95% interval.
    - Bmsy/K is outside 0.1 to 0.9, or the 95% interval of a status spans a factor of ten.
    - There is no index, or the index adds almost nothing to the priors.

    Any other check that fails is a reservation, and so is advice that is far above recent catches.
    No check can show that the model is right.

    Parameters
    ----------
    stock : Stock
        The catches and any indices. With no index, give a prior for "depletion".
    priors : dict, optional
        As in `sample`, such as ``{"r": spm.priors.resilience("medium")}``. Whatever is left out
        has its prior from `spm.priors.default`.
    shape : {"schaefer", "fox", "estimate"} or float, default "schaefer"
        The production curve. A number is the exponent n.
    initial : "estimate" or float, default "estimate"
        B/K at the start of the first year. Unless `priors` has one for "initial", its prior is
        lognormal, with a median of 0.8 and a log-scale SD of 0.5, and stops at 1.3.
    catchability : {"linear", "power"}, default "linear"
        Whether each index is proportional to biomass, or to an estimated power of it.
    catch_error : float, default 0
        The SD of ln(true catch / reported catch).
    peels : int, default 5
        The number of retrospective runs. With 0 there are none, which is quicker.
    interim_catch : float, optional
        The catch in the year after the last of the data. The advice is then for the next year.
    rule : dict, optional
        Changes to the ICES rule: "percentile", "trigger", "limit" or "f_over_fmsy". See `advice`.
    seed : int, optional
        Makes the result repeatable on one machine.
    progress : bool or callable, default True
        How to show progress, as in `sample`.
    **sampler
        `chains`, `draws`, `warmup` and `extend`, as in `sample`.

    Returns
    -------
    Assessment
        Its `posterior`, `fit`, `checks`, `advice` and `verdict`.

    Examples
    --------
    >>> published = spm.priors.meyer_millar()
    >>> result = spm.assess(spm.load("albacore"), priors=published, initial=1, peels=0, seed=1)
    >>> print(result.grade, f"{result.advice:.0f} kt")
    reservations 10 kt
    """
    # Everything that can be refused is read before the long work begins.
    for keyword in sampler:
        one_of("The keyword", keyword, [*SAMPLER, *inspect.signature(assess).parameters])
    rule = dict(instance("rule", rule or {}, dict, '{"percentile": 25}'))
    for part in rule:
        one_of("The part of the rule", part, ICES_RULE)
    read_rule(**ICES_RULE | rule, interim_catch=interim_catch)
    peels = whole_number("peels", peels, 0, 100)
    if not isinstance(seed, int):
        seed = int(generator(seed).integers(10**6))  # so that the report can say how to repeat it

    post = sample(
        stock,
        priors=priors,
        shape=shape,
        initial=initial,  # type: ignore[arg-type]
        catchability=catchability,
        catch_error=catch_error,
        seed=seed,
        progress=progress,
        **sampler,
    )
    result = appraise(post, peels, interim_catch, rule, seed=seed, progress=progress)
    return replace(result, options={**result.options, **sampler})


def appraise(
    post: Posterior,
    peels: int = 5,
    interim_catch: float | None = None,
    rule: Mapping[str, float] | None = None,
    *,
    seed: int,
    progress: Progress = True,
) -> Assessment:
    """All that `assess` does after sampling: the checks, the verdict and the advice."""
    rule = dict(rule or {})
    # The posterior of an earlier assessment brings that one's verdict, which this one replaces.
    post = replace(post, warnings=tuple(w for w in post.warnings if w.name not in COLOURS))
    checks = diagnose(post, peels, seed=seed, progress=progress)
    catch = advice(post, **rule, interim_catch=interim_catch, seed=seed)
    large_increase = catch.warns("far_from_recent_catch") and catch > catch.last_catch
    # The verdict joins the posterior's warnings, and so goes wherever its draws are used.
    verdict = objections(checks, bool(post.stock.indices), large_increase)
    post = replace(post, warnings=gather_warnings(verdict, post))
    for result in (catch, catch.overfishing, catch.below_limit):
        result.warnings = gather_warnings(verdict, result)
    settings = {"peels": peels, "interim_catch": interim_catch, "rule": rule, "seed": seed}
    options = {**post.options, **settings}
    return Assessment(post, _simple_fit(post), checks, catch, options, gather_warnings(post, catch))


def _simple_fit(post: Posterior) -> Fit | None:
    """The observation-error fit that estimates the shape and the start if the posterior does."""
    n, initial = (ESTIMATE if k in post.estimated else post.median(k) for k in ("n", "initial"))
    try:
        return fit(post.stock, n, initial)
    except InputError:  # no index, or too few values
        return None
