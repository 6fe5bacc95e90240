"""The table that keeps every released module path importable. Importing this file turns it on.

When you move or rename something that has been released, add a row to `MOVED`. The package's own
code never uses the old paths.
"""

import importlib
import pkgutil
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

# Each key is a released path below `spmlab`, and its value is the path today. "module:name" is one
# name in a module. None marks a folder that has dissolved, whose contents have rows of their own.
MOVED: dict[str, str | None] = {
    "ages.swordfish_like": "papers.swordfish_like",
    "ages:swordfish": "papers.swordfish_like:swordfish",
    "ages:swordfish_stock": "papers.swordfish_like:swordfish_stock",
    "bayes.convergence": "bayes.machinery.convergence",
    "bayes.distributions": "bayes.machinery.distributions",
    "bayes.funnel": "bayes.machinery.reparameterisation",
    "bayes.funnel:Funnel": "bayes.machinery.reparameterisation:PartialNonCentring",
    "bayes.hmc": "bayes.machinery.hmc",
    "bayes.parameters": "bayes.machinery.parameters",
    "bayes.parameters:Bent": "bayes.machinery.parameters:Constrained",
    "bayes.prior_stocks": "bayes.machinery.prior_stocks",
    "bayes.redfish": "papers.redfish",
    "bayes.state_space": "bayes.machinery.state_space",
    "cli": "cli.main",
    "data.aspic": "data.machinery.aspic",
    "data.assembly": "data.machinery.assembly",
    "data.cells": "data.machinery.cells",
    "data.choices": "data.machinery.choices",
    "data.columns": "data.machinery.columns",
    "data.grid": "data.machinery.grid",
    "data.headings": "data.machinery.headings",
    "data.indices": "data.machinery.indices",
    "data.roles": "data.machinery.roles",
    "data.series": "data.machinery.series",
    "data.sources": "data.machinery.sources",
    "data.tables": "data.machinery.tables",
    "data.text": "data.machinery.text",
    "data.workbook": "data.machinery.workbook",
    "demo": "cli.demo",
    "diagnostics.card": "diagnostics.diagnosis",
    "diagnostics.external.squares": "diagnostics.external.least_squares",
    "diagnostics.peels": "diagnostics.retrospective",
    "diagnostics.response": "diagnostics.index_behaviour",
    "diagnostics.scale": "diagnostics.catch_bounds",
    "diagnostics.smoothed": "diagnostics.smoothed_index",
    "diagnostics.windows": "diagnostics.year_ranges",
    "exercises.answer_key": "course.answer_key",
    "exercises.assignments": "course.assignments",
    "exercises.topics": None,
    "exercises:Exercise": "exercises.kinds:Exercise",
    "exercises:check": "course.marking:check",
    "exercises:exercises_on": "course.catalogue:exercises_on",
    "exercises:progress": "course.marking:progress",
    "exercises:topic_names": "course.catalogue:topic_names",
    "explore.bench": "widgets.workbench",
    "explore.bench.boxes": "widgets.workbench.boxes",
    "explore.bench.form": "widgets.workbench.form",
    "explore.bench.job": "widgets.workbench.job",
    "explore.bench.pages": None,  # its job has gone
    "explore.bench.pictures": "reports.pictures",
    "explore.bench.slide": "widgets.workbench.slide",
    "explore.controls": "widgets.controls",
    "explore.declaration": "widgets.declaration",
    "explore.game_board": "course.game_board",
    "explore.lecture_page": "course.lecture_page",
    "explore.saving": "widgets.saving",
    "explore.topics": None,
    "explore.widget": "widgets.explorer",
    "fit_command": "cli.fit",
    "fitting.curvature": "fitting.delta",
    "fitting.joint": "fitting.joint_region",
    "fitting.optimiser": "fitting.machinery.optimiser",
    "fitting.options": "fitting.machinery.options",
    "fitting.problem": "fitting.machinery.problem",
    "fitting.resample": "fitting.bootstrap",
    "fitting.search": "fitting.machinery.search",
    "fitting.search:polish": "fitting.machinery.search:minimise_within_limits",
    "fitting.search:valley": "fitting.machinery.search:starting_points",
    "fitting.sensitivity": "fitting.machinery.derivatives",
    "launch": "cli.launch",
    "model.curve:shape_number": "model.choices:read_shape",
    "plot.assessments": "plot.external",
    "plot.canvas": "plot.machinery.canvas",
    "plot.contours": "plot.machinery.contours",
    "plot.curves:years_panel": "plot.axes:years_panel",
    "plot.evidence": "plot.data_checks",
    "plot.figure": "plot.machinery.figure",
    "plot.games": "plot.game",
    "plot.lettering": "plot.machinery.lettering",
    "plot.marks": "plot.machinery.marks",
    "plot.panel": "plot.machinery.panel",
    "plot.refits": "plot.fit_checks",
    "plot.style": "plot.machinery.style",
    "reports.files:write": "common.files:write",
    "reports.markup:table": "common.display:Table.html",
    "risk.decisions:ROUNDING": "risk.projection:ROUNDING",
    "risk.flatfish": "papers.flatfish",
    "risk:flatfish": "papers:flatfish",
    "risk.mcleod": "papers.flatfish_procedure",
    "risk.policies:Assessment": "risk.policies:PerceivedStock",
    "site": "cli.site",
    "site.build": "cli.site.build",
    "site.reference": "cli.site.reference",
    "studies": None,
    "studies.community": "model.multispecies",
    "studies.management": "evaluation.game",
    "studies.profit": "model.economics",
    "studies.simulated": "evaluation.simulated_data",
    "studies.simulation": "evaluation.simulation_testing",
    "studies.sweep": "diagnostics.sweep",
    "studies.swordfish": "papers.swordfish_fits",
    "studies.windows": "diagnostics.funnel",
    "studies:Economics": "model.economics:Economics",
    "studies:Game": "evaluation.game:Game",
    "studies:combined_msy": "model.multispecies:combined_msy",
    "studies:funnel": "diagnostics.funnel:funnel",
    "studies:observe": "evaluation.simulated_data:observe",
    "studies:shape_sweep": "diagnostics.sweep:shape_sweep",
    "studies:simulated_assessment": "evaluation.simulated_data:simulated_assessment",
    "studies:simulation_test": "evaluation.simulation_testing:simulation_test",
    "studies:swordfish_model": "papers.swordfish_fits:swordfish_model",
    "studies:swordfish_study": "papers.swordfish_fits:swordfish_study",
}
for _topic in (
    *("ages", "bayes", "diagnostics", "external", "fitting", "forms", "fox", "limits", "mixed"),
    *("own", "risk", "shape", "start", "steps", "surplus", "swordfish", "transition"),
    "uncertainty",
):
    MOVED[f"explore.topics.{_topic}"] = f"course.{_topic}.explorers"
    MOVED[f"exercises.topics.{_topic}"] = f"course.{_topic}.exercises"


