"""Tests that bring their own checks: C programs, fuzz targets and unittest classes."""

import sys
import unittest
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .job import ROOT, SPANIEL, Job, Tally, execute


def check_command(name: str, command: list[Path]) -> Tally:
    tally, outcome = Tally(), execute(command)
    fault = f"exit code {outcome.code}\n{outcome.out[-3000:]}{outcome.err[-3000:]}"
    tally.record(name, fault if outcome.code else None)
    return tally


def unit_jobs() -> Iterator[Job]:
    for source in sorted(ROOT.glob("tests/unit/*/*.c")):
        name = str(source.relative_to(ROOT))
        command = [SPANIEL.parent / "unit" / source.parent.name / source.stem]
        yield Job(name, partial(check_command, name, command))


def replay_jobs() -> Iterator[Job]:
    for source in sorted(ROOT.glob("tests/fuzz/*/*.c")):
        if source.parent.name == "replay":  # It holds the targets' `main`.
            continue
        name = str(source.relative_to(ROOT))
        inputs = sorted(ROOT.glob(f"tests/fuzz/corpus/{source.stem}/*"))
        command = [SPANIEL.parent / "replay" / source.stem, *inputs]
        yield Job(name, partial(check_command, name, command))


class Recorder(unittest.TestResult):
    passed = 0

    def addSuccess(self, test: unittest.TestCase) -> None:
        self.passed += 1


def check_module(path: Path) -> Tally:
    sys.path[:0] = [str(path.parent), str(ROOT / "tests/cli")]
    result = Recorder()
    unittest.defaultTestLoader.loadTestsFromName(path.stem).run(result)
    tally = Tally(result.passed, len(result.skipped))
    for test, trace in result.errors + result.failures:
        tally.record(test.id(), trace[-6000:])
    if result.testsRun == 0 and not result.skipped and not result.errors:
        tally.record(path.name, "it has no test")
    return tally


def module_jobs(folder: Path) -> Iterator[Job]:
    for path in sorted(folder.rglob("test_*.py")):
        yield Job(str(path.relative_to(ROOT)), partial(check_module, path))
