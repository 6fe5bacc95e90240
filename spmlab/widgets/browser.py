"""Working with the browser: scripts, delays, a cell's output, focus and screen readers."""

import asyncio
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from spmlab.widgets.replaced import close_when_replaced


def script(file: Path) -> str:
    """HTML that runs a file of JavaScript. A widget runs no <script>, but does run a handler."""
    return f'<style onload="{escape(file.read_text(encoding="utf-8"))}"></style>'


SCRIPT = "".join(script(Path(__file__).with_name(name)) for name in ("entry.js", "access.js"))


def later(seconds: float, action: Callable[[], object]) -> asyncio.TimerHandle | None:
    """Do something after a delay. Outside a notebook there is no clock, and this gives None."""
    try:
        return asyncio.get_running_loop().call_later(seconds, action)
    except RuntimeError:
        return None


def live_view(widget: Any) -> dict[str, Any]:
    """The part of a cell's output that shows a widget, in ipywidgets 7 as in 8."""
    if widget.comm is None:  # it has been closed
        return {"text/plain": repr(widget)}
    close_when_replaced(widget)
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"text/plain": repr(widget), "application/vnd.jupyter.widget-view+json": view}


def focus(widget: Any) -> None:
    """Give a widget the keyboard's focus. ipywidgets 7 cannot."""
    if hasattr(widget, "focus"):
        widget.focus()


def announced(text: str = "") -> Any:
    """An HTML widget whose changes a screen reader reads out; see access.js."""
    return widgets.HTML(text).add_class("spmlab-announced")
