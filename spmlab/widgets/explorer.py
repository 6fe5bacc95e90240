"""The Explorer, which shows a declaration as a widget, and the decorator that declares one."""

from __future__ import annotations

import asyncio
import functools
import inspect
import weakref
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets
from PIL import Image

from spmlab.common.display import notice, warning_notices
from spmlab.common.errors import InputError, one_of
from spmlab.plot import Panel
from spmlab.plot.machinery.canvas import Canvas
from spmlab.plot.machinery.figure import DENSITY
from spmlab.plot.machinery.style import COLOURS, Role
from spmlab.widgets.browser import announced, later
from spmlab.widgets.controls import Control, Slider
from spmlab.widgets.declaration import Declaration, Preset, View
from spmlab.widgets.help_text import help_text
from spmlab.widgets.shell import LivePicture, Shell, grid, row

WORKING = "⏳ Working. The picture will change in a few seconds."
# ipywidgets does not say when a live slider is let go, so this many seconds of rest stand for that.
RELEASE = 0.5

# ipywidgets keeps every widget for the kernel's life, and a canvas holds about 12 MB. So that
# running a cell again and again stays cheap, only the canvases used last keep their pixels.
WARM_CANVASES = 2
_recent: list[weakref.ref[Canvas]] = []


def _keep_warm(canvas: Canvas) -> None:
    """Note that `canvas` is the latest in use, and free the memory of the oldest."""
    _recent[:] = [reference for reference in _recent if reference() not in (canvas, None)]
    _recent.append(weakref.ref(canvas))
    if len(_recent) > WARM_CANVASES:
        oldest = _recent.pop(0)()
        if oldest is not None:
            oldest.release()


