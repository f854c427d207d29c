#!/usr/bin/env python3
"""Counts the texts that std/sentences splits exactly as listed, white space aside."""

import json

from common import annotate, command_line, spans


def squeezed(sentences: list[str]) -> list[str]:
    return [" ".join(sentence.split()) for sentence in sentences]


def main() -> None:
    options = command_line(__doc__, "JSON Lines with `text` and a list `sentences`").parse_args()
    cases = [json.loads(line) for line in options.data.read_bytes().splitlines() if line.strip()]
    passed = 0
    for case in annotate("segment.spl", cases):
        found = [case["text"][start:end] for start, end in sorted(spans(case, "Sentence"))]
        if squeezed(found) == squeezed(case["sentences"]):
            passed += 1
        elif options.misses:
            print(" ", found)
    print(f"{passed} of {len(cases)}")


if __name__ == "__main__":
    main()
