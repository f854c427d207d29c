"""UIMA's formats, xcas and xmi. tests/ecosystem has UIMA itself read what we write."""

import re

import support
from uima_files import RICH_TYPES, RICH_XMI, type_system, word, xmi

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
SHOW = 'forAll (s : subspans(doc)) println(text(s) + " " + toString(s));'


class UimaCase(support.Case):
    def printed(self, program, name):
        return self.output(program, name, "--to", "none")

    def assert_prints_after_any_trip(self, program, name, expected):
        self.assertEqual(self.printed(program, name), expected)
        for form in ("xmi", "xcas", "xml", "jsonl"):
            with self.subTest(form):
                (self.folder / form).mkdir(exist_ok=True)
                self.output(";", name, "-o", f"{form}/copy.{form}")
                self.assertEqual(self.printed(program, f"{form}/copy.{form}"), expected)


class Writing(UimaCase):
    PROGRAM = 's = reMatch("Ann", doc); s.sex = "f"; annotate(s, "Name");'

    def test_xcas_counts_in_utf16(self):
        self.assertEqual(
            self.output(self.PROGRAM, "-u", stdin="😊 Ann"),
            DECLARATION + "<CAS><uima.tcas.Document>😊 Ann</uima.tcas.Document>"
            '<Name begin="3" end="6" _indexed="1" _id="2" sex="f" sofa="1"/></CAS>\n',
        )

    def test_what_annotate_gives_makes_an_array_of_references(self):
        program = """
            proc both() { emit 0; emit annotate([0, 1], "A"); }
            proc spans() { emit annotate([0, 1], "B"); emit annotate([1, 2], "B"); }
            proc main(doc) { doc.spans_of = spans(); doc.both = both(); }"""
        self.output(program, "-o", "a.xmi", stdin="ab")
        self.assertIn(' spans_of="2 4" both="[0,{&quot;$ref&quot;:2}]"', self.read("a.xmi"))
        # dkpro-cassis takes nothing between the declaration and the root.
        self.assertTrue(self.read("a.xmi").startswith(DECLARATION + "<xmi:XMI"))

    def test_one_type_system_serves_a_folder(self):
        self.write("in/a.txt", "Ann")
        self.write("in/b.txt", "12")
        program = (
            'forAll (s : matching("(Ann)|(12)", doc)) { if (s._group == 1) s.n = 1; '
            'else { s.n = 0.5; s.next = s; } annotate(s, "org.t.Word"); }'
        )
        self.output(program, "in", "--to", "xmi", "-o", "out/")
        types = "".join(self.read("out/TypeSystem.xml").split())
        self.assertEqual(types.count("<name>org.t.Word</name>"), 1)
        self.assertIn("<name>n</name><description/><rangeTypeName>uima.cas.Double<", types)
        self.assertIn("<name>next</name><description/><rangeTypeName>uima.cas.TOP<", types)
        self.assertEqual(
            self.printed("forAll (s : subspans(doc)) println(s.n);", "out"), "1\n0.5\n"
        )

    def test_only_our_own_type_system_is_replaced(self):
        theirs = type_system(Word=("uima.tcas.Annotation", {}))
        self.write("in/TypeSystem.xml", theirs)
        self.write("in/a.xmi", xmi(word(2), 2))
        result = self.assert_succeeds(self.run_program(self.PROGRAM, "in/a.xmi", "-o", "in/b.xmi"))
        self.assertIn("SpanielTypeSystem.xml", result.err)
        self.assertEqual(self.read("in/TypeSystem.xml"), theirs)
        self.assertIn("<name>Name</name>", self.read("in/SpanielTypeSystem.xml"))
        for program in (";", self.PROGRAM):
            self.assertEqual(self.run_program(program, "in/a.xmi", "-o", "b.xmi").err, "")
        self.assertIn("<name>Name</name>", self.read("TypeSystem.xml"))


