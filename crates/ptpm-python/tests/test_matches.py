"""Patterns, match sets, optima and monitors."""

import datetime as dt
import pickle
from fractions import Fraction
from pathlib import Path

import pyarrow as pa
import pytest
from conftest import BEGIN, ROOT

import ptpm

LATE = "request approve%(>p)"
PAIRS = [("request", 1), ("approve", "12.5"), ("request", 20), ("approve", Fraction(61, 3))]


def test_a_match_has_exact_bounds() -> None:
    matches = ptpm.match_set(LATE, PAIRS)
    first, last = matches
    assert (first.lines, first.events, first.key, first.file) == ((1, 2), range(2), None, None)
    assert first.ranges["end"] == ptpm.Interval(Fraction(25, 2), 20, upper_strict=True)
    assert last.ranges["end"] == ptpm.Interval(Fraction(61, 3), None)
    assert ({"p": 1}, ptpm.Interval(0, Fraction(1, 3), upper_strict=True)) in last.constraints
    point = last.witness()
    assert last.contains(point["start"], point["end"], p=point["p"])
    assert str(first) == "lines 1-2: 0 <= start <= 1, 12.5 <= end < 20, p < 11.5"
    assert matches[-1] == last != first
    assert matches[:1] == [first]


def test_a_set_tells_its_points() -> None:
    matches = ptpm.match_set(LATE, PAIRS)
    assert matches.contains(1, 13, p=11)
    assert not matches.contains(1, 13, p=11.5)
    with pytest.raises(TypeError, match="the pattern has p"):
        matches.contains(1, 13, q=1)
    assert matches == ptpm.match_set(LATE, PAIRS, algorithm="reduction")
    assert matches == ptpm.match_set(LATE, PAIRS, skip="parametric")
    assert matches != ptpm.match_set(LATE, PAIRS, boundary="open")
    assert not ptpm.match_set(LATE, PAIRS, where="p > 20").contains(1, 13, p=21)


def test_matches_have_dates_and_keys() -> None:
    later = BEGIN + dt.timedelta(minutes=1)
    log = pa.table({"event": ["request", "approve"], "t": [BEGIN, later], "a": [1, 1], "b": [2, 2]})
    (found,) = ptpm.match_set(LATE, log, key=["a", "b"])
    assert found.key == ("1", "2")
    assert found.contains(BEGIN, later, p=dt.timedelta(seconds=59))
    assert "2024-03-04T10:01:00Z <= end" in str(found)


def test_optima_counts_and_summaries() -> None:
    most, least = ptpm.maximize("p", LATE, PAIRS), ptpm.minimize("p", LATE, PAIRS)
    assert (most.value, most.attained, most.match.lines) == (Fraction(23, 2), False, (1, 2))
    assert (least.value, least.attained) == (0, True)
    unbounded = ptpm.maximize("p", "request approve%(<p)", PAIRS)
    assert (unbounded.value, unbounded.match.lines) == (None, (1, 2))
    assert ptpm.maximize("p", "approve approve%(<p)", PAIRS) == ptpm.Extreme("p", None, False, None)
    assert ptpm.match_set(LATE, PAIRS, count=True) == 2
    assert ptpm.match_set(LATE, PAIRS, summary=True) == ptpm.Summary(2, {"p": least}, {"p": most})
    with pytest.raises(ptpm.Error, match="q"):
        ptpm.maximize("q", LATE, PAIRS)


def test_patterns_survive_pickling_and_dot() -> None:
    pattern = ptpm.Pattern(LATE).where("p >= 10")
    assert (pattern.parameters, set(pattern.events)) == (("p",), {"request", "approve"})
    Path("late.dot").write_text(pattern.to_dot(), encoding="utf-16")
    expected = ptpm.match_set(LATE, PAIRS, where="p >= 10")
    assert len(expected) == 1
    for one in (pattern, ptpm.Pattern.from_dot(pattern.to_dot()), ptpm.Pattern.load("late.dot")):
        copy = pickle.loads(pickle.dumps(one))
        assert (copy, hash(copy)) == (one, hash(one))
        assert ptpm.match_set(copy, PAIRS) == expected
    assert ptpm.Pattern.load(ROOT / "examples/late.dot").to_graphviz().startswith("digraph")
    with pytest.raises(ptpm.Error) as caught:
        ptpm.Pattern.from_dot("digraph {")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_monitor_hands_over_the_match_set() -> None:
    monitor = ptpm.Monitor(LATE)
    settled = [monitor.push(event, time, key=7) for event, time in PAIRS] + [monitor.finish()]
    assert [len(matches) for matches in settled] == [0, 0, 1, 0, 1]
    assert [settled[2][0].ranges, settled[4][0].ranges] == [
        found.ranges for found in ptpm.match_set(LATE, PAIRS)
    ]
    assert settled[2][0].key == "7"
    with pytest.raises(ptpm.Error):
        monitor.push("request", 99)


def test_a_monitor_goes_on_after_a_late_event() -> None:
    monitor = ptpm.Monitor("beat $%(>5)", since="first")
    monitor.push("beat", 10)
    with pytest.raises(ptpm.Error):
        monitor.push("beat", 9)
    assert monitor.advance(14) == []
    assert [found.ranges["start"] for found in monitor.advance(16)] == [ptpm.Interval(10, 10)]


def test_a_timeout_fires_once_its_time_has_come() -> None:
    monitor = ptpm.IncidentMonitor("placed ([^paid]* $)%(>p)", where="p = 600", in_order=True)
    assert monitor.push("placed", BEGIN, key="one") == []
    assert monitor.push("placed", BEGIN + dt.timedelta(minutes=5), key="two") == []
    (late,) = monitor.push("paid", BEGIN + dt.timedelta(minutes=11), key="two")
    assert (late.key, late.start, late.duration) == ("one", BEGIN.timestamp(), 600)
    assert (late.parameters, late.events) == ({"p": 600}, 1)
    assert monitor.finish() == []
