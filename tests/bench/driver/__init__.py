"""The driver of `make bench`: see tests/bench/run."""
