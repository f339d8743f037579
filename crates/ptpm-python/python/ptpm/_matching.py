"""The match set, and the questions that are asked of it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, overload

from ptpm._display import Plot
from ptpm._logs import FilePath, Log
from ptpm._matches import Extreme, MatchSet, Summary, as_extreme
from ptpm._options import MatchOptions, prepare
from ptpm._pattern import Pattern
from ptpm._values import Time, several, spelled

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def match_set(pattern: str | Pattern, log: Log, **options: Unpack[MatchOptions]) -> MatchSet: ...
@overload
def match_set(
    pattern: str | Pattern, log: Log, *, count: Literal[True], **options: Unpack[MatchOptions]
) -> int: ...
@overload
def match_set(
    pattern: str | Pattern, log: Log, *, summary: Literal[True], **options: Unpack[MatchOptions]
) -> Summary: ...
def match_set(
    pattern: str | Pattern,
    log: Log,
    *,
    count: bool = False,
    summary: bool = False,
    **options: Unpack[MatchOptions],
) -> MatchSet | int | Summary:
    """Return all windows, and all values of the parameters, with which the pattern matches.

    Args:
        pattern: As for `find`.
        log: As for `find`.
        count: Return only the number of matches, in flat memory.
        summary: Return only that number and the bounds of each parameter, in flat memory.
        **options: The flags of `ptpm match`, with `_` for `-`, such as `boundary="either"`.

    >>> matches = match_set("request approve%(>p)", [("request", 1), ("approve", "12.5")])
    >>> matches.contains(1, 13, p=11), matches[0].ranges["p"].upper
    (True, Fraction(23, 2))
    """
    if count and summary:
        raise TypeError("a summary has the count in it; pass only one of count and summary")
    _, search = prepare(pattern, log, options, MatchOptions)
    if count:
        return search.count_matches()
    if summary:
        matches, pairs = search.summary()
        least, most = ({pair[0][0]: as_extreme(pair[end]) for pair in pairs} for end in (0, 1))
        return Summary(matches, least, most)
    return MatchSet(search.match_set())


def minimize(
    parameter: str, pattern: str | Pattern, log: Log, **options: Unpack[MatchOptions]
) -> Extreme:
    """Return the least value of `parameter` with which the pattern matches, and where.

    >>> minimize("p", "a b%(<=p)", [("a", 1), ("b", 3), ("a", 4), ("b", 5)]).value
    Fraction(1, 1)
    """
    return as_extreme(prepare(pattern, log, options, MatchOptions)[1].optimum(parameter, False))


def maximize(
    parameter: str, pattern: str | Pattern, log: Log, **options: Unpack[MatchOptions]
) -> Extreme:
    """Return the greatest value of `parameter` with which the pattern matches, and where."""
    return as_extreme(prepare(pattern, log, options, MatchOptions)[1].optimum(parameter, True))


def plot(
    pattern: str | Pattern,
    log: Log,
    *,
    axes: str | Sequence[str] | None = None,
    view: Mapping[str, tuple[Time | None, Time | None]] | None = None,
    output: FilePath | None = None,
    **options: Unpack[MatchOptions],
) -> Plot:
    """Draw the match set, projected onto one or two of `start`, `end` and the parameters.

    Args:
        pattern: As for `find`.
        log: As for `find`.
        axes: Their names. The default is `start` and the first parameter.
        view: The ranges of axes, such as `{"p": (0, 5), "start": (100, None)}`.
        output: An SVG file to write as well.
        **options: As for `match_set`.
    """
    pattern, search = prepare(pattern, log, options, MatchOptions)
    names = None if axes is None else ",".join(several("axes", axes))
    ranges = [
        f"{name}={'..'.join('' if end is None else spelled(end) for end in ends)}"
        for name, ends in (view or {}).items()
    ]
    path = None if output is None else os.fsdecode(output)
    return Plot(search.plot(str(pattern), names, ranges, path))