class Explorer(Shell):
    """Controls over a live picture, with a read-out below.

    Calling a declared explorer, such as `spm.explore.production`, makes one.

    Parameters
    ----------
    declaration : Declaration
        The title, controls, presets and function that the `explorer` decorator was given.
    **start
        Starting values, by the names of the controls. The others start at their defaults.

    Attributes
    ----------
    view : View or None
        The current frame. At an impossible setting it is None, and a sentence stands in place of
        the picture.
    controls : dict
        The sliders, lists and tick boxes, by name.
    buttons : dict
        Reset, Pin, Save and the presets, by label.
    error : Exception or None
        An unexpected exception since the last change of the settings.

    Examples
    --------
    >>> spm.explore.growth(r=0.2).view.readout["MSY"]
    '50 t/yr'
    """

    _remedy = "Try Reset."
    _no_picture = "There is no picture at these settings. Change them, or Reset."

    def __init__(self, declaration: Declaration, /, **start: Any) -> None:
        super().__init__("spmlab-explorer", declaration.title)
        self.declaration = declaration
        self.view: View | None = None
        self.canvas = Canvas()
        self._start = declaration.settings(start)
        self._values = dict(self._start)
        self._pinned_readout: Mapping[str, str] = {}
        self._dragging = False
        self._release: asyncio.TimerHandle | None = None

        self.controls = {c.name: self._control_widget(c) for c in declaration.controls}
        self.picture = LivePicture()
        self.readout = announced().add_class("spmlab-numbers")
        self.refusal = announced().add_class("spmlab-refusal")
        self.refusal.layout.margin = "0"
        # entry.js writes in this hidden box whatever is typed beside a slider.
        self._typed = widgets.Text(layout={"display": "none"}).add_class("spmlab-typed")
        self._typed.observe(self._number_typed, "value")
        self._stage = widgets.VBox([self.picture]).add_class("spmlab-stage")
        # Four controls sit better as two rows of two than as three and one.
        least_width = "24em" if len(self.controls) in (1, 2, 4) else "18em"
        controls = grid(list(self.controls.values()), least_width)
        controls.layout.margin = "0 0 4px"
        self.children = [
            self._heading,
            widgets.VBox([controls, self._button_row()]).add_class("spmlab-controls"),
            self.refusal,
            self.downloads,
            self._stage,
            self.readout,
            self._typed,
        ]
        self._redraw()

    @property
    def values(self) -> dict[str, Any]:
        """The current settings, by the names of the controls."""
        return dict(self._values)

    @property
    def code(self) -> str:
        """The line of Python that opens a new explorer at these settings."""
        return self.declaration.code(self._values)

    def set(self, **changes: Any) -> None:
        """Move several controls, and draw once.

        Parameters
        ----------
        **changes
            New values, by the names of the controls. The explorer's own help gives their ranges.

        Examples
        --------
        >>> shown = spm.explore.first_fishery()
        >>> shown.set(quota=105)
        >>> shown.code
        'spm.explore.first_fishery(quota=105)'
        """
        settings = self.declaration.settings(changes)
        checked = {name: settings[name] for name in changes}
        self._values.update(checked)
        for name, value in checked.items():
            self.controls[name].value = value
        self._redraw()

    def apply(self, preset: str) -> None:
        """Go to a preset, as its button does.

        Parameters
        ----------
        preset : str
            The words on the button.

        Examples
        --------
        >>> shown = spm.explore.production()
        >>> shown.apply("Just over MSY")
        >>> shown.values["quota"]
        105
        """
        presets = self.declaration.presets
        wanted = presets[one_of("preset", preset, presets)]
        if callable(wanted):
            self.set(**wanted(self.values))
        else:
            self.set(**self.declaration.settings(wanted))

    def pin(self) -> None:
        """Keep the current curves in grey, and the current numbers beside those that follow.

        Examples
        --------
        >>> shown = spm.explore.first_fishery()
        >>> shown.pin()
        >>> shown.set(quota=105)
        """
        if self.view:
            self.canvas.pinned, self._pinned_readout = self.view.panels, self.view.readout
            self._redraw()

    def reset(self) -> None:
        """Go back to the starting values and clear the pin.

        Examples
        --------
        >>> shown = spm.explore.first_fishery(quota=80)
        >>> shown.set(quota=105)
        >>> shown.reset()
        >>> shown.values
        {'quota': 80}
        """
        self.canvas.reset()
        self._pinned_readout = {}
        self.set(**self._start)

    def _control_widget(self, control: Control) -> Any:
        widget = control.widget(self._start[control.name])
        widget.description = control.caption
        widget.layout.width = "auto"
        if self.declaration.slow and widget.has_trait("continuous_update"):
            widget.continuous_update = False
        widget.observe(functools.partial(self._control_moved, control), "value")
        return widget

    def _button_row(self) -> Any:
        buttons = [
            self._button("Reset", self.reset, icon="undo", tooltip="Start again, with no pin"),
            self._button("Pin", self.pin, icon="thumb-tack", tooltip="Keep these curves in grey"),
            self._save_button(),
        ]
        if self.declaration.presets:
            buttons.append(widgets.Label("Try:", layout={"margin": "2px 4px 2px 16px"}))
        for name in self.declaration.presets:
            buttons.append(self._button(name, functools.partial(self.apply, name)))
        return row(*buttons)

    def _control_moved(self, control: Control, change: Any) -> None:
        current = self._values[control.name]
        value = control.meant(change.new, current)
        if value != current:
            self._values[control.name] = value
            self._dragging = isinstance(control, Slider)
            self._redraw()

    def _number_typed(self, change: Any) -> None:
        _time, position, text = change.new.split(" ", 2)
        sliders = [c for c in self.declaration.controls if isinstance(c, Slider)]
        slider = sliders[int(position)]
        try:
            self.set(**{slider.name: slider.read(text)})
        except InputError as problem:
            words = f"“{slider.label}” has not changed. {problem}"
            self.refusal.value = notice(words, COLOURS["limit"])

    def _redraw(self) -> None:
        if self._release:
            self._release.cancel()
        self.refusal.value, self.error = "", None
        self._close_downloads()
        self._guarded(self._draw)

    def _draw(self) -> None:
        dragging, self._dragging = self._dragging, False
        if self.declaration.slow:
            self._say_working()
        view = self.declaration.function(**self.values)
        if view.refine and not (dragging and self._redraw_on_release()):
            self._say_working()
            view = view.refine()
        pixels = self._render(view)
        self.view = view
        self.picture.show(pixels, moving=dragging and not self.declaration.slow)
        # A sentence in place of the picture must not make the page jump under the mouse.
        self.message.layout.min_height = f"{pixels.height // DENSITY}px"
        self._stage.children = [self.picture]
        self.readout.value = readout_html(view, self._pinned_readout)

    def _say_working(self) -> None:
        self.readout.value = readout_html(View([], {}, WORKING), {})

    def _redraw_on_release(self) -> bool:
        """Arrange it, and say whether that was possible."""
        self._release = later(RELEASE, self._redraw)
        return self._release is not None

    def _render(self, view: View) -> Image.Image:
        _keep_warm(self.canvas)
        return self.canvas.render(view.panels)

    def _say(self, text: str, role: Role, /) -> None:
        super()._say(text, role)
        self.view = None
        self._stage.children = [self.message]
        self.readout.value = ""

    def _pictures(self) -> dict[str, list[Panel]]:
        if self.view is None:
            return {}
        return {self.declaration.function.__name__: self.canvas.as_shown(self.view.panels)}

    def _still(self) -> tuple[Image.Image, str] | None:
        return (self._render(self.view), self.view.sentence) if self.view else None

    def __repr__(self) -> str:
        return f"Explorer: {self.declaration.title}"


