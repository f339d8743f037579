"""How results show in a notebook."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any

import ptpm._native as _native

if TYPE_CHECKING:
    import pyarrow as pa

SHOWN_ROWS = 20
_MARK = b"ptpm"


@dataclass(frozen=True)
class Plot:
    """A picture, which a notebook shows by itself."""

    __module__ = "ptpm"

    svg: str = field(repr=False)
    """The text of an SVG file."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the SVG file. If that fails, what was there stays whole."""
        _native.save_plot(os.fsdecode(path), self.svg)

    def _repr_svg_(self) -> str:
        return self.svg


def html_table(names: Iterable[str], rows: Iterable[Iterable[object]], count: int) -> str:
    """Return the first of `count` rows as HTML."""

    def line(tag: str, cells: Iterable[object]) -> str:
        texts = ("" if cell is None else escape(str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in islice(rows, SHOWN_ROWS))
    shown = f"the first {SHOWN_ROWS} of " if count > SHOWN_ROWS else ""
    return (
        f"<table><thead>{line('th', names)}</thead><tbody>{body}</tbody></table>"
        f"<p>{shown}{count:,} {'row' if count == 1 else 'rows'}</p>"
    )


def as_table(batches: _native.Batches) -> pa.Table:
    """Return the batches as a table that a notebook shows row by row.

    A table of pyarrow has no HTML of its own, and cannot be given any. So IPython is told how to
    show those that have our mark in their schema.
    """
    import pyarrow as pa

    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if shell and pa.Table not in (html := shell.display_formatter.formatters["text/html"]):
        html.for_type(pa.Table, _table_html)
    table = pa.RecordBatchReader.from_stream(batches).read_all()
    return table.replace_schema_metadata({_MARK: _native.__version__})


def _table_html(table: Any) -> str | None:
    if _MARK not in (table.schema.metadata or {}):
        return None
    columns = ([_cell(value) for value in column] for column in table[:SHOWN_ROWS].columns)
    return html_table(table.column_names, zip(*columns, strict=True), table.num_rows)


def _cell(value: Any) -> object:
    # Python's own times have no nanoseconds.
    return (value.cast("string") if hasattr(value.type, "unit") else value).as_py()
