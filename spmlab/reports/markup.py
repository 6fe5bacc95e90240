"""Pieces of HTML. Each takes plain text and escapes it, so a user's names stay text."""

import base64
import dataclasses
import re
import warnings
from collections.abc import Callable
from html import escape
from typing import Any

from matplotlib.figure import Figure

from spmlab.common.display import Table

# Colours are inherited or translucent, so the same pieces suit the page and any notebook theme.
STYLE = """
.spmlab-report { line-height: 1.45; overflow-wrap: break-word; }
.spmlab-report p { margin: 0.5em 0; }
.spmlab-report .table { overflow: auto; margin-top: 0.8em; }
.spmlab-report details .table { max-height: 36em; }
.spmlab-report table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
.spmlab-report caption { caption-side: top; text-align: left; font-weight: bold; color: inherit; }
.spmlab-report :is(th, td) {
  text-align: left; vertical-align: top; padding: 3px 14px 3px 4px;
  border-bottom: 1px solid #88888844;
}
.spmlab-report tbody th { font-weight: normal; min-width: 7em; }
.spmlab-report .flagged { background: #E69F0033; }
.spmlab-report figure { margin: 1em 0; break-inside: avoid; }
.spmlab-report img { max-width: 100%; height: auto; }
.spmlab-report :is(figcaption, .note) { font-size: 0.92em; opacity: 0.85; }
.spmlab-report .notes { white-space: pre-wrap; }
.spmlab-report pre {
  white-space: pre-wrap; overflow-wrap: anywhere; background: #88888822; padding: 8px 10px;
}
.spmlab-report a { color: inherit; text-decoration: underline; }
.spmlab-report summary { cursor: pointer; display: list-item; margin-top: 0.6em; }
"""


def block(html: str) -> str:
    # The last two class names stop MathJax from reading a user's "$" as mathematics.
    return f'<div class="spmlab-report tex2jax_ignore mathjax_ignore">{html}</div>'


def paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def fold(summary: str, html: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{html}</details>"


def table(shown: Table, link: str = "") -> str:
    def row(cells: list[str]) -> str:
        first, *rest = map(escape, cells)
        mark = ' class="flagged"' if "FLAGGED" in rest else ""
        others = "".join(f"<td>{cell}</td>" for cell in rest)
        return f'<tr{mark}><th scope="row">{first}</th>{others}</tr>'

    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in shown.columns)
    return (
        f'<div class="table"><table><caption>{escape(shown.title)}</caption>'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(map(row, shown.cells()))}</tbody>"
        f'</table></div><p class="note">{escape(shown.note)} {link}</p>'
    )


def retitled(shown: Table, title: str) -> Table:
    return dataclasses.replace(shown, title=title)


def download(label: str, name: str, content: bytes, kind: str) -> str:
    """A link that holds the file itself, so it needs no server and no script."""
    address = f"data:{kind};base64,{base64.b64encode(content).decode()}"
    return f'<a download="{escape(name)}" href="{address}">{escape(label)}</a>'


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "_", name).strip("_")[:60] or "stock"


def still(drawing: Callable[[], Figure]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A picture as a notebook output's data and metadata."""
    with warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes; the text beside it is right.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        picture: Any = drawing()
        return picture._repr_mimebundle_()


def figure(drawing: Callable[[], Figure], caption: str) -> str:
    data, metadata = still(drawing)
    width, alt = (metadata["image/png"][key] for key in ("width", "alt"))
    return (
        f'<figure><img src="data:image/png;base64,{data["image/png"]}" width="{width}" '
        f'alt="{escape(alt)}"><figcaption>{escape(caption)}</figcaption></figure>'
    )
