"""The workloads of the phone sample: tokens, sentences, phone numbers and calls."""

import os
import sys
from functools import partial
from pathlib import Path

from . import inputs
from .measure import Command, Entrant, Tally, digest, piped, tally, wall_time
from .report import Table, at_least, at_most, comparison
from .workshop import PEERS, PROGRAMS, ROOT, SAMPLE, Workshop, alone, peer

PCRE2 = "C on PCRE2's JIT"
# Most of its rules come from the standard modules.
LARGEST_SAMPLE = ROOT / "samples/contract-terms/contract-terms.spl"


def read_back(shop: Workshop, command: Command, form: str) -> Tally:
    """Sums up the annotations that a command writes."""
    reader: Command = [shop.built(PROGRAMS / "tally.spl"), "--from", form, "--to", "none"]
    with piped(command) as output:
        return tally(reader, output)


def annotator(shop: Workshop, name: str, start: Command, form: str, path: Path) -> Entrant:
    return Entrant(
        name,
        [*start, *alone(form, path)],
        lambda: read_back(shop, [*start, *alone(form, path, "jsonl")], "jsonl"),
    )


def against_peers(shop: Workshop, title: str, form: str) -> Table:
    text = shop.prose()
    peers = [
        peer(PCRE2, [shop.c("pipeline_pcre2.c"), form, text]),
        peer("C specialised with re2c", [shop.c("pipeline_re2c.re"), form, text]),
        peer("Java", [*shop.java("Pipeline"), form, text]),
        peer("Python's `re`", [*shop.python("pipeline.py"), form, text]),
    ]
    times = shop.race([annotator(shop, "Spaniel", [shop.built(SAMPLE)], form, text), *peers])
    table = comparison(title, "Peer", "Spaniel")
    for name in (entrant.name for entrant in peers):
        table.compare(name, times[name], times["Spaniel"], at_least(1.2) if name == PCRE2 else None)
    return table


def small_documents(shop: Workshop) -> Table:
    return against_peers(shop, "The pipeline on 4 KB documents", "lines")


def large_document(shop: Workshop) -> Table:
    return against_peers(shop, "The pipeline on one large document", "text")


def habits(shop: Workshop) -> Table:
    text, built = shop.prose(), shop.built(PROGRAMS / "habits.spl")
    table = comparison("The pipeline as a first program is written", PCRE2, "Spaniel")
    for name, form in {"4 KB documents": "lines", "one large document": "text"}.items():
        by_hand = peer(PCRE2, [shop.c("habits_pcre2.c"), form, text])
        times = shop.race([annotator(shop, "Spaniel", [built], form, text), by_hand])
        table.compare(name, times[PCRE2], times["Spaniel"], at_least(1.5))
    return table


def variations(shop: Workshop) -> Table:
    text, built = shop.prose(), shop.built(SAMPLE)
    with text.open(encoding="utf-8") as lines:
        plain = shop.lines("ascii.txt", (inputs.as_ascii(line[:-1]) for line in lines))
    times = shop.race(
        [
            annotator(shop, "built", [built], "lines", text),
            annotator(shop, "run", [shop.spaniel, "run", SAMPLE], "lines", text),
            annotator(shop, "ASCII", [built], "lines", plain),
        ]
    )
    table = comparison("The pipeline, varied")
    table.compare("built against `run`", times["built"], times["run"], at_least(0.4))
    table.compare("real text against ASCII", times["built"], times["ASCII"], at_most(1.25))

    def threads(count: str) -> Entrant:
        start: Command = [built, "-j", count, "--from", "lines", text, "--to"]
        return Entrant(count, [*start, "none"], lambda: digest([*start, "jsonl"]), wall_time)

    if len(os.sched_getaffinity(0)) > 1:
        times = shop.race([threads("1"), threads("2")], rounds=15)
        table.compare("one thread against two", times["1"], times["2"], at_least(1.7))
    return table


def writers(shop: Workshop) -> Table:
    def writer(form: str) -> Entrant:
        command: Command = [shop.built(SAMPLE), *alone("lines", shop.prose(), form)]
        return Entrant(
            form, command, None if form == "none" else lambda: read_back(shop, command, form)
        )

    times = shop.race([writer("none"), writer("jsonl"), writer("xml")])
    table = comparison("Writing every token", "Written", "`--to none`")
    for form in ("jsonl", "xml"):
        table.compare(f"`--to {form}`", times[form], times["none"], at_most(3))
    return table


def start_up(shop: Workshop) -> Table:
    sentence = shop.lines("sentence.txt", ["A call went from 212-555-0147 to (415) 555-0132."])
    commands: dict[str, Command] = {
        "`spaniel run`": [shop.spaniel, "run", SAMPLE, sentence],
        "the built annotator": [shop.built(SAMPLE), sentence],
    }
    ours = [Entrant(name, command, partial(digest, command)) for name, command in commands.items()]
    largest: Command = [shop.spaniel, "run", LARGEST_SAMPLE, sentence]
    ours.append(Entrant("`spaniel run` of the largest sample", largest))
    times = shop.race([*ours, Entrant("Python", [sys.executable, "-S", "-c", "pass"])], rounds=50)
    table = comparison("One sentence, from start to exit", "Spaniel", "`python3 -S -c pass`")
    for entrant in ours:
        bound = 2 if entrant.command is largest else 1
        table.compare(entrant.name, times[entrant.name], times["Python"], at_most(bound))
    return table


def build_time(shop: Workshop) -> Table:
    by_hand = Entrant("cc", shop.compile_command(PEERS / "c/pipeline_pcre2.c"))
    samples = {"the pipeline": SAMPLE, "the largest sample": LARGEST_SAMPLE}
    ours = [Entrant(name, shop.build_command(path)) for name, path in samples.items()]
    times = shop.race([*ours, by_hand], rounds=4)
    table = comparison("Building", "`spaniel build`", f"`cc -O2` of the {PCRE2}")
    for name in samples:
        table.compare(name, times[name], times["cc"], at_most(6))
    return table
