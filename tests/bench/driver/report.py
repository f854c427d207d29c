"""Figures as Markdown tables, each set against its target."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Target:
    bound: float
    is_least: bool
    unit: str = ""

    def verdict(self, value: float) -> str:
        met = value >= self.bound if self.is_least else value <= self.bound
        words = f"at {'least' if self.is_least else 'most'} {self.bound:g} {self.unit}".strip()
        return f"{words}: {'met' if met else '**missed**'}"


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


def verdict(target: Target | None, value: float) -> str:
    return target.verdict(value) if target else ""


@dataclass
class Table:
    title: str
    header: list[str]
    rows: list[list[str]] = field(default_factory=list)

    def compare(self, name: str, first: float, second: float, target: Target | None = None) -> None:
        """Adds a row of two times and the ratio of the first to the second."""
        ratio = first / second
        self.rows.append(
            [name, duration(first), duration(second), figure(ratio), verdict(target, ratio)]
        )

    def __str__(self) -> str:
        rows = [self.header, ["---"] * len(self.header), *self.rows]
        lines = ("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows)
        return f"### {self.title}\n\n" + "\n".join(lines) + "\n"


def comparison(title: str, first: str = "A", second: str = "B") -> Table:
    return Table(title, ["", first, second, "Ratio", "Target"])
