"""std/context and std/sections on forms, on several lines, and with the user's own cues."""

import support
from documents import json_lines

# Prints a line for each document: each finding's categories, with `+` for none.
ASSESS = """
import "std/context";
import "std/sections";
const categories = list("negated", "uncertain", "historical", "hypothetical", "family", "severe");
proc main(doc) {
    findSections(doc);
    forAll (m : matching("(?i)fever|cough", doc)) annotate(m, lower(m));
    forAll (m : sort(concat(instancesOf("fever", doc), instancesOf("cough", doc)))) {
        CALL;
        print(" " + (held(m) ? join(held(m), ",") : "+"));
    }
    println("");
}
proc held(m) { forAll (name : categories) if (get(m, name) == true) emit name; }
"""
CUES = """cue,category,direction,reach,only,except,targets,among,stoppedBy
sans,negated,,,,,,,
bad,severe,forward,2,,,,,
gone,negated,backward,,,,,,
odd,uncertain,both,,,,,,historical
once,historical,,,Cough,,,,
olim,historical,,,,cough,,,
one,family,,,,,1,"fever, cough",
whilst,,stop,,,,,,
no end of,,none,,,,,,
"""
SECTIONS = """
import "std/sections";
proc main(doc) {
    forAll (s : CALL)
        println(format("{}|{}|{}", s, s.category, s.parent == null ? "" : s.parent.title));
}
"""


class Context(support.Case):
    def check(self, cases, call="assess(m, doc)"):
        documents = json_lines(*({"text": text} for text in cases))
        program = ASSESS.replace("CALL", call)
        output = self.output(program, "--from", "jsonl", "--to", "none", stdin=documents.encode())
        found = [line.strip() for line in output.splitlines()]
        self.assertEqual(dict(zip(cases, found, strict=True)), cases)

    def test_forms(self):
        self.check(
            {
                "Fever: No  Cough: Yes": "negated +",
                "Fever: Yes Cough: No": "+ negated",
                "fever: no cough: yes": "negated +",
                "Fever: N, Cough: Y": "negated +",
                "Fever? Never Dry cough? Yes": "negated +",
                "Fever - no; cough - yes": "negated +",
                "Fever\tNo\tCough\tYes": "negated +",
                "Fever at night (ever): none": "negated",
                "Fever pattern: none": "+",
                "Lungs: no cough Heart: regular": "negated",
                "Cough: no fever": "+ negated",
                "Fever [ ] Yes [x] No  Cough [x] Yes [ ] No": "negated +",
                "Fever ☐ Yes ☐ No Cough ☒ No": "+ negated",
            }
        )

    def test_lines(self):
        self.check(
            {
                "No fever\nCough for 3 days": "negated +",
                "no fever\r\ncough for 3 days": "negated +",
                "Fever: No\nCough present": "negated +",
                "Cough\nFever resolved": "+ negated",
                "No rash,\nfever or\ncough": "negated negated",
                "Over the last two weeks she has had no rash or night\nfever": "negated",
                "Denies:\n- fever\n- cough": "negated negated",
                "-no fever at any time during the last two or three weeks\n-cough": "negated +",
                "History of fever\nCough": "historical +",
            }
        )

    def test_categories(self):
        self.check(
            {
                "Probable fever, and a cough": "uncertain +",
                "Fever is likely": "uncertain",
                "Fever, likely viral": "+",
                "?fever": "uncertain",
                "Fever cannot be excluded": "uncertain",
                "No history of fever": "negated,historical",
                "History of fever, presents with cough": "historical +",
                "A 3-day history of fever": "+",
                "A 40 year old with fever": "+",
                "Fever two years ago": "historical",
                "Family history of fever": "historical,family",
                "Her mother reports a fever": "+",
                "Fever in her maternal aunt": "family",
                "Return if fever or cough develops": "hypothetical hypothetical",
                "PMH:\n\n1. Fever\n\nPLAN:\n\n1. Cough": "historical +",
            }
        )

    def test_own_cues_alone(self):
        self.write("cues.csv", CUES)
        self.check(
            {
                "sans fever whilst cough": "negated +",
                "no fever": "+",
                "bad dry cough and fever": "severe +",
                "fever gone cough": "negated +",
                "fever odd rash once cough": "uncertain historical",
                "once fever cough": "+ historical",
                "olim fever cough": "historical +",
                "one fever cough": "family +",
            },
            'assessWith(m, doc, lookup("cues.csv", doc))',
        )

    def test_own_cues_beside_the_standard_ones(self):
        self.write("cues.csv", CUES)
        self.check(
            {
                "no bad fever": "negated,severe",
                "no fever whilst cough": "negated +",
                "no end of fever": "+",
            },
            'assess(m, doc, lookup("cues.csv", doc))',
        )

    def test_a_wrong_direction_is_named(self):
        self.write("cues.csv", "cue,category,direction\nsans,negated,ahead\n")
        program = ASSESS.replace("CALL", 'assess(m, doc, lookup("cues.csv", doc))')
        self.assert_fails(self.run_program(program, stdin=b"sans fever"), "'sans' is 'ahead'")


class Sections(support.Case):
    def sections(self, call, text):
        self.write(
            "headings.csv",
            "heading,category,reach,parents,parentRequired\n"
            "Plan:,mine,,,\nnote,note,2,,\nwhy,reason,,mine,true\n",
        )
        program = SECTIONS.replace("CALL", call)
        return self.output(program, "--to", "none", stdin=text.encode()).splitlines()

    def test_own_headings_win(self):
        found = self.sections('findSections(doc, lookup("headings.csv", doc))', "HPI: a\nPlan: b")
        self.assertEqual(found, ["HPI: a|present_illness|", "Plan: b|mine|"])

    def test_reach_and_parents(self):
        call = 'findSectionsWith(doc, lookup("headings.csv", doc))'
        found = self.sections(call, "HPI: why a Plan: b why c why d note e f g why h")
        wanted = ["Plan: b|mine|", "why c|reason|Plan", "why d|reason|Plan", "note e f|note|"]
        self.assertEqual(found, wanted)
