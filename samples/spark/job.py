"""Maps a column of text to a column of spans, on Spark.

    spaniel build spark.spl --shared
    cp spaniel_annotator-*.whl spaniel.zip
    spark-submit --py-files spaniel.zip job.py libspark.so input.jsonl results

The annotator travels to the executors inside the broadcast, so they need neither `spaniel` nor a
compiler. Spark does the scheduling, and runs again whatever a lost executor was doing.
"""

import json
import sys
from typing import Any

import spaniel
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import udf

# Fields differ from span to span, so they are JSON: see Spark's `from_json`.
RESULT = """struct<
    spans: array<struct<start: int, end: int, label: string, text: string, fields: string>>,
    error: string
>"""
SECONDS_FOR_A_DOCUMENT = 60


def annotate(frame: DataFrame, column: str, annotator: spaniel.Annotator) -> DataFrame:
    """Adds the columns `spans` and `error`. In each row one of them is null."""
    shipped = frame.sparkSession.sparkContext.broadcast(annotator)

    def find(text: str | None) -> dict[str, Any]:
        if text is None:
            return {"spans": None, "error": f"the row has no '{column}'"}
        try:
            spans = [span.as_dict() for span in shipped.value(text)]
        except spaniel.DocumentError as error:
            return {"spans": None, "error": str(error)}
        return {"spans": [{**s, "fields": json.dumps(s["fields"])} for s in spans], "error": None}

    found = frame.withColumn("found", udf(find, RESULT)(column))
    return found.withColumns({"spans": found.found.spans, "error": found.found.error}).drop("found")


def main(annotator_file: str, source: str, target: str) -> None:
    annotator = spaniel.load(annotator_file, timeout=SECONDS_FOR_A_DOCUMENT)
    with SparkSession.builder.appName(annotator.name).getOrCreate() as spark:
        annotate(spark.read.json(source), "text", annotator).write.json(target)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("usage: job.py ANNOTATOR INPUT.jsonl OUTPUT_FOLDER")
    main(*sys.argv[1:])
