"""What the Python peers share: their input, and the sums that show what they found."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Document = TypeVar("Document")
LETTER = r"[^\W\d_]"


def documents(path: str, form: str = "lines") -> Iterable[str]:
    with open(path, encoding="utf-8") as file:
        text = file.read()
    return text.split("\n")[:-1] if form == "lines" else [text]


def leftmost_longest(spans: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    reached = 0
    for begin, end in sorted(spans, key=lambda span: (span[0], -span[1])):
        if begin >= reached:
            reached = end
            yield begin, end


def print_matches(spans: Iterable[tuple[int, int]]) -> None:
    count = begins = ends = 0
    for begin, end in spans:
        count, begins, ends = count + 1, begins + begin, ends + end
    print("Match", count, begins, ends, 0)


def print_timed(
    find: Callable[[Document], Iterable[tuple[int, int]]], inputs: Iterable[Document]
) -> None:
    """Also prints the CPU seconds that finding took, on standard error."""
    start = time.process_time()
    spans = [span for document in inputs for span in find(document)]
    print(time.process_time() - start, file=sys.stderr)
    print_matches(spans)
