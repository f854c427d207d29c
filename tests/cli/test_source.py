"""A program's file: how it may be saved, how large it may be, and how its faults are shown."""

import support

GREETING = 'proc main(doc) {\n    // café\n    println("é" + 1);\n}\n'
NESTING_LIMIT = 200
VALUE_DEPTH_LIMIT = 1000
CALL_DEPTH_LIMIT = 120_000
SIZE_LIMIT = 16 << 20


class Case(support.Case):
    def printed(self, source, *arguments):
        return self.output(source, "--to", "none", *arguments)

    def check(self, source):
        return self.spaniel("check", self.program(source))


class Saving(Case):
    def test_encodings_and_line_ends(self):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
            for line_end in ("\n", "\r\n", "\r"):
                with self.subTest(encoding=encoding, line_end=line_end):
                    self.write("p.spl", GREETING.replace("\n", line_end).encode(encoding))
                    result = self.assert_succeeds(self.spaniel("run", "p.spl", "--to", "none"))
                    self.assertEqual(result.out, "é1\n")
                    self.assertEqual("warning" in result.err, encoding == "cp1252")

    def test_every_line_end_counts_once(self):
        result = self.check("proc main(doc) {\r\n\r\n\r\n\n\r    f();\r\n}")
        self.assert_fails(result, "program.spl:6:5: error")

    def test_control_characters(self):
        self.assert_fails(self.check(GREETING + "\x01"), "stray character U+0001")
        self.assert_fails(self.check('print("\x02");'), "a string cannot hold U+0000 to U+0002")
        self.assert_fails(self.check("x =\u00a01;"), "no-break space")

    def test_unreadable_programs(self):
        self.assert_fails(self.spaniel("check", "absent.spl"), "absent.spl", "cannot read")
        self.assert_fails(self.spaniel("check", "."), "cannot read the program")
        self.assert_fails(self.spaniel("check", self.write("p.spl", b"%PDF-1.7\n\0\1")), "PDF")


class Messages(Case):
    def test_the_caret_stands_under_the_fault(self):
        lines = self.check('proc main(doc) {\n\tx = "é" + lenght(doc);\n}\n').err.splitlines()
        self.assertEqual(
            lines[0],
            "program.spl:2:12: error: there is no procedure 'lenght'; did you mean 'length'?",
        )
        self.assertEqual(lines[1].expandtabs().index("lenght"), lines[2].expandtabs().index("^"))

    def test_errors_come_in_source_order_with_imports_last(self):
        self.write("part.spl", "proc f() { three(); }")
        result = self.check('import "part.spl";\nproc main(doc) { one(); }\nproc g() { x = 02; }')
        places = [line.split(": ")[0] for line in result.err.splitlines() if ": error" in line]
        self.assertEqual(places, ["program.spl:2:18", "program.spl:3:16", "part.spl:1:12"])

    def test_a_long_line_is_shown_in_part(self):
        result = self.check("x = " + "1 + " * 5000 + "f()" + " + 1" * 5000 + ";")
        self.assert_fails(result, "program.spl:2:20005: error", "f()")
        self.assertLess(len(result.err), 1000)


class Limits(Case):
    def test_nesting(self):
        # The statement, its call and the innermost operand are levels too.
        depth = NESTING_LIMIT - 3
        shapes = [
            lambda n: "print(" + "-" * n + "0);",
            lambda n: "print(" + "abs(" * n + "0" + ")" * n + ");",
            lambda n: "if (true) {" * n + "print(0);" + "}" * n,
            lambda n: "forAll (x : range(0, 1)) " * n + "print(0);",
        ]
        for shape in shapes:
            with self.subTest(shape=shape(2)):
                self.assertEqual(self.printed(shape(depth)), "0")
                for beyond in (depth + 1, 50_000):
                    result = self.check(shape(beyond))
                    self.assert_fails(result, f"nest more than {NESTING_LIMIT} deep")
                    self.assertEqual(result.err.count("error:"), 1)

    def test_long_is_not_deep(self):
        ladder = " else ".join(f"if (n == {i}) print({i});" for i in range(1000))
        self.assertEqual(self.printed(f"n = doc.end + 999; {ladder}"), "999")
        self.assertEqual(self.printed("n = doc.end + 1; print(n" + " + n" * 9999 + ");"), "10000")
        self.assertEqual(self.printed("print(" + "doc.end > 0 || " * 5000 + "true);"), "true")
        self.assertEqual(self.printed("doc.a = doc; print(doc" + ".a" * 5000 + ".end);"), "0")
        lines = "".join(f"v{i + 1} = v{i} + 1;\n" for i in range(10_000))
        self.assertEqual(self.printed(f"v0 = 0;\n{lines}print(v10000);"), "10000")
        chain = "".join(f"proc p{i}(n) {{ emit p{i + 1}(n + 1); }}\n" for i in range(5000))
        ends = "proc p5000(n) { emit n; } proc main(doc) { print(p0(0)); }"
        self.assertEqual(self.printed(chain + ends), "5000")

    def test_a_long_chain_of_imports(self):
        for i in range(500):
            self.write(f"{i}.spl", f'import "{i + 1}.spl"; proc p{i}() {{ emit p{i + 1}() + 1; }}')
        self.write("500.spl", "proc p500() { emit 0; }")
        self.assertEqual(self.printed('import "0.spl"; proc main(doc) { print(p0()); }'), "500")

    def test_file_size(self):
        program = "proc main(doc) {} //".ljust(SIZE_LIMIT)
        self.assert_succeeds(self.spaniel("check", self.write("p.spl", program)))
        self.assert_fails(self.spaniel("check", self.write("p.spl", program + " ")), "cannot read")

    def test_call_depth(self):
        program = """
            proc main(doc, n) { print(down(toInt(n) + 0)); }
            proc down(n) { if (n == 1) emit 1; else emit down(n - 1) + 1; }"""
        self.assertEqual(self.printed(program, "--arg", CALL_DEPTH_LIMIT), str(CALL_DEPTH_LIMIT))
        result = self.run_program(program, "--arg", CALL_DEPTH_LIMIT + 1)
        self.assert_fails(result, f"calls nest more than {CALL_DEPTH_LIMIT} deep")
        self.assertLess(len(result.err), 1000)

    def test_value_depth(self):
        program = """
            proc main(doc, n) {
                forAll (i : range(0, toInt(n))) nest = pair(nest, i);
                print(ACTION);
            }
            proc pair(a, b) { emit a; emit b; }"""
        for action, printed in (("nest == nest", "true"), ("nest", "[[[[")):
            source = program.replace("ACTION", action)
            self.assertEqual(self.printed(source, "--arg", VALUE_DEPTH_LIMIT)[:4], printed)
            result = self.run_program(source, "--arg", VALUE_DEPTH_LIMIT + 1)
            self.assert_fails(result, f"nests more than {VALUE_DEPTH_LIMIT} deep")
