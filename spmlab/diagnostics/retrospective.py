"""Whether earlier assessments would have agreed with this one, and forecast the index."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spmlab.bayes.posterior import Posterior
from spmlab.bayes.retrospective_runs import retrospective_runs
from spmlab.common.arrays import Array, Integers, frozen
from spmlab.common.display import Caution, Table, listing, warning_names
from spmlab.common.errors import InputError, whole_number
from spmlab.common.progress import Progress
from spmlab.diagnostics.checks import (
    STATUS,
    Check,
    Diagnostic,
    fit_or_posterior,
    indices_of,
    spoken,
    tagged,
)
from spmlab.diagnostics.year_ranges import refit_windows
from spmlab.fitting.cautions import UNDETERMINED
from spmlab.fitting.machinery.derivatives import trace
from spmlab.fitting.result import Fit, q_by_index

RHO_RANGE = (-0.15, 0.20)  # Hurtado-Ferro et al. (2015), for longer-lived species
COMPARED = (*STATUS, "biomass", "F", "msy")
FEWEST_FORECASTS = 3


class Hindcast(NamedTuple):
    """One index in the year after each peel: as seen, as forecast, and as last seen before."""

    year: Integers
    observed: Array
    forecast: Array
    naive: Array

    @property
    def mase(self) -> float:
        """The mean absolute error of the log forecast, over that of the naive one."""
        with np.errstate(all="ignore"):
            model_error = np.abs(np.log(self.forecast / self.observed)).sum()
            naive_error = np.abs(np.log(self.naive / self.observed)).sum()
            return float(model_error / naive_error)


@dataclass(frozen=True, repr=False, eq=False)
class Retrospective(Diagnostic):
    """The refits without the last years, as `retrospective` returns them.

    Attributes
    ----------
    fit : Fit or Posterior
        The fit to all the years.
    peels : dict of int to Fit or Posterior
        The refit for each last year, the latest first.
    failed : dict of int to str
        For each last year that could not be fitted, the reason.
    hindcasts : dict of str to Hindcast
        For each index that has a value to forecast, arrays of the `year`, the `observed` value,
        the model's `forecast` and the `naive` one.
    inherited : tuple of Caution
        The fit's warnings, and "doubtful_peels" if any refit is poorly determined. `warnings` has
        these, and one for each failed check.

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> list(spm.retrospective(fit, peels=2).peels)
    [1986, 1985]
    """

    fit: Fit | Posterior
    peels: Mapping[int, Fit | Posterior]
    failed: Mapping[int, str]
    hindcasts: Mapping[str, Hindcast]

    def differences(self, quantity: str) -> Array:
        """Each peel's last value over the full fit's value for the same moment, less 1.

        Parameters
        ----------
        quantity : str
            An attribute of a Fit, such as "b_over_bmsy", "f_over_fmsy", "biomass", "F" or "msy".
            A posterior gives its median.

        Returns
        -------
        array, shape (peel,)
            NaN where the full fit's value is 0, as F is in a year with no catch.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> differences = spm.retrospective(fit).differences("b_over_bmsy")
        >>> print(f"{len(differences)} peels, with a mean of {differences.mean():.2f}")
        5 peels, with a mean of 0.04
        """
        full = estimates(self.fit, quantity)
        differences = []
        for year, peel in self.peels.items():
            peeled = estimates(peel, quantity, year)
            same_moment = full[len(peeled) - 1]
            differences.append(math.nan if same_moment == 0 else peeled[-1] / same_moment - 1)
        return np.array(differences)

    @cached_property
    def rho(self) -> dict[str, float]:
        """Mohn's rho for each of "b_over_bmsy", "f_over_fmsy", "biomass", "F" and "msy"."""
        rho = {}
        for name in COMPARED:
            found = self.differences(name)
            rho[name] = float(np.nanmean(found)) if np.isfinite(found).any() else math.nan
        return rho

    @property
    def mase(self) -> dict[str, float]:
        """The mean absolute scaled error of each index. The naive forecast has a value of 1."""
        return {name: hindcast.mase for name, hindcast in self.hindcasts.items()}

    def checks(self) -> Iterator[Check]:
        if self.failed:
            years = ", ".join(map(str, self.failed))
            why = f"The data up to {years} could not be fitted, so rho and MASE use fewer peels."
            yield Check("failed_peels", "Peels that failed", len(self.failed), False, why)
        rho, doubts = self.rho, _doubtful_peels(self.peels)
        for name, label in STATUS.items():
            check = _rho_check(label, rho[name], len(self.peels))
            yield replace(check, meaning=" ".join([check.meaning, *doubts]))
        if isinstance(self.fit, Posterior):
            yield self._interval_check(self.fit)
        if isinstance(self.fit, Posterior) and len(self.hindcasts) > 1:
            yield _joint_mase_check(self.hindcasts)
        else:
            for name, hindcast in self.hindcasts.items():
                yield _mase_check(tagged("Hindcast MASE", name), spoken(name), hindcast)
        if not self.hindcasts:
            why = "No index has a value in the years peeled off, with an earlier one to compare."
            yield Check("hindcast", "Hindcast MASE", math.nan, None, why)

    def _interval_check(self, post: Posterior) -> Check:
        """Whether each peel ends inside the 95% intervals of the full posterior."""
        outside: dict[int, str] = {}
        for name, label in STATUS.items():
            band = post.band(name, 0.95)
            for year, peel in self.peels.items():
                peeled = estimates(peel, name, year)
                low, high = band[:, len(peeled) - 1]
                if not low <= peeled[-1] <= high:
                    outside[year] = f"{outside[year]} and {label}" if year in outside else label
        meaning = "Every peel ends inside this assessment's 95% intervals of B/Bmsy and F/Fmsy."
        if outside:
            which = listing([f"{year} ({outside[year]})" for year in sorted(outside)])
            meaning = (
                f"With the index cut off in {which}, the last estimate is outside this "
                "assessment's 95% interval. A few years of data have changed the result, so treat "
                "the latest status with caution."
            )
        label = "Peels outside the 95% intervals"
        return Check("retrospective_interval", label, len(outside), not outside, meaning)

    def _table(self) -> Table:
        b_off, f_off = 100 * self.differences("b_over_bmsy"), 100 * self.differences("f_over_fmsy")
        rows = []
        for (year, peel), b, f in zip(self.peels.items(), b_off, f_off, strict=True):
            msy, B, F = (estimates(peel, name, year)[-1] for name in ("msy", *STATUS))
            rows.append((year, msy, B, b, F, f))
        columns = ("data to", "MSY", "B/Bmsy", "B/Bmsy, % off", "F/Fmsy", "F/Fmsy, % off")
        rho = ", ".join(f"{self.rho[name]:+.3f} for {label}" for name, label in STATUS.items())
        mase = "".join(f" {tagged('MASE', name)} {v:.2f}." for name, v in self.mase.items())
        title = f"{self.fit.stock.name}: retrospective peels"
        return Table(title, columns, rows, f"Mohn's rho is {rho}.{mase}")


