#!/usr/bin/env python3
"""Scores std/context on the NegEx test sentences, with Negated as the positive class."""

import csv
import re

from common import Document, Score, annotate, command_line, spans


def as_document(concept: str, sentence: str, answer: str) -> Document:
    """The set marks the mention in capitals. A concept that is not in its sentence gets no span,
    and so counts as not negated."""
    pattern = r"\s+".join(map(re.escape, concept.upper().split()))
    mention = re.search(pattern, sentence) or re.search(pattern, sentence, re.I)
    found = [[mention.start(), mention.end(), "Concept"]] if mention else []
    return {"text": sentence, "spans": found, "concept": concept, "answer": answer.strip()}


def main() -> None:
    data = "tab-separated rows: number, concept, sentence, Negated or Affirmed"
    options = command_line(__doc__, data).parse_args()
    with options.data.open(newline="", encoding="utf-8-sig", errors="replace") as file:
        rows = [row for row in csv.reader(file, delimiter="\t") if row and row[0].isdigit()]
    score = Score()
    for case in annotate("negation.spl", [as_document(*row[1:4]) for row in rows]):
        found, wanted = bool(spans(case, "Cue")), case["answer"] == "Negated"
        score.add({(0, 0)} if found else set(), {(0, 0)} if wanted else set())
        if found != wanted and options.misses:
            print(f"  {case['answer']}: {case['concept']}: {' '.join(case['text'].split())}")
    print(f"Negated  {score} in {len(rows)} sentences")


if __name__ == "__main__":
    main()
