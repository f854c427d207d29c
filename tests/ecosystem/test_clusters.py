"""One annotator spread over processes by Spark, on loopback, as a mapper, and by GNU parallel."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import packaged
import pyspark
import support

SAMPLE = support.ROOT / "samples/spark"
SPARK = Path(pyspark.__file__).parent
LOOPBACK = "127.0.0.1"

# The sample's rules, which also fail on one text and can be held up on another.
RULES = """
proc main(doc) {
    if (text(doc) == "bad") error("a bad document");
    if (text(doc) == "hold") ccall("hold");
    find(doc);
}
"""
HOLD = r"""
#include <spaniel.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The first process to get here writes its id to the file $HELD, and waits to be killed. */
SP_FUNCTION(hold) {
    FILE *file = getenv("HELD") ? fopen(getenv("HELD"), "wx") : NULL;
    if (!file)
        return;
    fprintf(file, "%d\n", (int)getpid());
    fclose(file);
    sleep(120);
    sp_fail(call->vm, "nobody killed this process");
}
"""


def parent_of(process):
    return int(Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[1])


def ancestors_of(process):
    while process > 1:
        yield process
        process = parent_of(process)


class Clusters(packaged.Case):
    def setUp(self):
        super().setUp()
        self.write("rules.spl", (SAMPLE / "spark.spl").read_text().replace("main", "find") + RULES)
        self.write("hold.c", HOLD)
        lines = (SAMPLE / "input.jsonl").read_bytes().splitlines()
        texts = [json.loads(line)["text"] for line in lines] * 500
        texts[700], texts[1500] = "bad", "hold"
        rows = [json.dumps({"id": n, "text": text}) + "\n" for n, text in enumerate(texts)]
        self.write("input.jsonl", "".join(rows))
        self.assert_succeeds(self.spaniel("build", "rules.spl", "--link", "hold.c"))
        self.single = self.assert_fails(self.execute("./rules", "input.jsonl"), "bad document").out
        self.assertEqual(self.single.count("\n"), len(rows) - 1)

    def results(self, pattern):
        files = self.folder.glob(pattern)
        rows = [json.loads(line) for file in files for line in file.read_text().splitlines()]
        return sorted(rows, key=lambda row: row["id"])

    def expected(self):
        return [json.loads(line) for line in self.single.splitlines()]

    def start_spark(self, log):
        settings = {
            "driver.host": LOOPBACK,
            "driver.bindAddress": LOOPBACK,
            "ui.enabled": "false",
            "scheduler.minRegisteredResourcesRatio": 1,
            "sql.files.maxPartitionBytes": 40000,
            "executorEnv.HELD": self.folder / "held",
            "local.dir": self.folder,
        }
        # A home of its own, since the workers write there.
        home = self.folder / "spark"
        home.mkdir()
        for name in ("bin", "jars", "python"):
            (home / name).symlink_to(SPARK / name)
        environment = {
            "SPARK_HOME": str(home),
            "SPARK_SCALA_VERSION": "2.13",
            "SPARK_LOCAL_IP": LOOPBACK,
            "SPARK_LOCAL_HOSTNAME": LOOPBACK,
            "PYSPARK_PYTHON": sys.executable,
            # These JVMs have little to do, so optimising would only waste time.
            "JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        }
        command = [home / "bin/spark-submit", "--master", "local-cluster[2,1,1024]"]
        command += [f"--conf=spark.{name}={value}" for name, value in settings.items()]
        command += ["--py-files", shutil.copy(packaged.wheel(), self.folder / "spaniel.zip")]
        command += [shutil.copy(SAMPLE / "job.py", self.folder)]
        command += ["librules.so", "input.jsonl", "results"]
        options = {"cwd": self.folder, "env": {**os.environ, **environment}}
        return subprocess.Popen(command, stdout=log, stderr=log, **options)

    def kill_held_executor(self, job):
        held = self.folder / "held"
        deadline = time.monotonic() + 600
        while not (held.exists() and held.read_text()):
            self.assertIsNone(job.poll(), self.read("log"))
            self.assertLess(time.monotonic(), deadline, self.read("log"))
            time.sleep(0.1)
        family = list(ancestors_of(int(held.read_text())))
        (executor,) = (
            process
            for process in family[: family.index(job.pid)]
            if b"ExecutorBackend" in Path(f"/proc/{process}/cmdline").read_bytes()
        )
        os.kill(executor, signal.SIGKILL)
        os.kill(family[0], signal.SIGKILL)

    def test_spark_survives_a_bad_document_and_a_killed_executor(self):
        self.assert_succeeds(self.spaniel("build", "--shared", "rules.spl", "--link", "hold.c"))
        with (self.folder / "log").open("wb") as log, self.start_spark(log) as job:
            try:
                self.kill_held_executor(job)
                self.assertEqual(job.wait(600), 0, self.read("log"))
            finally:
                job.terminate()
        for executor in (0, 1):
            self.assertRegex(self.read("log"), rf"Finished task .*\(executor {executor}\)")
        self.assertIn("Lost executor", self.read("log"))

        rows = self.results("results/part-*")
        self.assertIn("error: a bad document", rows.pop(700)["error"])
        for span in (span for row in rows for span in row["spans"]):
            span.update(json.loads(span.pop("fields")))
        self.assertEqual(rows, self.expected())

    def test_the_mapper_for_hadoop_streaming_stands_a_bad_document(self):
        page = (support.ROOT / "docs/python.md").read_text(encoding="utf-8")
        (recipe,) = (line for line in page.splitlines() if "> mapper" in line)
        self.assert_succeeds(self.execute("sh", "-c", recipe))
        rows = self.read("input.jsonl").splitlines(keepends=True)
        splits = ("".join(rows[:900]), "".join(rows[900:]))
        parts = [self.assert_succeeds(self.execute("./mapper", stdin=split)) for split in splits]
        self.assertIn("bad document", parts[0].err)
        self.assertEqual("".join(part.out for part in parts), self.single)

    def test_gnu_parallel(self):
        command = ("parallel", "--pipepart", "-a", "input.jsonl", "--block", "20k", "--keep-order")
        home = {"PARALLEL_HOME": str(self.folder)}
        result = self.execute(*command, "./rules --from jsonl -j 1", env=home)
        self.assertEqual(self.assert_fails(result, "bad document").out, self.single)
