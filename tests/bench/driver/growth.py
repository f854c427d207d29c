"""The workloads that grow large: deep recursion, long loops, many documents and many spans."""

import math
from functools import partial

from .measure import Command, Entrant, digest, peak_memory, printed, require_equal
from .pipeline import read_back
from .report import Table, at_least, at_most, comparison, figure, megabytes
from .workshop import PROGRAMS, SAMPLE, TEXT_SIZE, Workshop, alone

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
JSON_LINES = 1_000_000
HABITS = {
    "rest": "a loop over `rest`",
    "remaining": "`reMatch` on the remaining text",
    "append": "appending to a string",
    "reverse": "posting in reverse while querying",
}


def recursion(shop: Workshop) -> Table:
    n = str(40 + round(math.log(shop.scale, GOLDEN_RATIO)))
    commands: dict[str, Command] = {
        "Spaniel": [shop.built(PROGRAMS / "fibonacci.spl"), "--to", "none", "--arg", n],
        "C": [shop.c("fibonacci.c"), n],
    }
    times = shop.race([Entrant(name, run, partial(printed, run)) for name, run in commands.items()])
    table = comparison("Integer recursion", "Spaniel", "C")
    table.compare(f"Fibonacci number {n}", times["Spaniel"], times["C"], at_most(2))
    return table


def json_lines(shop: Workshop) -> Table:
    path = shop.json_lines(JSON_LINES)
    commands: dict[str, Command] = {
        "Spaniel": [shop.built(PROGRAMS / "empty.spl"), *alone("jsonl", path, "jsonl")],
        "jq": ["jq", "-c", ".", path],
    }
    times = shop.race([Entrant(name, run, partial(digest, run)) for name, run in commands.items()])
    table = comparison("JSON lines through an empty program", "`jq -c .`", "Spaniel")
    table.compare(f"{shop.scaled(JSON_LINES):,} lines", times["jq"], times["Spaniel"], at_least(5))
    return table


def checked_job(shop: Workshop, job: str, steps: int, text_size: int) -> Command:
    start: Command = [shop.built(PROGRAMS / "scaling.spl"), *alone("text", shop.prose(text_size))]
    command: Command = [*start, "--arg", job, "--arg", str(steps)]
    require_equal({"expected": str(steps), job: printed(command)})
    return command


def scaling(shop: Workshop) -> Table:
    steps = shop.scaled(200_000)
    table = comparison("Ten times the input", f"{10 * steps:,} steps", f"{steps:,} steps")
    for job, habit in HABITS.items():
        large = Entrant(job, checked_job(shop, job, 10 * steps, TEXT_SIZE))
        small = Entrant("a tenth", checked_job(shop, job, steps, TEXT_SIZE // 10))
        times = shop.race([large, small], rounds=5)
        table.compare(habit, times[job], times["a tenth"], at_most(15))
    return table


def bytes_per_token(shop: Workshop) -> float:
    text, tokens = shop.prose(), shop.built(PROGRAMS / "tokens.spl")
    count = read_back(shop, [tokens, *alone("lines", text, "jsonl")], "jsonl")["Token"][0]
    empty = peak_memory([shop.built(PROGRAMS / "empty.spl"), *alone("text", text)])
    return (peak_memory([tokens, *alone("text", text)]) - empty) / count


def memory(shop: Workshop) -> Table:
    size = bytes_per_token(shop)
    many, few = (
        peak_memory([shop.built(SAMPLE), "-j", "2", shop.json_lines(count)])
        for count in (JSON_LINES, JSON_LINES // 10)
    )
    spans = 2 * shop.scaled(15_000_000)
    peak = peak_memory(checked_job(shop, "cycles", spans, TEXT_SIZE // 1000))
    rows = [
        ["a token with one field", f"{figure(size)} bytes", at_most(80, "bytes").verdict(size)],
        [
            f"the pipeline on {shop.scaled(JSON_LINES):,} documents against a tenth of them",
            f"{megabytes(many)} / {megabytes(few)} = {figure(many / few)}",
            at_most(1.2).verdict(many / few),
        ],
        [
            f"{spans:,} dead spans in cycles",
            megabytes(peak),
            at_most(100, "MB").verdict(peak / 1e6),
        ],
    ]
    return Table("Memory", ["", "Peak resident", "Target"], rows)
