"""`find` on a Spark DataFrame. It needs the extra `ptpm[spark]`.

Spark shuffles the rows by key and sorts each partition by time. A partition then streams through
the engine as Arrow batches, and its incidents stream out. Nothing is collected.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Any

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql
from pyspark.sql import types as spark_types
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema

from ptpm._frames import FramePlan, as_stream, conformed
from ptpm._incidents import stream
from ptpm._messages import Error
from ptpm._options import Pick, RowOptions, check_keywords
from ptpm._pattern import Pattern

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["find"]

_TIE = "ptpm tie"
_SECONDS = "ptpm seconds"
# The engine takes these off both ends of a key.
_SPACES = "".join(c for c in map(chr, range(0x3001)) if c.isspace()) + "\ufeff"


def find(
    pattern: str | Pattern,
    frame: DataFrame,
    *,
    key: str | Sequence[str] | None = None,
    order: str | Sequence[str] = (),
    partitions: int | None = None,
    pick: Pick = "each",
    exact: bool = False,
    **options: Unpack[RowOptions],
) -> DataFrame:
    """Return a DataFrame with one row for each incident, in no order and without line numbers.

    The incidents are those of `ptpm.find` on the sorted rows. The log ends at the latest time in
    the whole frame, which takes one pass over the times at once, unless `until` is given.

    Args:
        pattern: An expression or a `Pattern`.
        frame: The log, in any order.
        key: The columns by which the rows are shared out.
        order: The columns that order the rows of a key that have equal times. Without them, such
            rows keep the order that they have in `frame`.
        partitions: How many to shuffle into. The default is Spark's.
        pick: As for `ptpm.find`.
        exact: Give numbers as `decimal(38,18)`, and not as doubles.
        **options: The keywords of `ptpm.find` that say what the rows and the pattern mean.

    Raises:
        Error: If there is no key, or the pattern or a keyword does not fit the frame. A bad row
            fails the job that meets it.
    """
    check_keywords(options, RowOptions)
    if not isinstance(frame, DataFrame) and not hasattr(frame, "mapInArrow"):
        raise TypeError(f"expected a Spark DataFrame, not {type(frame).__name__}; see ptpm.find")
    if not key:
        raise Error(
            "without a key the log is one word, which cannot be shared out among executors; "
            "pass key=, or search it in one process with ptpm.find"
        )
    given = {"threads": 1, **options, "key": key, "pick": pick}
    plan = FramePlan(pattern, to_arrow_schema(frame.schema, timezone="UTC"), given)
    ties = [sql.col(name) for name in ([order] if isinstance(order, str) else order)]
    tie = sql.struct(*ties) if ties else sql.monotonically_increasing_id()
    rows = frame.select(*map(_column, plan.fields), tie.alias(_TIE))
    rows, time = _with_time(rows, plan)
    times = rows.where(time.isNotNull()).select(*map(_column, plan.time_fields), time.alias(_TIE))
    if plan.options.get("until") in {None, "last"}:
        plan.end_at(times.orderBy(sql.desc(_TIE)).drop(_TIE).limit(1).toArrow())
    elif not plan.is_typed:
        plan.learn_kind(times.drop(_TIE).limit(1).toArrow())
    keys = [_key(rows, path) for path in plan.keys]
    rows = rows.repartition(partitions, *keys) if partitions else rows.repartition(*keys)
    rows = rows.sortWithinPartitions(time, _TIE).drop(_TIE, _SECONDS)
    schema = plan.incident_schema(exact)
    arguments = {**plan.options, "lateness": 0}

    def search(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        return _search(pattern, batches, exact, arguments, schema)

    return rows.mapInArrow(search, from_arrow_schema(schema))


def _column(*path: str) -> Column:
    return sql.col(".".join("`" + name.replace("`", "``") + "`" for name in path))


def _key(rows: DataFrame, path: Sequence[str]) -> Column:
    """Return what is the same in all rows that the engine gives the same key."""
    column = _column(*path)
    if isinstance(rows.select(column).schema[0].dataType, spark_types.StringType):
        return sql.coalesce(sql.btrim(column, sql.lit(_SPACES)), sql.lit(""))
    return column


def _with_time(rows: DataFrame, plan: FramePlan) -> tuple[DataFrame, Column]:
    """Return the rows with a column that sorts as their times do, and is null for no time."""
    if plan.is_typed:
        time = _column(*plan.times[0])
        if pa.types.is_floating(plan.time_type):
            time = sql.when(sql.abs(time) < float("inf"), time)
        return rows, time

    def add_seconds(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        return (batch.append_column(_SECONDS, plan.seconds(batch)) for batch in batches)

    seconds = spark_types.StructField(_SECONDS, spark_types.DecimalType(38, 18))
    schema = spark_types.StructType([*rows.schema, seconds])
    return rows.mapInArrow(add_seconds, schema), sql.col(_SECONDS)


def _search(
    pattern: str | Pattern,
    batches: Iterator[pa.RecordBatch],
    exact: bool,
    options: dict[str, Any],
    schema: pa.Schema,
) -> Iterator[pa.RecordBatch]:
    """Search one partition."""
    log = as_stream(batches)
    if log is None:
        return

    def tell(note: str) -> None:
        # That one partition lacks an event says nothing about the log.
        if options.get("skip_bad_rows"):
            print(f"ptpm: {note}", file=sys.stderr)

    try:
        with closing(stream(pattern, log, exact, options, tell)) as found:
            yield from (conformed(batch, schema) for batch in found)
    except Error as error:
        raise Error(re.sub(r"^the frame: (row \d+: )?", "", str(error))) from None
