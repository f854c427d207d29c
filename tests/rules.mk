# The targets that set a machine up and try the product: demo, test and test-sanitized.

# Debian packages. A target installs what it needs by `$(INSTALL_PACKAGES) $(BUILD_PACKAGES) ...`,
# and only then starts the build, by `$(PARALLEL_MAKE)`.
INSTALL_PACKAGES = .ci/install-packages
BUILD_PACKAGES += gcc libc6-dev lemon re2c libpcre2-dev libtcc-dev libexpat1-dev zlib1g-dev unicode-data
TEST_PACKAGES += python3
# Ubuntu has Chromium only as a snap, so there the tests of the HTML page are skipped.
TEST_PACKAGES += $(if $(shell grep -s '^ID.*ubuntu' /etc/os-release),,chromium)

JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
PARALLEL_MAKE = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

UNIT_TESTS = $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(wildcard tests/unit/*/*.c))
SANITIZER_FLAGS = -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
DEMO = $(BUILD)/spaniel run samples/redactor/redactor.spl samples/redactor/input.txt --to redact

.PHONY: demo test test-programs test-sanitized

demo:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES)
	@echo 'Building $(BUILD)/spaniel...'
	@+$(PARALLEL_MAKE) $(if $(VERBOSE),,--silent) all
	@printf '\nA message, in samples/redactor/input.txt:\n\n'
	@sed 's/^/    /' samples/redactor/input.txt
	@printf '\nThe same without its personal data, by this command:\n%s\n\n' '$(DEMO)'
	@$(DEMO) > $(BUILD)/demo.txt
	@sed 's/^/    /' $(BUILD)/demo.txt
	@printf '\nEach person and number keeps one placeholder. The order number stays: its check\n'
	@printf 'digit shows that it is no card. To write rules of your own, see docs/tutorial.md.\n'

# `make test FILTER=loops` runs some; tests/run describes them all.
test:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(TEST_PACKAGES)
	@+$(PARALLEL_MAKE) test-programs
	@SPANIEL=$(BUILD)/spaniel tests/run --jobs $(JOBS) $(TEST_OPTIONS) $(FILTER)

test-programs: all $(UNIT_TESTS)
# The driver is in neither library.
$(BUILD)/unit/compiler/pruning: $(call objects,codegen/driver/amalgam/c_lexer.c \
	$(wildcard codegen/driver/amalgam/prune/*.c))

# The same tests on a second build, under AddressSanitizer and UndefinedBehaviorSanitizer.
test-sanitized:
	@CFLAGS='$(SANITIZER_FLAGS)' $(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitized \
		TEST_OPTIONS='--routes=run,collect,built --seeds=300:400'
