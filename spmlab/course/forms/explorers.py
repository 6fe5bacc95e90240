"""Lesson 2: the shape of the production curve, and two ways to write it."""

import numpy as np

from spmlab.common.arrays import Array
from spmlab.model import Production
from spmlab.plot import Line, Mark, Panel, Points
from spmlab.plot.curves import curve_line, peak_marks, production_panel
from spmlab.widgets.controls import Slider
from spmlab.widgets.declaration import View, amount
from spmlab.widgets.explorer import explorer

TARGET = Production(msy=80, K=1200, n=1.5)
TARGET_BIOMASS = np.linspace(0, TARGET.K, 13)[1:]
CLOSE_ENOUGH = 3.0  # t/yr: about the radius of a target dot
WIDEST, TALLEST = 1600.0, 160.0  # t and t/yr: the frame of the matching game


@explorer(
    "Move the peak",
    [
        Slider("n", "Shape n", 0.1, 8, value=4.0, step=0.05),
        Slider("msy", "MSY", 20, 150, value=100, step=5, unit="t/yr"),
        Slider("K", "Carrying capacity K", 500, 1500, value=1000, step=50, unit="t"),
    ],
    {"Schaefer": {"n": 2}, "Peak at a quarter": {"n": 0.5}, "Peak at two thirds": {"n": 5}},
)
def fletcher(n: float, msy: float, K: float) -> View:
    """Fletcher's curve and its equilibrium yield, beside Schaefer's with the same MSY and K."""
    curve, schaefer = Production(msy, K, n), Production(msy, K)
    curves = [
        curve_line(schaefer, "comparison", "Schaefer, n = 2", "--"),
        curve_line(curve, label="your n"),
        *peak_marks(curve),
    ]
    catches = [
        Line(*_yield_curve(schaefer), role="comparison", style="--", label="Schaefer, n = 2"),
        Line(*_yield_curve(curve), role="production", label="your n", endless=True),
        Points(curve.fmsy, msy, role="production", marker="D", label="MSY, at Fmsy"),
    ]
    share = f"The peak is at {curve.bmsy_over_K:.0%} of K"
    if np.isclose(n, 2):
        sentence = f"{share}: this is Schaefer's curve."
    elif n > 2:
        sentence = f"{share}. Fmsy is lower than Schaefer's, and exceeding it loses more yield."
    else:
        sentence = f"{share}. Fmsy is higher than Schaefer's, and exceeding it loses less yield."
    return View(
        [
            production_panel(curves, xlim=(0, 1550), ylim=(0, 160)),
            Panel(
                catches,
                title="Equilibrium yield",
                xlabel="Harvest rate F (per yr)",
                ylabel="Yield (t/yr)",
                xlim=(0, max(1.0, float(np.ceil(1.2 * curve.fmsy)))),
                ylim=(0, 160),
            ),
        ],
        {
            "Bmsy": amount(curve.bmsy, "t"),
            "Bmsy/K": f"{curve.bmsy_over_K:.3f}",
            "Fmsy": amount(curve.fmsy, "per yr"),
            "Yield at 1.5 Fmsy": f"{curve.equilibrium_yield(1.5 * curve.fmsy):.0f} t/yr",
        },
        sentence,
    )


@explorer(
    "Two parameterisations",
    [
        # A browser snaps to steps counted from the low end, and these land on the first value.
        Slider("a", "Left: a", 4e-8, 40, value=0.0004, step=0.002, unit="t¹⁻ⁿ per yr", log=True),
        Slider("b", "Left: b", 0.05, 1, value=0.4, step=0.01, unit="per yr"),
        Slider("n", "Both: shape n", 0.5, 3, value=2.0, step=0.05),
        Slider("msy", "Right: MSY", 20, 150, value=100, step=5, unit="t/yr"),
        Slider("K", "Right: K", 500, 1500, value=1000, step=50, unit="t"),
    ],
    {
        "Nudge n up": {"n": 2.1},
        "Nudge n down": {"n": 1.9},
        "Show the solution": {**TARGET.to_pella_tomlinson()._asdict(), "msy": 80, "K": 1200},
    },
)
def two_forms(a: float, b: float, n: float, msy: float, K: float) -> View:
    """One target curve to match with Pella and Tomlinson's a and b, and with MSY and K."""
    # At n = 1 the original form is (b - a) B, a straight line with no peak and no K.
    raw = None if np.isclose(n, 1) else Production.from_pella_tomlinson(a, b, n)
    rescaled = Production(msy, K, n)
    matches = [
        curve is not None and _largest_gap(curve) <= CLOSE_ENOUGH for curve in (raw, rescaled)
    ]
    if raw is None:
        sentence = "At n = 1, a and b give no curve with a peak. Fletcher's form has a limit there."
    elif all(matches):
        sentence = "Both match the target: they are one curve, written in two ways."
    elif any(matches):
        sentence = f"The curve on the {'left' if matches[0] else 'right'} matches the target."
    elif raw.K > WIDEST or raw.msy > TALLEST:
        sentence = "The left curve is too large for its axes. The right one keeps its MSY and K."
    elif raw.K < WIDEST / 50 or raw.msy < TALLEST / 50:
        sentence = "The left curve is too small to see. The right one keeps its MSY and K."
    else:
        sentence = "Neither curve matches the target."
    return View(
        [
            _matching_panel(raw, "Pella-Tomlinson: a, b, n"),
            _matching_panel(rescaled, "Fletcher: MSY, K, n"),
        ],
        {
            "Left K": amount(raw.K, "t") if raw else "none",
            "Left MSY": amount(raw.msy, "t/yr") if raw else "none",
            "Largest gap, left": amount(round(_largest_gap(raw), 1), "t/yr") if raw else "no curve",
            "Largest gap, right": amount(round(_largest_gap(rescaled), 1), "t/yr"),
        },
        sentence,
    )


def _yield_curve(curve: Production) -> tuple[Array, Array]:
    # Traced by biomass, which keeps the abrupt fall of a large n sharp.
    biomass = curve.K * np.r_[np.geomspace(1e-9, 0.01, 60), np.linspace(0.011, 1, 200)]
    catch = curve(biomass)
    return catch / biomass, catch


def _largest_gap(curve: Production) -> float:
    """The largest gap in the picture, which shows no production below 0."""
    return float(np.abs(np.maximum(curve(TARGET_BIOMASS), 0) - TARGET(TARGET_BIOMASS)).max())


def _matching_panel(curve: Production | None, title: str) -> Panel:
    # Only the part in the frame, since a and b can put K anywhere.
    biomass = min(curve.K if curve else 0, WIDEST) * np.linspace(0, 1, 161) ** 2
    production = curve(biomass) if curve else np.full_like(biomass, np.nan)
    marks: list[Mark] = [
        Points(TARGET_BIOMASS, TARGET(TARGET_BIOMASS), role="data", label="target"),
        Line(biomass, production, role="production", label="your curve"),
    ]
    return production_panel(marks, title=title, xlim=(0, WIDEST), ylim=(0, TALLEST))
