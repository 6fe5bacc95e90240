"""The Workbench: choose data and a model, read the assessment, download the report."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure
from PIL import Image

from spmlab.assessment.assess import Assessment
from spmlab.common.display import notice
from spmlab.common.errors import InputError, instance, one_of
from spmlab.data import Inspection, datasets, inspect
from spmlab.plot.machinery.style import COLOURS, Role
from spmlab.reports import Report, markup
from spmlab.reports.files import encoded
from spmlab.reports.page import page
from spmlab.reports.pictures import SUMMARY, drawings
from spmlab.reports.sections import sections
from spmlab.widgets import saving
from spmlab.widgets.shell import PICTURE_WIDTH, Shell, grid, heading, reveal
from spmlab.widgets.workbench.boxes import Boxes, as_typed
from spmlab.widgets.workbench.job import Job
from spmlab.widgets.workbench.sampling_bar import SamplingBar
from spmlab.widgets.workbench.slide import Slide, scrollable
from spmlab.widgets.workbench.upload import Uploader
from spmlab.widgets.workbench.wording import (
    ASK_FOR_PRIOR,
    NO_QUICK_FIT,
    for_the_form,
    headline_for_the_form,
)

TABS = ("Fit", "Data", "Diagnostics", "Uncertainty", "Projection", "Settings", "Python")
ADVICE_TABS = ("Status", "Catch options", "Priors", "Sensitivity")  # only an assessment has these
PICTURES_IN_TAB = {
    "Data": ("data",),
    "Fit": ("fit", "kobe"),
    "Uncertainty": ("status", "profile"),
    "Projection": ("projection",),
}
PICTURES_IN_ADVICE_TAB = {
    "Status": ("status", "kobe"),
    "Catch options": ("projection",),
    "Data": ("data",),
    "Fit": ("fit", "comparison"),
    "Diagnostics": ("residuals", "retrospective", "hindcast"),
    "Priors": ("priors",),
}
STYLE = """
.spmlab-workbench .lm-TabBar-tab { flex: 0 1 auto !important; }
.spmlab-slide .spmlab-known > * { grid-column: 1 / -1; }
"""
WORKING = "⏳ Working. The results will change in a few seconds."
BESIDE = "Run this line in the folder that holds the data."


class Workbench(Shell):
    """A form that takes a file to a report. `spm.explore.workbench` makes one.

    Attributes
    ----------
    report : Report or None
        The results on show: those of the quick fit, until the assessment replaces them. Catches
        alone have no quick fit.
    problem : str
        Why there is no newer assessment, or "" if all is well.

    Examples
    --------
    >>> bench = spm.explore.workbench("namibian_hake")
    >>> print(f"MSY is {bench.report.fit.msy:.0f} kt/yr.")
    MSY is 267 kt/yr.
    """

    def __init__(self, source: Any, *, roles: Any = None, **boxes: Any) -> None:
        super().__init__("spmlab-explorer spmlab-form spmlab-workbench", style=markup.STYLE + STYLE)
        self.layout.max_width = f"{PICTURE_WIDTH + 48}px"  # with room for the tabs' border
        self.report: Report | None = None
        self.problem = ""
        self.slide: Slide | None = None
        self._titles = dict(datasets()["title"])
        self._job = Job(self._opened(source)).changed(**as_typed(boxes))
        if roles is not None:
            kind: Any = Mapping
            given = instance("roles", roles, kind, "{'Tonnes': 'catch'}")
            self._job = replace(self._job, roles=dict(given))
        self._good: Job | None = None  # the job that gave `report`
        self._quick: Report | None = None  # that job's quick fit
        self._sampled: tuple[Job, Assessment | None] | None = None  # the last assessment made
        self._assessing = False  # whether each change is followed by the assessment

        self.boxes = Boxes(self.set, self.set_role)
        self.back = self._button("Go back to what last worked", self.go_back, icon="undo")
        self.message.add_class("spmlab-pane")
        self.headline = widgets.HTML()
        self.download = widgets.HTML().add_class("spmlab-download")
        self._panes = {t: widgets.HTML().add_class("spmlab-pane") for t in TABS + ADVICE_TABS}
        self.tabs = {title: self._panes[title] for title in TABS}
        self.tab_bar = widgets.Tab()
        self._tab_titles: tuple[str, ...] = ()
        self._show_tabs()
        self.sampling = SamplingBar()
        self.run = self._button("Run the assessment", self._begin, button_style="primary")
        self.stop = self._button("Stop", self._stop, icon="stop")
        self.tab_bar.observe(lambda _: self._close_downloads(), "selected_index")
        self._saving_row = widgets.HBox(
            [self.download, self._save_button()], layout={"align_items": "center"}
        )
        self._results = widgets.VBox(
            [self.headline, self._saving_row, self.downloads, self.tab_bar]
        ).add_class("spmlab-results")
        data = [_step("1. Data"), self._source_row(), self.boxes.reading]
        model = [_step("2. Model"), self.boxes.model, self.boxes.notes["model"]]
        model += [
            _step("3. What is known of the stock"),
            self.boxes.known,
            self.boxes.notes["known"],
        ]
        self._answers = widgets.VBox(
            [
                _step("4. Results"),
                self.message,
                self.back,
                widgets.HBox([self.run, self.stop, self.sampling]),
                self._results,
            ]
        ).add_class("spmlab-answers")
        self.children = [
            self._heading,
            widgets.VBox([*data, *model]).add_class("spmlab-boxes").add_class("spmlab-pane"),
            self._answers,
        ]
        self._run(lambda: self._job)

    @property
    def code(self) -> str:
        """The line of Python that opens a new workbench at the results on show."""
        return (self._good or self._job).code(bool(self.report and self.report.assessment))

    def assess(self) -> None:
        """Run the state-space assessment, as the button does, and wait for it.

        `report` then holds it, unless `problem` says why not. Each later change runs it again.

        Examples
        --------
        >>> bench = spm.explore.workbench("namibian_hake", resilience="medium")
        >>> bench.assess()  # doctest: +SKIP
        >>> bench.report.assessment.advice.year  # doctest: +SKIP
        1988
        """
        self._assessing = True
        self._run(lambda: self._job, wait=True)

    def close(self) -> None:
        """Close the form, and end any sampling.

        Examples
        --------
        >>> spm.explore.workbench().close()
        """
        if hasattr(self, "sampling"):  # a form that was refused is closed before it has one
            self.sampling.cancel()
        super().close()

    def save(self, file: str | Path, picture: str = SUMMARY) -> Path:
        """Save one of the assessment's pictures. No other work is overwritten.

        Parameters
        ----------
        file : str or Path
            A name that ends in .png, .svg or .pdf.
        picture : str, default "summary"
            "summary", "data", "fit", "kobe", "status" or "projection". The quick fit also has
            "profile", and the assessment "residuals", "retrospective", "hindcast", "priors" and
            "comparison".

        Returns
        -------
        Path
            The file that was written.

        Examples
        --------
        >>> spm.explore.workbench("namibian_hake").save("kobe.pdf", "kobe").name
        'kobe.pdf'
        """
        if self.report is None:
            raise InputError(f"There is no picture until an assessment has run. {self.problem}")
        ready = drawings(self.report)
        return saving.save_picture(ready[one_of("picture", picture, ready)](), file)

    def as_slide(self) -> None:
        """Arrange the form for the lecture page, which calls this itself.

        The headline moves into a Summary tab. The page then shows the boxes and the results side
        by side, in panes that scroll.

        Examples
        --------
        >>> bench = spm.explore.workbench()
        >>> bench.as_slide()
        >>> bench.tab_bar.titles[:2]
        ('Summary', 'Fit')
        """
        if self.slide is not None:
            return
        self.slide = Slide()
        self._saving_row.children = [self.slide.stock, *self._saving_row.children]
        self._results.children = [self._saving_row, self.tab_bar, self.downloads]
        self._answers.children = self._answers.children[1:]  # there is no room for the heading
        self._show_tabs()
        if self.report is not None:
            self.slide.show(self.report)

    def use(self, source: Any) -> None:
        """Turn to other data, and assess them. The model stays; the priors and the catches go.

        Parameters
        ----------
        source : str, Path or other source
            The name of a data set, or anything that `spm.read` takes.

        Examples
        --------
        >>> bench = spm.explore.workbench(shape="fox")
        >>> bench.use("namibian_hake")
        >>> bench.code
        "spm.explore.workbench('namibian_hake', shape='fox')"
        """

        def job() -> Job:
            opened = self._opened(source)
            if isinstance(opened, Inspection) and not (opened.columns or len(opened.sheets) > 1):
                raise InputError(opened.problem)  # there is nothing that a box could put right
            return self._job.on(opened)

        self._run(job)

    def set(self, **boxes: Any) -> None:
        """Fill in several boxes, and assess once.

        Parameters
        ----------
        **boxes
            The keywords of `spm.explore.workbench`, such as `first`, `shape`, `initial` and
            `catch`. None puts a box back to its default.

        Examples
        --------
        >>> bench = spm.explore.workbench()
        >>> bench.set(shape="fox", catch=15)
        >>> bench.code
        "spm.explore.workbench('albacore', shape='fox', catch=15)"
        """
        typed = as_typed(boxes)
        self._run(lambda: self._job.changed(**typed))

    def set_role(self, label: str, role: str) -> None:
        r"""Say what one column of the file holds, and assess again.

        Parameters
        ----------
        label : str
            The column's label, as the form shows it.
        role : str
            A role from the menu beside the column, such as "year", "catch", "index" or "ignored".

        Examples
        --------
        >>> bench = spm.explore.workbench("year,x,y\n1990,5,2\n1991,6,1\n")
        >>> bench.set_role("x", "catch")
        >>> bench.boxes.roles["x"].value
        'catch'
        """
        self._run(lambda: self._job.with_role(label, role))

    def go_back(self) -> None:
        """Put the form back as it was for the results on show, and clear the message.

        Examples
        --------
        >>> bench = spm.explore.workbench()
        >>> bench.set(years="many")
        >>> bench.problem
        "Years to project is 'many'. Give a number with no commas or unit."
        >>> bench.go_back()
        >>> bench.boxes.controls["years"].value
        '20'
        """
        self._run(lambda: self._good or self._job)

    def _pictures(self) -> dict[str, Figure]:
        """Those of the open tab, or the summary picture if that tab has none."""
        if self.report is None:
            return {}
        ready, stem = drawings(self.report), markup.file_stem(self.report.stock.name)
        tab = self._tab_titles[self.tab_bar.selected_index or 0]
        in_tab = PICTURES_IN_ADVICE_TAB if self.report.assessment else PICTURES_IN_TAB
        names = [name for name in in_tab.get(tab, ()) if name in ready] or [SUMMARY]
        return {f"{stem}_{name}": ready[name]() for name in names}

    def _note(self) -> str:
        return BESIDE if self._good and self._good.uploaded else ""

    def _still(self) -> tuple[Image.Image, str] | None:
        if self.report is None:
            return None
        return saving.pixels(drawings(self.report)[SUMMARY]()), self.report.summary

    def _opened(self, source: Any) -> str | Inspection:
        """A data set's name as it is, unless a file has that name; anything else, opened."""
        listed = isinstance(source, str) and source in self._titles
        return source if listed and not Path(source).is_file() else inspect(source)

    def _source_row(self) -> Any:
        options = [("my own data", ""), *((title, name) for name, title in self._titles.items())]
        self.data_set = widgets.Dropdown(
            options=options, description="Pick a data set", layout={"width": "auto"}
        )
        uploader = Uploader(self.use, self._show_problem)
        self.upload = uploader.button
        self.paste = widgets.Textarea(
            placeholder="Or paste a table here, with its headings",
            rows=3,
            layout={"width": "auto", "flex": "1"},
        )
        # A lone line would be taken for a path, so the text always ends with a line break.
        self.read_pasted = self._button(
            "Read this table", lambda: self.use(self.paste.value + "\n")
        )
        self.data_set.observe(self._picked, "value")
        pasting = widgets.HBox([self.paste, self.read_pasted], layout={"align_items": "flex-end"})
        return widgets.VBox([grid([self.data_set, uploader]), pasting])

    def _picked(self, change: Any) -> None:
        if change.new and change.new != self._job.source:
            self.use(change.new)

    def _run(self, make_job: Callable[[], Job], wait: bool = False) -> None:
        """Take up a new job. The results change only once every part of the new ones is ready."""
        self._close_downloads()
        self.sampling.cancel()
        self.message.value = markup.block(f'<p class="spmlab-status">{WORKING}</p>')
        reveal(self._results, self.report and self.report is self._quick)  # advice goes at once

        def take_up() -> None:
            try:
                self._job = make_job()
                self._show_form()
                if self._job is not self._good:
                    quick = self._job.quick_report()
                    self._show_results(quick)
                    self._good, self._quick = self._job, quick
            finally:
                if self.report is not self._quick:
                    self._show_results(self._quick)
            self._show_problem(ASK_FOR_PRIOR if self._job.lacks_prior else "")
            if self._assessing and not self.problem:
                self._sample(self._job, wait)

        self._guarded(take_up)

    def _begin(self) -> None:
        self._assessing = True
        self._run(lambda: self._job)

    def _stop(self) -> None:
        self._assessing = False
        self.sampling.cancel()
        self._show_buttons()

    def _sample(self, job: Job, wait: bool) -> None:
        earlier, result = self._sampled or (job, None)
        kept = result if job.has_posterior_of(earlier) else None

        def show(outcome: Future[Report]) -> None:
            self.message.value = markup.block(f'<p class="spmlab-status">{WORKING}</p>')
            try:
                report = outcome.result()
            except InputError as problem:
                self._show_problem(f"The assessment could not be run. {problem}", earlier=False)
                return
            self._close_downloads()
            self._sampled = job, report.assessment
            self._show_results(report)
            self._show_problem("")

        self.sampling.start(
            lambda progress: job.full_report(progress, kept),
            lambda outcome: self._guarded(lambda: show(outcome)),
            wait,
        )
        self._show_buttons()

    def _show_form(self) -> None:
        source = self._job.source
        self.data_set.value = source if isinstance(source, str) else ""
        self.boxes.show(self._job)

    def _show_results(self, report: Report | None) -> None:
        if report is None:
            self.report = None
            return
        parts, stock = sections(report), report.stock
        name = f"{markup.file_stem(stock.name)}_report.html"
        content = encoded(page(report, parts))
        top = f"<p><b>{escape(stock.name)}</b></p>{headline_for_the_form(report)}"
        label = "Download the report" + ("" if report.assessment else " (provisional)")
        self.report = report
        self.headline.value = markup.block(top)
        self.download.value = markup.download(label, name, content, "text/html")
        self.tabs = {title: self._panes[title] for title in (parts if report.assessment else TABS)}
        for title, pane in self._panes.items():
            pane.value = scrollable(markup.block(parts[title]), title) if title in parts else ""
        self._show_tabs()
        if self.slide:
            self.slide.show(report)

    def _show_tabs(self) -> None:
        """A tab that the user has turned to stays open, if the new results have it too."""
        tabs = {"Summary": self.slide.summary, **self.tabs} if self.slide else self.tabs
        bar, titles = self.tab_bar, tuple(tabs)
        if titles != self._tab_titles:
            was_open = self._tab_titles[bar.selected_index] if bar.selected_index else ""
            bar.children, self._tab_titles = list(tabs.values()), titles
            # The titles follow in a message of their own, once the page has the new tabs.
            with bar.hold_sync():
                for position, title in enumerate(titles):
                    bar.set_title(position, title)  # ipywidgets 7 has no `titles`
            bar.selected_index = titles.index(was_open) if was_open in titles else 0

    def _show_buttons(self) -> None:
        advised = self.report and self.report.assessment
        ready = self._job is self._good and not self._job.lacks_prior
        reveal(self.run, ready and not (self.sampling.busy or advised))
        reveal(self.stop, self.sampling.busy)

    def _say(self, text: str, _role: Role, /) -> None:
        # Every problem has one colour here, which sets it apart from the report's warnings.
        self._show_problem(text)

    def _show_problem(self, problem: str, earlier: bool = True) -> None:
        """Say why there are no newer results. "" clears the message."""
        self.problem = text = for_the_form(problem)
        if text and earlier and self.report:
            text += f" The results below are still the earlier ones: {self.report.stock.name}."
        alert = markup.block(f'<div role="alert">{notice(text, COLOURS["catch"])}</div>')
        waiting = "" if self.report else markup.block(markup.paragraph(NO_QUICK_FIT))
        self.message.value = scrollable(alert, "Message") if text else waiting
        reveal(self.back, self._good not in (None, self._job))
        reveal(self._results, self.report)
        self._show_buttons()

    def __repr__(self) -> str:
        if self.report and not self.problem:
            return f"Workbench: {self.report.stock.name}"
        return f"Workbench: {self.problem}"


