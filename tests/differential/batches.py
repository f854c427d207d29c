"""The jobs that tests/run makes of a range of seeds."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness.job import SPANIEL, Job, Tally

from .generator import BATCH_SIZE, Generator, source
from .reducer import reduce
from .routes import Batch, Fault, available, find_fault, write_batch


def explain(batch: Batch, fault: Fault, folder: Path) -> str:
    """Reduces the batch, and leaves what remains of it beside the command."""

    def fails(smaller: Batch) -> bool:
        found = find_fault(smaller, [fault.route], folder)
        if not found or found.symptom() != fault.symptom():
            return False
        fault.detail = found.detail
        return True

    batch = reduce(batch, fails)
    kept = SPANIEL.parent / "differential" / str(min(batch))
    kept.mkdir(parents=True, exist_ok=True)
    write_batch(batch, kept)
    programs = "".join(map(source, batch.values()))
    return f"route {fault.route}, kept in {kept}\n{programs}{fault.detail}"


def check_batch(name: str, seeds: range, routes: list[str]) -> Tally:
    tally, batch = Tally(), {seed: Generator(seed).program() for seed in seeds}
    with tempfile.TemporaryDirectory(prefix="spaniel-test-") as scratch:
        fault = find_fault(batch, routes, Path(scratch))
        tally.record(name, explain(batch, fault, Path(scratch)) if fault else None)
    return tally


def jobs(seeds: range, routes: list[str]) -> Iterator[Job]:
    for start in range(0, len(seeds), BATCH_SIZE):
        some = seeds[start : start + BATCH_SIZE]
        name = f"tests/differential, seeds {some.start}:{some.stop}"
        yield Job(name, partial(check_batch, name, some, available(routes)))
