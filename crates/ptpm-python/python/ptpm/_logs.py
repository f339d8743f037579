"""The things that can be a log, as paths and Arrow streams."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from ptpm._values import Time, spelled

if TYPE_CHECKING:
    import pyarrow as pa


class ArrowStream(Protocol):
    """A frame of pandas or Polars, a table or reader of pyarrow, a relation of DuckDB."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


FilePath: TypeAlias = str | os.PathLike[str]
Log: TypeAlias = (
    FilePath | ArrowStream | Sequence[FilePath | ArrowStream] | Iterable[tuple[str, Time]]
)


def as_logs(log: Log) -> list[tuple[str, object]]:
    """Return the name of each log, with the capsule of its stream or `None` for a file."""
    if hasattr(log, "sparkSession"):
        raise TypeError("a Spark DataFrame is searched by ptpm.spark.find")
    if _is_one(log):
        return [_one(log, "the frame")]
    if hasattr(log, "collect"):
        raise TypeError("a lazy frame has no rows yet; call its collect() first")
    if not isinstance(log, Iterable) or isinstance(log, bytes | Mapping) or hasattr(log, "read"):
        raise TypeError(
            "a log is a path, a data frame, a list of those, or pairs of an event and a time, "
            f"not {type(log).__name__}"
        )
    items = list(log)
    if items and all(map(_is_one, items)):
        return [_one(item, f"frame {number}") for number, item in enumerate(items, 1)]
    return [_one(_of_pairs(items), "the pairs")]


def _is_one(log: object) -> bool:
    return isinstance(log, str | os.PathLike) or hasattr(log, "__arrow_c_stream__")


def _one(log: Any, name: str) -> tuple[str, object]:
    if isinstance(log, str | os.PathLike):
        return os.fsdecode(log), None
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(log, pandas.Series):
        log = log.to_frame("event" if log.name is None else log.name)
    if pandas and isinstance(log, pandas.DataFrame):
        log = _of_pandas(log)
    return name, log.__arrow_c_stream__()


def _of_pandas(frame: Any) -> pa.Table:
    """Convert a frame with its index, even if a column has no type that Arrow knows."""
    import pyarrow as pa

    def is_typed(column: Any) -> bool:
        try:
            pa.array(column, from_pandas=True)
        except (pa.ArrowException, OverflowError):
            return False
        return True

    frame = frame.rename(columns=str)
    # Otherwise an index of evenly spaced integers is left out, even if it has a name.
    options = {"preserve_index": True} if frame.index.name is not None else {}
    try:
        return pa.Table.from_pandas(frame, **options)
    except (pa.ArrowException, OverflowError):
        mixed = {name: "string" for name, column in frame.items() if not is_typed(column)}
        return pa.Table.from_pandas(frame.astype(mixed), **options)


def _of_pairs(pairs: list[Any]) -> pa.Table:
    import pyarrow as pa

    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(f"expected a pair of an event and a time, not {pair!r}")
    events = [None if event is None else str(event) for event, _ in pairs]
    times = [None if time is None else spelled(time) for _, time in pairs]
    return pa.table({"event": pa.array(events, pa.string()), "time": pa.array(times, pa.string())})
