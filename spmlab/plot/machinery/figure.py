"""Drawing panels on a matplotlib figure. pyplot and its global settings are never used."""

from __future__ import annotations

import base64
import functools
import io
import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy
from PIL import Image

from spmlab.common.display import warning_names
from spmlab.common.errors import InputError, instance
from spmlab.plot.machinery.lettering import StampingCanvas, StampingRenderer
from spmlab.plot.machinery.off_scale import off_scale
from spmlab.plot.machinery.overlay import add_mark, add_marks, overlay, wrapped
from spmlab.plot.machinery.overlay import place as place
from spmlab.plot.machinery.panel import Limits, Panel
from spmlab.plot.machinery.style import (
    FOOTNOTE,
    INK,
    LETTER,
    SMALL_FONT_SIZE,
    TEXT,
    style_axes,
    style_ticks,
)

DENSITY = 2  # picture pixels per screen pixel, for sharp text on projectors and laptops
DPI = 96 * DENSITY
LEAST_SCALE = 0.68  # at which the smallest text of a picture is over 9 pixels high

# Inches. Margins are fixed because automatic layout is slow and would make the axes jump.
WIDTH, LONE_PANEL_WIDTH, ROW_HEIGHT = 9.0, 6.4, 3.8
LEFT, RIGHT, TOP, BOTTOM = 0.8, 0.2, 0.36, 0.6
LEGEND_ROW, LEGEND_SWATCH = 0.225, 0.5


class Picture(Figure):
    """A figure that shows itself in a notebook, with a description for screen readers."""

    description = ""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"dpi": DPI, "facecolor": "white", "layout": "none", **options})
        self.agg = StampingCanvas(self)

    def pixels(self) -> Image.Image:
        """What is on the canvas now, without drawing or copying."""
        return _pixels(self.agg.renderer)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        renderer = _shared_renderer(*self.agg.get_width_height(), self.dpi)
        renderer.clear()
        self.draw(renderer)
        data, metadata = png_bundle(_pixels(renderer), self.description)
        # JupyterLab gives a bare PNG no alt text, and shrinks it until its words cannot be read.
        return {**data, "text/html": picture_html(data, metadata)}, metadata


@functools.lru_cache(maxsize=4)
def _shared_renderer(width: int, height: int, dpi: float) -> RendererAgg:
    """A notebook keeps every figure that it shows, and each would keep 5 MB of its own pixels."""
    return StampingRenderer(width, height, dpi)


def _pixels(renderer: RendererAgg) -> Image.Image:
    buffer = renderer.buffer_rgba()
    height, width, _ = buffer.shape
    return Image.frombuffer("RGBX", (width, height), buffer, "raw", "RGBX", 0, 1)


