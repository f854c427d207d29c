"""Figures as Markdown tables, each set against its target. A loss is in bold."""

from collections.abc import Iterator
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Target:
    bound: float
    is_least: bool
    unit: str = ""

    def verdict(self, value: float) -> str:
        met = value >= self.bound if self.is_least else value <= self.bound
        words = f"at {'least' if self.is_least else 'most'} {self.bound:g} {self.unit}".strip()
        return f"{words}: met" if met else f"{words}: **missed** with {figure(value)}"


def at_least(bound: float) -> Target:
    return Target(bound, is_least=True)


def at_most(bound: float, unit: str = "") -> Target:
    return Target(bound, is_least=False, unit=unit)


def figure(value: float) -> str:
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(1000 * seconds)} ms"


def megabytes(size: float) -> str:
    return f"{figure(size / 1e6)} MB"


def lead(ratio: float) -> str:
    """A peer's time over Spaniel's."""
    return figure(ratio) if ratio >= 1 else f"**{figure(ratio)}**"


@dataclass
class Table:
    title: str
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)

    def compare(self, name: str, first: float, second: float, target: Target | None = None) -> None:
        """Adds a row of two times and their ratio. With no target, the first is a peer's."""
        ratio = first / second
        judged = [figure(ratio), target.verdict(ratio)] if target else [lead(ratio), ""]
        self.rows.append([name, duration(first), duration(second), *judged])

    def losses(self) -> Iterator[list[str]]:
        for row in self.rows:
            for heading, cell in zip(self.header, row, strict=True):
                if "**" in cell:
                    loss = cell if "missed" in cell else f"{cell} of the peer's speed"
                    peer = f", {heading}" if heading != "Ratio" and "missed" not in cell else ""
                    yield [self.title, row[0] + peer, loss.replace("**", "")]

    def __str__(self) -> str:
        rows = [self.header, ["---"] * len(self.header), *self.rows]
        lines = ("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows)
        return f"### {self.title}\n\n" + "\n".join(lines) + "\n"


def comparison(title: str, first: str = "A", second: str = "B") -> Table:
    return Table(title, ["", first, second, "Ratio", "Target"])


def summary(tables: list[Table]) -> str:
    """Counts the targets, and gathers the misses and the peers that were faster."""
    verdicts = [row[-1] for table in tables for row in table.rows if row[-1]]
    missed = sum("missed" in verdict for verdict in verdicts)
    count = f"Targets met: {len(verdicts) - missed} of {len(verdicts)}.\n"
    losses = [loss for table in tables for loss in table.losses()]
    return f"{count}\n{Table('Losses', ['Table', 'Row', 'Loss'], losses)}" if losses else count
