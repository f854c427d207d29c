"""What the compiler writes for a program: its size, and what it says about itself."""

import re

import support


class GeneratedCode(support.Case):
    def emitted(self, source, env=None):
        self.write("program.spl", source)
        result = self.spaniel("emit", "--no-runtime", "program.spl", env=env)
        code = self.assert_succeeds(result).out
        return code[code.index("\nSP_BEGIN_GENERATED\n") :]

    def functions(self, code):
        return code[code.index("/* Its result is") : code.index("\nSP_END_GENERATED")]

    def vocabulary(self, code, name):
        listed = "".join(re.findall(rf"spaniel_{name}\[\] = \{{(.*?)\}}", code, re.S))
        computes = re.search(rf"\.{name} = .*(true|false)", code)[1] == "true"
        return sorted(re.findall(r"sym_(\w+)", listed)), computes

    def test_constant_results_add_no_code(self):
        def block(count):
            rules = (f"'w{i}' n:/\\d+/ -> T{i % 9}(rank = {i}), n:N;\n" for i in range(count))
            return f"rules main(doc) {{\n{''.join(rules)}}}"

        few, many = (self.functions(self.emitted(block(count))) for count in (2, 2000))
        self.assertEqual(many.count("\n"), few.count("\n"))

    def test_like_rules_share_their_code_and_keep_their_lines(self):
        rules = (
            f"'w{i}' n:/\\d+/ if (toInt(n) != {i}) "
            f'-> T{i}(v = {i} / toInt(n), w = "{i}" + 0.5);\n'
            for i in range(1, 500)
        )
        source = f"rules main(doc) {{\n{''.join(rules)}}}"
        self.assertEqual(self.functions(self.emitted(source)).count("sp_annotate("), 1)
        run = ["run", "program.spl", "--to", "jsonl", "--explain"]
        found = self.assert_succeeds(self.spaniel(*run, stdin="w7 7 w400 8")).out
        self.assertEqual(found.count('"label"'), 1)
        for part in ('"T400"', '"v":50', '"w":"4000.5"', "program.spl:401"):
            self.assertIn(part, found)
        self.assert_fails(self.spaniel(*run, stdin="w33 0"), "program.spl:34:", "division by zero")

    def test_a_capture_that_is_not_read_is_no_variable(self):
        code = self.emitted("rules main(doc) { a:'x' b:'y' -> T(v = text(b)); }")
        self.assertIn("v_b", code)
        self.assertNotIn("v_a", code)

    def test_names_are_traced_through_helpers_and_lists(self):
        code = self.emitted("""
            const labels = list("A", "B");
            proc tag(s, label) { annotate(s, label + "x").kind = 1; }
            proc unused(s) { annotate(s, "Never"); }
            proc main(doc) {
                forAll (label : labels) tag(doc, doc.end > 9 ? label : "C");
                set(doc, "size", 1);
            }""")
        self.assertEqual(self.vocabulary(code, "posted_types"), (["Ax", "Bx", "Cx"], False))
        self.assertEqual(self.vocabulary(code, "set_fields"), (["kind", "size"], False))

    def test_names_that_only_the_run_can_tell(self):
        code = self.emitted('proc main(doc, t) { annotate(doc, "A"); doc.type = t; }')
        self.assertEqual(self.vocabulary(code, "posted_types"), (["A"], True))
        code = self.emitted("proc main(doc) { set(doc, text(doc), 1); }")
        self.assertEqual(self.vocabulary(code, "set_fields"), ([], True))

    def test_every_pattern_given_to_a_helper_is_prepared(self):
        calls = "".join(f'tag("w{i}", doc);\n' for i in range(300))
        helper = 'proc tag(w, s) { forAll (m : matching("\\b" + w + "\\b", s)) println(text(m)); }'
        source = f"{helper}\nproc main(doc) {{\n{calls}}}"
        self.assertEqual(self.emitted(source).count("] = &literal_"), 300)
        self.assertEqual(self.output(source, "--to", "none", stdin="w299 w3000 w7"), "w7\nw299\n")

    def test_only_a_large_program_is_partly_unoptimised(self):
        def program(count):
            body = "emit upper(x) + lower(x) + trim(text(x));"
            helpers = "".join(f"proc p{i}(x) {{ {body} }}\n" for i in range(count))
            calls = "".join(f"println(p{i}(doc));\n" for i in range(count))
            hot = "proc hot(n) { sum = 0; while (n > 0) { sum += n * n; n -= 1; } emit sum; }"
            return f"{helpers}{hot}\nproc main(doc) {{ println(hot(doc.end));\n{calls}}}"

        self.assertNotIn("SP_GLUE", self.emitted(program(5)))
        large = self.emitted(program(200))
        self.assertRegex(large, r"SP_GLUE .*proc_p199\(")
        self.assertNotRegex(large, r"SP_GLUE .*proc_hot\(")
