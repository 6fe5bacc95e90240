"""The workbench's pictures by name, drawn afresh for saving."""

from collections.abc import Callable

from matplotlib.figure import Figure

from spmlab.plot import fits
from spmlab.plot.figure import draw
from spmlab.plot.intervals import profile_panel
from spmlab.plot.projections import fan_panel
from spmlab.reports.assessment import Report

SUMMARY = "summary"
# In the order in which the report's sections show them.
IN_TAB = {
    "Data": ("data",),
    "Fit": ("fit", "kobe"),
    "Uncertainty": ("status", "profile"),
    "Projection": ("projection",),
}


def drawings(report: Report) -> dict[str, Callable[[], Figure]]:
    """How to draw each picture. One whose analysis could not be run is left out."""
    fit, draws = report.fit, report.draws or report.fit.to_draws()
    ready: dict[str, Callable[[], Figure]] = {
        SUMMARY: lambda: draw(fits.fit_panel(fit), fits.status_panel(draws, "b_over_bmsy")),
        "data": lambda: fits.data(fit.stock),
        "fit": lambda: draw(fits.fit_panel(fit), fits.residual_panel(fit)),
        "kobe": lambda: draw(fits.path_panel(fit), fits.kobe_panel(draws)),
    }
    if report.draws is not None:
        ready["status"] = lambda: fits.status(draws)
    if (curve := report.profile) is not None:
        ready["profile"] = lambda: draw(profile_panel(curve))
    if (future := report.future) is not None:
        title = f"Biomass under {future.policy}"
        ready["projection"] = lambda: draw(fan_panel(future, title=title))
    return ready
