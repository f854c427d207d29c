"""What the package raises. Each message is the one that the `spaniel` command would show."""


class Error(Exception):
    """The parent of the package's exceptions."""


class LoadError(Error):
    """A program does not compile, or an annotator cannot be loaded or opened."""


class DocumentError(Error):
    """One document has failed. The annotator goes on working."""

    printed = ""
    """What the program had printed by then."""


class SpanielWarning(UserWarning):
    """A warning from the compiler, or about a document."""
