"""Errors and warnings. The library words them for the command, so flags become keywords here."""

import re
import sys
import warnings
from types import FrameType


class Error(Exception):
    """A pattern, a keyword or a log is at fault, or a search went over a limit."""

    __module__ = "ptpm"


class Note(UserWarning):
    """Something worth knowing about a search that still has its result."""

    __module__ = "ptpm"


_SWITCHES = "binary|by-key|follow|hold|ignore-others|letters|live|skip-bad-rows|sort"
_VALUED = (
    "algorithm|axes|boundary|budget|define|event|input-format|key|lateness|max-count|max-memory"
    "|percentiles|pick|since|skip|threads|time-format|time-unit|timezone|time|until|view|where|year"
)
_WORDS = (
    r"closed|csv|decimal-comma|decimal-point|dedicated|disjoint|each|either|file|first|inf|jsonl?"
    r"|last|logfmt|longest|ms|ns|open|plain|reduction|text|us"
)
_FLAG = re.compile(
    rf"""(?P<quoted>`(?!--)[^`\n]*`)
      | (?<![\w-])--(?P<switch>{_SWITCHES})(?![\w-])
      | (?<![\w-])--(?P<valued>{_VALUED})(?![\w-])
        (?:\ (?: '(?P<text>[^']*)' | (?P<word>(?:{_WORDS})\b|[\dA-Z](?:[\w,./]*\w)?) ))?""",
    re.VERBOSE,
)


def _keyword(found: re.Match[str]) -> str:
    if found["quoted"]:
        return found["quoted"]
    if found["switch"]:
        return found["switch"].replace("-", "_") + "=True"
    value = found["text"] or found["word"]
    return found["valued"].replace("-", "_") + "=" + (f'"{value}"' if value else "")


def reworded(message: str) -> str:
    """Return `message` with `sort=True` for `--sort`, and so on, except in what it quotes."""
    if re.match(r"(skipped a row: )?(the frame|frame \d+|the pairs): ", message):
        message = re.sub(r"\bline (?=\d)", "row ", message)
    return _FLAG.sub(_keyword, message).replace("`ptpm find`", "`ptpm.find`")


def error(message: str) -> Error:
    """Return the exception for a message of the library. The extension calls this."""
    return Error(reworded(message))


def warn(message: str) -> None:
    """Issue a note of the library as a warning, at the line of the user's call."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(reworded(message), Note, stacklevel=level)
