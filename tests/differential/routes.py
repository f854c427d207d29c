"""Compiles many programs as one, runs it by every route, and says where the results differ.

Each program is a module, and each input document names the program that is to annotate it. A
run-time error fails only its document, so one process runs them all.
"""

import json
import os
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness.expectation import difference
from harness.job import SPANIEL, Outcome, execute
from harness.programs import emit_and_compile

from . import grammar
from .generator import Node, source

Batch = dict[int, Node]

ARGUMENTS = ["input.jsonl", "-j", "1", "--timeout", "20"]
COLLECTING = {"SPANIEL_COLLECT_ALWAYS": "1"}
# What the compiler can foresee depends on how hard it looks.
COMPILE_WARNING = re.compile(r"^\w+\.spl:\d+:\d+: warning: .*\n.*\n.*\n", re.M)
STARTED = "started"
# Unless CFLAGS says otherwise. Optimising is nearly all the cost, so one compiler does it.
LEVELS = {"gcc": "-O2", "clang": "-O0"}


@dataclass
class Fault:
    route: str
    detail: str

    def symptom(self) -> str:
        """What a smaller program must keep, lest a crash be reduced to a mere compile error."""
        return self.detail.partition("\n")[0] if self.route == "plain" else self.route


def write_batch(batch: Batch, folder: Path) -> None:
    imports = "".join(f'import "program{seed}.spl";\n' for seed in batch)
    calls = "".join(f"    if (doc.seed == {seed}) program{seed}(doc);\n" for seed in batch)
    opening = f'    println("{STARTED}");\n    doc.n = 0;\n    doc.link = [1, 6];\n'
    documents = (
        json.dumps({"id": f"{seed}.{number}", "seed": seed, **document}) + "\n"
        for seed in batch
        for number, document in enumerate(grammar.DOCUMENTS)
    )
    files = {
        **grammar.FILES,
        **{f"program{seed}.spl": source(program) for seed, program in batch.items()},
        "main.spl": f"{imports}proc main(doc) {{\n{opening}{calls}}}\n",
        "input.jsonl": "".join(documents),
    }
    for name, text in files.items():
        (folder / name).write_text(text)


def in_memory(folder: Path, env: dict[str, str]) -> Outcome:
    outcome = execute([SPANIEL, "run", "main.spl", *ARGUMENTS], folder, env=env)
    return Outcome(outcome.code, outcome.out, COMPILE_WARNING.sub("", outcome.err))


def standalone(folder: Path, build: Outcome) -> Iterator[Outcome]:
    """An annotator signs its messages with its own name, so it must be called `spaniel`."""
    if build.code != 0:
        yield Outcome(build.code, build.out, COMPILE_WARNING.sub("", build.err))
        return
    for env in ({}, COLLECTING):
        yield execute(["./spaniel", *ARGUMENTS], folder, env=env)


def built(folder: Path, compiler: str) -> Iterator[Outcome]:
    flags = {"CFLAGS": os.environ.get("CFLAGS", LEVELS[compiler]) + " -Wall -Wextra -Werror"}
    command = [str(SPANIEL), "build", "main.spl", "--cc", compiler, "-o", "spaniel"]
    return standalone(folder, execute(command, folder, env=flags))


def emitted(folder: Path) -> Iterator[Outcome]:
    return standalone(folder, emit_and_compile(folder / "main.spl", folder / "spaniel"))


def available(routes: list[str]) -> list[str]:
    """Translates the routes of tests/run. clang cannot link with gcc's sanitizers."""
    has_clang = shutil.which("clang") and "-fsanitize" not in os.environ.get("CFLAGS", "")
    names = {"built": "gcc", "strict": "clang"}
    return [names.get(route, route) for route in routes if route != "strict" or has_clang]


def outcomes(folder: Path, route: str) -> Iterator[Outcome]:
    if route == "run":
        yield in_memory(folder, {})
    elif route == "collect":
        yield in_memory(folder, COLLECTING)
    elif route == "emitted":
        yield from emitted(folder)
    elif route != "plain":
        yield from built(folder, route)


def transcript(outcome: Outcome) -> str:
    return f"exit code {outcome.code}\n{outcome.err}{outcome.out}"


def find_fault(batch: Batch, routes: list[str], folder: Path) -> Fault | None:
    write_batch(batch, folder)
    reference = in_memory(folder, {"SPANIEL_PLAIN": "1"})
    runs = len(batch) * len(grammar.DOCUMENTS)
    if reference.code not in (0, 1) or reference.err.count(f"{STARTED}\n") != runs:
        return Fault("plain", f"exit code {reference.code}\n{reference.err[-1500:]}")
    for route in routes:
        for outcome in outcomes(folder, route):
            if outcome != reference:
                return Fault(route, difference(transcript(reference), transcript(outcome)))
    return None
