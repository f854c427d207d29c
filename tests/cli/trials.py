"""Runs a command line again and again in build/faulty, with another call failing each time.

See tests/faults/trials.c for the other end.
"""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import support

ALLOCATION, PIECE, CALL = "apc"


@dataclass
class Trial:
    """`files` maps each path below the folder `out` to its bytes, and "-" to standard output."""

    code: int
    places: int
    leaked_blocks: int
    leaked_descriptors: int
    chains: list[str]
    err: str
    files: dict[str, bytes]


class Command:
    """A command in `folder`/work. Before each trial, the folder `out` there holds just `older`."""

    def __init__(self, folder, arguments, older, stage):
        self.out, self.older = folder / "work/out", older
        self.out.mkdir(exist_ok=True)
        self.streams = [(folder / name).open("w+b", buffering=0) for name in ("stdout", "stderr")]
        self.process = subprocess.Popen(
            [support.BUILD / "faulty", *arguments],
            cwd=folder / "work",
            env={**os.environ, "SPANIEL_COLLECT_ALWAYS": "1", "STAGE": stage, "TMPDIR": "out"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.streams[1],
            text=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, kind, *_):
        self.process.communicate()
        report = take(self.streams[1]).decode(errors="replace")
        for stream in self.streams:
            stream.close()
        if kind is None and self.process.returncode != 0:
            raise AssertionError(f"exit code {self.process.returncode} at the end\n{report}")

    def attempt(self, kind="-", number=0, lasting=False, survey=False):
        for name, content in self.older.items():
            (self.out / name).write_bytes(content)
        plan = f"{kind} {number} {lasting:d} {survey:d}"
        print(plan, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        stdout, stderr = map(take, self.streams)
        err = stderr.decode(errors="replace")
        if not answer.endswith("\n"):
            raise AssertionError(f"exit code {self.process.wait()} in the trial {plan}\n{err}")
        words = answer.split()
        return Trial(*map(int, words[-4:]), words[:-4], err, {"-": stdout, **take_files(self.out)})

    def failing(self, kind, lasting):
        """Gives a number and a trial for each place. Pieces are too many for that, so it is enough
        that each chain of callers has its turn."""
        survey = self.attempt(kind, survey=kind == PIECE)
        numbers = range(1, survey.places + 1)
        if kind == PIECE:
            firsts = {survey.chains[number - 1]: number for number in reversed(numbers)}
            numbers = sorted(firsts.values())
        for number in numbers:
            yield number, self.attempt(kind, number, lasting)


def take(stream):
    stream.seek(0)
    content = stream.read()
    if content:
        stream.truncate(0)
    return content


def take_files(root):
    """Reads and removes all that is below a folder."""
    files = {}
    for folder, folders, names in os.walk(root, topdown=False):
        for path in (Path(folder, name) for name in names):
            files[str(path.relative_to(root))] = path.read_bytes()
            path.unlink()
        for name in folders:
            Path(folder, name).rmdir()
    return files