def _rows_within(old: str, separator: str) -> list[str]:
    """The moved names (after ":") or the moved submodules (after ".") of one released module."""
    return [key.removeprefix(old + separator) for key in MOVED if key.startswith(old + separator)]


class _ReleasedModule(ModuleType):
    """A module that looks up in `MOVED` whatever it does not hold itself."""

    def __getattr__(self, name: str) -> Any:
        old = self.__name__.removeprefix("spmlab.")
        if f"{old}:{name}" in MOVED:
            return pkgutil.resolve_name(f"spmlab.{MOVED[f'{old}:{name}']}")
        if f"{old}.{name}" in MOVED:
            return importlib.import_module(f"{self.__name__}.{name}")
        if MOVED.get(old) and not name.startswith("__"):
            return getattr(importlib.import_module(f"spmlab.{MOVED[old]}"), name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        old = self.__name__.removeprefix("spmlab.")
        names = [*super().__dir__(), *_rows_within(old, ":")]
        if MOVED.get(old):
            names += dir(importlib.import_module(f"spmlab.{MOVED[old]}"))
        return sorted(set(names))


def _list_for_star_import(module: ModuleType) -> None:
    """Add the moved names to the module's `__all__`, which `from ... import *` reads."""
    if "__all__" in vars(module):
        vars(module)["__all__"] += _rows_within(module.__name__.removeprefix("spmlab."), ":")
    else:
        vars(module)["__all__"] = [name for name in dir(module) if not name.startswith("_")]


class _FileLoader(SourceFileLoader):
    """Loads a module that is still in its place, but has lost a name or a submodule."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _ReleasedModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _list_for_star_import(module)


class _TableLoader(Loader):
    """Makes a module whose file has gone."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _ReleasedModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        _list_for_star_import(module)


class _Finder(MetaPathFinder):
    """Answers Python's import system for the modules that `MOVED` mentions."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = fullname.partition(".")
        if package != "spmlab":
            return None
        if not (old in MOVED or _rows_within(old, ":") or _rows_within(old, ".")):
            return None
        spec = PathFinder.find_spec(fullname, path, target)
        if spec and spec.origin:
            spec.loader = _FileLoader(fullname, spec.origin)
            return spec
        spec = ModuleSpec(fullname, _TableLoader())
        if _rows_within(old, "."):
            # An instructor may still have files of their own in the released folder.
            spec.submodule_search_locations = [str(Path(__file__).parent.joinpath(*old.split(".")))]
        return spec


# It goes first, since Python would take a folder left with only its __pycache__ for a package.
sys.meta_path.insert(0, _Finder())
