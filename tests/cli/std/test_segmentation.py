"""German, French and Spanish tokens and sentences lose no character of any text."""

import json
import random

import support
from documents import json_lines

LANGUAGES = ("de", "fr", "es")
PIECES = (
    "a|L'|qu'|jusqu’|-t-il|-le|-ci|'s|z.B|Dr|str|hacer|se|km|²|h|EE.|º|Der|Il|El|1|20|000|é|"
    "-|.|.|...|,|;|!|?|¿|«|»|„|“|''|[3]|_|@|/| | | | |\u00a0|\n|\n\n"
)
PROGRAM = 'import "std/{}"; proc main(doc) {{ splitSentences(doc); tokenize(doc); }}'


class Segmentation(support.Case):
    def test_tokens_and_sentences_each_cover_any_text_once(self):
        chance, pieces = random.Random(1), PIECES.split("|")
        texts = ["".join(chance.choices(pieces, k=chance.randrange(20))) for _ in range(2000)]
        lines = json_lines(*({"text": text} for text in texts))
        for language in LANGUAGES:
            output = self.output(PROGRAM.format(language), "--from", "jsonl", stdin=lines)
            for text, line in zip(texts, output.split("\n")[:-1], strict=True):
                spans = json.loads(line)["spans"]
                self.assertTrue(all(span["text"] for span in spans), text)
                for label in ("Token", "Sentence"):
                    covered = "".join(span["text"] for span in spans if span["label"] == label)
                    self.assertEqual("".join(covered.split()), "".join(text.split()), label)
