"""The test runner behind tests/run, which describes the forms that a test can take."""
