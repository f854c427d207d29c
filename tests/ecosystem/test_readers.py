"""Other people's readers accept what we write, and see the same covered text."""

import os
import warnings
from collections import Counter
from pathlib import Path

import cassis
import random_documents
import spacy
import support
from random_documents import covered, from_jsonl, to_jsonl

DOCUMENTS = random_documents.make(200)
# UIMA adds the first, and the second holds the fields of `doc`.
NOT_OURS = ("uima.tcas.DocumentAnnotation", "spaniel.Document")
PROGRAM = r"""
import "std/tokens";
import "std/sentences";
proc main(doc) {
    doc.source = "test";
    forAll (sentence : splitSentences(doc)) {
        sentence.tokens = tokenize(sentence);
        sentence.words = split(sentence, " ");
        forAll (token : sentence.tokens) {
            token.sentence = sentence;
            token.size = length(token);
            token.share = 0.5 * token.size;
            token.isShort = token.size < 3;
        }
    }
}
"""
TEXT = "😊 Zoë paid $5 & left.\r\nThe 𝒳 team <won> 👩‍🔬!\n"


def texts(document):
    return Counter(covered(document, span) for span in document["spans"])


class Readers(support.Case):
    def setUp(self):
        super().setUp()
        (self.folder / "out").mkdir()

    def write_together(self):
        """Gives xmi files that share a type system, in the order of DOCUMENTS."""
        self.output(";", self.write("in.jsonl", to_jsonl(DOCUMENTS)), "--to", "xmi", "-o", "out/")
        return sorted(self.folder.glob("out/*.xmi"))

    def write_apart(self, form):
        """The same with a type system each. The documents disagree on which fields are arrays."""
        paths = [self.folder / each["id"] / f"{each['id']}.{form}" for each in DOCUMENTS]
        for document, path in zip(DOCUMENTS, paths, strict=True):
            # cassis calls the feature `type` `type_`, so it cannot tell the two apart.
            line = to_jsonl([document]).replace('"type_":', '"sort":')
            path.parent.mkdir()
            for suffix in {".xmi", path.suffix}:
                self.output(";", "--from", "jsonl", "-o", path.with_suffix(suffix), stdin=line)
        return paths

    def uima(self, files):
        """For each file's name, what its annotations cover. UIMA's copies go into `copies`."""
        (self.folder / "copies").mkdir()
        result = self.execute(
            *("java", "-cp", os.environ["ECOSYSTEM_JARS"] + "/*"),
            *(Path(__file__).resolve().with_name("DumpCas.java"), "copies"),
            *files,
        )
        found = {path.name: Counter() for path in files}
        for line in self.assert_succeeds(result).out.splitlines():
            name, kind, text = line.split(",")
            if kind not in NOT_OURS:
                found[name][bytes.fromhex(text).decode()] += 1
        return found

    def test_uima_reads_random_xmi_and_xcas(self):
        xmi, xcas = self.write_together(), self.write_apart("xcas")
        found = self.uima(xmi + xcas)
        for document, path in zip(DOCUMENTS * 2, xmi + xcas, strict=True):
            self.assertEqual(found[path.name], texts(document), path.name)

    def test_what_uima_writes_of_our_files_reads_back_the_same(self):
        self.write("a.txt", TEXT)
        self.output(PROGRAM, "a.txt", "-o", "out/a.xmi")
        self.output(PROGRAM, "a.txt", "-o", "out/a.xcas")
        self.uima([self.folder / "out/a.xmi", self.folder / "out/a.xcas"])
        self.write("copies/types.xml", self.read("out/TypeSystem.xml"))

        def annotations(program, path):
            output = self.output(program, path, "--to", "jsonl", "--types", "Token,Sentence")
            [document] = from_jsonl(output)
            self.assertGreater(len(document["spans"]), 10)
            return random_documents.canonical({key: document[key] for key in ("text", "spans")})

        for path in ("copies/a.xmi", "copies/a.xcas"):
            self.assertEqual(annotations(";", path), annotations(PROGRAM, "a.txt"))

    def load_with_cassis(self, path):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            types = cassis.load_typesystem(path.with_name("TypeSystem.xml"))
            return cassis.load_cas_from_xmi(path, typesystem=types)

    def test_cassis_reads_random_xmi(self):
        for document, path in zip(DOCUMENTS, self.write_apart("xmi"), strict=True):
            cas = self.load_with_cassis(path)
            annotations = cas.select("uima.tcas.Annotation")
            found = Counter(annotation.get_covered_text() or "" for annotation in annotations)
            self.assertEqual(found, texts(document), document["id"])

    def test_cassis_sees_the_types_of_features(self):
        self.output(PROGRAM, self.write("a.txt", TEXT), "-o", "out/a.xmi")
        cas = self.load_with_cassis(self.folder / "out/a.xmi")
        token = cas.select("Sentence")[0].tokens.elements[1]
        self.assertEqual(
            (token.get_covered_text(), token.size, token.share, token.isShort, token.kind),
            ("Zoë", 3, 1.5, False, "word"),
        )
        self.assertEqual(token.sentence.words.elements[:2], ["😊", "Zoë"])

    def test_spacy_finds_each_span_of_jsonl(self):
        tokens = self.output(PROGRAM, self.write("a.txt", TEXT), "--to", "jsonl")
        others = self.output(";", self.write("in.jsonl", to_jsonl(DOCUMENTS)))
        vocabulary = spacy.blank("en").vocab
        for document in from_jsonl(tokens + others):
            # With a token for each character, no span falls foul of spaCy's own tokens.
            text = document["text"]
            doc = spacy.tokens.Doc(vocabulary, words=list(text), spaces=[False] * len(text))
            for span in document["spans"]:
                if span["start"] < span["end"]:
                    found = doc.char_span(span["start"], span["end"], label=span["label"])
                    self.assertEqual((found.text, found.label_), (span["text"], span["label"]))
