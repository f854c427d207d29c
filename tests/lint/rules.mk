# `make lint` checks the layout of every source and looks for likely faults. `make lint ONLY=PREFIX`
# keeps to the paths that start with a prefix, and `make format` mends the layout. Each check leaves
# a stamp, so a second run looks only at what has changed.

LINT_PACKAGES += clang clang-format clang-tidy shellcheck python3-venv junit4 \
	$(if $(shell command -v javac),,default-jdk-headless) $(if $(shell command -v npm),,npm)
LINT = $(BUILD)/lint
PYTHON_TOOLS = $(LINT)/python/bin
NODE_TOOLS = $(LINT)/node/node_modules/.bin
PRETTIER = $(NODE_TOOLS)/prettier --print-width 100 --log-level warn

source_files = $(filter $(addsuffix %,$(or $(ONLY),. codegen frontend runtime samples templates tests)),\
	$(sort $(shell find .ci codegen frontend runtime samples templates tests \
		-path tests/fuzz/corpus -prune -o -path tests/released -prune -o -name node_modules -prune -o -type f -print)))
SOURCE_FILES := $(if $(filter lint% format,$(MAKECMDGOALS)),$(source_files))
# A script with no extension is known by its first line.
scripts = $(if $2,$(shell awk 'FNR == 1 && /^.!.*$1/ { print FILENAME } { nextfile }' $2))
BARE_FILES = $(foreach file,$(SOURCE_FILES),$(if $(suffix $(notdir $(file))),,$(file)))

C_FILES = $(filter %.c %.h %.cc,$(SOURCE_FILES))
JAVA_FILES = $(filter %.java,$(SOURCE_FILES))
JAVASCRIPT_FILES = $(filter %.js %.mjs %.cjs,$(SOURCE_FILES))
PYTHON_FILES = $(filter %.py %.pyi,$(SOURCE_FILES)) $(call scripts,python,$(BARE_FILES))
SHELL_FILES = $(filter %.sh %.bash,$(SOURCE_FILES)) $(call scripts,sh$$,$(BARE_FILES))
# Samples and fixtures include what `spaniel` generates, so their own tests compile them.
COMPILED_FILES = $(filter $(addsuffix /%.c,codegen frontend runtime tests/bench tests/faults tests/fuzz tests/unit),\
	$(SOURCE_FILES))
# A folder whose C needs more flags adds them to LINT_CFLAGS.
LINT_COMPILE = $(PROJECT_CFLAGS) $(CPPFLAGS) $(LINT_CFLAGS) -Werror
# How far the static analyser follows each function. Its own default, 225000, takes ten times as long.
ANALYZER_STEPS ?= 20000

.PHONY: lint format lint-all lint-layout lint-java lint-javascript lint-python lint-shell

lint:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(LINT_PACKAGES)
	@+$(PARALLEL_MAKE) --silent --keep-going --output-sync lint-all
	@echo "lint found nothing"

lint-all: lint-layout lint-java lint-javascript lint-python lint-shell $(COMPILED_FILES:%=$(LINT)/%.ok) \
	$(if $(ONLY),,$(LINT)/joined.ok)

format: $(PYTHON_TOOLS)/ruff $(if $(JAVASCRIPT_FILES),$(NODE_TOOLS)/eslint)
	$(if $(JAVASCRIPT_FILES),$(PRETTIER) --write $(JAVASCRIPT_FILES))
	$(if $(C_FILES),clang-format -i $(C_FILES))
	$(if $(strip $(PYTHON_FILES)),$< format --quiet $(PYTHON_FILES))

lint-layout:
	$(if $(C_FILES),clang-format --dry-run -Werror $(C_FILES))

# clang-tidy gives clang's own warnings too. Those that gcc finds only while it optimises are left
# to .ci/run, which builds with -Werror.
$(LINT)/%.c.ok: %.c .clang-tidy | $(GENERATED_HEADERS)
	mkdir -p $(@D)
	gcc $(LINT_COMPILE) -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	clang-tidy --quiet $< -- $(LINT_COMPILE) -fno-caret-diagnostics \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_STEPS)
	touch $@

# In one file, the names of two modules may clash.
$(LINT)/joined.ok: $(BUILD)/runtime.c
	mkdir -p $(@D)
	for cc in gcc clang; do $$cc $(LINT_COMPILE) -Wno-unused-function -fsyntax-only $< || exit; done
	touch $@

# JUnit's manifest names jars that need not exist.
LINT_JAVAC_FLAGS = -Xlint:all,-path -Werror -encoding UTF-8 -cp /usr/share/java/junit4.jar

lint-java:
	$(if $(filter runtime/%,$(JAVA_FILES)),javac $(LINT_JAVAC_FLAGS) -d $(LINT)/classes \
		$(filter-out tests/ecosystem/% tests/bench/peers/java/Ruta.java,$(JAVA_FILES)))

lint-javascript: $(if $(JAVASCRIPT_FILES),$(NODE_TOOLS)/eslint)
	$(if $<,$(PRETTIER) --check $(JAVASCRIPT_FILES))
	$(if $<,$< --config $(LINT)/node/eslint.config.mjs $(JAVASCRIPT_FILES))

# The configuration is copied beside the packages that it imports.
$(NODE_TOOLS)/eslint: tests/lint/package.json tests/lint/eslint.config.mjs
	mkdir -p $(LINT)/node
	cp $^ $(LINT)/node
	npm install --prefix $(LINT)/node --silent --no-audit --no-fund
	touch $@

# Test cases and samples carry no types.
TYPED_FILES = $(filter runtime/%.py tests/bench/%.py tests/differential/%.py tests/harness/%.py tests/rule_sets/%.py,\
	$(SOURCE_FILES))

lint-python: $(if $(strip $(PYTHON_FILES)),$(PYTHON_TOOLS)/ruff)
	$(if $<,$< format --quiet --diff $(PYTHON_FILES))
	$(if $<,$< check --quiet $(PYTHON_FILES))
	$(if $(TYPED_FILES),$(PYTHON_TOOLS)/mypy --config-file tests/lint/mypy.ini \
		--cache-dir $(LINT)/mypy $(TYPED_FILES))

$(PYTHON_TOOLS)/ruff: tests/lint/requirements.txt
	python3 -m venv $(LINT)/python
	$(PYTHON_TOOLS)/pip install --quiet --disable-pip-version-check --no-compile --requirement $<
	touch $@

lint-shell:
	$(if $(strip $(SHELL_FILES)),shellcheck $(SHELL_FILES))

-include $(wildcard $(COMPILED_FILES:%=$(LINT)/%.d))
