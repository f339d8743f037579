"""The keywords of a search. Each is a flag of the command, with `_` for `-`."""

from __future__ import annotations

import datetime as dt
import difflib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import ptpm._native as _native
from ptpm._logs import Log, as_logs
from ptpm._messages import warn
from ptpm._pattern import Pattern, as_pattern
from ptpm._values import Number, Time, several, spelled

Column: TypeAlias = str | int
Pick: TypeAlias = Literal["each", "disjoint", "first", "longest"]
Boundary: TypeAlias = Literal["closed", "open", "either"]


class RowOptions(TypedDict, total=False):
    """What the pattern and the rows mean, wherever they are searched."""

    letters: bool
    where: str | Sequence[str]
    event: Column
    time: Column | Sequence[Column]
    time_format: str
    time_unit: Literal["s", "ms", "us", "ns"]
    year: int
    timezone: str | dt.tzinfo
    define: Mapping[str, str] | str | Sequence[str]
    hold: bool
    ignore_others: bool
    since: Time
    until: Time
    skip_bad_rows: bool
    algorithm: Literal["dedicated", "reduction"]
    budget: int
    max_memory: int | str
    threads: int


class SearchOptions(RowOptions, total=False):
    """What every search in this process takes."""

    key: Column | Sequence[Column]
    input_format: Literal[
        "plain", "csv", "jsonl", "json", "logfmt", "text", "parquet", "arrow", "binary"
    ]
    binary: bool
    sort: bool
    lateness: Number
    stats: bool


class FindOptions(SearchOptions, total=False):
    """What a search for incidents takes."""

    pick: Pick
    max_count: int
    live: bool
    follow: bool


class MatchOptions(SearchOptions, total=False):
    """What a search for matches takes."""

    boundary: Boundary
    skip: Literal["auto", "none", "non-parametric", "parametric"]
    max_count: int


def check_keywords(options: Mapping[str, object], known: type) -> None:
    """Raise `TypeError` for a keyword that the typed dictionary `known` lacks."""
    names = known.__annotations__
    for name in options.keys() - names.keys():
        near = difflib.get_close_matches(name, names, n=1, cutoff=0.7)
        advice = f"; did you mean {near[0]!r}?" if near else ""
        raise TypeError(f"unexpected keyword argument {name!r}{advice}")


def flags(options: Mapping[str, Any]) -> list[tuple[str, list[str]]]:
    """Return each keyword that is set, with its values as the command would get them."""
    given = ((name, value) for name, value in options.items() if value is not None)
    return [(name, _texts(name, value)) for name, value in given if value is not False]


def _texts(name: str, value: Any) -> list[str]:
    if name == "define" and isinstance(value, Mapping):
        return [f"{event} = {condition}" for event, condition in value.items()]
    if name in {"define", "key", "time"}:
        return several(name, value)
    if name in {"since", "until", "lateness"}:
        return [spelled(value)]
    if name == "timezone" and isinstance(value, dt.timezone):
        return [str(value).removeprefix("UTC") or "UTC"]
    if name in {"hold", "ignore_others", "skip_bad_rows", "binary", "sort", "live", "follow"}:
        return [str(bool(value))]
    return [str(value)]


def prepare(
    pattern: str | Pattern,
    log: Log,
    options: Mapping[str, Any],
    known: type,
    tell: Callable[[str], object] = warn,
) -> tuple[Pattern, _native.Search]:
    """Return the search for these arguments, which has read nothing yet."""
    check_keywords(options, known)
    rest = dict(options)
    pattern = as_pattern(pattern, rest.pop("letters", None), rest.pop("where", None))
    return pattern, _native.Search(pattern._automaton, as_logs(log), flags(rest), tell)