def workbench(
    source: Any = "albacore",
    *,
    roles: Mapping[str, str] | None = None,
    assess: bool = False,
    **boxes: Any,
) -> Workbench:
    """A form that takes a file to a report: upload, paste or pick data, then choose a model.

    Each change shows a quick fit at once, which is provisional and gives no advice. The button
    "Run the assessment" runs `spm.assess` while the form stays in use, and from then on each change
    runs it again. If a file or a box is at fault, a message says why and the last quick fit stays.

    Parameters
    ----------
    source : str, Path or other source, default "albacore"
        The name of a data set, or anything that `spm.read` takes.
    roles : dict, optional
        Corrections to the roles of single columns, as in `spm.read`: ``{"Fang": "catch"}``.
    assess : bool, default False
        Whether to run the assessment before the form opens, which takes longer.
    **boxes
        What the boxes hold at first, as `Workbench.set` takes it:

        - `sheet`, `stock`, `decimal`, `missing`, `assume_se`, `sum_to_years`, `encoding`, `name`,
          `unit`: as in `spm.read`.
        - `first`, `last`: the first and last year to use. By default all years are used.
        - `no_index`: True leaves out any index. Catches alone need `state_today`.
        - `add_catches`: True adds up the columns whose role is catch.
        - `checked`: True confirms the roles that the reader guessed.
        - `shape`: "schaefer" (the default), "fox", "estimate" or the exponent n.
        - `initial`: a fixed initial depletion, B/K, or "estimate". By default the assessment
          estimates it, and the quick fit takes 1, or the middle of `fished_before`.
        - `resilience`: "very low", "low", "medium" or "high", which sets the prior for r.
        - `fished_before`: "hardly any", "light", "moderate" or "heavy", for the initial depletion.
        - `state_today`: "plentiful", "reduced" or "depleted", for the depletion today.
        - `catch_error`, `interim_catch`: as in `spm.assess`.
        - `catch`: the future catch a year, with the default of `spm.report`.
        - `years`: the number of years to project, by default 20.
        - `dynamics`: of the quick fit, "annual" (the default) or "continuous".
        - `process_error`: of the quick fit's projections, as in `spm.report`; by default 0.1.

    Returns
    -------
    Workbench
        The form. Its `report` holds the results.

    Examples
    --------
    >>> bench = spm.explore.workbench("namibian_hake", shape="fox")
    >>> bench.report.fit.n
    1.0
    """
    bench = Workbench(source, roles=roles, **boxes)
    if assess:
        bench.assess()
    return bench


def _step(title: str) -> Any:
    return widgets.HTML(scrollable(heading(title), title))