def readout_html(view: View, pinned: Mapping[str, str]) -> str:
    """A frame's numbers, sentence and warnings. A `pinned` number is given where it differs."""
    numbers = ""
    for name, text in view.readout.items():
        item = f"{escape(name)}: <b>{escape(text)}</b>"
        if name in pinned and pinned[name] != text:
            item += f' <span style="opacity:0.7">(pinned: {escape(pinned[name])})</span>'
        numbers += f'<span style="white-space:nowrap">{item}</span>'
    picture = " ".join(panel.describe() for panel in view.panels)  # access.js makes it the alt text
    return (
        f'<div class="spmlab-status" data-picture="{escape(picture)}" '
        'style="font-size:1.1em;line-height:1.5;min-height:4.5em">'
        f'<div style="display:flex;flex-wrap:wrap;column-gap:1.4em">{numbers}</div>'
        f"<div>{escape(view.sentence)}</div>{warning_notices(view.warnings)}</div>"
    )


def explorer(
    title: str,
    controls: Sequence[Control],
    presets: Mapping[str, Preset] | None = None,
    *,
    slow: bool = False,
) -> Callable[[Callable[..., View]], Callable[..., Explorer]]:
    """Declare an explorer, by decorating a function from the controls' values to a View.

    The function takes one argument for each control. It raises `InputError` at an impossible
    setting, and the explorer then shows the message in place of the picture.

    Parameters
    ----------
    title : str
        Shown above the controls, and in the lecture page's menu.
    controls : list of Slider, Choice or Toggle
        The controls, in the order in which they are shown.
    presets : dict, optional
        A button for each key. Its value is either a dict of settings, with the other controls
        going back to their defaults, or a function from the current settings to a dict of changes.
    slow : bool, default False
        Whether to wait until a slider is let go, and to say that work is going on.

    Returns
    -------
    callable
        The decorator. The decorated function takes starting values as keywords and returns a new
        `Explorer`. Its help lists the controls and presets after your own docstring, and its
        ``declaration.view(...)`` gives a frame's numbers with no widget.

    Examples
    --------
    >>> from spmlab.explore import Slider, View, amount, explorer
    >>> from spmlab.plot import Line, Panel
    >>> @explorer("Surplus", [Slider("r", "Growth rate r", 0.1, 1, value=0.4, unit="per yr")])
    ... def surplus(r):
    ...     B = np.linspace(0, 1000)
    ...     panel = Panel([Line(B, r * B * (1 - B / 1000))], xlabel="Biomass", ylabel="Surplus")
    ...     return View([panel], {"MSY": amount(r * 1000 / 4, "t/yr")}, "It peaks at half of K.")
    >>> surplus(r=0.2).view.readout
    {'MSY': '50 t/yr'}
    """

    def decorate(function: Callable[..., View]) -> Callable[..., Explorer]:
        declaration = Declaration(title, controls, function, presets or {}, slow)

        @functools.wraps(function)
        def open_explorer(**start: Any) -> Explorer:
            return Explorer(declaration, **start)

        # Shift-Tab and tab completion read the signature, which must show the controls' names.
        keywords = [
            inspect.Parameter(c.name, inspect.Parameter.KEYWORD_ONLY, default=c.value)
            for c in controls
        ]
        open_explorer.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
        open_explorer.declaration = declaration  # type: ignore[attr-defined]
        open_explorer.__doc__ = help_text(declaration)
        return open_explorer

    return decorate
