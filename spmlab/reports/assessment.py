"""report: an assessment, or the usual analyses of one fit, gathered for a reader."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from spmlab.assessment import sensitivity as sensitivity_runs
from spmlab.assessment.advice import advice
from spmlab.assessment.assess import Assessment, appraise
from spmlab.assessment.sensitivity import BASE, Sensitivity
from spmlab.bayes.posterior import Posterior
from spmlab.common.display import Caution, format_number, gather_warnings
from spmlab.common.errors import InputError, instance, non_negative, number, quote, whole_number
from spmlab.common.files import File, write
from spmlab.data import Stock
from spmlab.diagnostics import diagnose
from spmlab.fitting import estimate, profile
from spmlab.fitting.bootstrap import MAX_CELLS, bootstrap
from spmlab.fitting.result import Fit
from spmlab.model.choices import DefaultNumber
from spmlab.reports.files import encoded, is_unedited_report
from spmlab.reports.findings import Findings
from spmlab.reports.tables import catch_options
from spmlab.risk import Quota, decision_table, kobe_matrix, project

T = TypeVar("T")

REPLICATES, RECENT_YEARS, MOST_CATCHES, MOST_YEARS = 1000, 3, 30, 100
LONG_RUNS = 4000  # of a posterior's projections over many years
SHARES = (0.0, 0.5, 0.75, 1.25, 1.5)  # of the catch under discussion
ASSUMED_ERROR = DefaultNumber(0.1)


@dataclass(frozen=True, repr=False, eq=False)
class Report(Findings):
    """A written assessment, as `report` gives it. It shows its main estimates.

    A part that does not apply is None. So is one that could not be worked out, and `not_run`
    then says why.

    Attributes
    ----------
    assessment : Assessment or None
        The state-space assessment, with its advice and verdict. A report of a fit has none.
    fit : Fit or None
        The fit that is reported, or the assessment's simple fit.
    diagnosis : Diagnosis or None
        The diagnostic checks.
    draws : Draws or None
        The posterior, or the fit's bootstrap.
    profile : Profile or None
        The fit's likelihood profile of MSY.
    options : result or None
        The table of what each catch would do in the year of the advice.
    decisions : DecisionTable or None
        The risks of several constant catches; for a fit, also of fishing at Fmsy.
    matrix : KobeMatrix or None
        The posterior's chance, by catch and year, that B >= Bmsy and F <= Fmsy.
    future : Projection or None
        The projection that the page draws.
    sensitivity : Sensitivity or None
        The sensitivity runs.
    from_posterior : bool
        Whether `report` was given a posterior, and made the assessment itself.
    settings : dict
        The keywords of `report` that repeat it.
    not_run : dict
        The reason for each missing part, by the name of the part.
    notes, read_by : str
        As given to `report`.
    warnings : tuple of Caution
        Those of the data, the model and the projections, each once.

    Examples
    --------
    >>> report = spm.report(spm.load("namibian_hake"), replicates=20)
    >>> print(report.summary)
    By this model, biomass at the start of 1988 is 1.15 times Bmsy, ...
    """

    @cached_property
    def html(self) -> str:
        """The whole page, with its pictures, which are drawn when it is first asked for."""
        from spmlab.reports import page, sections  # here, since matplotlib is slow to import

        return page.page(self, sections.sections(self))

    def save(self, file: File, *, overwrite: bool = False) -> Path:
        """Write the page. It replaces an earlier report, unless somebody has edited that.

        Parameters
        ----------
        file : str or path
            The HTML file to write.
        overwrite : bool, default False
            Whether to replace the file even if it holds other work.

        Returns
        -------
        Path
            The file written.

        Examples
        --------
        >>> report = spm.report(spm.load("namibian_hake"), replicates=20)
        >>> print(report.save("hake.html"))
        hake.html
        """
        return write(file, encoded(self.html), overwrite, is_unedited_report)


def report(
    fit: Assessment | Posterior | Fit | Stock,
    file: File | None = None,
    *,
    catch: ArrayLike | None = None,
    years: int = 20,
    process_error: float = ASSUMED_ERROR,
    replicates: int | None = None,
    sensitivity: bool | Sensitivity = False,
    seed: int = 1,
    notes: str = "",
    read_by: str = "",
    overwrite: bool = False,
) -> Report:
    """Write an assessment as one HTML page: advice, status, catch options, checks and priors.

    The page holds its own pictures and tables, so it needs no network. The page of a Fit gives no
    advice, since its bootstrap ignores process error and its intervals are too narrow.

    Parameters
    ----------
    fit : Assessment, Posterior, Fit or Stock
        A Posterior is first checked and advised on, as `assess` would do. A Fit is diagnosed,
        bootstrapped and projected. A Stock is first fitted with the defaults of `spm.fit`.
    file : str or path, optional
        Where to write the page. With no file, nothing is written.
    catch : float or list of float, optional
        The catch to project, in the stock's unit a year. The tables try 0 to 150% of it. A list of
        up to 30 catches replaces these, and its first is plotted. The default is the advice, if
        there is any; or the mean of the last three years; or MSY if that is 0.
    years : int, default 20
        How many years to project, up to 100.
    process_error : float, default 0.1
        For a Fit: the SD of e, where exp(e) multiplies the projected biomass each year. It is your
        assumption. A posterior is projected with its own.
    replicates : int, optional
        For a Fit: the number of bootstrap replicates. Replicates x years x indices may be at most
        5 million. The default is 1000, or that limit if it is less.
    sensitivity : bool or Sensitivity, default False
        True makes the usual runs of `spm.sensitivity`, which take as long as 4 to 12 posteriors.
        Give its result to show runs of your own. A Fit has none.
    seed : int, default 1
        The seed of the bootstrap, the projections and any checks or runs that are made here.
    notes : str, optional
        Your own conclusions, as plain text. They follow the summary.
    read_by : str, optional
        The Python expression that made the stock, such as "spm.read('cod.csv')". The page shows
        it in the code that repeats the report.
    overwrite : bool, default False
        Whether to replace `file` even if it holds something other than an unedited report.

    Returns
    -------
    Report
        It holds each analysis, and `save` writes its page.

    Examples
    --------
    >>> quick = {"peels": 0, "chains": 8, "draws": 20, "warmup": 50, "extend": 0}  # for a trial
    >>> result = spm.assess(spm.load("namibian_hake"), seed=1, **quick)
    >>> report = spm.report(result, catch=[250, 300])  # add file="hake.html" for the page
    >>> print(report.tables["options"].loc["catch 250", "F > Fmsy"] < 0.5)
    True
    """
    if isinstance(fit, Stock):
        fit = estimate.fit(fit)
    if not isinstance(fit, Assessment | Posterior):
        instance("fit", fit, Fit, "spm.fit(stock); or an Assessment, from spm.assess(stock)")
    settings: dict[str, Any] = {
        "catch": None if catch is None else _catch(catch),
        "years": whole_number("years", years, 1, MOST_YEARS),
        "seed": whole_number("seed", seed, 0, 2**53),
    }
    instance("notes", notes, str, '"The stock is rebuilding."')
    instance("read_by", read_by, str, "\"spm.read('cod.csv')\"")
    if isinstance(fit, Fit):
        if sensitivity is not False:
            raise InputError("sensitivity needs a posterior. Report spm.assess(stock), not a fit.")
        result = _of_fit(fit, process_error, replicates, **settings)
    else:
        if replicates is not None or process_error is not ASSUMED_ERROR:
            name = "process_error" if replicates is None else "replicates"
            raise InputError(f"{name} is for a fit, and a posterior has its own. Leave it out.")
        result = _of_posterior(fit, sensitivity, **settings)
    missing = [
        Caution("not_run", f"The {part} could not be run. {reason}")
        for part, reason in result.not_run.items()
    ]
    warnings = gather_warnings(result, result.decisions, result.future, missing)
    result = replace(result, notes=notes, read_by=read_by, warnings=warnings)
    if file is not None:
        result.save(file, overwrite=overwrite)
    return result


class _NotRun(dict[str, str]):
    """The reason for each part that could not be run, so that the rest of the report stands."""

    def attempt(self, part: str, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except (ValueError, ArithmeticError) as error:  # InputError, or a numerical dead end
            self[part] = str(error)
            return None


def _of_fit(
    fit: Fit, process_error: float, replicates: int | None, catch: Any, years: int, seed: int
) -> Report:
    most = MAX_CELLS // fit.posed.problem.weight.size
    count = min(REPLICATES, most) if replicates is None else replicates
    count = whole_number("replicates", count, 2, most)
    error = number("process_error", process_error, at_least=0, at_most=2)
    projected: dict[str, Any] = {"years": years, "process_error": error, "seed": seed}
    catch = _recent_catch(fit.stock, fit.msy) if catch is None else catch
    drawn, levels = _levels(catch, fit.msy)
    not_run = _NotRun()
    diagnosis = not_run.attempt("diagnostics", lambda: diagnose(fit))
    curve = not_run.attempt("profile of MSY", lambda: profile(fit, "msy"))
    draws = not_run.attempt("bootstrap", lambda: bootstrap(fit, count, seed=seed))
    # With no bootstrap the best fit alone is projected, which brings its own warning.
    start = fit if draws is None else draws
    return Report(
        fit=fit,
        diagnosis=diagnosis,
        draws=draws,
        profile=curve,
        decisions=not_run.attempt(
            "decision table", lambda: decision_table(start, catch=levels, F=fit.fmsy, **projected)
        ),
        future=not_run.attempt("projection", lambda: project(start, catch=drawn, **projected)),
        settings={"catch": catch, "replicates": count, **projected},
        not_run=not_run,
        warnings=gather_warnings(fit.stock, fit, draws, curve),
    )


def _of_posterior(
    source: Assessment | Posterior, sensitivity: Any, catch: Any, years: int, seed: int
) -> Report:
    runs = _given_runs(sensitivity, source.posterior if isinstance(source, Assessment) else source)
    result = source if isinstance(source, Assessment) else appraise(source, seed=seed)
    settings = {"years": years, "seed": seed} | ({} if catch is None else {"catch": catch})
    if sensitivity is True:
        runs = sensitivity_runs.sensitivity(result, seed=seed)
        settings["sensitivity"] = True
    post, rule = result.posterior, result.advice.settings
    drawn, catches = _options(result, catch)
    quotas = {_named(name, catch): Quota(catch) for name, catch in catches.items()}
    projected: dict[str, Any] = {
        "years": years,
        "seed": seed,
        "runs": LONG_RUNS,
        "interim_catch": rule["interim_catch"],
    }
    below = [f"{rule[level]:g} Bmsy" for level in ("limit", "trigger") if rule[level]] or "Bmsy"
    not_run = _NotRun()
    return Report(
        assessment=result,
        from_posterior=result is not source,
        fit=result.fit,
        diagnosis=result.checks,
        draws=post,
        profile=None,
        options=not_run.attempt("catch options", lambda: catch_options(result, catches)),
        decisions=not_run.attempt(
            "decision table", lambda: decision_table(post, quotas, below=below, **projected)
        ),
        matrix=not_run.attempt("Kobe matrix", lambda: kobe_matrix(post, quotas, **projected)),
        future=not_run.attempt("projection", lambda: project(post, catch=drawn, **projected)),
        sensitivity=runs,
        settings=settings,
        not_run=not_run,
        warnings=result.warnings,
    )


def _given_runs(sensitivity: Any, post: Posterior) -> Sensitivity | None:
    """The sensitivity runs that the user made, if they are those of this posterior."""
    if isinstance(sensitivity, bool):
        return None
    runs = instance("sensitivity", sensitivity, Sensitivity, "spm.sensitivity(result); or True")
    if not np.array_equal(runs.posteriors[BASE]["K"], post["K"]):
        raise InputError(
            "sensitivity holds the runs of another posterior. Give spm.sensitivity(result) for "
            "the result that is reported."
        )
    return runs


def _options(result: Assessment, catch: Any) -> tuple[float, dict[str, float]]:
    """The catch to draw, and each catch to tabulate, in order of size, under its name."""
    post, advised = result.posterior, result.advice
    interim, msy = advised.settings["interim_catch"], post.median("msy")
    at_fmsy = advice(
        post, percentile=50, trigger=0, limit=0, interim_catch=interim, seed=result.options["seed"]
    )
    named = {
        "the advice" if result.accepted else "the rule": float(advised),
        "at Fmsy": float(at_fmsy),
        f"as in {advised.year - 1}": advised.last_catch,
        "MSY": float(msy),
    }
    if catch is None:
        catch = _rounded(advised) if result.accepted and advised else _recent_catch(post.stock, msy)
    drawn, levels = _levels(catch, msy)
    taken = [_rounded(level) for level in named.values()]
    named |= {Quota(x).label: x for x in levels if isinstance(catch, list) or x not in taken}
    return drawn, dict(sorted(named.items(), key=lambda option: option[1]))


def _named(name: str, catch: float) -> str:
    """An option's name with its catch, for a table that has no column of catches."""
    return name if name == Quota(catch).label else f"catch {format_number(catch, 3)}: {name}"


def _catch(catch: ArrayLike) -> Any:
    """One catch as a float, or several as a list."""
    levels = non_negative("catch", catch)
    if levels.ndim > 1 or not 1 <= levels.size <= MOST_CATCHES:
        raise InputError(f"catch is {quote(catch)}. Give one, or a list of up to {MOST_CATCHES}.")
    return levels.tolist()


def _recent_catch(stock: Stock, msy: float) -> float:
    # A closed fishery has no recent catch to scale the options by.
    return _rounded(stock.catch[-RECENT_YEARS:].mean() or msy)


def _levels(catch: Any, msy: float) -> tuple[float, list[float]]:
    """The catch to draw, and those to tabulate."""
    if isinstance(catch, list):
        return catch[0], catch
    return catch, sorted({catch, _rounded(msy), *(_rounded(share * catch) for share in SHARES)})


def _rounded(catch: float) -> float:
    return float(f"{catch:.3g}")
