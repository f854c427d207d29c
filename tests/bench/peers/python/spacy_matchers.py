"""spacy_matchers.py [TERMS] FILE: a dictionary with spaCy's PhraseMatcher, or without one the token
pattern of programs/tokens.spl with its Matcher. Reports the time of matching alone. The tokens
come from a regular expression, since spaCy's own would give other matches."""

import re
import sys
from collections.abc import Iterator

import spacy
from spacy.matcher import Matcher, PhraseMatcher
from spacy.tokens import Doc
from tally import LETTER, documents, leftmost_longest, print_timed

TOKEN_PATTERN = [
    {"LOWER": "the"},
    {"IS_ALPHA": True, "OP": "{1,2}"},
    {"ORTH": "of"},
    {"IS_ALPHA": True},
]


def tokenize(text: str) -> Doc:
    found = token.findall(text)
    return Doc(vocabulary, [word for word, _ in found], [bool(space) for _, space in found])


def find(doc: Doc) -> Iterator[tuple[int, int]]:
    for first, last in leftmost_longest((first, last) for _, first, last in matcher(doc)):
        span = doc[first:last]
        yield span.start_char, span.end_char


*terms, path = sys.argv[1:]
vocabulary = spacy.blank("en").vocab
if terms:
    token = re.compile(r"(\w+|\S)( ?)")
    matcher = PhraseMatcher(vocabulary, attr="LOWER")
    matcher.add("Match", (Doc(vocabulary, term.split()) for term in documents(terms[0])))
else:
    token = re.compile(rf"({LETTER}+|\d+|\S)( ?)")
    matcher = Matcher(vocabulary)
    matcher.add("Match", [TOKEN_PATTERN])
print_timed(find, [tokenize(text) for text in documents(path)])
