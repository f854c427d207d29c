"""aho_corasick.py TERMS FILE: a dictionary with pyahocorasick. Reports the time of its scan."""

import sys
from collections.abc import Iterator

import ahocorasick
from tally import documents, leftmost_longest, print_timed


def is_edge(character: str) -> bool:
    return not character.isalnum() and character != "_"


def find(text: str) -> Iterator[tuple[int, int]]:
    return leftmost_longest(
        (last + 1 - size, last + 1)
        for last, size in automaton.iter(text.lower())
        if is_edge(text[last + 1 : last + 2]) and (last < size or is_edge(text[last - size]))
    )


automaton = ahocorasick.Automaton(ahocorasick.STORE_LENGTH)
for term in documents(sys.argv[1]):
    automaton.add_word(term)
automaton.make_automaton()
print_timed(find, documents(sys.argv[2]))
