"""`spaniel convert`. tests/ecosystem/test_entity_ruler.py compares its programs with spaCy."""

import json

import support
from documents import json_lines


def tokens(*pattern, label="A"):
    return {"label": label, "pattern": list(pattern)}


class Converted(support.Case):
    def convert(self, content, name="rules.json"):
        return self.spaniel("convert", self.write(name, content), "-o", "out.spl")

    def found(self, text, *spans):
        """What the converted program posts: each span's text and label, and then its fields."""
        document = json_lines({"text": text, "spans": spans})
        result = self.spaniel("run", "out.spl", "--from", "jsonl", stdin=document.encode())
        self.assertEqual(self.assert_succeeds(result).err, "")
        places = ("start", "end", "text", "label")
        return [
            (span["text"], span["label"], {key: span[key] for key in span if key not in places})
            for span in json.loads(result.out)["spans"]
            if span["label"] != "Sentence"
        ]

    def texts(self, text):
        return [span[0] for span in self.found(text)]


class Spacy(Converted):
    def test_the_program_reads_like_the_patterns(self):
        pattern = tokens({"LOWER": "new"}, {"LOWER": "york"}, {"SHAPE": "dd", "OP": "+"})
        source = self.write("p.jsonl", json_lines({**pattern, "id": "ny", "description": "A city"}))
        program = self.assert_succeeds(self.spaniel("convert", source)).out
        rule = """    // A city\n    'new york'i Token[shape='dd']+ -> A(id = "ny");\n"""
        self.assertIn(rule, program)

    def test_most_tokens_win_and_then_the_earliest(self):
        phrases = ("a b", "b considerable", "x y z", "extraordinary x")
        self.assert_succeeds(
            self.convert(json_lines(*({"label": "A", "pattern": p} for p in phrases)))
        )
        self.assertEqual(self.texts("a b considerable extraordinary x y z"), ["a b", "x y z"])

    def test_a_line_end_is_a_token(self):
        patterns = [
            tokens({"ORTH": "a"}, {"ORTH": "b"}),
            tokens({"ORTH": "c"}, {"IS_SPACE": True, "OP": "?"}, {"ORTH": "d"}),
            tokens({"ORTH": "e"}, {}, {"ORTH": "f"}),
        ]
        self.assert_succeeds(self.convert(json.dumps(patterns)))
        self.assertEqual(self.texts("a\nb c\nd e\nx f e\nf"), ["c\nd", "e\nf"])

    def test_many_phrases_become_a_word_list(self):
        phrases = [{"label": "N", "pattern": f"Item {n}"} for n in range(30)]
        odd = {"label": "Odd, label", "pattern": 'a "b", c', "id": "007"}
        self.assert_succeeds(self.convert(json_lines(*phrases, odd)))
        self.assertIn("Item 29,N,\n", self.read("out-terms.csv"))
        self.assertEqual(
            self.found('Item 7 item 8 Item 9.5 a "b", c'),
            [("Item 7", "N", {}), ('a "b", c', "Odd, label", {"id": "007"})],
        )

    def test_text_stays_text(self):
        text = "'); */ \\ \" } //"
        patterns = [
            {"label": "if", "pattern": text, "id": text + "\n", "note": "x\n'q' -> Q;"},
            tokens({"TEXT": {"REGEX": "^a/b$|[[]"}}, label="two words"),
        ]
        self.assert_succeeds(self.convert(json_lines(*patterns)))
        wanted = [(text, "if", {"id": text + "\n"}), ("[", "two words", {})]
        self.assertEqual(self.found(text + " q ["), wanted)

    def test_lemmas_fuzzy_words_and_sentence_starts(self):
        patterns = [
            tokens({"LEMMA": "buy"}),
            tokens({"LOWER": {"FUZZY1": "colour"}}),
            tokens({"IS_SENT_START": True, "LOWER": "we"}),
        ]
        self.assert_succeeds(self.convert(json_lines(*patterns)))
        self.assertEqual(self.texts("We bought a Color, we said."), ["We", "bought", "Color"])

    def test_parts_of_speech_come_from_the_input(self):
        noun = {"POS": "NOUN", "MORPH": {"IS_SUPERSET": ["Number=Plur"]}}
        self.assert_succeeds(self.convert(json_lines(tokens(noun, {"DEP": "ROOT"}))))
        self.assertIn("CoNLL-U", self.read("out.spl"))
        parse = "1 Dogs dog NOUN NNS Number=Plur 2 nsubj _ _\n2 bark bark VERB VBP _ 0 root _ _\n"
        source = self.write("parse.conllu", parse.replace(" ", "\t"))
        result = self.spaniel("run", "out.spl", source, "--to", "jsonl")
        spans = json.loads(result.out)["spans"]
        self.assertEqual([span["text"] for span in spans if span["label"] == "A"], ["Dogs bark"])

    def test_what_cannot_be_translated_is_reported_and_the_rest_is_kept(self):
        faults = [
            tokens({"LOWR": "a"}),
            tokens({"TEXT": {"REGEX": "("}}),
            tokens({"ORTH": "a", "OP": "{1001}"}),
            {"pattern": "a"},
        ]
        good = tokens({"ORTH": "ok", "OP": "{1,1000}"})
        result = self.convert(json_lines(*faults) + '{"label": "A", "pat\n' + json_lines(good))
        self.assert_fails(result, "rules.json:1:37: error", '"LOWR"', "parenthesis", "1 to 1000")
        self.assert_fails(result, '"label" is missing', "rules.json:5:", "not valid JSON")
        self.assertEqual(self.read("out.spl").count("NOT CONVERTED"), 4)
        self.assertEqual(self.texts("a ok"), ["ok"])

    def test_only_a_converted_program_is_overwritten(self):
        self.assert_succeeds(self.convert(json_lines(tokens({}))))
        self.assert_succeeds(self.convert(json_lines(tokens({}))))
        self.write("out.spl", "proc main(doc) {}")
        self.assert_fails(self.convert(json_lines(tokens({}))), "will not overwrite")

    def test_other_files_are_named(self):
        self.assert_fails(self.convert("Phase: A", "a.jape"), "porting.md")
        self.assert_fails(self.convert("hello"), "no known kind of file")
        self.assert_fails(self.convert(""), "empty")