class Reading(UimaCase):
    def test_each_form_gives_the_same_annotation(self):
        sofa = '<uima.cas.Sofa _id="7" sofaNum="1" sofaID="_InitialView" sofaString="😊 Ann ran"/>'
        old = (
            '<CAS><org.t.Word begin="3" end="6" _indexed="1" _content="pos">N</org.t.Word>'
            "<uima.tcas.Document>😊 Ann ran</uima.tcas.Document></CAS>"
        )
        new = (
            f'<CAS version="2">{sofa}<org.t.Word _indexed="1" _id="8" _ref_sofa="7" begin="3" '
            'end="6" pos="N"/></CAS>'
        )
        for name, content in {
            "old.xcas": old,
            "new.XCAS": new.encode("utf-16"),
            "xcas.xml": new,
            "a.xmi": xmi(word(2, 'pos="N"'), 2),
            "no-view.xmi": xmi(word(2, 'pos="N"'), 2).partition("<cas:View")[0] + "</xmi:XMI>",
            "xmi.xml": xmi(word(2, 'pos="N"'), 2).replace("\n", "\r\n").encode("utf-8-sig"),
        }.items():
            with self.subTest(name):
                self.assertEqual(
                    self.printed(SHOW, self.write(name, content)),
                    "Ann [begin=2,end=5,pos=N,type=org.t.Word]\n",
                )

    def test_content_may_name_its_feature_with_any_text(self):
        self.write(
            "a.xcas",
            "<CAS><uima.tcas.Document>Ann ran</uima.tcas.Document>"
            '<org.t.Word begin="0" end="3" _indexed="1" _content="¤">N</org.t.Word></CAS>',
        )
        self.assert_prints_after_any_trip(
            SHOW, "a.xcas", "Ann [begin=0,end=3,type=org.t.Word,¤=N]\n"
        )

    def test_a_type_system_of_any_name_gives_values_their_types(self):
        ranges = {
            "n": "uima.cas.Integer",
            "big": "uima.cas.Long",
            "score": "uima.cas.Float",
            "ok": "uima.cas.Boolean",
            "tag": "org.t.Tag",
            "none": "org.t.Word",
            "bytes": "uima.cas.ByteArray",
            "tags": "uima.cas.StringArray",
            "others": "uima.cas.FSArray",
            "list": "uima.cas.IntegerList!",
            "shared": "uima.cas.DoubleArray!",
        }
        types = type_system(
            Base=("uima.tcas.Annotation", ranges),
            Word=("org.t.Base", {}),
            Tag=("uima.cas.String", {}),
        )
        self.write("in/our types.XML", types.encode("utf-16"))
        features = (
            'n="2" big="4294967296" score="-Infinity" ok="true" tag="2" none="0" bytes="7FFF" '
            'others="2 0" list="3" shared="6"'
        )
        structures = (
            word(2, features, "<tags>a b</tags><tags/>")
            + '<cas:NonEmptyIntegerList xmi:id="3" head="8" tail="4"/>'
            '<cas:NonEmptyIntegerList xmi:id="4" head="9" tail="5"/>'
            '<cas:EmptyIntegerList xmi:id="5"/><cas:DoubleArray xmi:id="6" elements="0.5 1.0E3"/>'
        )
        self.write("in/a.xmi", xmi(structures, 2))
        program = (
            "w = first(subspans(doc)); println(w.n + 1); println(w.big); println(w.score);"
            "println(!w.ok); println(w.tag + 1); println(w.none); println(w.bytes);"
            "println(w.tags); println(text(first(w.others))); println(w.list); println(w.shared);"
        )
        expected = (
            "3\n4.294967296E9\n-Infinity\nfalse\n21\nnull\n[127, -1]\n[a b, ]\nAnn\n[8, 9]\n"
            "[0.5, 1000.0]\n"
        )
        self.assertEqual(self.printed(program, "in"), expected)
        self.assert_prints_after_any_trip(program, "in/a.xmi", expected)

    def test_without_a_type_system_doubt_is_reported(self):
        content = xmi(word(2, 'n="2" link="3" size="77"') + '<t:Link xmi:id="3" role="r"/>', 2)
        program = "w = first(subspans(doc)); link = w.link; println(link.role + w.n + w.size);"
        result = self.run_program(program, self.write("a.xmi", content), "--to", "none")
        self.assertEqual(result.out, "r277\n")
        self.assertIn("'org.t.Word n' is read as Strings", result.err)
        self.assertIn("'org.t.Word link' is read as references", result.err)
        self.assertNotIn("size", result.err)

    def test_type_systems_that_disagree_settle_nothing(self):
        for name, range_name in (("a.xml", "uima.cas.Integer"), ("b.xml", "org.t.Word")):
            self.write(name, type_system(Word=("uima.tcas.Annotation", {"n": range_name})))
        result = self.run_program(";", self.write("a.xmi", xmi(word(2, 'n="2"'), 2)))
        self.assertIn("'org.t.Word n' is read as Strings", result.err)

    def test_other_views_and_plain_structures_are_kept(self):
        structures = (
            '<t:Meta xmi:id="2" source="s"/><t:Word xmi:id="4" sofa="3" begin="0" end="40"/>'
            '<cas:Sofa xmi:id="3" sofaNum="2" sofaID="gold" sofaString="other"/>'
            '<cas:View sofa="3" members="4"/>'
        )
        program = (
            "println(count(subspans(doc))); meta = doc._structures; println(meta.source);"
            "view = doc._views; println(view.sofaString); w = view.members; println(w.end);"
        )
        name = self.write("a.xmi", xmi(structures, 2))
        self.assert_prints_after_any_trip(program, name, "0\ns\nother\n40\n")
        self.assertRegex(self.read("xmi/copy.xmi"), '<cas:Sofa [^>]*sofaNum="2" sofaID="gold"')

    def test_the_first_text_serves_if_the_initial_view_has_none(self):
        content = xmi(word(2) + '<cas:Sofa xmi:id="9" sofaID="_InitialView"/>', 2)
        content = content.replace('sofaID="_InitialView" sofaString', 'sofaID="plain" sofaString')
        result = self.run_program(SHOW, self.write("a.xmi", content), "--to", "none")
        self.assertIn("Ann [", result.out)
        self.assertIn("'plain' takes its place", result.err)

    def test_annotations_of_a_view_with_no_text_are_kept(self):
        name = self.write("a.xmi", xmi(word(2), "2").replace("sofaString", "sofaURI"))
        self.assertIn("kept in doc._structures: 1", self.run_program(";", name).err)
        program = "forAll (s : doc._structures) println(s.end);"
        self.assert_prints_after_any_trip(program, name, "6\n")

    def test_what_is_altered_or_left_out_is_counted(self):
        content = xmi(word(2).replace('"3"', '"1"') + word(3), 2)
        result = self.run_program(SHOW, self.write("a.xmi", content), "--to", "none")
        self.assertEqual(result.out, "😊 Ann [begin=0,end=5,type=org.t.Word]\n")
        self.assertRegex(result.err, "middle of a character.*1")
        self.assertRegex(result.err, "nothing refers to.*1")


