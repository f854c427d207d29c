"""The Python package, copied out of the checkout. tests/ecosystem installs it with pip."""

import os
import sys
import unittest

import support

CHECKS = support.ROOT / "tests/python"


@unittest.skipIf(support.SANITIZED, "Python cannot load a sanitized library")
class Python(support.Case):
    def python(self, *words):
        package = support.ROOT / "runtime/python/src/spaniel"
        self.copy(package, "site/spaniel")
        path = f"{support.SPANIEL.parent}:{os.environ['PATH']}"
        environment = {"PYTHONPATH": str(self.folder / "site"), "PATH": path}
        return self.assert_succeeds(self.execute(sys.executable, *words, env=environment))

    def test_package(self):
        self.copy(CHECKS)
        self.assertRegex(self.python("-X", "dev", "checks.py").err, r"Ran \d+ tests.*\n\nOK\n\Z")

    def test_sample(self):
        sample = support.ROOT / "samples/python"
        printed = self.python(sample / "longest.py", sample / "input.txt").out
        self.assertEqual(printed, "1:28: 6.5 km is 6500 m\n2:9: 40 cm is 0.4 m\n")