class Medspacy(Converted):
    def test_context(self):
        rules = [
            {"literal": "no", "category": "NEGATED_EXISTENCE", "direction": "FORWARD"},
            {"literal": "but", "category": "CONJ", "direction": "TERMINATE", "pattern": None},
            {"literal": "no end of", "category": "X", "direction": "PSEUDO"},
            {"literal": "bad", "pattern": "ba+d", "category": "SEVERE", "max_scope": 1},
            {"literal": "old", "category": "HISTORICAL", "allowed_types": ["DRUG"]},
        ]
        self.assert_succeeds(self.convert(json.dumps({"context_rules": rules})))
        text = "No A but old B baaad. No end of C."
        targets = [[text.index(name), text.index(name) + 1, "PROBLEM"] for name in "ABC"]
        held = [
            [name for name, value in fields.items() if value]
            for _, label, fields in self.found(text, *targets)
            if label == "PROBLEM"
        ]
        self.assertEqual(held, [["negated"], ["severe"], []])

    def test_sections(self):
        rules = [
            {"literal": "PLAN:", "category": "plan", "max_scope": 1},
            {"literal": "why:", "category": "why", "parents": ["plan"], "parent_required": True},
        ]
        self.assert_succeeds(self.convert(json.dumps({"section_rules": rules})))
        found = self.found("why: a Plan: b c why: d")
        sections = [
            (text, fields["category"]) for text, label, fields in found if label == "Section"
        ]
        self.assertEqual(sections, [("Plan: b", "plan"), ("why: d", "why")])

    def test_targets(self):
        rules = [{"literal": "CHF", "category": "PROBLEM", "attributes": {"is_family": True}}]
        self.assert_succeeds(self.convert(json.dumps({"target_rules": rules})))
        self.assertEqual(self.found("chf+cp"), [("chf", "PROBLEM", {"family": True})])

    def test_a_callback_is_reported(self):
        rules = [{"literal": "a", "category": "B", "on_match": "f"}]
        self.assert_fails(self.convert(json.dumps({"target_rules": rules})), '"on_match"')


class Gate(Converted):
    def test_every_reading_is_kept(self):
        self.write("city.lst", "Paris\tcountry=FR\r\nNew\r\nNew York\r\nYork\r\n")
        self.write("name.lst", "Paris\nAT&T\n")
        index = "city.lst:location:city\nname.lst:name::en:Name\n"
        self.assert_succeeds(self.convert(index, "lists.def"))
        city = {"majorType": "location", "minorType": "city"}
        name = {"majorType": "name", "language": "en"}
        self.assertEqual(
            self.found("Paris, paris, New York, AT&T"),
            [
                ("Paris", "Lookup", {**city, "country": "FR"}),
                ("Paris", "Name", name),
                ("New York", "Lookup", city),
                ("York", "Lookup", city),
                ("AT&T", "Name", name),
            ],
        )

    def test_faults_have_their_places(self):
        self.write("a.lst", "x&k=v\ny&oops\n")
        result = self.convert("a.lst:a\nmissing.lst:b\nc.lst\n", "lists.def")
        self.assert_fails(
            result, "lists.def:2:1: error", "lists.def:3:1: error", "a.lst:2:1: error"
        )
        self.assertEqual(self.found("x y"), [("x", "Lookup", {"majorType": "a", "k": "v"})])
