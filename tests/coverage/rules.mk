# `make coverage` runs the tests on an instrumented build, and lists the lines of frontend, codegen
# and runtime that they never reach. It fails if they reach less than COVERAGE_GOAL percent.

COVERAGE = $(BUILD)/coverage
COVERAGE_GOAL = 90

.PHONY: coverage

coverage:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(TEST_PACKAGES) gcovr
	@+$(PARALLEL_MAKE) test-programs BUILD=$(COVERAGE) CC=gcc CFLAGS='-O0 --coverage'
	@find $(COVERAGE) -name '*.gcda' -delete
	-@SPANIEL_COVERAGE=1 SPANIEL=$(COVERAGE)/spaniel \
		tests/run --jobs $(JOBS) --routes run,collect $(FILTER)
	@gcovr --root . --filter '(frontend|codegen|runtime)/' --gcov-ignore-parse-errors \
		--fail-under-line $(COVERAGE_GOAL) $(COVERAGE)/obj
