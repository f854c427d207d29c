"""Runs whole processes: for their answers, for their time, and for their peak memory."""

import hashlib
import os
import resource
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]
Tally = dict[str, list[int]]

# Both sides compile with plain `cc`, and nothing comes from a cache. Java reads its arguments by
# the locale.
UNSET = ("CC", "CFLAGS", "LDFLAGS", "MAKEFLAGS", "RIPGREP_CONFIG_PATH")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in UNSET} | {
    "CCACHE_DISABLE": "1",
    "LC_ALL": "C.UTF-8",
    "PYTHONDONTWRITEBYTECODE": "1",
}


class Failure(Exception):
    """A command failed, or two answers differ."""


def spelled(command: Command) -> str:
    return shlex.join(map(str, command))


def execute(
    command: Command, keep: bool = True, stdin: int = subprocess.DEVNULL
) -> tuple[str, str]:
    """Gives the standard output, unless it is thrown away, and the standard error."""
    result = subprocess.run(
        command,
        stdin=stdin,
        stdout=subprocess.PIPE if keep else subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        env=ENVIRONMENT,
        encoding="utf-8",
        errors="replace",
    )
    if result.returncode != 0:
        raise Failure(
            f"{spelled(command)} ended with {result.returncode}:\n{result.stderr[-2000:]}"
        )
    return result.stdout or "", result.stderr


def printed(command: Command) -> str:
    return execute(command)[0].strip()


@contextmanager
def piped(command: Command) -> Iterator[int]:
    """The descriptor from which a command's output can be read."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=ENVIRONMENT) as process:
        assert process.stdout
        yield process.stdout.fileno()
    if process.returncode != 0:
        raise Failure(f"{spelled(command)} ended with {process.returncode}")


def digest(command: Command) -> str:
    hashed = hashlib.sha256()
    with piped(command) as output:
        while chunk := os.read(output, 1 << 20):
            hashed.update(chunk)
    return hashed.hexdigest()


def tally(command: Command, stdin: int = subprocess.DEVNULL) -> Tally:
    """Adds up lines of a name and numbers by their names, in the 32 bits that every peer has."""
    sums: Tally = {}
    for name, *numbers in map(str.split, execute(command, stdin=stdin)[0].splitlines()):
        before = sums.get(name, [0] * len(numbers))
        sums[name] = [(old + int(new)) % 2**32 for old, new in zip(before, numbers, strict=True)]
    if not any(numbers[0] for numbers in sums.values()):
        raise Failure(f"{spelled(command)} found nothing")
    return sums


def require_equal(answers: dict[str, object]) -> None:
    first, *others = answers.values()
    if any(other != first for other in others):
        lines = (f"  {name}: {answer}" for name, answer in answers.items())
        raise Failure("the answers differ:\n" + "\n".join(lines))


def wall_time(command: Command) -> float:
    start = time.perf_counter()
    execute(command, keep=False)
    return time.perf_counter() - start


def cpu_time(command: Command) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    execute(command, keep=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def own_time(command: Command) -> float:
    """The seconds that a command reports for a part of its work."""
    return float(execute(command, keep=False)[1].split()[-1])


def peak_memory(command: Command) -> int:
    """Bytes. GNU time starts the command, which would otherwise inherit our own peak."""
    return 1024 * int(execute(["time", "--format=%M", *command], keep=False)[1].split()[-1])


Clock = Callable[[Command], float]


@dataclass(frozen=True)
class Entrant:
    """A command to time, and the way to get its answer, if it has one."""

    name: str
    command: Command
    answer: Callable[[], object] | None = None
    clock: Clock | None = None


def race(entrants: Sequence[Entrant], clock: Clock, rounds: int) -> dict[str, float]:
    """Checks that all give one answer, lets them take turns, and gives the best time of each.

    One that has used up `patience` sits out the later rounds: it is far behind, or its time is long
    enough to be steady."""
    patience = 2.0
    print("  " + ", ".join(entrant.name for entrant in entrants), file=sys.stderr)
    if answers := {entrant.name: entrant.answer() for entrant in entrants if entrant.answer}:
        require_equal(answers)
    times: dict[str, list[float]] = {entrant.name: [] for entrant in entrants}
    spent = dict.fromkeys(times, 0.0)
    for _ in range(rounds):
        for entrant in entrants:
            if spent[entrant.name] < patience:
                start = time.perf_counter()
                times[entrant.name].append((entrant.clock or clock)(entrant.command))
                spent[entrant.name] += time.perf_counter() - start
    return {name: min(seconds) for name, seconds in times.items()}
