"""Drawing panels on a matplotlib figure. pyplot and its global settings are never used."""

import base64
import functools
import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy
from PIL import Image

from spmlab.common.errors import InputError, instance
from spmlab.plot.lettering import StampingCanvas, StampingRenderer
from spmlab.plot.marks import Mark
from spmlab.plot.panel import Limits, Panel
from spmlab.plot.style import FONT_SIZE, INK, SMALL_FONT_SIZE, style_axes

DENSITY = 2  # picture pixels per screen pixel, for sharp text on projectors and laptops
DPI = 96 * DENSITY

# Inches. Margins are fixed because automatic layout is slow and would make the axes jump.
WIDTH, LONE_PANEL_WIDTH, ROW_HEIGHT = 9.0, 6.4, 3.8
LEFT, RIGHT, TOP, BOTTOM = 0.8, 0.2, 0.36, 0.6
LEGEND_ROW, LEGEND_SWATCH, LETTER = 0.225, 0.5, 0.082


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
        return png_bundle(_pixels(renderer), self.description)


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


def draw(*panels: Panel, ax: Axes | None = None) -> Figure:
    """Draw panels side by side on a new figure, or one panel on your own `ax`."""
    for panel in panels or [None]:
        instance("The thing to draw", panel, Panel, 'Panel([Line(x, y)], xlabel="x", ylabel="y")')
    if ax is None:
        figure: Figure = Picture()
        axes = lay_out(figure, panels)
    elif len(panels) == 1 and isinstance(ax, Axes) and (owner := ax.get_figure(root=True)):
        figure, axes = owner, [ax]
    else:
        raise InputError(
            f"ax is of type {type(ax).__name__} and the picture has {len(panels)} panel(s). "
            "Give one matplotlib Axes for one panel, or leave ax out."
        )
    for panel, target in zip(panels, axes, strict=True):
        furnish(target, panel, panel.limits())
        for order, mark in enumerate(panel.marks):
            artist = place(mark, target)
            artist.set_zorder(3 + order / 1000)
            clip = artist.get_clip_box()
            target.add_artist(artist).set_clip_box(clip)
    if isinstance(figure, Picture):
        figure.description = " ".join(panel.describe() for panel in panels)
    return figure


def place(mark: Mark, ax: Axes) -> Artist:
    """The mark's artist, ready to draw on `ax` but not owned by it."""
    artist = mark.artist(ax)
    artist.set_figure(ax.figure)
    if artist.get_clip_box() is None:
        artist.set_clip_box(ax.bbox)
    return artist


def lay_out(figure: Figure, panels: Sequence[Panel]) -> list[Axes]:
    """Size the figure and give it empty axes: up to three in a row, with room below for legends.

    Any axes that it has are emptied and used again, which is far quicker than making new ones.
    """
    for spare in figure.axes[len(panels) :]:
        spare.remove()
    used = figure.axes
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    width, height = WIDTH if columns > 1 else LONE_PANEL_WIDTH, ROW_HEIGHT * rows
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
            x, y = column * cell + left, (rows - 1 - row) * ROW_HEIGHT + bottom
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
    text: dict[str, Any] = {"fontsize": FONT_SIZE, "color": INK, "parse_math": False}
    ax.set_xlabel(panel.xlabel, **text)
    ax.set_ylabel(panel.ylabel, **text)
    # A stated y spares matplotlib a slow search for the title's position at each draw.
    ax.set_title(panel.title, loc="left", fontweight="bold", y=1.01, **text)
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
    style_axes(ax)
    if panel.xticks and panel.yticks:  # a table, whose text the lines would strike through
        ax.grid(visible=False)
    for axis, ticks in ((ax.xaxis, panel.xticks), (ax.yaxis, panel.yticks)):
        if ticks is not None:
            axis.set_ticks(list(ticks), list(ticks.values()), parse_math=False)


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
