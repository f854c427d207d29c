"""Random documents in the form of jsonl, with all that formats find hard.

$SEED chooses other documents than the usual ones.
"""

import json
import os
import random

SEED = int(os.environ.get("SEED", "1"))

# XML can hold none of these.
CONTROLS = "\x00\x01\x0b\x0c\x1b\ufffe\uffff"
PIECES = [
    *"ab Z  \n\t&<>\"',;=\\\r\x7f\x85\xa0é\u0301ж中\u2028\ufeff\ufffd😊𝒳",
    *("\r\n", "]]>", "&amp;", "<!--", "</Document>", "word", "12", "#", "👩‍🔬"),
]
TYPES = [
    *(
        "A",
        "B",
        "Token",
        "Sentence",
        "org.example.Name",
        "Capital Letter",
        "",
        "NP-SBJ-1",
        "-",
        ",",
    ),
    *("1st", "é", "中", "😊", "a:b", "xml:t", "xmlns:t", "a.", "a..b", "a\nb", "\x01", "x", "x_x"),
    *("Document", "Document_", "Corpus", "_span", "_x0020_", "_x_", "CAS", "end", "type"),
    *("uima.tcas.Annotation", "uima.tcas.Document", "uima.cas.Sofa", "uima.cas.FSArray"),
    *("uima.noNamespace.A", "spaniel.Document", "spaniel.Span", "spaniel.View"),
]
FIELDS = [
    *("n", "kind", "head", "tail", "value", "elements", "size", "members", "two words", "", "1"),
    *("type", "type_", "begin", "begin_", "end_", "start_", "label_", "text_", "é", "😊", "a.b"),
    *("a-b", "a:b", "xml:lang", "xmlns", "xmlns:a", "xmi:id", "sofa", "sofa_", "\t", "x_x0020_"),
    *("_own", "_id", "_id_", "_continues", "_begin", "_type", "_ref_n", "_json_n", "_x_"),
    *("_indexed", "_content", "_group", "_sofa", "_structure", "_structures", "_views"),
]
SCALARS = [
    *(None, True, False, 0, 1, -7, 2**31 - 1, -(2**31), 2**31, 2**63, 10**25, 0.5, 1.0, -1e-30),
    *("", " ", "0", "12", "1.0", "007", "true", "null", "NaN", "[1]", '{"$ref":1}', "=1+1"),
    *({"$float": "NaN"}, {"$float": "-Infinity"}, {}, {"key": [1, "<&>"]}),
]


class Maker:
    """Makes documents. One maker's documents differ in how many names they use, and which."""

    def __init__(self, controls):
        self.random = random.Random(SEED)
        self.pieces = PIECES + list(CONTROLS if controls else "")

    def text(self, longest):
        return "".join(self.random.choices(self.pieces, k=self.random.randint(0, longest)))

    def value(self, kind, targets, depth=0):
        if kind == "any":
            kind = self.random.choice(["scalar", "text", "span", "list", "mixed list"])
        if kind.endswith("list") and depth < 3:
            inner = (
                "any" if kind == "mixed list" else self.random.choice(["text", "span", "number"])
            )
            return [self.value(inner, targets, depth + 1) for _ in range(self.random.randint(0, 3))]
        if kind == "span":
            return {"$ref": self.random.randint(1, targets)}
        if kind == "number":
            return self.random.choice([0, 2, 3, -1, 0.25])
        return self.text(4) if kind == "text" else self.random.choice(SCALARS)

    def fields(self, kinds, targets):
        names = self.random.sample(sorted(kinds), self.random.randint(0, min(3, len(kinds))))
        return {name: self.value(kinds[name], targets) for name in names}

    def document(self, name):
        chance = self.random
        text = self.text(chance.choice([0, 3, 12, 60]))
        types = chance.sample(TYPES, chance.randint(1, 4))
        kinds = {
            field: chance.choice(["any", "any", "scalar", "text", "span", "number", "list"])
            for field in chance.sample(FIELDS, chance.randint(0, 5))
        }
        posted, others = chance.choice([0, 2, 6, 20]), chance.randint(0, 3)
        targets = posted + others + 1
        # With few places to choose from, spans often meet, cross and equal each other.
        places = [0, len(text), *(chance.randint(0, len(text)) for _ in range(5))]
        spans = []
        for number in range(1, targets):
            start, end = sorted(chance.choices(places, k=2))
            label = chance.choice(types)
            if number > posted and chance.random() < 0.5:
                start, end = chance.choices([-2, 0, 0, len(text) + 5], k=2)
                label = chance.choice([label, None])
            span = {"start": start, "end": end, "label": label, "$id": number}
            spans.append(span | self.fields(kinds, targets))
        return {
            "id": name,
            "text": text,
            "spans": spans[:posted],
            "$spans": spans[posted:],
            "$id": targets,
            **self.fields(kinds, targets),
        }


def make(count, controls=False):
    maker = Maker(controls)
    return [maker.document(f"d{number}") for number in range(count)]


def to_jsonl(documents):
    return "".join(json.dumps(document) + "\n" for document in documents)


def from_jsonl(text):
    return [json.loads(line) for line in text.split("\n") if line]


def ordered(document):
    """A document's annotations in the order in which they are written."""
    return sorted(document["spans"], key=lambda span: (span["start"], -span["end"]))


def covered(document, span):
    return document["text"][span["start"] : span["end"]]


def canonical(document):
    """Text that is equal for two documents if no program could tell them apart."""
    spans = [document, *ordered(document)]
    by_id = {span.get("$id"): span for span in spans + document.get("$spans", [])}
    places = {id(span): place for place, span in enumerate(spans)}

    def plain(value):
        if isinstance(value, list):
            return [plain(element) for element in value]
        if isinstance(value, dict) and "$ref" in value:
            target = by_id[value["$ref"]]
            if id(target) not in places:
                places[id(target)] = len(spans)
                spans.append(target)
            return {"$ref": places[id(target)]}
        return value

    lines = [ascii((document["text"], len(spans)))]
    for span in spans:  # The list grows as references are met.
        keys = sorted(set(span) - {"text", "spans", "$spans", "$id"})
        lines.append(json.dumps({key: plain(span[key]) for key in keys}))
    return "\n".join(lines)
