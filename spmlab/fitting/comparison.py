"""A table of several fits or posteriors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from spmlab.common.arrays import Array
from spmlab.common.display import Caution, Result, Table, Worded, format_number, warnings_by_name
from spmlab.common.errors import InputError, instance
from spmlab.fitting.result import Fit
from spmlab.model.draws import Draws, as_draws

SHOWN = {
    "MSY": "msy",
    "K": "K",
    "B/K": "depletion",
    "B/Bmsy": "b_over_bmsy",
    "F/Fmsy": "f_over_fmsy",
}


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Result):
    """Several fits or posteriors side by side, as `compare` returns them.

    Attributes
    ----------
    fits : dict of str to Fit or Draws
        The results, by name.
    delta_aicc : dict of float
        Each fit's AICc minus the lowest. It is NaN for draws, and for all the fits if they differ
        in their index values or kind of error.
    warnings : tuple of Caution
        The warnings of all the fits, and "different_data" if their AICc cannot be compared.

    Examples
    --------
    >>> hake = spm.load("namibian_hake")
    >>> table = spm.compare({"Schaefer": spm.fit(hake), "Fox": spm.fit(hake, "fox")})
    >>> round(table.fits["Fox"].msy)
    263
    """

    fits: Mapping[str, Fit | Draws]
    delta_aicc: Mapping[str, float]
    warnings: tuple[Caution, ...] = ()

    def to_frame(self) -> Any:
        """The table at full precision. With draws, each end of each interval has a column.

        Returns
        -------
        DataFrame
            A row for each result.

        Examples
        --------
        >>> fit = spm.fit(spm.load("namibian_hake"))
        >>> list(spm.compare(fit, spm.bootstrap(fit, 50, seed=1)).to_frame())[:3]
        ['MSY', 'MSY 10%', 'MSY 90%']
        """
        if len(_only_fits(self.fits)) == len(self.fits):
            return super().to_frame()
        return with_intervals(super().to_frame(), self.fits, SHOWN)

    def _table_of_draws(self) -> Table:
        has_aicc = sum(map(math.isfinite, self.delta_aicc.values())) > 1
        rows, units = [], []
        for name, result in self.fits.items():
            draws = as_draws(name, result)
            cells = [estimate_cell(draws, key) for key in SHOWN.values()]
            aicc = [self.delta_aicc[name]] if has_aicc else []
            rows.append((name, *cells, *aicc, draws._warning_names()))
            units.append(draws.unit)
        columns = ["fit", *SHOWN, *(["ΔAICc"] if has_aicc else []), "warnings"]
        note = (
            f"K in {' or '.join(dict.fromkeys(units))}, and MSY in the same per year. Status is "
            "the latest. Draws are shown as medians with 80% intervals, and have no AICc."
        )
        return Table("Estimates compared", columns, rows, note)

    def _table(self) -> Table:
        fits, rows = _only_fits(self.fits), []
        if len(fits) < len(self.fits):
            return self._table_of_draws()
        for name, fit in fits.items():
            quality = fit.parameters, fit.nll, fit.aicc, self.delta_aicc[name]
            status = fit.depletion, fit.b_over_bmsy[-1], fit.f_over_fmsy[-1]
            rows.append((name, *quality, fit.msy, fit.K, *status, fit._warning_names()))
        columns = ["fit", "parameters", "nll", "AICc", "ΔAICc", "MSY", "K"]
        columns += ["B/K", "B/Bmsy", "F/Fmsy", "warnings"]
        units = " or ".join(dict.fromkeys(fit.stock.unit for fit in fits.values()))
        note = f"K in {units}, and MSY in the same per year. Status is the latest."
        return Table("Fits compared", columns, rows, note)


def compare(*fits: Any) -> Comparison:
    """Set fits and posteriors side by side, with their estimates and any differences in AICc.

    AICc is compared only between fits to the same index values with the same kind of error. The
    values may be divided differently among indices, as when testing for a change in catchability.
    Draws have no AICc, and are shown as medians with 80% intervals.

    Parameters
    ----------
    *fits : Fit, Draws or Assessment
        The results one by one, or in one list, or in one dict that names them.

    Returns
    -------
    Comparison
        A table with a row for each result.

    Examples
    --------
    >>> hake = spm.load("namibian_hake")
    >>> table = spm.compare({"Schaefer": spm.fit(hake), "Fox": spm.fit(hake, "fox")})
    >>> {name: round(behind, 1) for name, behind in table.delta_aicc.items()}
    {'Schaefer': 2.6, 'Fox': 0.0}
    """
    given: Any = fits
    if len(fits) == 1 and isinstance(fits[0], Iterable) and not isinstance(fits[0], Result):
        given = fits[0]
    members = list(given.values() if isinstance(given, Mapping) else given)
    checked = [_fit_or_draws(member) for member in members]
    if not checked:
        raise InputError("There are no fits to compare. Give some, as in spm.compare(fit1, fit2).")
    if isinstance(given, Mapping):
        named = {str(name): fit for name, fit in zip(given, checked, strict=True)}
    else:
        named = {f"{position}. {_model(fit)}": fit for position, fit in enumerate(checked, 1)}
    warnings = warnings_by_name(named)
    likelihoods, delta_aicc = _only_fits(named), dict.fromkeys(named, math.nan)
    first = next(iter(likelihoods.values()), None)
    if first is None or all(_same_data(first, fit) for fit in likelihoods.values()):
        least = min((fit.aicc for fit in likelihoods.values()), default=math.nan)
        delta_aicc |= {name: fit.aicc - least for name, fit in likelihoods.items()}
        return Comparison(named, delta_aicc, warnings)
    text = (
        "These fits differ in their index values or kind of error, so their likelihoods and AICc "
        "cannot be compared. Compare their estimates only."
    )
    warnings = (Caution("different_data", text), *warnings)
    return Comparison(named, delta_aicc, warnings)


def estimate_cell(draws: Draws, key: str) -> float:
    """A median that a table shows with its 80% interval, or NaN if the draws lack the quantity."""
    if key not in draws:
        return math.nan
    median = draws.median(key)
    low, middle, high = (format_number(v, 3) for v in np.quantile(draws[key], [0.1, 0.5, 0.9]))
    return Worded(median, middle if len(draws) == 1 else f"{middle} ({low} to {high})")


def with_intervals(frame: Any, results: Mapping[str, Any], shown: Mapping[str, str]) -> Any:
    """A DataFrame of medians, with the ends of the 80% intervals after each column in `shown`."""
    for column, key in shown.items():
        drawn = {name: r[key] for name, r in results.items() if isinstance(r, Draws) and key in r}
        for share in (0.9, 0.1):
            ends = [np.quantile(drawn.get(name, math.nan), share) for name in frame.index]
            frame.insert(frame.columns.get_loc(column) + 1, f"{column} {share:.0%}", ends)
    return frame


def _fit_or_draws(member: Any) -> Fit | Draws:
    if isinstance(member, Draws) or hasattr(member, "posterior"):
        return as_draws("A result to compare", member)
    return instance("A fit to compare", member, Fit, "spm.fit(stock), or else spm.sample(stock)")


def _model(result: Fit | Draws) -> str:
    if isinstance(result, Fit):
        return result.model
    return f"{result.method}, {result.model}" if hasattr(result, "model") else result.method


def _only_fits(results: Mapping[str, Fit | Draws]) -> dict[str, Fit]:
    return {name: result for name, result in results.items() if isinstance(result, Fit)}


def _same_data(first: Fit, second: Fit) -> bool:
    """Whether two likelihoods are of the same values, however those are divided among indices."""
    error = first.posed.problem.error
    if error != second.posed.problem.error or first.observations != second.observations:
        return False
    as_given = _values(first, relative=False), _values(second, relative=False)
    relative = _values(first, relative=True), _values(second, relative=True)
    # Lognormal error makes an index's unit immaterial, so the relative values are enough.
    return np.allclose(*as_given, atol=0) or (error.is_unitless and np.allclose(*relative, atol=0))


def _values(fit: Fit, relative: bool) -> Array:
    """The index values that have any weight, by year, each over its index's mean if `relative`."""
    index = np.array([fit.stock.indices[name] for name in fit.posed.names])  # (index, year)
    index[fit.posed.problem.weight[..., 0] == 0] = np.nan
    if relative:
        index /= fit.posed.index_scale[:, None]
    by_year = np.sort(index.T, axis=1)  # so that the order of the indices makes no difference
    return by_year[np.isfinite(by_year)]
