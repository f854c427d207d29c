"""pipeline.py lines|text FILE [check]: the phone sample by hand."""

import re
import sys
from itertools import pairwise

from tally import LETTER, documents

TOKEN = re.compile(rf"(?P<word>{LETTER}+)|(?P<number>\d+)|(?P<punctuation>[.,;:!?])")
NUMBER = re.compile(r"(?:\(\d{3}\) |\b\d{3}-)\d{3}-\d{4}\b")
FROM = re.compile(r"\b[Ff]rom\b")
TO = re.compile(r"\bto\b")

# A begin, an end, and the values of the fields.
Span = tuple[int, int, str | None]


def find_sentences(text: str, tokens: list[Span]) -> list[Span]:
    sentences: list[Span] = []
    opening = None
    for begin, end, kind in tokens:
        if opening is None:
            opening = begin
        if kind == "punctuation" and text[begin] in ".!?":
            sentences.append((opening, end, None))
            opening = None
    if opening is not None:
        sentences.append((opening, tokens[-1][1], None))
    return sentences


def annotate(text: str) -> dict[str, list[Span]]:
    tokens = [(m.start(), m.end(), m.lastgroup) for m in TOKEN.finditer(text)]
    sentences = find_sentences(text, tokens)
    numbers: list[Span] = []
    calls: list[Span] = []
    for begin, end, _ in sentences:
        sentence = text[begin:end]
        found = list(NUMBER.finditer(sentence))
        numbers += [(begin + m.start(), begin + m.end(), None) for m in found]
        start = 0
        for caller, callee in pairwise(found):
            before, between = (
                sentence[start : caller.start()],
                sentence[caller.end() : callee.start()],
            )
            if FROM.search(before) and TO.search(between):
                calls.append((begin + caller.start(), begin + callee.end(), caller[0] + callee[0]))
            start = caller.end()
    return {"Token": tokens, "Sentence": sentences, "PhoneNumber": numbers, "PhoneCall": calls}


def main(form: str, path: str, check: str = "") -> None:
    for text in documents(path, form):
        found = annotate(text)
        for name, spans in found.items() if check else ():
            begins, ends = sum(span[0] for span in spans), sum(span[1] for span in spans)
            print(name, len(spans), begins, ends, sum(len(span[2] or "") for span in spans))


main(*sys.argv[1:])
