"""std/personal: its own tests, and what must hold for any text."""

import json
import random

import support
from documents import json_lines

PIECES = (
    "Anna|anna|Okafor|OKAFOR|Mark|Will|J.|I|A|van|de|O'|Mr|Dr.|Name:|my name is|Boston|MA|Hospital|"
    "St.|Street|Apt|rue|weg|seen at|MRN|card|ID|born|March|password|@|://|example.org|AB|5|12|92|"
    "2024|4111|97477|219-09-9999|é|e\u0301|İ|東|👍|'s|\"|-|.|,|:|/|(|"
    " | | | | | | |\u00a0|\n|\n\n|\r\n"
)
WITHIN_A_SPAN = """
import "std/personal";
proc main(doc) {
    if (doc.end > 6) pseudonymize(findPersonalData([3, doc.end - 3]));
}
"""


class Personal(support.Case):
    def test_the_tests_in_the_module_pass(self):
        module = support.ROOT / "runtime/std/personal.spl"
        self.assert_succeeds(self.spaniel("test", module, support.ROOT / "samples/redactor"))

    def test_findings_are_scored_and_lie_apart_within_the_span(self):
        chance, pieces = random.Random(1), PIECES.split("|")
        texts = ["".join(chance.choices(pieces, k=chance.randrange(40))) for _ in range(3000)]
        lines = json_lines(*({"text": text} for text in texts))
        output = self.output(WITHIN_A_SPAN, "--from", "jsonl", stdin=lines)
        for text, line in zip(texts, output.split("\n")[:-1], strict=True):
            reached = 3
            for span in json.loads(line)["spans"]:
                self.assertTrue(reached <= span["start"] < span["end"] <= len(text) - 3, line)
                self.assertTrue(0 < span["score"] <= 1, line)
                self.assertTrue(span["replacement"].startswith(f"[{span['label']} "), line)
                reached = span["end"]

    def test_long_runs_of_near_matches_end(self):
        runs = ("A", "Aa ", "A.", "Aa-", "1 ", "1 Aa ", "Anna, ", "Mr ", "MRN 123 ", "password:")
        text = "\n\n".join(run * 30_000 for run in runs) + "\n\nWe met Anna Kowalski."
        result = self.assert_succeeds(
            self.spaniel("run", "std/personal", "--to", "redact", stdin=text)
        )
        self.assertRegex(result.out[-40:], r"We met \[Person \d+\]\.")