def png_bundle(pixels: Image.Image, alt: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """A notebook output's data and metadata. A palette makes the PNG a third of the size."""
    image = pixels.convert("RGB").quantize(255, Image.Quantize.FASTOCTREE)
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    palette[(palette >= 252).all(axis=1)] = 255  # quantising leaves white slightly grey
    image.putpalette(palette.ravel().tolist())
    file = io.BytesIO()
    image.save(file, "PNG")
    data = {"image/png": base64.b64encode(file.getvalue()).decode(), "text/plain": alt}
    return data, {"image/png": {"width": pixels.width // DENSITY, "alt": alt}}


def picture_html(data: Mapping[str, Any], metadata: Mapping[str, Any]) -> str:
    """What `png_bundle` gives, as HTML. In a narrow window it scrolls sideways to stay legible."""
    width, alt = (metadata["image/png"][key] for key in ("width", "alt"))
    size = f"max-width:100%;min-width:{round(LEAST_SCALE * width)}px;height:auto"
    return (
        '<div tabindex="0" style="overflow-x:auto">'
        f'<img src="data:image/png;base64,{data["image/png"]}" alt="{escape(alt)}" '
        f'width="{width}" style="{size}"></div>'
    )


def draw(*panels: Panel, ax: Axes | None = None, about: Any = None) -> Figure:
    """Draw panels side by side on a new figure, or one panel on axes of your own.

    Parameters
    ----------
    *panels : Panel
        The panels, in order. There are up to three in a row, except that four make two rows of
        two.
    ax : matplotlib Axes, optional
        Axes to add one panel to. What they hold already stays in view and in the legend.
    about : result or list of results, optional
        What the panels show. A footnote names its warnings and states its assumptions. To save
        a figure of your own with that footnote, make it with ``layout="constrained"``.

    Returns
    -------
    Figure
        The new figure, or the one that holds `ax`. A new figure shows itself when it is the
        last value in a notebook's cell, and its `description` is a text for screen readers.

    Examples
    --------
    >>> line = spm.plot.Line([1, 2], [90, 80], role="biomass")
    >>> figure = spm.plot.draw(spm.plot.Panel([line], xlabel="Year", ylabel="Biomass (t)"))
    >>> figure.description
    'Biomass (t) against Year.'
    """
    for panel in panels or [None]:
        instance("The thing to draw", panel, Panel, 'Panel([Line(x, y)], xlabel="x", ylabel="y")')
    caveats = _caveats(about if isinstance(about, list | tuple) else [about])
    if ax is None:
        return _picture(panels, caveats)
    figure = ax.get_figure(root=True) if isinstance(ax, Axes) else None
    if figure is None or len(panels) != 1:
        raise InputError(
            f"ax is of type {type(ax).__name__} and the picture has {len(panels)} panel(s). "
            "Give one matplotlib Axes for one panel, or leave ax out."
        )
    overlay(ax, panels[0], caveats)
    if isinstance(figure, Picture):
        figure.description = " ".join([figure.description, panels[0].describe(), *caveats])
    return figure


def _caveats(results: Sequence[Any]) -> list[str]:
    """The sentences of a footnote: the results' warnings in brief, then their assumptions."""
    caveats = [result.assumptions for result in results if getattr(result, "assumptions", "")]
    warnings = [warning for result in results for warning in getattr(result, "warnings", ())]
    if warnings:
        caveats.insert(0, f"Warnings: {warning_names(warnings)}. Show the result to read them.")
    return caveats


def _picture(panels: Sequence[Panel], caveats: Sequence[str]) -> Picture:
    figure = Picture()
    lines = wrapped(caveats, _width(panels))
    for panel, ax in zip(panels, lay_out(figure, panels, LEGEND_ROW * len(lines)), strict=True):
        limits = panel.limits()
        furnish(ax, panel, limits)
        for artist in add_marks(ax, panel, limits):
            artist.set_zorder(3)  # in the order of the marks, and over the axes' lines
        _mark_off_scale(ax, panel, limits)
        ax.set_autoscale_on(True)
    if lines:
        inches = figure.dpi_scale_trans
        figure.text(0.1, 0.08, "\n".join(lines), transform=inches, va="bottom", **FOOTNOTE)
    figure.description = " ".join([*(panel.describe() for panel in panels), *caveats])
    return figure


def _mark_off_scale(ax: Axes, panel: Panel, limits: Limits) -> None:
    artists = [add_mark(ax, mark) for mark in off_scale(panel, limits)]

    def follow(_ax: Axes) -> None:  # they are true of these limits only
        unchanged = np.allclose([ax.get_xlim(), ax.get_ylim()], limits, atol=0)
        for artist in artists:
            artist.set(visible=unchanged, zorder=3)

    follow(ax)
    for change in ("xlim_changed", "ylim_changed"):
        ax.callbacks.connect(change, follow)


def _width(panels: Sequence[Panel]) -> float:
    return WIDTH if len(panels) > 1 else LONE_PANEL_WIDTH


def lay_out(figure: Figure, panels: Sequence[Panel], footer: float = 0.0) -> list[Axes]:
    """Size the figure and give it empty axes: up to three in a row, with room below for legends.

    Any axes that it has are emptied and used again, which is far quicker than making new ones.
    `footer` is the inches to leave clear at the bottom.
    """
    for spare in figure.axes[len(panels) :]:
        spare.remove()
    used = figure.axes
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    width, height = _width(panels), ROW_HEIGHT * rows + footer
    figure.set_size_inches(width, height)
    cell = width / columns
    axes = []
    for row in range(rows):
        in_row = panels[row * columns : (row + 1) * columns]
        lefts = [_left_margin(panel) for panel in in_row]
        legend_rows = max(
            math.ceil(len(panel.legend()) / _legend_columns(panel, cell - left - RIGHT))
            for panel, left in zip(in_row, lefts, strict=True)
        )
        bottom = BOTTOM + LEGEND_ROW * legend_rows
        for column, left in enumerate(lefts):
            x, y = column * cell + left, (rows - 1 - row) * ROW_HEIGHT + bottom + footer
            across, up = cell - left - RIGHT, ROW_HEIGHT - bottom - TOP
            box = x / width, y / height, across / width, up / height
            axes.append(_emptied(used.pop(0), box) if used else figure.add_axes(box))
    return axes


def _emptied(ax: Axes, box: tuple[float, float, float, float]) -> Axes:
    for artist in (*ax.collections, ax.get_legend()):
        if artist is not None:
            artist.remove()  # a surface's contours take their labels with them
    if "log" in (ax.get_xscale(), ax.get_yscale()):
        ax.set(xscale="linear", yscale="linear")
    ax.set_position(box)
    return ax


def furnish(ax: Axes, panel: Panel, limits: Limits) -> None:
    """Give `ax` all that stands still: scales, labels, legend and backdrop."""
    if panel.xlog:
        ax.set_xscale("log")
    if panel.ylog:
        ax.set_yscale("log")
    set_limits(ax, panel, limits)
    ax.set_xlabel(panel.xlabel, **TEXT)
    ax.set_ylabel(panel.ylabel, **TEXT)
    # A stated y spares matplotlib a slow search for the title's position at each draw.
    ax.set_title(panel.title, loc="left", fontweight="bold", y=1.01, **TEXT)
    if panel.surface:
        panel.surface.draw(ax)
    if entries := panel.legend():
        figure = ax.get_figure(root=True)
        legend = ax.legend(
            [mark.swatch() for mark in entries.values()],
            list(entries),
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=offset_copy(ax.transAxes, figure, -0.25, 0.06 - BOTTOM),
            ncols=_legend_columns(panel, ax.bbox.width / ax.figure.dpi),
            frameon=False,
            fontsize=SMALL_FONT_SIZE,
            labelcolor=INK,
            labelspacing=0.4,
            borderpad=0,
            borderaxespad=0.2,
            columnspacing=1.1,
            handlelength=1.7,
            handletextpad=0.5,
        )
        for entry in legend.get_texts():
            entry.set_parse_math(False)


def set_limits(ax: Axes, panel: Panel, limits: Limits) -> None:
    """Set the ranges, and ticks that suit them."""
    ax.set_xlim(limits[0])
    ax.set_ylim(limits[1])
    style_axes(ax, grid=not panel.is_table)  # the lines would strike through a table's text
    style_ticks(ax.xaxis, panel.xticks)
    style_ticks(ax.yaxis, panel.yticks)


def _left_margin(panel: Panel) -> float:
    longest = max(map(len, (panel.yticks or {}).values()), default=0)
    return max(LEFT, LETTER * longest + (0.5 if panel.ylabel else 0.25))


def _legend_columns(panel: Panel, axes_width: float) -> int:
    """The most columns of legend entries that fit below the axes and their margins."""
    letters = np.array([len(label) for label in panel.legend()])
    for columns in range(min(len(letters), 4), 1, -1):
        width = sum(LEGEND_SWATCH + LETTER * c.max() for c in np.array_split(letters, columns))
        if width <= axes_width + 0.9:
            return columns
    return 1
