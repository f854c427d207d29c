"""`spaniel lsp`: the protocol, diagnostics and failing tests."""

import os

import lsp_client
from lsp_client import covered, edited, framed, place

WHOLE = {"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}}


class Protocol(lsp_client.Case):
    def test_life_cycle(self):
        self.assertEqual(self.request("shutdown")["error"]["code"], -32002)
        self.assertEqual(self.start()["positionEncoding"], "utf-16")
        self.assertEqual(self.request("initialize")["error"]["code"], -32600)
        self.assertEqual(self.request("no/such")["error"]["code"], -32601)
        self.assertIsNone(self.request("shutdown")["result"])
        self.assertEqual(self.request("shutdown")["error"]["code"], -32600)
        self.notify("exit")
        self.assertEqual(self.server.wait(), 0)

    def test_exit_without_shutdown(self):
        self.start()
        self.notify("exit")
        self.assertEqual(self.server.wait(), 1)

    def test_malformed_messages(self):
        self.start()
        for data, code in (
            (framed(b'{"id":'), -32700),
            (framed(b""), -32700),
            (framed(b'"\xff"'), -32700),
            (framed(b"[" * 100_000), -32700),
            (framed(b"[]"), -32600),
            (framed({"id": {}, "method": "shutdown"}), -32600),
            (framed({"id": 2, "method": 3}), -32600),
            (framed({"id": 2, "method": "textDocument/hover"}), -32602),
            (b"Content-Length: -1\r\n\r\n", -32700),
            (b"Content-Type: x\r\n\r\n{}", -32700),
        ):
            with self.subTest(data[:50]):
                self.send(data)
                self.assertEqual(self.reply()["error"]["code"], code)
        self.assertIsNone(self.request("shutdown")["result"])

    def test_a_message_that_is_too_long_is_skipped(self):
        self.send(b"Content-Length: %d\r\n\r\n " % (2**27 + 1))
        self.assertEqual(self.reply()["error"]["message"], "the message is too long")
        for _ in range(128):
            self.send(b" " * 2**20)
        self.assertTrue(self.start()["hoverProvider"])

    def test_a_message_may_come_byte_by_byte(self):
        for byte in framed({"id": "é", "method": "initialize"}).replace(b"Length", b"length"):
            self.send(bytes([byte]))
        self.assertEqual(self.reply()["id"], "é")

    def check_encoding(self, name, column):
        chosen = self.start(general={"positionEncodings": ["other", name]})["positionEncoding"]
        self.assertEqual(chosen, name)
        self.open('proc main(doc) {\r\nprintln("é😀" + nope());\r\n} proc good() { emit 1; }')
        [found] = self.diagnostics()
        self.assertEqual(found["range"]["start"], {"line": 1, "character": column})
        self.change({"range": found["range"], "text": "good"})
        self.assertEqual(self.diagnostics(), [])

    def test_utf8(self):
        self.check_encoding("utf-8", 19)

    def test_utf16(self):
        self.check_encoding("utf-16", 16)

    def test_utf32(self):
        self.check_encoding("utf-32", 15)


class Diagnostics(lsp_client.Case):
    def setUp(self):
        super().setUp()
        self.start()

    def test_they_follow_edits_and_end_with_the_document(self):
        text = "rules main(doc) { /a(/ -> A; }\n"
        self.open(text)
        self.assertEqual([found["severity"] for found in self.diagnostics()], [1])
        at = place(text, "(|/")
        self.change({"range": {"start": at, "end": at}, "text": "b)"})
        self.assertEqual(self.diagnostics(), [])
        self.change({"text": "proc main(doc) { println(x); }"})
        self.assertEqual([found["severity"] for found in self.diagnostics()], [2])
        self.notify("textDocument/didClose", textDocument={"uri": self.uri("a.spl")})
        self.assertEqual(self.diagnostics(), [])

    def test_unsaved_import_by_another_path(self):
        self.write("my lib.spl", "proc helper() {}\n")
        self.write("sub/a.spl", "")
        text = 'import "../my lib.spl";\nproc main(doc) { helper(); }\n'
        self.open(text, "sub/a.spl")
        self.assertEqual(self.diagnostics("sub/a.spl"), [])
        self.open("proc helper() {\n nope(); }\n", "my lib.spl")
        [found] = self.diagnostics("sub/a.spl")
        self.assertEqual(covered(text, found["range"]), '"../my lib.spl"')
        self.assertIn("my lib.spl:2: there is no procedure 'nope'", found["message"])
        self.assertEqual(found["relatedInformation"][0]["location"]["uri"], self.uri("my lib.spl"))
        self.notify("textDocument/didClose", textDocument={"uri": self.uri("my lib.spl")})
        self.assertEqual(self.diagnostics("sub/a.spl"), [])

    def test_only_regular_files_are_read(self):
        os.mkfifo(self.folder / "pipe.csv")
        (self.folder / "link.csv").symlink_to("pipe.csv")
        (self.folder / "folder.csv").mkdir()
        for name, kind in (
            ("pipe.csv", "a pipe"),
            ("link.csv", "a pipe"),
            ("folder.csv", "a folder"),
            ("/dev/null", "a device"),
            ("/dev/stdin", "standard input"),
        ):
            # A field of a match makes the checker look for the list's columns.
            for form, underlined in (
                ("import FILE;", "FILE"),
                ("proc f(doc) { forAll (m : lookup(FILE, doc)) println(m.dose); }", "FILE"),
                ("const L = FILE; proc f(doc) { emit lookup(L, doc); }", "L"),
                ("rules f(doc) { m:@FILE -> A(dose = m.dose); }", "@FILE"),
                ("const L = FILE; pattern P = @L; rules f(doc) { P -> A; }", "@L"),
            ):
                text = form.replace("FILE", f'"{name}"')
                with self.subTest(text):
                    self.open(text)
                    [found] = self.diagnostics()
                    self.assertEqual(found["severity"], 1)
                    self.assertRegex(found["message"], f"^cannot .*{name}'?: it is {kind}, ")
                    self.assertEqual(
                        covered(text, found["range"]), underlined.replace("FILE", f'"{name}"')
                    )

    def test_a_pipe_that_an_import_names(self):
        os.mkfifo(self.folder / "pipe.csv")
        self.write("lib.spl", 'const L = "pipe.csv";\n')
        text = 'import "lib.spl";\nproc f(doc) { forAll (m : lookup(L, doc)) println(m.end); }\n'
        self.open(text)
        [found] = self.diagnostics()
        self.assertEqual(covered(text, found["range"]), '"lib.spl"')
        self.assertRegex(found["message"], "^lib.spl:1: .*pipe.csv: it is a pipe")

    def test_requests_do_not_wait_on_a_pipe(self):
        os.mkfifo(self.folder / "pipe.csv")
        os.mkfifo(self.folder / "pipe.spl")
        self.open('import "pipe.spl";\nrules f(doc) { m:@"pipe.csv" -> A(dose = m.dose); }\n')
        self.assertIn("begin", [item["label"] for item in self.ask("completion", "m.|dose")])
        self.assertIn("rules f(doc)", self.ask("hover", "f(doc)")["contents"]["value"])

    def test_the_command_line_still_reads_a_pipe(self):
        program = self.program('proc main(doc) { println(count(lookup("/dev/stdin", doc))); }')
        words = ("run", program, self.write("in.txt", "a fever"), "--to", "none")
        self.assertEqual(self.assert_succeeds(self.spaniel(*words, stdin="fever\n")).out, "1\n")
        words = ("run", "/dev/stdin", "in.txt", "--to", "none")
        result = self.spaniel(*words, stdin="proc main(doc) { println(2); }")
        self.assertEqual(self.assert_succeeds(result).out, "2\n")

    def test_quick_fixes(self):
        self.write("drugs.csv", "name,class\nZocor,statin\n")
        self.write("it's.spl", "")
        for text, wrong, right in (
            ("proc main(doc) { printn(1); }", "printn", "print"),
            ("proc main(doc) { total = 1; println(totl); }", "totl", "total"),
            ("proc main(doc) { println(Dose); }", "Dose", '"Dose"'),
            ("proc main(doc) { println(true & false); }", "&", "&&"),
            ("proc main(doc) { println(1 \u2212 2); }", "\u2212", "-"),
            ("proc main(doc) { tokenize(doc); }", "proc", 'import "std/tokens";\n\nproc'),
            ('import "std/token";', "token", "tokens"),
            ("rules main(doc) with anycase { 'a' -> A; }", "anycase", "anyCase"),
            ("rules main(doc) { @\"drugs.csv\"[clas='x'] -> A; }", "clas", "class"),
            ("rules main(doc) { dose:'a' -> dos:A; }", "dos:", "dose:"),
            ("proc main(doc) { forall (x : list()) println(x); }", "forall", "forAll"),
            ('proc main(doc) { m = reMatch("a", doc); println(m.start); }', "start", "begin"),
            ('proc main(doc) { m = reMatch("a", doc); println(m.label); }', "label", "type"),
            ("proc main(doc) { x := 1; println(x); }", ":=", "="),
            ("rules main(doc) { Token[text =~ /a/] -> A; }", "=~", "~"),
            ("pattern Unit = 'mg'; rules main(doc) { Unti -> A; }", "Unti", "Unit"),
            ('const DRUGS = "drugs.csv"; rules main(doc) { @DRUSG -> A; }', "DRUSG", "DRUGS"),
            ("pattern Unit = /mg/; rules main(doc) { /(?&Unti)/ -> A; }", "Unti", "Unit"),
            ("rules main(doc) { @\"drugs.csv\"[`clas`='x'] -> A; }", "clas", "class"),
            ('import "it\'s";', "it's", "it's.spl"),
        ):
            with self.subTest(text):
                self.open(text)
                [action] = self.ask("codeAction", range=WHOLE, context={"diagnostics": []})
                fixed = edited(text, action["edit"]["changes"][self.uri("a.spl")])
                self.assertEqual(fixed, text.replace(wrong, right))

    def test_the_words_of_a_message_make_no_fix(self):
        self.open("import \"did you mean 'x'?\";")
        [found] = self.diagnostics()
        self.assertIn("did you mean 'x'?", found["message"])
        self.assertEqual(self.ask("codeAction", range=WHOLE, context={"diagnostics": []}), [])

    def outcome(self, text):
        self.open(text)
        self.assertEqual(self.diagnostics(), [])
        return {found["range"]["start"]["line"]: found["message"] for found in self.diagnostics()}

    def test_failing_tests_say_why(self):
        found = self.outcome(
            "rules main(doc) { /\\d+/ 'mg' -> Dose; 'boom' -> { error(\"no\"); } }\n"
            'test "<Dose>5 mg</Dose>";\ntest "<Dose>5 ml</Dose>";\ntest "boom";\ntest "<Dose>";\n'
        )
        self.assertEqual(sorted(found), [2, 3, 4])
        self.assertIn("missing Dose: [5 ml]", found[2])
        self.assertIn("the rule wants 'mg'", found[2])
        self.assertRegex(found[3], r"^a.spl:1:\d+: error: no$")
        self.assertIn("malformed XML", found[4])

    def test_limits_of_tests(self):
        found = self.outcome(
            "rules main(doc) { 'spin' -> { while (true) ; }\n"
            "'grow' -> { s = \"x\"; while (true) s += s; } }\n"
            'test "<A>spin</A>";\ntest "grow";\n'
        )
        self.assertIn("takes longer", found[2])
        self.assertIn("memory", found[3])

    def test_foreign_code_is_never_run(self):
        for call in ('ccall("f")', 'javacall("F")'):
            self.write("lib.spl", f"proc helper() {{ {call}; }}")
            found = self.outcome('import "lib.spl";\nproc main(doc) { helper(); }\ntest "a";')
            self.assertIn("calls C or Java", found[2])

    def test_an_edit_cancels_the_tests(self):
        self.open('proc main(doc) { while (true) ; }\ntest "<A>a</A>";')
        self.assertEqual(self.diagnostics(), [])
        self.assertEqual(self.outcome("rules main(doc) { 'a' -> A; }\ntest \"<A>a</A>\";"), {})
