"""Job: all that is filled in on the workbench, and the assessment that it asks for."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from spmlab.assessment.assess import Assessment, assess
from spmlab.assessment.beliefs import stated_priors
from spmlab.common.errors import InputError, number, quote, whole_number
from spmlab.common.progress import Progress
from spmlab.data import Inspection
from spmlab.data.catalogue import load_with_code
from spmlab.data.machinery.sources import named_sources
from spmlab.data.stock import IGNORED, Stock
from spmlab.fitting import fit
from spmlab.reports import Report, report

# What each box is called, and what it holds at first. A blank box leaves the choice to spmlab.
READING = {
    "sheet": ("Sheet", ""),
    "stock": ("Stock", ""),
    "first": ("First year", ""),
    "last": ("Last year", ""),
    "no_index": ("Use the catches alone", False),
    "add_catches": ("Add up the catch columns", False),
    "sum_to_years": ("Add up each year's rows", False),
    "checked": ("The columns are right", False),
    "decimal": ("Decimal mark", ""),
    "missing": ("Codes for a missing index", ""),
    "assume_se": ("Standard error to assume", ""),
    "encoding": ("Encoding, such as cp1250", ""),
    "name": ("Name of the stock", ""),
    "unit": ("Unit of the catch", ""),
}
MODEL = {
    "shape": ("Shape", "schaefer"),
    "initial": ("Initial depletion, B/K", ""),
    "dynamics": ("Dynamics", "annual"),
    "catch": ("Future catch a year", ""),
    "years": ("Years to project", "20"),
    "process_error": ("Future process error", "0.1"),
}
KNOWN = {
    "resilience": ("Resilience of the species", ""),
    "fished_before": ("Fishing before the data begin", ""),
    "state_today": ("State of the stock today", ""),
    "catch_error": ("How well each catch is known", 0.0),
    "interim_catch": ("Interim catch", ""),
}
LABELS = {key: label for key, (label, _) in (READING | MODEL | KNOWN).items()}
NUMBERS = (
    "first",
    "last",
    "missing",
    "assume_se",
    "initial",
    "catch",
    "years",
    "process_error",
    "interim_catch",
)
BLANK: dict[str, Any] = {key: value for key, (_, value) in (READING | MODEL | KNOWN).items()}
# The range of B/K that holds 90% of the prior, for each answer.
RANGES = {
    "fished_before": {
        "hardly any": (0.8, 1.1),
        "light": (0.6, 0.9),
        "moderate": (0.35, 0.65),
        "heavy": (0.15, 0.4),
    },
    "state_today": {"plentiful": (0.55, 0.95), "reduced": (0.3, 0.65), "depleted": (0.08, 0.35)},
}
NOT_IN_POSTERIOR = ("dynamics", "catch", "years", "process_error")
INDEX_ROLES = ("index", "effort")
SEED = 1


@dataclass(frozen=True, eq=False)
class Job:
    """The state of the form. It is never changed, so the form can go back to an earlier one.

    Attributes
    ----------
    source : str or Inspection
        A data set's name, or an opened file.
    boxes : dict
        What was typed or chosen, by the keys of `READING`, `MODEL` and `KNOWN`.
    roles : dict
        The roles that the user chose, by the labels of the columns.
    """

    source: str | Inspection
    boxes: Mapping[str, Any] = field(default_factory=BLANK.copy)
    roles: Mapping[str, str] = field(default_factory=dict)

    def on(self, source: str | Inspection) -> Job:
        """The same model for other data. The future catch and the priors were the old stock's."""
        return Job(source, BLANK | {key: self.boxes[key] for key in MODEL if key != "catch"})

    def changed(self, **boxes: Any) -> Job:
        """The job with new values in some boxes. Choices that were made for other data go."""
        stale, roles = [], self.roles
        if "sheet" in boxes or "encoding" in boxes:  # the columns may have other labels
            stale, roles = ["stock", "add_catches", "checked", "catch", *KNOWN], {}
        elif "stock" in boxes:
            stale = ["catch", *KNOWN]
        if boxes.get("no_index"):
            roles = {label: role for label, role in roles.items() if role not in INDEX_ROLES}
        cleared = {key: BLANK[key] for key in stale}
        return Job(self.source, {**self.boxes, **cleared, **boxes}, roles)

    def with_role(self, label: str, role: str) -> Job:
        """The job with a new role for one column."""
        job = self.changed(no_index=False) if role in INDEX_ROLES else self
        return replace(job, roles={**self.roles, label: role})

    @property
    def uploaded(self) -> bool:
        """Whether the data came as files in memory, which `code` can only name."""
        if isinstance(self.source, str):
            return False
        return any(name for name, _ in named_sources(self.source.source))

    @cached_property
    def found(self) -> Inspection | None:
        """What the reader makes of the file with these choices; None for a data set."""
        if isinstance(self.source, str):
            return None
        words = ("sheet", "stock", "decimal", "encoding", "name", "unit")
        choices = {key: self.boxes[key].strip() or None for key in words}
        codes, span = self.boxes["missing"].split(), self._span()
        found = self.source.revise(
            **choices,
            missing=codes or None,
            assume_se=self._number("assume_se"),
            sum_to_years=self.boxes["sum_to_years"] or None,
            years=None if span == (None, None) else span,
            index=[] if self.boxes["no_index"] else None,
            roles=dict(self.roles) or None,
        )
        confirmed = self._confirmed(found)
        return found.revise(roles={**self.roles, **confirmed}) if confirmed else found

    def _confirmed(self, found: Inspection) -> dict[str, str]:
        """The guessed roles that the ticked boxes turn into the user's own choice."""
        catches = {label: role for label, role in found.roles.items() if role == "catch"}
        roles = {}
        if self.boxes["checked"]:
            uses = found.stock.columns if found.stock else {}
            roles = found.roles | {label: use for label, use in uses.items() if use == IGNORED}
        if self.boxes["add_catches"]:
            return roles | catches
        if len(catches) > 1:  # adding them up has a box of its own
            return {label: role for label, role in roles.items() if label not in catches}
        return roles

    def stock(self) -> tuple[Stock, str]:
        """The data, and the Python that makes them."""
        if self.found is not None:
            return self.found.read(), self.found.code()
        return load_with_code(str(self.source), self._span(), self.boxes["no_index"])

    def code(self, assessed: bool = False) -> str:
        """The line of Python that opens a workbench on this job. Blank boxes are left out."""
        if isinstance(self.source, str):
            source = repr(self.source)
        else:
            source = self.source.code().removeprefix("spm.read(").removesuffix(")")
        given = [f"{k}={_literal(k, v)}" for k, v in self.boxes.items() if v != BLANK[k]]
        roles = [f"roles={dict(self.roles)!r}"] if self.roles else []
        last = ["assess=True"] if assessed else []
        return f"spm.explore.workbench({', '.join([source, *given, *roles, *last])})"

    @property
    def lacks_prior(self) -> bool:
        """Whether there are catches alone, and nothing has been said of the stock's state."""
        return not (self.boxes["state_today"] or self.stock()[0].indices)

    def quick_report(self) -> Report | None:
        """The report of the fit with no process error. Catches alone have none."""
        stock, code = self.stock()
        keywords = self._for_assess(stock)  # so that a fault in any box is found at once
        future: dict[str, Any] = {k: self._number(k) for k in ("catch", "years", "process_error")}
        if not stock.indices:
            return None
        prior = keywords["priors"].get("initial")
        initial = keywords.get("initial", 1.0 if prior is None else round(prior.median, 2))
        fitted = fit(stock, self.boxes["shape"], initial, self.boxes["dynamics"])
        return report(fitted, read_by=code, **future)

    def full_report(self, progress: Progress, result: Assessment | None = None) -> Report:
        """The report of the state-space assessment, which is made unless it is given."""
        stock, code = self.stock()
        if result is None:
            result = assess(stock, **self._for_assess(stock), seed=SEED, progress=progress)
        future: dict[str, Any] = {key: self._number(key) for key in ("catch", "years")}
        return report(result, read_by=code, **future)

    def has_posterior_of(self, other: Job) -> bool:
        """Whether the two jobs differ only in boxes that need no new sampling."""
        same = all(v == other.boxes[k] for k, v in self.boxes.items() if k not in NOT_IN_POSTERIOR)
        return same and self.source is other.source and self.roles == other.roles

    def _for_assess(self, stock: Stock) -> dict[str, Any]:
        shape = self.boxes["shape"]
        start, today = (RANGES[key].get(self.boxes[key]) for key in RANGES)
        priors = stated_priors(
            stock, shape, self.boxes["resilience"], initial=start, depletion=today
        )
        keywords = {"shape": shape, "priors": priors, "catch_error": self.boxes["catch_error"]}
        if self.boxes["initial"].strip().lower() == "estimate":
            keywords["initial"] = "estimate"
        elif (initial := self._number("initial")) is not None:
            if start:
                raise InputError(
                    f"Initial depletion is fixed at {initial:g}, and “{LABELS['fished_before']}” "
                    "gives it a prior. Empty the first box, or choose “not known” in the second."
                )
            keywords["initial"] = initial
        if (interim := self._number("interim_catch")) is not None:
            keywords["interim_catch"] = number("interim_catch", interim, at_least=0)
        return keywords

    def _span(self) -> tuple[int | None, int | None]:
        return self._year("first"), self._year("last")

    def _year(self, key: str) -> int | None:
        year = self._number(key)
        return None if year is None else whole_number(LABELS[key], year, -100_000, 100_000)

    def _number(self, key: str) -> float | None:
        """The number in a box. An empty box gives its default, or None if it has none."""
        text = self.boxes[key].strip() or BLANK[key]
        if not text:
            return None
        try:
            return float(text)
        except ValueError:
            word = ", or the word estimate" if key == "initial" else ""
            raise InputError(
                f"{box_name(key)} is {quote(text)}. Give a number with no commas or unit{word}."
            ) from None


def box_name(key: str) -> str:
    """What a message calls a box: its label, without any explanation after a comma."""
    return LABELS[key].partition(",")[0]


def _literal(key: str, value: Any) -> str:
    """A number needs no quotes, if Python would give the box the same text back."""
    if key in NUMBERS and re.fullmatch(r"-?[0-9]{1,15}(\.[0-9]+)?", value):
        number = float(value) if "." in value else int(value)
        if str(number) == value:
            return str(number)
    return repr(value)
