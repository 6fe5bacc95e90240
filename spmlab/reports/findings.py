"""Findings: what the analyses of one stock found, as numbers, tables and sentences."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from spmlab.assessment.assess import Assessment
from spmlab.assessment.sensitivity import Sensitivity
from spmlab.bayes.posterior import Posterior
from spmlab.common.chances import percent
from spmlab.common.display import Caution, Result, Table, format_number, per_year
from spmlab.data import Stock
from spmlab.diagnostics import Diagnosis
from spmlab.fitting import Fit
from spmlab.fitting.profiles import Profile
from spmlab.model import Draws
from spmlab.reports import script, tables
from spmlab.risk import DecisionTable, KobeMatrix, Projection

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Findings(Result):
    """All that a page is written from. `Report` adds the page, and describes the fields."""

    fit: Fit | None
    diagnosis: Diagnosis | None
    draws: Draws | None
    profile: Profile | None
    decisions: DecisionTable | None
    future: Projection | None
    settings: Mapping[str, Any]
    not_run: Mapping[str, str]
    notes: str = ""
    read_by: str = ""
    warnings: tuple[Caution, ...] = ()
    _: KW_ONLY
    assessment: Assessment | None = None
    sensitivity: Sensitivity | None = None
    options: Result | None = None
    matrix: KobeMatrix | None = None
    from_posterior: bool = False

    @property
    def model(self) -> Fit | Posterior:
        """The posterior if there is one, and otherwise the fit."""
        model = self.fit if self.assessment is None else self.assessment.posterior
        assert model is not None
        return model

    @property
    def stock(self) -> Stock:
        """The data."""
        return self.model.stock

    @property
    def seed(self) -> int:
        """The seed of the assessment, or else that of the bootstrap."""
        return (self.settings if self.assessment is None else self.assessment.options)["seed"]

    @cached_property
    def _parts(self) -> dict[str, Result]:
        """The result behind each of the page's tables."""
        model = self.model
        parts: dict[str, Result | None] = {
            "summary": self,
            "data": self.stock,
            "estimates": model,
            "diagnostics": self.diagnosis,
            "decisions": self.decisions,
            "sensitivity": self.sensitivity,
            "options": self.options,
            "matrix": self.matrix,
        }
        # Draws are given as they are shown, and not with one row for each draw.
        if isinstance(model, Posterior):
            parts["estimates"] = tables.estimates(model)
            if self.diagnosis is not None and not self.stock.indices:
                parts["diagnostics"] = tables.checks_of_catches(self.diagnosis)
            parts["priors"] = tables.priors_in_force(model)
            parts["comparison"] = None if self.fit is None else tables.simple_fit(model, self.fit)
        elif self.draws is not None:
            parts["intervals"] = tables.Tabulated(self.draws._table())
        parts["history"] = tables.history(model)
        return {name: part for name, part in parts.items() if part is not None}

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The page's tables as DataFrames, by name, such as "estimates" and "history"."""
        return {name: part.to_frame() for name, part in self._parts.items()}

    @property
    def summary(self) -> str:
        """The state of the stock, in a few sentences."""
        model, stock = self.model, self.stock
        last, rate = stock.year[-1], per_year(stock.unit)
        draws = model.to_draws() if isinstance(model, Fit) else model
        B, F = (format_number(draws.median(key), 3) for key in ("b_over_bmsy", "f_over_fmsy"))
        if isinstance(model, Fit):
            against, chances = f"the stock now produces {format_number(model.production, 3)}", ""
        else:
            against = f"MSY is {format_number(model.median('msy'), 3)}"
            chances = (
                f" The chance that the stock is overfished is {percent(model.overfished())}, and "
                f"the chance of overfishing is {percent(model.overfishing())}."
            )
        return (
            f"By this model, biomass at the start of {last + 1} is {B} times Bmsy, and fishing "
            f"mortality in {last} was {F} times Fmsy. The last catch was "
            f"{format_number(stock.catch[-1], 3)} {rate}, and {against} {rate}.{chances}"
        )

    @property
    def code(self) -> str:
        """The Python that repeats this report."""
        source = self.model if self.from_posterior else self.assessment or self.model
        variable, making = script.lines_for(source)
        reading = f"stock = {self.read_by}" if self.read_by else "# Make `stock` as you did before."
        settings = script.keywords(self.settings)
        if self.sensitivity is not None and not self.settings.get("sensitivity"):
            making += "\n# Make `runs` with spm.sensitivity, as you did before."
            settings += ", sensitivity=runs"
        return (
            f"import spmlab as spm\n\n{reading}\n{making}\n"
            f"spm.report({variable}, 'report.html', {settings})"
        )

    def _table(self) -> Table:
        model = self.model
        if isinstance(model, Posterior):
            assert self.assessment is not None
            table = self.assessment._table()  # its first row is the advice
            return table if self.assessment.accepted else replace(table, rows=table.rows[1:])
        stock, best = self.stock, model.to_draws()
        last, rows = stock.year[-1], []
        for key, label, unit in (
            ("msy", "MSY", per_year(stock.unit)),
            ("b_over_bmsy", f"B/Bmsy at the start of {last + 1}", ""),
            ("f_over_fmsy", f"F/Fmsy in {last}", ""),
        ):
            ends = (math.nan, math.nan) if self.draws is None else self.draws.interval(key)
            rows.append((label, best.median(key), *ends, unit))
        note = (
            "10% and 90% are percentiles of the bootstrap. They ignore process error, so they are "
            "too close together."
        )
        if self.diagnosis is not None:
            verdicts = [check.passed for check in self.diagnosis.checks if check.passed is not None]
            note += f" {verdicts.count(False)} of {len(verdicts)} diagnostic checks are flagged."
        columns = ("quantity", "estimate", "10%", "90%", "unit")
        return Table(f"{stock.name}: {model.model}", columns, rows, note)
