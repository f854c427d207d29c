# `make wheel` leaves the Python package in $(BUILD)/wheel. pip builds it from a copy, since it
# writes beside the sources.

PYTHON ?= python3

.PHONY: wheel

wheel:
	rm -rf $(BUILD)/wheel $(BUILD)/python
	mkdir -p $(BUILD)/python
	cp -R runtime/python/pyproject.toml runtime/python/src $(BUILD)/python
	$(PYTHON) -m pip wheel --quiet --disable-pip-version-check --no-deps \
		--wheel-dir $(BUILD)/wheel '$(abspath $(BUILD))/python'
	echo Made $(BUILD)/wheel/*.whl
