"""Takes real prose and gives the inputs of the workloads, the same each time."""

import json
import random
import re
import unicodedata
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

from .measure import Failure

DOCUMENT_SIZE = 4096

# The engines disagree on whether marks, numbers such as ½ and the like belong to a word.
DISPUTED = {"Mn", "Mc", "Me", "Nl", "No", "Pc", "So", "Cc", "Cf", "Co", "Cn"}


def read_words(paths: list[Path]) -> list[str]:
    """Takes UTF-8 files, and folders of them."""
    files = [
        file for path in paths for file in (sorted(path.iterdir()) if path.is_dir() else [path])
    ]
    text = " ".join(file.read_text(encoding="utf-8", errors="ignore") for file in files)
    text = unicodedata.normalize("NFC", text)
    dropped = {
        ord(c): None
        for c in set(text)
        if unicodedata.category(c) in DISPUTED
        and not c.isspace()
        or len(c.casefold()) > 1
        or c.casefold() != c.lower()
    }
    words = text.translate(dropped).split()
    if len(words) < 10_000:
        raise Failure("the corpus needs at least 10,000 words")
    return words


def phone_number(chance: random.Random) -> str:
    area, line = chance.randrange(200, 1000), chance.randrange(100, 200)
    return chance.choice([f"{area}-555-0{line}", f"({area}) 555-0{line}"])


def documents(words: list[str], size: int) -> Iterator[str]:
    """Lines of about 4 KB, each with a call and a lone number after one of its sentences."""
    chance, source = random.Random(1), cycle(words)
    for _ in range(max(1, size // DOCUMENT_SIZE)):
        caller, callee, other = (phone_number(chance) for _ in range(3))
        added = f"A call went from {caller} to {callee} on Monday. Is {other} still in use?"
        line, room = [], DOCUMENT_SIZE - len(added) - 1
        while room > 0:
            line.append(next(source))
            room -= len(line[-1].encode()) + 1
        stops = [at + 1 for at, word in enumerate(line) if word.endswith(".")]
        line.insert(chance.choice(stops or [0]), added)
        yield " ".join(line)


def as_ascii(line: str) -> str:
    """Puts a character of the same class for each that is not ASCII, so that offsets hold."""
    return re.sub(
        "[^\0-\x7f]", lambda m: "e" if m[0].isalpha() else "0" if m[0].isdigit() else '"', line
    )


def json_lines(words: list[str], count: int) -> Iterator[str]:
    """Short documents, no two alike, spelled as both jq and Spaniel write them."""
    source, encode = cycle(words), json.JSONEncoder(ensure_ascii=False).encode
    for number in range(count):
        text = encode(f"{number} {' '.join(islice(source, 16))}")
        yield f'{{"id":{number},"text":{text},"spans":[]}}'


def terms(words: list[str], count: int) -> list[str]:
    """Phrases of the corpus's words. One in a hundred is taken from its text; the others join its
    words at random, so they share their beginnings with the text and then fail."""
    chance = random.Random(2)
    plain = re.findall(r"\w+", " ".join(words).lower())
    vocabulary = sorted(set(plain))
    chosen: dict[str, None] = {}
    while len(chosen) < count:
        if chance.randrange(100) == 0:
            start = chance.randrange(len(plain))
            term = " ".join(plain[start : start + chance.randint(1, 3)])
        else:
            term = " ".join(chance.choices(vocabulary, k=chance.randint(2, 3)))
        if len(term) > 5:
            chosen[term] = None
    return list(chosen)
