"""pattern.py lines|text REGEX FILE [check]: counts the matches."""

import re
import sys

from tally import documents, print_matches

form, source, path, *check = sys.argv[1:]
pattern = re.compile(source)
if check:
    print_matches(m.span() for text in documents(path, form) for m in pattern.finditer(text))
else:
    print(sum(len(pattern.findall(text)) for text in documents(path, form)))
