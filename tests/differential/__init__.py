"""Random programs that must do the same by every route. `tests/run differential` tries them."""
