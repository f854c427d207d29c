"""phrase_set.py TERMS FILE: a dictionary with nothing but Python, whose terms have three words at
most."""

import re
import sys
from collections.abc import Iterator

from tally import documents, print_matches

PHRASE = re.compile(r"(?=(((\w+)(?: \w+)?)(?: \w+)?))\w+")


def find(terms: set[str], text: str) -> Iterator[tuple[int, int]]:
    reached = 0
    for match in PHRASE.finditer(text.lower()):
        if match.start() >= reached:
            for phrase in match.groups():
                if phrase in terms:
                    reached = match.start() + len(phrase)
                    yield match.start(), reached
                    break


listed = set(documents(sys.argv[1]))
print_matches(span for text in documents(sys.argv[2]) for span in find(listed, text))
