"""The workloads of single patterns, of a dictionary and of a token pattern."""

import sys
from pathlib import Path
from statistics import geometric_mean

from . import inputs
from .measure import Command, Entrant, own_time, printed, require_equal, tally
from .report import Table, at_least, at_most, comparison, duration, figure, lead
from .workshop import PROGRAMS, TEXT_SIZE, Workshop, alone, peer, summing

PATTERNS = {
    "literal": "something",
    "phone": r"\b\d{3}-\d{3}-\d{4}\b",
    "weekday": r"(?i)\b(?:monday|tuesday|wednesday|thursday|friday|saturday|sunday)\b",
    "quotation": "“.*?”",
    "suffix": r"\b\w+(?:ing|ed|ly)\b",
    "word": r"\w+",
}

# What programs/tokens.spl finds, for text with single spaces.
TOKEN_PATTERN_AS_REGEX = r"(?<!L)(?i:the)(?: L+){1,2} of L+".replace("L", r"[^\W\d_]")


def pattern_row(shop: Workshop, name: str, regex: str) -> tuple[list[str], float]:
    """Also gives the ratio to PCRE2."""
    text = shop.prose()
    program = shop.matches_program(name, f'matching("{regex}", doc)')
    ours: Command = [shop.built(program), *alone("text", text)]
    ripgrep: Command = ["rg", "--threads=1", "--count-matches", "--regexp", regex, text]
    count = tally(ours)["Match"][0]
    require_equal({"Spaniel": count, "ripgrep": int(printed(ripgrep))})
    times = shop.race(
        [
            summing(name, ours),
            peer("PCRE2", [shop.c("pattern_pcre2.c"), regex, text]),
            Entrant("ripgrep", ripgrep),
            peer("Java", [*shop.java("SinglePattern"), regex, text]),
            peer("Python", [*shop.python("pattern.py"), "text", regex, text]),
        ],
        rounds=5,
    )
    seconds = times.pop(name)
    ratios = [lead(other / seconds) for other in times.values()]
    ratio = times["PCRE2"] / seconds
    return [name, f"{count:,}", duration(seconds), *ratios, at_least(0.7).verdict(ratio)], ratio


def single_patterns(shop: Workshop) -> Table:
    table = Table(
        "Single patterns",
        ["", "Matches", "Spaniel", "PCRE2's JIT", "ripgrep", "Java", "Python", "Target for PCRE2"],
    )
    results = [pattern_row(shop, name, regex) for name, regex in PATTERNS.items()]
    mean = geometric_mean(ratio for _, ratio in results)
    table.rows = [row for row, _ in results]
    table.rows.append(
        ["geometric mean", "", "", figure(mean), "", "", "", at_least(1.2).verdict(mean)]
    )
    return table


def dictionary_peers(shop: Workshop, terms: Path, text: Path) -> list[Entrant]:
    scripts = {"pyahocorasick": "aho_corasick.py", "spaCy's PhraseMatcher": "spacy_matchers.py"}
    return [
        summing(name, [*shop.python(script, needs_pypi=True), terms, text], own_time)
        for name, script in scripts.items()
        if "pypi" in shop.peers
    ]


def dictionary(shop: Workshop) -> Table:
    count, text = shop.scaled(1_000_000), shop.prose()
    terms = shop.lines("terms.txt", inputs.terms(shop.words, count))
    program = shop.matches_program("dictionary", f'lookup("{terms.name}", doc)')
    table = comparison(f"A dictionary of {count:,} terms")

    seconds = shop.race([Entrant("build", shop.build_command(program))], rounds=2)["build"]
    table.rows.append(
        ["`spaniel build`", duration(seconds), "", "", at_most(10, "s").verdict(seconds)]
    )

    built = shop.built(program)
    start = Entrant("start", [built, *alone("text", shop.lines("line.txt", ["One short line."]))])
    times = shop.race([start, Entrant("Python", [sys.executable, "-S", "-c", "pass"])], rounds=50)
    table.compare("start against `python3 -S -c pass`", times["start"], times["Python"], at_most(1))

    ours = summing("Spaniel", [built, *alone("lines", text)])
    reference = tally([*shop.python("phrase_set.py"), terms, text])
    require_equal({"Spaniel": tally(ours.command), "a set in Python": reference})
    peers = dictionary_peers(shop, terms, text)
    times = shop.race([ours, Entrant("PCRE2", [shop.c("pattern_pcre2.c"), r"\w+", text]), *peers])
    table.compare(
        r"scan against PCRE2's JIT on `\w+`", times["Spaniel"], times["PCRE2"], at_most(3)
    )
    for name in (entrant.name for entrant in peers):
        table.compare(
            f"{name}, scanning only, against Spaniel", times[name], times["Spaniel"], at_least(1)
        )
    return table


def token_pattern(shop: Workshop) -> Table:
    text, extra_passes = shop.prose(TEXT_SIZE // 5), 10
    start: Command = [shop.built(PROGRAMS / "tokens.spl"), *alone("lines", text), "--arg"]
    regex: Command = [*shop.python("pattern.py"), "lines", TOKEN_PATTERN_AS_REGEX, text]
    peers = [peer("Python's `re`, with no tokens", regex)]
    entrants = [summing("once", [*start, "1"]), summing("often", [*start, str(1 + extra_passes)])]
    if "pypi" in shop.peers:
        spacy: Command = [*shop.python("spacy_matchers.py", needs_pypi=True), text]
        peers.append(summing("spaCy, whole process", spacy))
        entrants.append(Entrant("Matcher", spacy, clock=own_time))
    if "ruta" in shop.peers:
        peers.append(peer("UIMA Ruta, whole process", [*shop.java("Ruta"), text]))
    times = shop.race([*entrants, *peers])
    table = comparison("A token pattern", "Peer", "Spaniel")
    for name in (entrant.name for entrant in peers):
        table.compare(name, times[name], times["once"])
    if "Matcher" in times:
        one_pass = (times["often"] - times["once"]) / extra_passes
        table.compare("spaCy's Matcher, matching only", times["Matcher"], one_pass, at_least(20))
    return table
