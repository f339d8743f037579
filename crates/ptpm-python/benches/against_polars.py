"""Times the latency of each request on a Polars frame, by ptpm and by Polars itself.

The log has the columns `time`, `event` and `id`, with one request and one response for each id.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path

import polars as pl

import ptpm

# The count, the median by nearest rank, and the maximum, in microseconds.
Answer = tuple[int, int, int]
IS_REQUEST = pl.col("event") == "request"
MICROSECONDS = pl.col("time").to_physical()


def by_ptpm(frame: pl.DataFrame) -> Answer:
    (row,) = ptpm.stats("request response", frame, key="id", percentiles=[50]).to_pylist()
    return row["count"], round(row["p50"] * 10**6), round(row["max"] * 10**6)


def joined(log: pl.LazyFrame) -> pl.LazyFrame:
    requests = log.filter(IS_REQUEST).select("id", asked=MICROSECONDS)
    responses = log.filter(pl.col("event") == "response").select("id", answered=MICROSECONDS)
    return requests.join(responses, on="id").select(latency=pl.col("answered") - pl.col("asked"))


def filtered(log: pl.LazyFrame) -> pl.LazyFrame:
    asked = MICROSECONDS.filter(IS_REQUEST).min()
    answered = MICROSECONDS.filter(pl.col("event") == "response").min()
    return log.group_by("id").agg(latency=answered - asked)


def masked(log: pl.LazyFrame) -> pl.LazyFrame:
    asked = pl.when(IS_REQUEST).then(MICROSECONDS)
    answered = pl.when(pl.col("event") == "response").then(MICROSECONDS)
    times = log.select("id", asked=asked, answered=answered).group_by("id").min()
    return times.select(latency=pl.col("answered") - pl.col("asked"))


def by_polars(
    query: Callable[[pl.LazyFrame], pl.LazyFrame], engine: str
) -> Callable[[pl.DataFrame], Answer]:
    latency = pl.col("latency")
    measures = {"n": latency.count(), "p50": latency.quantile(0.5, "lower"), "max": latency.max()}

    def answer(frame: pl.DataFrame) -> Answer:
        count, median, most = query(frame.lazy()).select(**measures).collect(engine=engine).row(0)
        return count, int(median), most

    return answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path, help="a Parquet file, with times in microseconds")
    parser.add_argument("--runs", type=int, default=5, help="the best of how many runs counts")
    arguments = parser.parse_args()
    frame = pl.read_parquet(arguments.log)
    ways = {"ptpm": by_ptpm} | {
        f"Polars, {query.__name__}, {engine}": by_polars(query, engine)
        for query in (joined, filtered, masked)
        for engine in ("in-memory", "streaming")
    }
    print(f"{frame.height:,} rows, Polars {pl.__version__} on {pl.thread_pool_size()} threads\n")
    print("| | seconds | CPU seconds |\n| --- | ---: | ---: |")
    expected, best = by_ptpm(frame), {}
    for name, way in ways.items():
        runs = []
        for _ in range(arguments.runs):
            began, began_cpu = time.perf_counter(), time.process_time()
            answer = way(frame)
            runs.append((time.perf_counter() - began, time.process_time() - began_cpu))
            if answer != expected:
                raise SystemExit(f"{name} says {answer}, and ptpm {expected}")
        best[name], cpu = min(runs)
        print(f"| {name} | {best[name]:.3f} | {cpu:.3f} |")
    own = best.pop("ptpm")
    print(f"\nptpm is {min(best.values()) / own:.1f} times as fast as the best of Polars")


if __name__ == "__main__":
    main()
