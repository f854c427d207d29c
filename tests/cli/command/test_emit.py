"""`spaniel emit` and `spaniel build` take only what the program reaches, and --formats chooses."""

import gzip
import json
import re
import unittest

import support

PRINTS = 'println("hello");'
DOSES = r"""
proc main(doc) {
    forAll (dose : matching("(\w+) (\d+) ?mg\b", doc)) {
        dose.drug = lower(group(dose, 1));
        dose.milligrams = toInt(group(dose, 2));
        annotate(dose, "Dose");
    }
}
"""
NEEDS_PCRE2 = r'forAll (m : matching("(\w+) \1", doc)) annotate(m, "Twice");'
PEDANTIC = ("-std=c11", "-pedantic", "-Wall", "-Wextra", "-Werror")
CLIENT = """
#include "program.h"
#include <stdio.h>

int main(void) {
    spaniel_session *session = spaniel_open(spaniel_annotator_program(), NULL);
    fputs(spaniel_annotate(session, &(spaniel_document){.text = ""})->printed, stdout);
    spaniel_close(session);
}
"""


class Emitting(support.Case):
    def emit(self, source, *options):
        self.assert_succeeds(
            self.spaniel("emit", self.program(source), "-o", "program.c", *options)
        )
        return self.read("program.c")

    def silently(self, *command):
        self.assertEqual(self.assert_succeeds(self.execute(*command)).err, "")

    def check_doses(self, annotator):
        result = self.execute(annotator, "--to", "jsonl", stdin="Start Metformin 500 mg daily.")
        (dose,) = json.loads(self.assert_succeeds(result).out)["spans"]
        self.assertEqual((dose["drug"], dose["milligrams"]), ("metformin", 500))

    def shared_libraries(self, binary):
        return re.findall(r"NEEDED.*\[lib([^.]*)", self.execute("readelf", "-d", binary).out)


class Reach(Emitting):
    """If a bound fails, codegen/tools/reach.c shows which name brings in how many lines."""

    def test_a_library_that_only_prints_is_short(self):
        self.assertLessEqual(self.emit(PRINTS, "--library").count("\n"), 4000)

    def test_a_library_that_only_prints_needs_no_pcre2(self):
        self.assertNotIn("pcre2", self.emit(PRINTS, "--library").partition("*/")[0])
        self.write("pcre2.h", "#error")
        self.silently("cc", "-I.", self.write("main.c", CLIENT), "program.c", "-lm", "-pthread")
        self.assertEqual(self.execute("./a.out").out, "hello\n")

    def test_doses_with_two_formats_is_short(self):
        self.assertLessEqual(self.emit(DOSES, "--formats", "text,jsonl").count("\n"), 13000)

    @unittest.skipIf(support.SANITIZED, "the library needs the sanitizers' flags")
    def test_without_the_runtime_zlib_is_optional(self):
        self.emit(DOSES, "--no-runtime")
        link = (
            "program.c",
            support.BUILD / "libspaniel.a",
            "-lpcre2-8",
            "-lexpat",
            "-lm",
            "-pthread",
        )
        packed = self.write("note.txt.gz", gzip.compress(b"Take iron 5 mg."))
        self.silently("cc", *PEDANTIC, *link)
        self.check_doses("./a.out")
        self.assert_fails(self.execute("./a.out", packed), "gzip", code=2)
        self.silently("cc", *PEDANTIC, "-DSPANIEL_GZIP", *link, "-lz")
        self.assertIn("<Dose ", self.assert_succeeds(self.execute("./a.out", packed)).out)

    def test_doses_needs_only_the_c_library(self):
        self.emit(DOSES, "--formats", "text,jsonl")
        self.write("pcre2.h", "#error")
        self.silently("cc", "-I.", "program.c", "-lm", "-pthread")
        self.check_doses("./a.out")

    @unittest.skipIf(support.SANITIZED, "the sanitizers' libraries are linked too")
    def test_doses_is_built_with_only_the_c_library(self):
        annotator = self.build(
            DOSES, "--formats", "text,jsonl", env={"LDFLAGS": "-Wl,--no-as-needed"}
        )
        self.assertLessEqual(set(self.shared_libraries(annotator)), {"c", "m", "pthread"})
        self.check_doses(annotator)

    def test_a_back_reference_brings_pcre2(self):
        self.assertIn("-lpcre2-8", self.emit(NEEDS_PCRE2).partition("*/")[0])
        result = self.execute(self.build(NEEDS_PCRE2), stdin="it is is so")
        self.assertIn("<Twice>is is</Twice>", result.out)

    def test_a_function_comes_without_the_rest_of_its_file(self):
        lower = self.emit("print(lower(text(doc)));", "--library")
        self.assertRegex(lower, r"\bsp_lower\(.*\) \{")
        self.assertNotRegex(lower, r"\bsp_upper\(")
        self.assertNotIn("#define SP_EXPECT_DIVISOR", lower)
        self.assertNotIn("unicode_records", self.emit(PRINTS, "--library"))

    def test_what_is_kept_has_its_comments(self):
        header = (support.ROOT / "runtime/core/vm.h").read_text(encoding="utf-8")
        commented = re.search(r"^/\*[^/]*\*/\nSP_API bool sp_protect\(", header, re.M)[0]
        self.assertTrue(commented in self.emit(PRINTS, "--library"), commented)

    def test_no_pedantic_warning(self):
        for source, *options in (
            (PRINTS, "--library"),
            (DOSES, "--formats", "text,jsonl"),
            (DOSES, "--no-runtime"),
            ('ccall("f"); javacall("F");',),
        ):
            self.emit(source, *options)
            for compiler in ("gcc", "clang"):
                with self.subTest((source, options, compiler)):
                    self.silently(compiler, *PEDANTIC, "-fsyntax-only", "program.c")


class Formats(Emitting):
    def names(self):
        refusal = self.spaniel("emit", self.program(""), "--formats", "?").err
        return re.search(r"The formats are (.*)\.", refusal)[1].split(", ")

    def test_each_can_go_in_without_the_others(self):
        self.assertIn("xmi", self.names())
        for name in self.names():
            with self.subTest(name):
                self.emit("", "--formats", f"text,{name}")
                libraries = ("-DSPANIEL_XML", "-lexpat", "-lm", "-pthread")
                self.silently("tcc", "-Wall", "-Werror", "program.c", *libraries)

    def test_the_others_are_refused(self):
        annotator = self.build(DOSES, "--formats=TEXT", "--formats", "jsonl")
        self.check_doses(annotator)
        self.assertNotIn("expat", self.shared_libraries(annotator))
        for words in (("--to", "csv"), ("--from", "xml"), (self.write("a.csv", "text\nb\n"),)):
            with self.subTest(words):
                self.assert_fails(self.execute(annotator, *words), "--formats", code=2)

    def test_a_reader_of_xml_brings_expat(self):
        result = self.execute(self.build("", "--formats", "xml"), "--from=xml", stdin="<a>b</a>")
        self.assertIn(">b<", self.assert_succeeds(result).out)

    def test_wrong_lists(self):
        for names, phrase in {
            "text,jsnl": "did you mean 'jsonl'?",
            "text,": "'', which is no format",
            "html": "no format that can be read",
        }.items():
            for command in ("build", "emit"):
                result = self.spaniel(command, self.program(""), "--formats", names)
                self.assert_fails(result, phrase, code=2)
