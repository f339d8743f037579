"""Times `ptpm match --key` on one thread, as keys come and go in different ways.

With `--against`, another build takes turns with this one, and their answers are compared. It needs
GNU time.
"""

import argparse
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice
from pathlib import Path

from measure import process, race

OPEN_REQUESTS = 16
QUERIES = [["--count", "-e", "request response"], ["max", "p", "-e", "request response%(=p)"]]

Rows = Iterator[tuple[str, str]]


def overlapping(key: Callable[[int], str]) -> Rows:
    """Requests under the key of their number. A few are open, and are answered in any order."""
    chance, numbers = random.Random(1), count()
    waiting: list[str] = []
    while True:
        if not waiting or (len(waiting) < OPEN_REQUESTS and chance.random() < 0.5):
            waiting.append(key(next(numbers)))
            yield waiting[-1], "request"
        else:
            yield waiting.pop(chance.randrange(len(waiting))), "response"


def once(length: int) -> Rows:
    """A new key of so many hex digits for each request."""
    chance = random.Random(2)
    return overlapping(lambda _: chance.randbytes(length // 2).hex())


def in_turn(keys: int) -> Rows:
    """So many keys, one after another."""
    return overlapping(lambda number: f"user{number % keys}")


def at_random(keys: int) -> Rows:
    """Each row is for any of so many keys, whose requests and responses alternate."""
    chance, is_open = random.Random(3), [False] * keys
    while True:
        key = chance.randrange(keys)
        is_open[key] = not is_open[key]
        yield f"user{key}", "request" if is_open[key] else "response"


def write(path: Path, rows: Rows) -> None:
    """Writes `rows` as CSV, about two a second."""
    chance, now = random.Random(4), 0
    with path.open("w") as log:
        log.write("time,id,event\n")
        for key, event in rows:
            now += chance.randrange(1, 1000)
            log.write(f"{now // 1000}.{now % 1000:03},{key},{event}\n")


def one_thread(binary: Path) -> list[str]:
    """The flag for one thread. Version 0.1.0 has no other, and no such flag."""
    usage = subprocess.run([binary, "max", "--help"], capture_output=True, text=True, check=True)
    return ["--threads", "1"] if "--threads" in usage.stdout else []


def main() -> None:
    """Prints a row for each log."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ptpm", type=Path, default=Path("target/release/ptpm"), help="the binary")
    parser.add_argument("--against", type=Path, help="the binary to compare it with")
    parser.add_argument("--rows", type=int, default=2_000_000, help="the length of each log")
    parser.add_argument("--rounds", type=int, default=3, help="the runs that a median is of")
    arguments = parser.parse_args()
    builds = [(one, one_thread(one)) for one in (arguments.ptpm, arguments.against) if one]
    logs = {
        **{f"{keys:,} in turn": in_turn(keys) for keys in (100, 4096, 100_000, 400_000)},
        **{f"{keys:,} at random": at_random(keys) for keys in (1000, 100_000, 1_000_000)},
        **{f"each once, of {length} bytes": once(length) for length in (16, 32, 64)},
    }
    print("| keys | `--count` | `max p` |\n| --- | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        for name, rows in logs.items():
            write(log, islice(rows, arguments.rows))
            cells = [name]
            for query in QUERIES:
                commands = [[one, *query, *flags, "--key", "id", log] for one, flags in builds]
                ours, *others = race([partial(process, one) for one in commands], arguments.rounds)
                cell = f"{ours.seconds / arguments.rows * 1e9:.0f} ns, {ours.mebibytes:.0f} MiB"
                for other in others:
                    if other.output != ours.output:
                        sys.exit(f"the answers on {name} disagree: {ours} and {other}")
                    cell += f" ({other.seconds / ours.seconds:.2f}×, {other.mebibytes:.0f} MiB)"
                cells.append(cell)
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
