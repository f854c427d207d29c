"""The page that `--to html` writes, used in headless Chromium as a person would use it."""

import json

import browser
import support

TEXT = "😀 Ann Lee called Bob at noon."
RULES = """proc main(doc) {
    ann = first(annotate(reMatch("Ann Lee", doc), "Person"));
    bob = first(annotate(reMatch("Bob", doc), "Person"));
    call = first(annotate(reMatch("Ann.*Bob", doc), "Call"));
    annotate(reMatch("Bob at noon", doc), "Crossing");
    call.caller = ann; call.callee = bob; call.verb = [10, 16]; call.minutes = 2.5; call.in = doc;
}
"""
HOSTILE = "</script><!--<script>window.ran=1</script><img src=x onerror='window.ran=1'>&amp;\"\\"


def mark(label):
    return f'.mark[data-label="{label}"]'


class Page(browser.Case):
    def tearDown(self):
        super().tearDown()
        requests = self.browser.reported("Network.requestWillBeSent")
        fetched = [each["request"]["url"] for each in requests]
        self.assertLessEqual(set(fetched), {(self.folder / "page.html").as_uri(), "data:,"})

    def show(self, source, *arguments, command="run", **options):
        program = self.program(source)
        self.assert_succeeds(self.spaniel(command, program, *arguments, "-o", "page.html"))
        self.browser.open(self.folder / "page.html", **options)
        return self.browser

    def jsonl(self, *documents):
        return self.write("in.jsonl", "".join(json.dumps(each) + "\n" for each in documents))

    def words(self, selector):
        return [" ".join(text.split()) for text in self.browser.each(selector)]

    def selected(self):
        return self.words("#details :is(strong, blockquote)")

    def test_marks_lie_under_their_text_and_apart(self):
        page = self.show(RULES, self.write("in.txt", TEXT))
        self.assertEqual(page.each(".block", "node.textContent"), [TEXT])
        self.assertEqual(self.words("#types label"), ["Call 1", "Crossing 1", "Person 2"])
        (call,), (crossing,) = page.boxes(mark("Call")), page.boxes(mark("Crossing"))
        people = sorted(page.boxes(mark("Person")), key=lambda box: box["left"])
        self.assertEqual(len({people[0]["top"], call["top"], crossing["top"]}), 3)
        self.assertLess(people[0]["top"], call["top"])
        page.evaluate("find('Ann Lee')")
        text = page.evaluate("getSelection().getRangeAt(0).getBoundingClientRect().toJSON()")
        for edge in ("left", "right"):
            self.assertAlmostEqual(people[0][edge], text[edge], delta=1)

    def test_a_click_shows_fields_references_and_source(self):
        page = self.show(RULES, self.write("in.txt", TEXT))
        page.click(mark("Call"))
        self.assertEqual(self.selected(), ["Call", "Ann Lee called Bob"])
        self.assertEqual(self.words("#details dt"), ["caller", "callee", "verb", "minutes", "in"])
        self.assertEqual(
            self.words("#details dd"),
            ["PersonAnn Lee", "PersonBob", "spancalled", "2.5", f"Document{TEXT}"],
        )
        self.assertEqual(self.words("#details .place"), ["program.spl:4"])
        self.assertEqual(self.words("#details pre"), [RULES.split("\n")[3].strip()])
        self.assertEqual(len(page.boxes(".mark.referred")), 3)
        page.click("#details .link")
        self.assertEqual(self.selected(), ["Person", "Ann Lee"])
        self.assertEqual(self.words("#details dl"), ["caller CallAnn Lee called Bob"])
        page.click(mark("Person"), rise=12)
        self.assertEqual(self.selected(), ["Person", "Bob"])

    def test_a_map_shows_its_keys_and_spans(self):
        program = 'a = first(annotate([0, 3], "A")); m = {"n": 1, "who": a}; m[2] = m; a.m = m;'
        page = self.show(program, self.write("in.txt", "Ann"))
        page.press("j")
        self.assertIn("{n: 1, who: AAnn, 2: {", self.words("#details dd")[0])

    def test_keys_and_switches(self):
        page = self.show(RULES, self.jsonl({"id": "a", "text": TEXT}, {"id": "b", "text": TEXT}))
        page.press("ArrowRight", "j", "j", "k")
        self.assertEqual(self.selected(), ["Person", "Ann Lee"])
        page.press("Escape", "3")
        self.assertEqual((len(page.boxes(mark("Person"))), len(page.boxes(".mark"))), (0, 4))
        page.click("#types label")
        self.assertEqual(page.each(".mark", "node.dataset.label"), ["Crossing"] * 2)
        page.press("/", *"😀 bob", "Enter")
        self.assertEqual(self.words("main"), ["No documents to show."])

    def test_long_names_of_types_are_shortened_if_they_stay_apart(self):
        labels = ["org.a.Name", "org.a.Word", "org.b.Word", ""]
        page = self.show("", self.jsonl({"text": "ab", "spans": [[0, 1, x] for x in labels]}))
        self.assertEqual(self.words("#types .name"), ["(no name)", "Name", *labels[1:3]])
        page.click(mark("Name"))
        self.assertEqual(self.words("#details :is(strong, .place)"), ["Name", "org.a.Name"])

    def test_tokens_keep_one_lane(self):
        program = """forAll (m : matching("\\w+", doc)) annotate(m, "Token");
            annotate([0, 3], "Name"); annotate([4, 5], "Part");"""
        page = self.show(program, self.write("in.txt", "Ann saw Bob"))
        self.assertEqual(len({box["top"] for box in page.boxes(".mark.quiet")}), 1)

    def test_light_and_dark(self):
        brightness = "+getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]"
        page = self.show("", self.write("in.txt", ""), scheme="dark")
        self.assertLess(page.evaluate(brightness), 50)
        page.press("d")
        self.assertGreater(page.evaluate(brightness), 200)

    def test_hostile_text_stays_text(self):
        span = {"start": 0, "end": 9, "label": HOSTILE, HOSTILE: HOSTILE, "__proto__": [HOSTILE]}
        name = self.jsonl({"id": HOSTILE, "text": HOSTILE + "\0", "spans": [span]})
        page = self.show('annotate([9, 12], "X"); // ' + HOSTILE, name)
        page.press("j")
        self.assertEqual(page.each(".block", "node.textContent"), [HOSTILE + "␀"])
        for selector in ("article h2", "#types .name", "#details strong", "dt", "#details dd"):
            self.assertIn(HOSTILE, page.each(selector, "node.textContent"), selector)
        page.press("j")
        self.assertIn(HOSTILE, self.words("#details pre")[0])
        self.assertEqual(page.evaluate("[window.ran, document.images.length]"), [None, 0])

    def test_an_evaluation(self):
        gold = {"text": "Ann met bob in Oslo", "spans": [[0, 3, "Name"], [8, 11, "Name"]]}
        program = 'forAll (m : matching("[A-Z]\\w+", doc)) annotate(m, "Name");'
        page = self.show(program, self.jsonl(gold), command="eval")
        self.assertEqual(self.words("#verdicts label"), ["Hits 1", "Misses 1", "False alarms 1"])
        self.assertEqual(self.words("#measures dd"), ["50.0"] * 3)
        for kind, text in (("miss", "bob"), ("alarm", "Oslo")):
            page.press("m")
            self.assertEqual(self.selected(), ["Name", text])
            self.assertEqual(len(page.boxes(f".selected.{kind}")), 1)

    def test_only_what_is_near_the_screen_is_drawn(self):
        program = 'forAll (m : matching("\\w+", doc)) annotate(m, "Word");'
        page = self.show(program, self.write("in.txt", "some words " * 25_000 + "last"))
        self.assertEqual(self.words("#types label"), ["Word 50,001"])
        self.assertIn(len(page.boxes(".mark")), range(100, 3000))
        page.press("j")
        page.evaluate("document.querySelector('main').scrollTo(0, 1e9)")
        page.click(".block:last-child .row:last-child .mark")
        self.assertEqual(self.selected()[0], "Word")
        self.assertGreater(int(self.words("#details .range")[0][:6]), 274_000)
        self.assertLess(len(page.boxes(".mark")), 3000)

    def test_many_documents_come_a_page_at_a_time(self):
        name = self.write("in.txt", "".join(f"line {i}\n" for i in range(5000)) + "Needle\n")
        program = 'forAll (m : matching("Needle", doc)) annotate(m, "Find");'
        page = self.show(program, name, "--from", "lines")
        self.assertEqual(self.words("#page"), ["1–200 of 5,001"])
        page.press("j")
        self.assertEqual(self.words("article h2"), ["in.txt:5001"])
        self.assertEqual(self.selected(), ["Find", "Needle"])

    def test_the_first_frame_has_its_marks(self):
        watch = """document.addEventListener("DOMContentLoaded", () => requestAnimationFrame(() => {
            window.firstMarks = document.querySelectorAll(".mark").length;
        }))"""
        script = self.browser.send("Page.addScriptToEvaluateOnNewDocument", source=watch)
        self.addCleanup(self.browser.send, "Page.removeScriptToEvaluateOnNewDocument", **script)
        page = self.show(RULES, self.jsonl({"text": TEXT}, {"text": TEXT}))
        self.assertEqual(page.evaluate("window.firstMarks"), 8)

    def test_every_mark_is_printed(self):
        program = 'forAll (m : matching("some", doc)) annotate(m, "Word");'
        page = self.show(program, self.write("in.txt", "some words on a line\n" * 600))
        page.evaluate("""addEventListener("beforeprint", () => {
            window.printedMarks = document.querySelectorAll(".mark").length;
        })""")
        drawn = len(page.boxes(".mark"))
        page.send("Page.printToPDF")
        self.assertEqual(page.evaluate("window.printedMarks"), 600)
        self.assertEqual(len(page.boxes(".mark")), drawn)
        self.assertLess(drawn, 600)

    def test_a_type_has_the_same_colour_on_every_page(self):
        def colours(*labels):
            spans = [[at, at + 1, label] for at, label in enumerate(labels)]
            page = self.show("", self.jsonl({"text": "x" * 20, "spans": spans}))
            style = "[node.dataset.label, getComputedStyle(node).borderBottomColor]"
            return dict(page.each(".mark", style))

        many = colours("Person", "Person", "Date", "Email", "Drug", "Dose")
        self.assertEqual(len(set(many.values())), 5)
        self.assertLess(colours("Dose", "Dose", "Email").items(), many.items())

    def test_a_heap_of_annotations_says_what_it_leaves_out(self):
        program = 'forAll (i : range(0, 49)) annotate([0, 4], "Same");'
        page = self.show(program, self.write("in.txt", "some text"))
        self.assertEqual(len(page.boxes(".mark")), 48)
        self.assertRegex(page.each(".row", "node.dataset.more")[0], "^1 more here")


class Writer(support.Case):
    def test_the_program_cannot_tell_that_lines_are_noted(self):
        program = 's = first(annotate([0, 1], "A")); print(s); print(count(fields(s)));'
        result = self.run_program(program, "--to", "html", stdin="a")
        self.assertEqual(self.assert_succeeds(result).err, "[begin=0,end=1,type=A]0")
