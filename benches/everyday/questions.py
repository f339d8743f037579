"""The questions, as ptpm's arguments and as the queries among which DuckDB's best is found.

Each query gives the count, the median by nearest rank and the maximum of some durations.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from logs import Logs, literal


@dataclass(frozen=True)
class Question:
    """One question on one log. `queries` takes the log's path as a string of SQL."""

    name: str
    log: Callable[[Logs], Path]
    arguments: list[str]
    queries: Callable[[str], list[str]]

    def queries_on(self, logs: Logs) -> list[str]:
        """The queries on the log of this size."""
        return self.queries(literal(self.log(logs)))


LATENCY = ["-e", "request response", "--key", "id"]
LATENCY_IN_TEXT = [
    *("-d", r"request = /request handled for id=(?<id>\w+)/"),
    *("-d", r"response = /response handled for id=(?<id>\w+)/"),
    *LATENCY,
]
SPARSE_REGEX = r"job (?:started|finished) id=(?P<id>\w+)"


def latencies(*sources: str) -> list[str]:
    """For each source of `time`, `event` and `id`: two filtered minima, and a join."""
    figures = (
        "SET preserve_insertion_order = false; SELECT count(d), "
        "quantile_disc(d, 0.5)::DECIMAL(18, 0) * 0.000001, max(d)::DECIMAL(18, 0) * 0.000001"
    )
    grouped = """
        SELECT epoch_us(min(time) FILTER (event = 'response'))
             - epoch_us(min(time) FILTER (event = 'request')) AS d
        FROM rows GROUP BY id"""
    joined = """
        SELECT epoch_us(answer.time) - epoch_us(ask.time) AS d
        FROM rows AS ask JOIN rows AS answer USING (id)
        WHERE ask.event = 'request' AND answer.event = 'response'"""
    return [
        f"{figures} FROM (WITH rows AS (SELECT time, event, id FROM {source}) {durations})"
        for source in sources
        for durations in (grouped, joined)
    ]


def columns(*names: str) -> str:
    """The columns of a log, so that DuckDB need not look for their types."""
    types = (f"'{name}': '{'TIMESTAMP' if name == 'time' else 'VARCHAR'}'" for name in names)
    return f"columns = {{{', '.join(types)}}}"


def in_csv(path: str) -> list[str]:
    """With and without the guessing of types."""
    known = f"header = true, auto_detect = false, {columns('time', 'event', 'id', 'host')}"
    return latencies(f"read_csv({path})", f"read_csv({path}, {known})")


def in_json(path: str) -> list[str]:
    """With and without the guessing of types."""
    guessed = f"(SELECT time::TIMESTAMP AS time, event, id FROM read_ndjson({path}))"
    return latencies(guessed, f"read_ndjson({path}, {columns('time', 'event', 'id')})")


def by_regex(path: str) -> list[str]:
    """What holds for any text log: whole lines, and a regex."""
    options = f"header = false, auto_detect = false, delim = '\t', quote = '', {columns('line')}"
    lines, time = f"read_csv({path}, {options})", "left(line, 27)::TIMESTAMP AS time"
    both = r"regexp_extract(line, '(request|response) handled for id=(\w+)', ['event', 'id'])"
    event = """CASE WHEN contains(line, 'request handled') THEN 'request'
                    WHEN contains(line, 'response handled') THEN 'response' END"""
    key = r"regexp_extract(line, ' handled for id=(\w+)', 1)"
    return latencies(
        f"(SELECT {time}, unnest({both}) FROM {lines})",
        f"(SELECT {time}, {event} AS event, {key} AS id FROM {lines})",
    )


def by_spaces(path: str) -> list[str]:
    """What holds only while every line has the same words in the same places."""
    words = columns("time", "level", "host", "module", "event", "verb", "word", "id", "path")
    return latencies(f"read_csv({path}, header = false, auto_detect = false, delim = ' ', {words})")


def with_lag(path: str) -> list[str]:
    """From each rise of one signal above 80 to the next fall of another below 20."""
    return [
        f"""
        WITH edges AS (
            SELECT time::DECIMAL(12, 2) AS time,
                   s07 > 80 AND NOT lag(s07 > 80, 1, false) OVER ({order}) AS high,
                   s31 < 20 AND NOT lag(s31 < 20, 1, false) OVER ({order}) AS low
            FROM read_csv({path}{options}))
        SELECT count(d), quantile_disc(d, 0.5), max(d)
        FROM (SELECT high, min(time) FILTER (low) OVER later - time AS d
              FROM edges WHERE high OR low
              WINDOW later AS (ORDER BY time ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING))
        WHERE high"""
        for order in ("", "ORDER BY time")
        for options in ("", ", sample_size = 100")
    ]


QUESTIONS = [
    Question("CSV", lambda logs: logs.everyday("csv"), LATENCY, in_csv),
    Question("JSON Lines", lambda logs: logs.everyday("jsonl"), LATENCY, in_json),
    Question(
        "Parquet",
        lambda logs: logs.everyday("parquet"),
        LATENCY,
        lambda path: latencies(f"read_parquet({path})"),
    ),
    Question("text, by regex", lambda logs: logs.everyday("log"), LATENCY_IN_TEXT, by_regex),
    Question(
        "text, DuckDB splitting at spaces",
        lambda logs: logs.everyday("log"),
        LATENCY_IN_TEXT,
        by_spaces,
    ),
    Question(
        "50 signals, against `lag`",
        Logs.signals,
        ["-d", "high = rises(s07 > 80)", "-d", "low = rises(s31 < 20)", "-e", "high [^low]* low"],
        with_lag,
    ),
]
