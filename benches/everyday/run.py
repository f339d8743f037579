"""Times ptpm against DuckDB and ripgrep on generated logs, checks the answers, and prints tables.

It needs `pip install duckdb`, ripgrep and GNU time. The logs take 2.7 GB at full size.
"""

import argparse
import json
import os
import sys
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path

from logs import Logs
from measure import Run, process, query, race
from questions import LATENCY, QUESTIONS, SPARSE_REGEX, Question

CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
# DuckDB's queries are tried on a log of this share of the size, so many times each.
TRIAL_SCALE = 0.2
TRIAL_ROUNDS = 2


def row(*cells: object) -> None:
    """Prints one row of a table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(title: str, *header: str) -> None:
    """Begins a table whose columns after the first are figures."""
    print(f"\n{title}\n")
    row(*header)
    row("---", *["---:"] * (len(header) - 1))


def took(run: Run) -> str:
    """The time of a run."""
    return f"{run.seconds:.2f} s" if run.seconds >= 0.1 else f"{run.seconds * 1000:.0f} ms"


def ratio(one: Run, other: Run) -> str:
    """How many times as long `one` took."""
    return f"{one.seconds / other.seconds:.2f}×"


def check(name: str, ours: object, theirs: object) -> None:
    """Ends the benchmark unless two answers agree."""
    if ours != theirs:
        sys.exit(f"the answers on {name} disagree: {ours} and {theirs}")


@dataclass(frozen=True)
class Benchmark:
    """One binary on one set of logs."""

    binary: Path
    logs: Logs
    rounds: int

    def best_query(self, question: Question) -> str:
        """The query that is fastest on a shorter log."""
        shorter = Logs(self.logs.folder, self.logs.scale * TRIAL_SCALE)
        trials = [partial(query, one, CORES) for one in question.queries_on(shorter)]
        times = [run.seconds for run in race(trials, TRIAL_ROUNDS)]
        return question.queries_on(self.logs)[times.index(min(times))]

    def against_duckdb(self, questions: list[Question]) -> None:
        """Each question on all cores, and then on one thread."""
        table(
            f"Against DuckDB, on {CORES} cores:",
            *("log", "size", "incidents", "ptpm", "DuckDB", "ratio", "ptpm's memory", "DuckDB's"),
        )
        singles = []
        for question in questions:
            log, best = question.log(self.logs), self.best_query(question)
            stats: list[str | Path] = [self.binary, "stats", *question.arguments, log]
            stats += ["--format", "json"]
            on_all, on_one = partial(process, stats), partial(process, [*stats, "--threads", "1"])
            ours, theirs = race([on_all, partial(query, best, CORES)], self.rounds)
            # Whatever runs just after DuckDB is slower, which would distort the gain from threads.
            single, shared = race([on_one, on_all], self.rounds)
            # On one thread DuckDB is slow enough for one run to tell.
            their_single = query(best, 1)
            answer = json.loads(ours.output, parse_float=Decimal)
            figures = [answer[name] for name in ("count", "p50", "max")]
            check(question.name, ours.output, single.output)
            for run in (theirs, their_single):
                check(question.name, figures, [Decimal(cell) for cell in run.output.split()])
            row(
                *(question.name, f"{log.stat().st_size / 2**20:.0f} MiB", f"{figures[0]:,}"),
                *(took(ours), took(theirs), f"**{ratio(theirs, ours)}**"),
                *(f"{run.mebibytes:.0f} MiB" for run in (ours, theirs)),
            )
            singles.append((question.name, single, their_single, shared))
        table(
            "On one thread. The serial share is that which the gain implies by Amdahl's law.",
            *("log", "ptpm", "DuckDB", "ratio", f"ptpm's gain from {CORES} cores", "serial share"),
        )
        for name, single, their_single, shared in singles:
            serial = (CORES * shared.seconds / single.seconds - 1) / max(CORES - 1, 1)
            row(
                *(name, took(single), took(their_single), f"**{ratio(their_single, single)}**"),
                *(ratio(single, shared), f"{min(max(serial, 0), 1):.0%}"),
            )

    def against_ripgrep(self) -> None:
        """Counting the lines of a text log in which one in a thousand is an event."""
        log = self.logs.sparse()
        ours: list[str | Path] = [self.binary, "find", "-c", "-d", f"job = /{SPARSE_REGEX}/"]
        ours += ["-e", "job", "--key", "id", log]
        ripgrep: list[str | Path] = ["rg", "--no-config", "-c", SPARSE_REGEX, log]
        jobs = [ripgrep, ours, [*ours, "--threads", "1"]]
        theirs, *runs = race([partial(process, job) for job in jobs], 2 * self.rounds + 1)
        table(
            f"Against `rg -c`, on {log.stat().st_size / 2**20:.0f} MiB of text with few events:",
            *("threads", "events", "ptpm", "rg", "ptpm takes", "ptpm's memory"),
        )
        for threads, run in zip((CORES, 1), runs, strict=True):
            check("the sparse log", run.output, theirs.output)
            row(
                *(threads, f"{int(run.output):,}", took(run), took(theirs), ratio(run, theirs)),
                f"{run.mebibytes:.0f} MiB",
            )

    def writing(self) -> None:
        """Writing each incident of the CSV log, against counting them."""
        table(
            "Writing the incidents of the CSV log, with the output discarded:",
            *("threads", "`--count`", "CSV", "takes", "JSON", "takes", "text", "takes", "memory"),
        )
        outputs = [["--count"], *(["--format", name] for name in ("csv", "json", "text"))]
        for threads in (CORES, 1):
            find: list[str | Path] = [self.binary, "find", *LATENCY, self.logs.everyday("csv")]
            jobs = [[*find, "--threads", str(threads), *output] for output in outputs]
            runs = race([partial(process, job, keep_output=False) for job in jobs], self.rounds)
            cells = [cell for run in runs[1:] for cell in (took(run), ratio(run, runs[0]))]
            row(threads, took(runs[0]), *cells, f"{max(run.mebibytes for run in runs):.0f} MiB")


def main() -> None:
    """Runs the parts that the arguments ask for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ptpm", type=Path, default=Path("target/release/ptpm"), help="the binary")
    parser.add_argument(
        "--data", type=Path, default=Path("target/everyday"), help="where the logs are kept"
    )
    parser.add_argument("--scale", type=float, default=1, help="the share of the full size")
    parser.add_argument("--rounds", type=int, default=3, help="the runs that a median is of")
    parser.add_argument(
        "--only", default="", help="just the parts with this in their name: CSV, rg, writing, ..."
    )
    arguments = parser.parse_args()
    logs = Logs(arguments.data, arguments.scale)
    benchmark = Benchmark(arguments.ptpm.absolute(), logs, arguments.rounds)
    if questions := [question for question in QUESTIONS if arguments.only in question.name]:
        benchmark.against_duckdb(questions)
    for name, part in [("rg", benchmark.against_ripgrep), ("writing", benchmark.writing)]:
        if arguments.only in name:
            part()


if __name__ == "__main__":
    main()