def retrospective(
    fit: Fit | Posterior, peels: int = 5, *, seed: int | None = None, progress: Progress = True
) -> Retrospective:
    """Refit without the last year, the last two and so on, and forecast a year on from each.

    Each refit is a peel. It removes calendar years, whichever indices have values in them. The rho
    of Mohn (1999) compares a peel's last estimate X with the full fit's for the same moment::

        rho = mean over peels of (X[peel] / X[full] - 1)

    The check "retrospective" fails if the rho of B/Bmsy or of F/Fmsy is outside -0.15 to 0.20, the
    range that Hurtado-Ferro and others (2015) give for longer-lived species.

    Each peel then forecasts the next year's index I, from that year's real catch. The naive
    forecast is the index's last earlier value. The mean absolute scaled error, after Hyndman and
    Koehler (2006), compares the two in the same years::

        MASE = mean(abs(ln(forecast / I))) / mean(abs(ln(naive / I)))

    The check "hindcast" needs 3 forecasts, and fails if MASE is 1 or more. The check
    "failed_peels" fails if any peel could not be fitted.

    A peel of a posterior loses its last index values, and keeps all the catches and the same
    priors, as in JABBA's hindcasts. Its estimates and forecasts are medians. Several indices have
    one joint MASE, from all their log errors. The check "retrospective_interval" fails if a peel's
    last B/Bmsy or F/Fmsy is outside the full posterior's 95% interval for the same moment.

    Parameters
    ----------
    fit : Fit, Posterior or Assessment
        The model to repeat, with its own options.
    peels : int, default 5
        The most years to remove.
    seed : int, optional
        Makes the peels of a posterior repeatable.
    progress : bool or callable, default True
        How the peels of a posterior show their progress, as in `sample`.

    Returns
    -------
    Retrospective

    Examples
    --------
    >>> fit = spm.fit(spm.load("namibian_hake"))
    >>> print(f"{spm.retrospective(fit).rho['b_over_bmsy']:.2f}")
    0.04
    """
    model = fit_or_posterior(fit)
    indices_of(model.stock)
    peels = whole_number("peels", peels, 1, len(model.stock) - 1)
    runs: Mapping[int, Fit | Posterior]
    if isinstance(model, Fit):
        runs, failed = _refits(model, peels)
    else:
        runs, failed = retrospective_runs(model, peels, seed=seed, progress=progress), {}
    inherited = (*model.warnings, *_doubtful_peels(runs))
    return Retrospective(model, runs, failed, _hindcasts(model, runs), inherited=inherited)


