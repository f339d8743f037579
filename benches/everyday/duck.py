"""Runs one query in a DuckDB of its own, and prints its seconds and its one row as JSON."""

import json
import sys
import time

import duckdb


def main() -> None:
    """Takes the number of threads, and statements of which the last is the query."""
    threads, statements = sys.argv[1:]
    with duckdb.connect(config={"threads": threads}) as database:
        database.execute("SET enable_progress_bar = false")
        begun = time.perf_counter()
        row = database.execute(statements).fetchone()
        seconds = time.perf_counter() - begun
    print(json.dumps({"seconds": seconds, "row": [str(cell) for cell in row or ()]}))


if __name__ == "__main__":
    main()
