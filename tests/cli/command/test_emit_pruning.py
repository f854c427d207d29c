"""An emitted annotator lacks the branches that its program cannot take, and still does the same.

The language tests check that by their route `emitted`. These check it for formats and files.
"""

import gzip
import re

import support

PLAIN = r"""
proc main(doc) {
    forAll (dose : matching("(\w+) (\d+) ?mg\b", doc)) {
        dose.drug = lower(group(dose, 1));
        annotate(dose, "Dose");
    }
}
"""
# The same text gets a Map that holds itself, a link between spans, and a field of the document.
LINKED = r"""
proc main(doc) {
    facts = {};
    facts["self"] = facts;
    doc.count = 1.5;
    forAll (dose : matching("(\w+) (\d+) ?mg\b", doc)) {
        dose.drug = annotate(group(dose, 1), "Drug");
        dose.facts = facts;
        annotate(dose, "Dose");
    }
}
"""
NOTES = {"notes/a.txt": "Take Iron 5 mg.\nThen Zinc 10 mg.\n", "notes/b.txt": "No dose, café.\n"}


class Pruned(support.Case):
    def setUp(self):
        super().setUp()
        for name, text in NOTES.items():
            self.write(name, text)

    def emit(self, source, formats):
        """The annotator is called `spaniel`, so that it signs its messages as `run` does."""
        emit = ("emit", self.program(source), "--formats", formats, "-o", "program.c")
        self.assert_succeeds(self.spaniel(*emit))
        libraries = ("-DSPANIEL_XML", "-lexpat", "-DSPANIEL_GZIP", "-lz", "-lm", "-pthread")
        compile_it = ("tcc", "-Wall", "-Werror", "program.c", *libraries, "-o", "spaniel")
        self.assert_succeeds(self.execute(*compile_it))

    def take_output(self):
        """Gives the files in `out`, and removes them."""
        paths = sorted(path for path in self.folder.glob("out/**/*") if path.is_file())
        files = {path.name: path.read_bytes() for path in paths}
        for path in paths:
            path.unlink()
        return files

    def check_same(self, *arguments):
        """Gives the exit code and the files, which are the same in memory and when emitted."""
        expected = self.spaniel("run", "program.spl", *arguments), self.take_output()
        self.assertEqual((self.execute("./spaniel", *arguments), self.take_output()), expected)
        return expected[0].code, expected[1]

    def format_names(self, direction):
        usage = self.spaniel("run", self.program(""), "--help").out
        return re.search(rf"Formats {direction}: +(.*)", usage)[1].split(", ")

    def check_each_writer(self, source):
        readers, writers = self.format_names("in"), self.format_names("out")
        self.assertIn("xmi", writers)
        for name in writers:
            with self.subTest(name):
                self.emit(source, f"text,jsonl,{name}")
                self.check_same("notes", "--to", name)
                self.check_same("notes/a.txt", "--to", name, "--types", "Dose", "--no-fields")
                code, files = self.check_same("notes", "--to", name, "-o", "out/")
                if code == 0 and name in readers:
                    for file, content in files.items():
                        self.write(f"{name}/{file}", content)
                    self.assertEqual(self.check_same(name, "--to", "jsonl")[0], 0)

    def test_each_writer_with_plain_fields(self):
        self.check_each_writer(PLAIN)

    def test_each_writer_with_maps_and_links(self):
        self.check_each_writer(LINKED)

    def test_each_reader(self):
        examples = [support.ROOT / "tests/fuzz/corpus" / name for name in self.format_names("in")]
        examples = [folder for folder in examples if folder.is_dir()]
        self.assertIn("conllu", [folder.name for folder in examples])
        for folder in examples:
            with self.subTest(folder.name):
                self.emit(PLAIN, f"{folder.name},jsonl")
                self.check_same(folder, "--from", folder.name, "--to", "jsonl")

    def test_values_that_only_the_input_has(self):
        self.emit(PLAIN, "text,jsonl")
        self.write(
            "in.jsonl",
            '{"text":"Iron 5 mg","meta":{"a":[1.50,NaN,{"$ref":1}]},"list":[[1],true,null],'
            '"spans":[{"start":0,"end":4,"label":"A","$id":1,"self":{"$ref":1}}]}\n{"text":1}\n',
        )
        self.assertEqual(self.check_same("in.jsonl")[0], 1)

    def test_gzip(self):
        self.emit(PLAIN, "text,jsonl,gzip")
        self.write("note.txt.gz", gzip.compress(b"Iron 5 mg"))
        self.write("out/result.jsonl.gz", "")
        _, files = self.check_same("note.txt.gz", "-o", "out/result.jsonl.gz")
        self.assertIn(b'"drug":"iron"', gzip.decompress(files["result.jsonl.gz"]))


class Promise(support.Case):
    def test_no_sparse_struct_is_initialised_by_position(self):
        """gcc warns of that for a struct that has the attribute `designated_init`."""
        self.copy(support.ROOT / "runtime", "runtime")
        for path in self.folder.glob("runtime/**/*.[ch]"):
            marked = "struct __attribute__((designated_init))"
            path.write_bytes(path.read_bytes().replace(b"struct SP_SPARSE", marked.encode()))
        self.write("runtime/core/wrong.c", '#include "runtime/core/vm.h"\nsp_settings s = {1};\n')
        folders = ("core", "library", "match", "host", "embed")
        files = [path for name in folders for path in self.folder.glob(f"runtime/{name}/**/*.c")]
        flags = ("-fsyntax-only", "-D_GNU_SOURCE", "-I.", f"-I{support.BUILD}/gen")
        warnings = self.assert_succeeds(self.execute("gcc", *flags, *files)).err
        places = re.findall(r"(\w+\.[ch]):.*positional.*\n(.*)", warnings)
        self.assertEqual([file for file, line in places if "{0}" not in line], ["wrong.c"])