def estimates(model: Fit | Posterior, quantity: str, last_year: int | None = None) -> Array:
    """A quantity by year, or alone if it has no years. A posterior gives its medians.

    The peel of a posterior runs on through the later catches, so it is cut off after `last_year`.
    """
    if not isinstance(model, Posterior):
        return np.atleast_1d(getattr(model, quantity))
    if quantity not in (*STATUS, "biomass", "depletion", "F"):
        return np.array([model.median(quantity)])
    medians = np.median(model.by_year(quantity), axis=0)
    return medians if last_year is None else medians[: len(medians) - (model.year[-1] - last_year)]


def _refits(fit: Fit, peels: int) -> tuple[dict[int, Fit], dict[int, str]]:
    """The Fit to each last year that has one, and for the others the reason."""
    stock = fit.stock
    ends = stock.year[-1] - np.arange(1, peels + 1)
    refits = refit_windows(fit, [(stock.year[0], end) for end in ends])
    outcomes = dict(zip(ends.tolist(), refits, strict=True))
    fitted = {year: peel for year, peel in outcomes.items() if isinstance(peel, Fit)}
    failed = {year: str(peel) for year, peel in outcomes.items() if year not in fitted}
    if not fitted:
        raise InputError(f"Even the peel to {ends[0]} cannot be fitted. {failed[ends[0]]}")
    return fitted, failed


def _doubtful_peels(peels: Mapping[int, Fit | Posterior]) -> list[Caution]:
    """One warning that names the poorly determined peels, or none."""
    doubts = []
    for year, peel in peels.items():
        if isinstance(peel, Posterior):
            warnings = peel.convergence.warnings
        else:
            warnings = tuple(w for w in peel.warnings if w.name in UNDETERMINED)
        if warnings:
            doubts.append(f"{year} ({warning_names(warnings)})")
    if not doubts:
        return []
    text = (
        f"The peels to {listing(doubts)} are poorly determined, so rho and MASE may reflect weak "
        "data more than a bias in the model."
    )
    return [Caution("doubtful_peels", text)]


