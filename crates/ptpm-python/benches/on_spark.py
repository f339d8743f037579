"""Times `ptpm.spark.find` on two executors of one core each, from a Parquet file to a count.

The log has the columns `time`, `event` and `id`.
"""

import argparse
import os
import sys
import time
from pathlib import Path

from pyspark.sql import SparkSession

import ptpm.spark

CORES = 2
PATTERN = "request response"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path, help="a Parquet file")
    parser.add_argument("--runs", type=int, default=3, help="the best of how many runs counts")
    arguments = parser.parse_args()
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="127.0.0.1")
    os.environ.update(PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    expected = ptpm.find(PATTERN, arguments.log, key="id", count=True)
    builder = SparkSession.builder.master(f"local-cluster[{CORES},1,1024]").config(map=settings)
    with builder.getOrCreate() as spark:
        frame = spark.read.parquet(arguments.log.resolve().as_uri())
        rows, runs = frame.count(), []
        for _ in range(arguments.runs):
            began = time.perf_counter()
            found = ptpm.spark.find(PATTERN, frame, key="id", partitions=CORES).count()
            runs.append(time.perf_counter() - began)
            if found != expected:
                raise SystemExit(f"Spark finds {found} incidents, and one process {expected}")
        print(f"Spark {spark.version}, {rows:,} rows:", ", ".join(f"{run:.1f} s" for run in runs))
    rate = rows / min(runs) / CORES
    print(f"{rate:,.0f} rows a second for each core")
    print(f"at that rate, ten billion events would take {10**10 / rate / 3600:.1f} core-hours")


if __name__ == "__main__":
    main()