class OwnTypeSystem(UimaCase):
    """tests/ecosystem has UIMA and cassis load these copies by the input's type system."""

    def copy_of_rich(self, program=";"):
        self.write("in/types.xml", RICH_TYPES)
        self.output(program, self.write("in/a.xmi", RICH_XMI), "-o", "a.xmi")
        return self.read("a.xmi")

    def test_arrays_sofas_and_names_are_written_as_they_were_read(self):
        first = self.copy_of_rich()
        self.output(";", "a.xmi", "-o", "b.xmi")
        for copy in first, self.read("b.xmi"):
            [shared] = re.findall(r'<cas:IntegerArray xmi:id="(\d+)" elements="7"/>', copy)
            self.assertEqual(copy.count(f' numbers="{shared}"'), 2)
            self.assertRegex(copy, r':Chain xmi:id="\d+" sofa="1" first=')
            self.assertRegex(copy, r':Range xmi:id="\d+" begin="40" end="2"/>')
            for part in (' bytes="01C8"', ' elements="FF7F"', ":Größe ", ' ձայն="x"'):
                self.assertIn(part, copy)
            self.assertNotIn("_x", copy)

    def test_what_the_program_sets_takes_the_declared_form(self):
        copy = self.copy_of_rich(
            'w = annotate([0, 1], "org.t.Word"); w.numbers = 5; w.bytes = range(15, 17);'
            "w.list = range(8, 10);"
        )
        self.assertIn(' bytes="0F10"', copy)
        self.assertRegex(copy, r'<cas:IntegerArray xmi:id="\d+" elements="5"/>')
        self.assertRegex(copy, r'<cas:NonEmptyFloatList xmi:id="\d+" head="9" tail=')

    def test_a_structure_keeps_its_sofa_through_other_formats(self):
        name = self.write("a.xmi", xmi('<t:Chain xmi:id="2" sofa="1"/>', 2))
        for form in ("jsonl", "xml", "xcas"):
            self.output(";", name, "-o", f"b.{form}")
            self.assertIn('Chain xmi:id="2" sofa="1"/>', self.output(";", f"b.{form}", "--to=xmi"))

    def test_a_type_keeps_a_name_in_any_script(self):
        name = self.write("a.xmi", xmi(word(2).replace("Word", "Բառ"), 2))
        self.assertIn(":Բառ ", self.output(";", name, "--to", "xmi"))

    def test_a_program_may_put_any_letter_into_a_dotted_name(self):
        output = self.output('annotate(doc, "org.bücher.Größe");', "--to", "xmi", stdin="a")
        self.assertRegex(output, r'"http:///org/bücher.ecore">(.|\n)*<type0:Größe ')


