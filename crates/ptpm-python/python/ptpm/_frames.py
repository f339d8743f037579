"""What a search over partitions must know of a frame before it reads it, in terms of Arrow."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

import ptpm._native as _native
from ptpm._display import as_table
from ptpm._messages import Error
from ptpm._options import FindOptions, flags, prepare
from ptpm._pattern import Pattern

_EXACT = pa.decimal128(38, 18)
_DATE = pa.timestamp("us", "UTC")
_TIME_OPTIONS = ("time_format", "time_unit", "year", "timezone")


def _find(pattern: str | Pattern, log: pa.Table, exact: bool, **options: Any) -> pa.Table:
    _, search = prepare(pattern, log, options, FindOptions, tell=lambda _: None)
    return as_table(search.incidents(exact))


def _leaf(table: pa.Table | pa.RecordBatch, path: Sequence[str]) -> Any:
    column = table[path[0]]
    return pc.struct_field(column, list(path[1:])) if path[1:] else column


class FramePlan:
    """The columns that a search uses, found as the engine finds them. It can be pickled.

    Attributes:
        options: The keywords of the search, with names for columns that were given by number.
        times: The path to each column of the time.
        keys: The same for the key.
        fields: The outermost columns that the search may look at.
    """

    def __init__(
        self, pattern: str | Pattern, schema: pa.Schema, options: Mapping[str, Any]
    ) -> None:
        empty = schema.empty_table()
        # This also raises all that is wrong with the arguments.
        self._incidents = _find(pattern, empty, False, **options)
        try:
            columns = {name: options.get(name) for name in ("event", "time", "key")}
            event, self.times, self.keys = _native.columns(
                empty.__arrow_c_stream__(), flags(columns)
            )
        except Error as error:
            advice = "Spark needs the key and the time as columns, as from regexp_extract"
            raise Error(f"{error}. {advice}") from None
        self.options = {
            **options,
            "event": ".".join(event) if options.get("event") else None,
            "time": [".".join(path) for path in self.times],
            "key": [".".join(path) for path in self.keys],
        }
        self.time_fields = list(dict.fromkeys(path[0] for path in self.times))
        self.time_type = _leaf(empty, self.times[0]).type
        used = {path[0] for path in (event, *self.times, *self.keys) if path}
        words = " ".join(*(texts for _, texts in flags({"define": options.get("define") or ""})))
        self.fields = [n for n in schema.names if n in used or n.lower() in words.lower()]
        is_date = pa.types.is_timestamp(self.time_type) or pa.types.is_date(self.time_type)
        self._start = _DATE if is_date else self.time_type

    @property
    def is_typed(self) -> bool:
        """Whether the time is one column that sorts as it should."""
        kind = self.time_type
        is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind)
        is_plain = (is_number or pa.types.is_decimal(kind)) and not self.options.get("time_format")
        return len(self.times) == 1 and (is_plain or pa.types.is_temporal(kind))

    def _starts(self, rows: pa.Table | pa.RecordBatch) -> pa.Table:
        """Read the time of each row that has one, by making it an incident under its own key."""
        times = {f"t{place}": _leaf(rows, path) for place, path in enumerate(self.times)}
        log = pa.table({**times, "n": pa.array(range(rows.num_rows), pa.int64())})
        options = {name: self.options.get(name) for name in _TIME_OPTIONS}
        options.update(time=list(times), key="n", skip_bad_rows=True, threads=1)
        return _find("row", log, True, define={"row": "n >= 0"}, **options)

    def seconds(self, batch: pa.RecordBatch) -> pa.Array:
        """Return a number for each row that sorts as its time does, or null for a bad time."""
        found = self._starts(batch)
        start = found["start"].combine_chunks()
        if pa.types.is_temporal(start.type):
            places = {"s": 0, "ms": 3, "us": 6, "ns": 9}[start.type.unit]
            start = (
                start.view(pa.int64()).cast(pa.decimal128(38, 0)).view(pa.decimal128(38, places))
            )
        rows = pc.index_in(pa.array(range(1, batch.num_rows + 1)), value_set=found["first_line"])
        return _exact(start).take(rows)

    def learn_kind(self, row: pa.Table) -> None:
        """Learn from a row of the time's columns whether they hold numbers, dates or times."""
        self._start = self._starts(row).schema.field("start").type

    def end_at(self, row: pa.Table) -> None:
        """End the log at the time of this row, if there is one."""
        if not row.num_rows:
            return
        self.learn_kind(row)
        parts = [_leaf(row, path) for path in self.times]
        if self.is_typed and pa.types.is_temporal(self.time_type):
            # Its type says what it is, so no format and no unit may apply to the bound either.
            self.options.update(time_format=None, time_unit=None)
            parts = [self._starts(row)["start"]]
        self.options["until"] = " ".join(part.cast(pa.string())[0].as_py() for part in parts)

    def incident_schema(self, exact: bool) -> pa.Schema:
        """Return the columns of all incidents, in types that Spark has."""
        number = _EXACT if exact else pa.float64()
        point = _DATE if pa.types.is_timestamp(self._start) else number
        point = pa.duration("us") if pa.types.is_time(self._start) else point
        types = {"start": point, "end": point, "events": pa.int64()}
        return pa.schema(
            (field.name, types.get(field.name, number if field.type == "double" else field.type))
            for field in self._incidents.schema
            if field.name not in {"first_line", "last_line"}
        )


def _exact(numbers: pa.Array) -> pa.Array:
    if numbers.type.scale > _EXACT.scale:
        numbers = pc.round(numbers.cast(pa.decimal256(76, numbers.type.scale)), _EXACT.scale)
    return numbers.cast(_EXACT)


def as_stream(batches: Iterator[pa.RecordBatch]) -> pa.RecordBatchReader | None:
    """Return the batches as a log, unless there are none."""
    first = next(batches, None)
    if first is None:
        return None
    return pa.RecordBatchReader.from_batches(first.schema, chain([first], batches))


def conformed(batch: pa.RecordBatch, schema: pa.Schema) -> pa.RecordBatch:
    """Return incidents in the types of `schema`. Spark has no finer times than microseconds."""

    def convert(column: pa.Array, wanted: pa.DataType) -> pa.Array:
        if pa.types.is_decimal(column.type):
            return _exact(column)
        if pa.types.is_time(column.type):
            column = column.view(pa.duration(column.type.unit))
        return column.cast(wanted, safe=not pa.types.is_temporal(wanted))

    return pa.record_batch([convert(batch[f.name], f.type) for f in schema], schema=schema)
