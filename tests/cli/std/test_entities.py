"""std/entities, std/quantities and std/checks: the tests in their source, and very uneven texts."""

import json
import random

import support
from documents import json_lines

STD = support.ROOT / "runtime/std"
SOURCES = ("entities.spl", "quantities.spl", "checks.spl", "parts/entities")
BOTH = """
import "std/entities";
import "std/quantities";
proc main(doc) {
    findEntities(doc);
    findQuantities(doc);
}
"""
PIECES = (
    "a|of|the|and|one|twenty|hundred|million|thouſand|half|point|a half|first|May|Mar|dollars|"
    "percent|$|€|CAD|Rs|Cr|%|m|k|mg|days|an hour|am|o'clock|per|ago|quarter|past|in|x|Tel|0|1|"
    "cents|12|00|000|555|2024|1/2|½|50/100|:|.|,|-|/|+|(|)|@|com|www|http://|万|東|٣|\u00ad|\u00a0|\n"
)


class Entities(support.Case):
    def test_the_tests_in_the_source_pass(self):
        result = self.spaniel("test", *(str(STD / name) for name in SOURCES))
        self.assert_succeeds(result)
        self.assertRegex(result.out, r"\d\d+ passed, 0 failed")

    def test_any_text_gives_spans_with_values(self):
        chance, pieces = random.Random(1), PIECES.split("|")
        texts = [
            "".join(piece + chance.choice(("", " ", " ")) for piece in chance.choices(pieces, k=8))
            for _ in range(4000)
        ]
        texts += [piece * 2000 for piece in pieces] + [(piece + " ") * 500 for piece in pieces]
        lines = json_lines(*({"text": text} for text in texts))
        output = self.output(BOTH, "--from", "jsonl", stdin=lines)
        spans = [span for line in output.split("\n")[:-1] for span in json.loads(line)["spans"]]
        self.assertGreater(len(spans), 1000)
        self.assertEqual([span for span in spans if span.get("value") in (None, [])], [])

    def test_checks_name_a_bad_argument(self):
        for call, phrase in {
            'modulo("12", 0)': "a divisor of 1 or more",
            'weightedSum("12", list())': "at least one weight",
        }.items():
            source = f'import "std/checks"; proc main(doc) {{ println({call}); }}'
            self.assert_fails(self.run_program(source, stdin="text"), phrase)