def used_indices(model: Fit | Posterior) -> Mapping[str, Array]:
    """The stock's indices, less any values that a fit gave no weight."""
    indices = model.stock.indices
    if isinstance(model, Posterior):
        return indices
    return {k: np.where(np.isnan(v), np.nan, indices[k]) for k, v in model.residuals.items()}


def _hindcasts(model: Fit | Posterior, peels: Mapping[int, Fit | Posterior]) -> dict[str, Hindcast]:
    """The forecasts of each index that has a value in a year after a peel, the earliest first."""
    stock, indices = model.stock, used_indices(model)
    rows: dict[str, list[tuple[float, ...]]] = {name: [] for name in indices}
    for year in sorted(year for year in peels if year < stock.year[-1]):
        target = year + 1 - stock.year[0]  # the position of the year after the peel's last
        for name, forecast in _next_year(peels[year], stock.catch[: target + 1]).items():
            index = indices[name]
            earlier = index[:target][np.isfinite(index[:target])]
            if np.isfinite(index[target]) and len(earlier):
                rows[name].append((year + 1, index[target], forecast, earlier[-1]))
    hindcasts = {}
    for name, found in rows.items():
        if found:
            years, observed, forecasts, naives = frozen(found).T
            hindcasts[name] = Hindcast(years.astype(np.intp), observed, forecasts, naives)
    return hindcasts


def _next_year(peel: Fit | Posterior, catch: Array) -> dict[str, float]:
    """Each index in the year after the peel's last, given the catches up to and in that year."""
    if isinstance(peel, Posterior):
        target = len(catch) - 1
        return {k: float(np.median(peel.predicted(k)[:, target])) for k in peel.stock.indices}
    posed = peel.posed
    scaled, years = catch[:, None] / posed.catch_scale, np.array([len(catch)])
    with np.errstate(all="ignore"):
        seen = trace(peel.theta[:, None], scaled, years, peel.dynamics, posed.problem.timing).seen
    # `seen` is B/K shaped (index, year, fit). It may have a single row that every index shares.
    biomass = peel.K * np.broadcast_to(seen[:, -1, 0], len(posed.names))
    q = q_by_index(peel)
    return {name: q[name] * float(b) for name, b in zip(posed.names, biomass, strict=True)}


def _rho_check(label: str, rho: float, peels: int) -> Check:
    title = f"Mohn's rho, {label}"
    if math.isnan(rho):
        return Check("retrospective", title, rho, None, "Nothing was caught in the years compared.")
    passed = RHO_RANGE[0] <= rho <= RHO_RANGE[1]
    earlier = "previous assessment" if peels == 1 else f"last {peels} assessments"
    meaning = (
        f"The {earlier} would have put {label} {100 * abs(rho):.0f}% "
        f"{'higher' if rho > 0 else 'lower'} on average than this one does for the same years"
    )
    meaning += ", which is usual." if passed else ", so expect today's figure to be revised too."
    return Check("retrospective", title, rho, passed, meaning)


def _joint_mase_check(hindcasts: Mapping[str, Hindcast]) -> Check:
    """One MASE from the forecasts of all the indices, since each alone often fails by chance."""
    joint = Hindcast(*(np.concatenate(field) for field in zip(*hindcasts.values(), strict=True)))
    check = _mase_check("Hindcast MASE, joint", "index", joint)
    each = listing([f"{hindcast.mase:.2f} for {name!r}" for name, hindcast in hindcasts.items()])
    return replace(check, meaning=f"{check.meaning} MASE is {each}.")


def _mase_check(label: str, subject: str, hindcast: Hindcast) -> Check:
    mase, count = hindcast.mase, len(hindcast.year)
    if count < FEWEST_FORECASTS:
        why = f"Only {count} of the years peeled off can test a forecast of the {subject}."
        return Check("hindcast", label, mase, None, why)
    meaning = (
        f"In {count} trials the model forecast the {subject} a year ahead "
        f"{'better' if mase < 1 else 'no better'} than a repeat of its last value did."
    )
    return Check("hindcast", label, mase, mase < 1, meaning)
