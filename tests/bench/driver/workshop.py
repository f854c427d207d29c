"""Makes the programs and the inputs that the chosen workloads ask for, once in a run."""

import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from string import Template

from . import inputs, measure
from .measure import Clock, Command, Entrant, execute, tally

ROOT = Path(__file__).resolve().parents[3]
PEERS = ROOT / "tests/bench/peers"
PROGRAMS = ROOT / "tests/bench/programs"
SAMPLE = ROOT / "samples/phone-calls/phone-calls.spl"
TEXT_SIZE = 20_000_000


def peer(name: str, command: Command) -> Entrant:
    """A peer sums up what it found only when asked, so that doing so is not timed."""
    return Entrant(name, command, lambda: tally([*command, "check"]))


def summing(name: str, command: Command, clock: Clock | None = None) -> Entrant:
    """A command that always prints its sums."""
    return Entrant(name, command, lambda: tally(command), clock)


def alone(form: str, path: Path, output: str = "none") -> Command:
    """The options of an annotator that works on one thread."""
    return ["-j", "1", "--from", form, "--to", output, path]


@dataclass
class Workshop:
    spaniel: Path
    folder: Path
    corpus: list[Path]
    peers: list[str]
    scale: float
    clock: Clock
    made: set[Path] = field(default_factory=set)

    def race(self, entrants: Sequence[Entrant], rounds: int = 7) -> dict[str, float]:
        return measure.race(entrants, self.clock, rounds)

    def scaled(self, size: int) -> int:
        return max(1, round(size * self.scale))

    def once(self, name: str, make: Callable[[Path], object]) -> Path:
        path = self.folder / name
        if path not in self.made:
            make(path)
            self.made.add(path)
        return path

    def write(self, path: Path, lines: Iterable[str]) -> None:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(line + "\n" for line in lines)

    def lines(self, name: str, lines: Iterable[str]) -> Path:
        return self.once(name, lambda path: self.write(path, lines))

    @cached_property
    def words(self) -> list[str]:
        return inputs.read_words(self.corpus)

    def prose(self, size: int = TEXT_SIZE) -> Path:
        return self.lines(f"prose-{size}.txt", inputs.documents(self.words, self.scaled(size)))

    def json_lines(self, count: int) -> Path:
        return self.lines(f"{count}.jsonl", inputs.json_lines(self.words, self.scaled(count)))

    def matches_program(self, name: str, call: str) -> Path:
        template = Template((PROGRAMS / "matches.spl.in").read_text())
        return self.lines(f"{name}.spl", [template.substitute(call=call)])

    def build_command(self, program: Path) -> Command:
        return [self.spaniel, "build", program, "-o", self.folder / program.stem]

    def built(self, program: Path) -> Path:
        return self.once(program.stem, lambda _: execute(self.build_command(program)))

    def compile_command(self, source: Path, library: str = "-lpcre2-8") -> Command:
        output = self.folder / f"{source.stem}-by-hand"
        return ["cc", "-O2", "-iquote", ROOT, source, library, "-o", output]

    def c(self, name: str, library: str = "-lpcre2-8") -> Path:
        source = PEERS / "c" / name
        if source.suffix == ".re":
            re2c: Command = ["re2c", "--utf8", "--bit-vectors", source, "-o"]
            source = self.once(f"{source.stem}.c", lambda path: execute([*re2c, path]))
        return self.once(
            f"{source.stem}-by-hand", lambda _: execute(self.compile_command(source, library))
        )

    def rust(self) -> Path:
        """Cargo works on a copy, since it writes its lock file beside the sources."""

        def build(folder: Path) -> None:
            shutil.copytree(PEERS / "rust", folder, dirs_exist_ok=True)
            manifest = folder / "Cargo.toml"
            execute(["cargo", "build", "--release", "--quiet", "--manifest-path", manifest])

        return self.once("rust", build) / "target/release/count"

    def java(self, name: str) -> Command:
        path = f"{self.folder}/{name}:{self.folder}/ruta/*"
        sources = [PEERS / "java" / f"{each}.java" for each in (name, "Tally")]
        javac: Command = ["javac", "-cp", path, *sources, "-d"]
        self.once(name, lambda classes: execute([*javac, classes]))
        return ["java", "-XX:+UseSerialGC", "-cp", path, name]

    def python(self, name: str, needs_pypi: bool = False) -> Command:
        interpreter = self.folder / "pypi/bin/python" if needs_pypi else sys.executable
        return [interpreter, PEERS / "python" / name]
