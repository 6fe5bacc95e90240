"""Pictures of the management game: what the player sees, and at the end the truth."""

import numpy as np

from spmlab.data import Stock
from spmlab.evaluation.game import PAST, PERFECT, RULES, TERM, YOU, Outcome
from spmlab.fitting import Fit
from spmlab.plot.axes import series_panel
from spmlab.plot.machinery.marks import HLine, Line, LineStyle, Mark, Points, VLine, bars
from spmlab.plot.machinery.panel import Panel
from spmlab.plot.machinery.style import Role

YEARS = np.arange(1, PAST + TERM + 2)
SPAN = (0, PAST + TERM + 1)
HANDOVER = VLine(PAST + 0.5, style=":")
_RULE_LOOKS: tuple[tuple[Role, LineStyle], ...] = (
    ("limit", "--"),
    ("catch", "-"),
    ("fishing", "--"),
    ("production", ":"),
)


def evidence_panels(stock: Stock, fit: Fit) -> list[Panel]:
    """The data and their fit. Nothing here, not even an axis, comes from the truth."""
    (predicted,) = fit.predicted.values()
    cpue = [
        HANDOVER,
        Line(stock.year, predicted, role="biomass", label="current fit"),
        Points(stock.year, stock.index, role="data", size=5, label="observed"),
    ]
    catch = [
        HANDOVER,
        bars(
            stock.year[:PAST], stock.catch[:PAST], role="reference", alpha=0.4, label="before you"
        ),
        bars(stock.year[PAST:], stock.catch[PAST:], role="catch", label="yours"),
        HLine(fit.msy, role="production", width=2, label="fitted MSY"),
    ]
    return [
        series_panel(cpue, "CPUE", f"CPUE ({stock.index_unit})", xlim=SPAN),
        series_panel(catch, "Catch", "Catch (t/yr)", xlim=SPAN),
    ]


def truth_panels(outcome: Outcome) -> list[Panel]:
    """The player's stock beside their belief, and beside every rival's stock."""
    term, curve = YEARS[PAST:], outcome.curve
    truth = np.r_[outcome.past.biomass[0, :-1], outcome.terms[YOU].biomass[0]]
    believed = outcome.believed
    yours = [
        HANDOVER,
        HLine(curve.bmsy, label="true Bmsy"),
        Line(YEARS, truth, role="biomass", width=3.2, label="truth"),
        Points(term[: len(believed)], believed, role="comparison", label="your fit at the time"),
    ]
    paths = {name: future.depletion[0] for name, future in outcome.terms.items()}
    rivals: list[Mark] = [
        HLine(curve.bmsy_over_K),
        *(
            Line(term, paths[name], role=role, style=style, width=1.8, label=name)
            for name, (role, style) in zip(RULES, _RULE_LOOKS, strict=True)
        ),
        Line(term, paths[PERFECT], role="data", width=1.4, label=PERFECT),
        Line(term, paths[YOU], role="biomass", width=3.2, label=YOU),
    ]
    return [
        series_panel(yours, "Your stock", "Biomass (t)", xlim=SPAN),
        series_panel(
            rivals, "Other managers, same errors", "True biomass / K", xlim=(PAST + 1, SPAN[1])
        ),
    ]
