"""The page as a rule writer's tool: whole rules, the reasons for misses, and following a file."""

import json
import re
import subprocess
import time

import browser
import support

RULES = """rules main(doc) {
    'pulse' n:/\\d+/
        if (toInt(n) > 20)
        -> Pulse(rate = toInt(n));
    'fever' -> Sign;
}
"""


def gold(*documents):
    return "".join(json.dumps({"text": text, "spans": spans}) + "\n" for text, spans in documents)


class Reasons(support.Case):
    def reasons(self, program, content, *options):
        words = ("eval", self.write("p.spl", program), self.write("gold.jsonl", content))
        self.result = self.assert_succeeds(self.spaniel(*words, "-o", "page.html", *options))
        documents = re.findall(r'class="document">(.*?)</script>', self.read("page.html"), re.S)
        return [text for each in documents for _, text in json.loads(each)["reasons"]]

    def test_each_miss_has_its_own(self):
        spans = [(0, 12, "Pulse"), (14, 21, "Pulse"), (23, 28, "Sign"), (30, 35, "Sing")]
        content = gold(("pulse was 90, pulse 2, fever, cough", spans))
        in_the_way, guard, misspelt = self.reasons(RULES, content)
        self.assertIn('"was" is in the way', in_the_way)
        self.assertIn("toInt(n) > 20", guard)
        self.assertIn("Did you mean Sign?", misspelt)

    def test_the_program_runs_once_and_stats_still_see_it(self):
        program = RULES.replace("main", "find") + 'proc main(doc) { println("ran"); find(doc); }'
        self.reasons(program, gold(("fever pulse", [(6, 11, "Pulse")])), "--stats")
        self.assertEqual(self.result.err.count("ran\n"), 1)
        self.assertNotIn("'fever'", self.result.err)

    def test_causes_outside_the_rules(self):
        content = gold(("fever", [(0, 5, "Sign")]))
        find = RULES.replace("main", "find")
        for program, phrase in (
            (find + "proc main(doc) { forAll (x : find(doc)) unannotate(x); }", "later removes"),
            (find + "proc main(doc) { if (doc.end > 9) find(doc); }", "No block"),
            ('proc main(doc) { annotate([0, 1], "Sign"); }', "only rules can be explained"),
        ):
            self.assertIn(phrase, self.reasons(program, content)[0])

    def test_limits(self):
        content = gold(("Fever " * 501, [(6 * n, 6 * n + 5, "Sign") for n in range(501)]))
        reasons = self.reasons(RULES, content)
        self.assertIn("in another case", reasons[499])
        self.assertIn("No reason was sought", reasons[500])
        many = "rules main(doc) {" + "".join(f"'w{n}' -> Sign;" for n in range(1000)) + "}"
        content = gold(*[("W1" + " " * 60_000, [(0, 2, "Sign")])] * 3)
        sought = ["No reason" not in each for each in self.reasons(many, content)]
        self.assertEqual(sought, [True, True, False])


class InBrowser(browser.Case):
    def wait_for(self, condition):
        deadline = time.monotonic() + support.TIMEOUT_SECONDS
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.05)

    def test_a_rule_and_a_reason_are_shown(self):
        content = gold(("pulse 88, pulse <b> 90", [(0, 8, "Pulse"), (10, 22, "Pulse")]))
        words = ("eval", self.write("p.spl", RULES), self.write("gold.jsonl", content))
        self.assert_succeeds(self.spaniel(*words, "-o", "page.html"))
        page = self.browser
        page.open(self.folder / "page.html")
        page.press("j")
        rule = "'pulse' n:/\\d+/\n    if (toInt(n) > 20)\n    -> Pulse(rate = toInt(n));"
        self.assertEqual(page.each("#details :is(.place, pre)"), ["p.spl:2", rule])
        page.press("m")
        self.assertIn("p.spl:2: 'pulse'", page.each("#details pre")[0])
        self.assertIn("<b>", page.each("#details .reason")[0])

    def test_it_follows_the_rules_and_keeps_its_place(self):
        self.write("in.txt", "".join(f"Day {n}: fever, pulse 88.\n" for n in range(900)))
        self.write("p.spl", RULES)
        command = [support.SPANIEL, "run", "p.spl", "in.txt", "--watch", "-o", "page.html"]
        watcher = subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL)
        self.addCleanup(watcher.wait)
        self.addCleanup(watcher.terminate)
        self.wait_for((self.folder / "page.html").exists)
        page = self.browser
        page.open(self.folder / "page.html")
        page.evaluate("select(corpus.documents[0].annotations[1000])")
        page.press("1", "d")
        place = page.evaluate("currentPlace()")
        self.assertEqual((place["hidden"], place["dark"]), (["type Pulse"], True))
        self.assertGreater(place["row"]["from"], 10_000)

        def loads():
            page.send("Runtime.evaluate", expression="0")
            return len(page.reported("Page.loadEventFired"))

        # An unchanged file is looked at, and not loaded again.
        self.wait_for(lambda: loads() > 0 and len(page.reported("Page.frameAttached")) > 1)
        self.assertEqual(loads(), 1)
        self.write("p.spl", RULES.replace("'fever'", "'Day' /\\d+/ -> Day; 'fever'"))
        self.wait_for(lambda: loads() == 2)
        self.assertEqual(page.each("#types .name"), ["Day", "Pulse", "Sign"])
        kept = page.evaluate("currentPlace()")
        self.assertAlmostEqual(kept["row"].pop("below"), place["row"].pop("below"), delta=1)
        self.assertEqual(kept, place)
