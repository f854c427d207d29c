"""Language tests and samples: programs that must do the same by every route."""

import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from .expectation import Expectation, Script, read_script
from .job import ROOT, SPANIEL, Job, Outcome, Tally, execute

ROUTES = ("run", "collect", "built", "strict", "emitted")
WARNINGS = ["-Wall", "-Wextra", "-Werror"]


def read_sample(folder: Path) -> Script:
    options = folder / "options"
    arguments = shlex.split(options.read_text()) if options.exists() else []
    inputs = sorted(path.name for path in folder.glob("input*"))
    runs = [
        Expectation(
            arguments=["--to", form if form != "txt" else "none", *arguments, *inputs],
            stdout=path.read_bytes().decode(),
            case=path.name,
        )
        for path in sorted(folder.glob("expected.*"))
        for form in [path.suffix[1:]]
    ]
    if not runs:
        raise ValueError(f"{folder} has no expected output")
    return Script(folder / f"{folder.name}.spl", runs)


def in_memory(script: Script, env: dict[str, str]) -> Iterator[Outcome]:
    for run in script.runs:
        command = [str(SPANIEL), "run", script.program.name, *run.arguments]
        yield execute(command, script.program.parent, run.stdin, env)


def standalone(script: Script, build: Outcome, annotator: Path) -> Iterator[Outcome]:
    for run in script.runs:
        if build.code != 0:
            yield build
        else:
            outcome = execute([annotator, *run.arguments], script.program.parent, run.stdin)
            yield Outcome(outcome.code, outcome.out, build.err + outcome.err)


def built(script: Script, scratch: Path) -> Iterator[Outcome]:
    folder, annotator = script.program.parent, scratch / "annotator"
    flags = {"CFLAGS": " ".join([os.environ.get("CFLAGS", "-O2"), *WARNINGS])}
    build = execute([SPANIEL, "build", script.program.name, "-o", annotator], folder, env=flags)
    yield from standalone(script, build, annotator)


def emit_and_compile(program: Path, annotator: Path) -> Outcome:
    """tcc is quick, and its linker reports a function that is declared but not defined."""
    code = annotator.with_suffix(".c")
    emission = execute([SPANIEL, "emit", program.name, "-o", code], program.parent)
    if emission.code != 0:
        return emission
    (libraries,) = re.findall(r"FILE\.c (.*) -o", code.read_text(errors="replace"))
    flags = ["-Wall", "-Werror", "-DSPANIEL_XML", *libraries.split(), "-lexpat"]
    compilation = execute(["tcc", code, *flags, "-o", annotator])
    return emission if compilation.code == 0 else compilation


def emitted(script: Script, scratch: Path) -> Iterator[Outcome]:
    annotator = scratch / "annotator"
    yield from standalone(script, emit_and_compile(script.program, annotator), annotator)


def check_with_clang(name: str, script: Script, scratch: Path, tally: Tally) -> None:
    code = scratch / "program.c"
    if not shutil.which("clang"):
        tally.skipped += 1
    # The other routes judge a program that does not compile.
    elif execute([SPANIEL, "emit", script.program, "--no-runtime", "-o", code]).code == 0:
        include = f"-I{SPANIEL.parent}/include"
        outcome = execute(["clang", "-fsyntax-only", *WARNINGS, include, code])
        tally.record(f"{name} [strict]", outcome.err if outcome.code else None)


def check_program(name: str, read: Callable[[], Script], routes: list[str]) -> Tally:
    tally, script = Tally(), read()
    routes = [route for route in routes if route in (script.routes or ROUTES)]
    with tempfile.TemporaryDirectory(prefix="spaniel-test-") as scratch:
        outcomes = {
            "run": in_memory(script, {}),
            "collect": in_memory(script, {"SPANIEL_COLLECT_ALWAYS": "1"}),
            "built": built(script, Path(scratch)),
            "emitted": emitted(script, Path(scratch)),
        }
        for route in routes:
            if tally.failures:
                break
            if route == "strict":
                check_with_clang(name, script, Path(scratch), tally)
                continue
            for run, outcome in zip(script.runs, outcomes[route], strict=True):
                tally.record(f"{name} [{route}] {run.case}".rstrip(), run.fault(outcome))
    return tally


def jobs(routes: list[str]) -> Iterator[Job]:
    for pattern, read in (("samples/*/", read_sample), ("tests/language/*/*.spl", read_script)):
        for path in sorted(ROOT.glob(pattern)):
            name = str(path.relative_to(ROOT))
            if pattern.endswith(".spl") or path.is_dir():
                yield Job(name, partial(check_program, name, partial(read, path), routes))
