"""What the tests of inputs and outputs share: a few programs, and JSON lines both ways."""

import json

EMPTY = ";"
NAMES = 'forAll (name : matching("[A-Z][a-z]+ [A-Z][a-z]+", doc)) annotate(name, "Person");'
# Posts an annotation, and then fails on any document that holds the word "bad".
PICKY = 'annotate(doc, "All"); if (matching("bad", doc)) println(1 / doc.begin);'


def json_lines(*documents):
    return "".join(json.dumps(document) + "\n" for document in documents)


def parse(output):
    return [json.loads(line) for line in output.split("\n") if line]


def texts(output):
    return [document["text"] for document in parse(output)]


def spans(output):
    """For each document, its annotations as (start, end, label)."""
    return [
        [(span["start"], span["end"], span["label"]) for span in document["spans"]]
        for document in parse(output)
    ]
