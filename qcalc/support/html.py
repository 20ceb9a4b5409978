"""The tables that values show in Jupyter."""

from collections.abc import Iterable


def table(caption: object, rows: Iterable[Iterable[object]]) -> str:
    """An HTML table whose first row is the heading. Every cell is escaped."""
    body = ""
    for index, row in enumerate(rows):
        tag = "td" if index else "th"
        cells = (f'<{tag} style="text-align:left">{_escape(cell)}</{tag}>' for cell in row)
        body += f"<tr>{''.join(cells)}</tr>"
    return f"<table><caption>{_escape(caption)}</caption>{body}</table>"


def _escape(value: object) -> str:
    from html import escape

    # In a span of its own, a dollar sign opens no formula.
    return escape(str(value)).replace("$", "<span>$</span>")