class BadInput(UimaCase):
    def test_a_mime_type_that_is_not_kept_is_counted(self):
        content = xmi("", "").replace("sofaString", 'mimeType="text/html" sofaString')
        result = self.run_program(";", self.write("a.xmi", content), "--to", "xmi", "-o", "b.xmi")
        self.assertIn("mimeType other than text/plain", self.assert_succeeds(result).err)

    def test_errors_name_the_place_and_the_cause(self):
        text = "<uima.tcas.Document>a</uima.tcas.Document>"
        for name, content, *phrases in (
            ("a.xmi", xmi(word(2), 2, "Ann"), "a.xmi:2", "[3, 6] is no range of the text, [0, 3]"),
            ("a.xmi", xmi(word(2), 9), "id 9"),
            ("a.xmi", xmi(word(2) + word(2), 2), "a.xmi:2", "two structures have the id 2"),
            ("a.xmi", xmi(word(2).replace('"6"', '"six"'), 2), "a.xmi:2", "'end'"),
            ("a.xmi", xmi(word(2).replace('sofa="1"', 'sofa="2"'), 2), "no sofa has the id '2'"),
            ("a.xmi", xmi('<u:Word xmi:id="2"/>', 2), "prefix of <u:Word>"),
            ("a.xmi", xmi("", "").replace("members", "added_members"), "delta CAS"),
            ("a.xmi", xmi(word(2), 2)[:-10], "a.xmi:3", "end tag of <xmi:XMI>"),
            ("a.xmi", '<xmi:XMI xmlns:xmi="urn:uml"/>', "not UIMA's"),
            ("a.xcas", "<Document>a</Document>", "expected the root <CAS>", "--from xml"),
            (
                "a.xcas",
                f'<CAS>{text}\n<A begin="0" end="1" _ref_to="5"/></CAS>',
                "a.xcas:2",
                "id 5",
            ),
            ("a.xcas", f"<CAS>{text}{text}</CAS>", "one <uima.tcas.Document>"),
            ("a.xcas", f"<CAS>{text}stray</CAS>", "text between its elements"),
            ("a.xcas", "<CAS>stray</CAS>", "the text must be inside"),
            ("a.xcas", f'<CAS>{text}<uima.cas.Sofa _id="1"/></CAS>', "its text is unclear"),
            ("a.xmi", xmi(word(2), "two"), "must be the id of a structure"),
            ("a.xmi", xmi(word(2, 'k="a"', "<k>b</k>"), 2), "'k' is given twice"),
            ("a.xmi", xmi(word(2, "", '<k href="b.xmi#1"/>'), 2), "a structure of this file"),
            ("a.xmi", xmi('<cas:ByteArray xmi:id="2" elements="F"/>', 2), "pairs of hexadecimal"),
        ):
            with self.subTest(content):
                self.assert_fails(self.run_program(";", self.write(name, content)), *phrases)

    def test_a_broken_type_system_is_named(self):
        self.write("types.xml", "<typeSystemDescription>\n<types>")
        result = self.run_program(";", self.write("a.xmi", xmi(word(2), 2)))
        self.assert_fails(result, "type system types.xml:2", "<types>")

    def test_circles_in_lists_and_supertypes_end(self):
        self.write("types.xml", type_system(Word=("org.t.Word", {"list": "uima.cas.FSList!"})))
        circle = '<cas:NonEmptyFSList xmi:id="3" head="2" tail="3"/>'
        name = self.write("a.xmi", xmi(word(2, 'list="3" k="v"') + circle, 2))
        program = (
            "w = first(subspans(doc)); cell = w.list; cell = cell.tail; println(text(cell.head));"
        )
        self.assert_prints_after_any_trip(program, name, "Ann\n")
