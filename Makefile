# `make` leaves the command at build/spaniel. README.md lists the other targets.
# A folder with rules of its own keeps them in a rules.mk. BUILD=DIR builds another tree, as for
# other CFLAGS, and V=1 shows each command.

BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes
PROJECT_CFLAGS = -std=c11 -D_GNU_SOURCE -DSPANIEL_XML -DSPANIEL_GZIP -iquote . -iquote $(BUILD)/gen -pthread $(WARNINGS)
# libspaniel.a goes into shared libraries too.
RELOCATABLE = -fPIC -fno-semantic-interposition
COMPILE = $(CC) $(PROJECT_CFLAGS) $(RELOCATABLE) $(CPPFLAGS) $(CFLAGS)
RUNTIME_LIBS = -lpcre2-8 -lexpat -lz -lm -pthread

.DEFAULT_GOAL = all
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-builtin-rules
VERBOSE = $(filter-out 0,$(V))
$(VERBOSE).SILENT:

# Starts a recipe: says in a word what is being made, unless under -s, and makes its folder.
step = $(if $(findstring s,$(firstword -$(MAKEFLAGS))),,$(info $1 $@))mkdir -p $(@D) &&

# The files at any depth below the folders $1 that match one of the patterns $2.
files_below = $(sort $(foreach path,$(wildcard $(addsuffix /*,$1)),\
	$(filter $2,$(path)) $(call files_below,$(path),$2)))
# The C files below the folders $1. x.re and x.y become $(BUILD)/gen/x.c.
sources = $(call files_below,$1,%.c) \
	$(patsubst %,$(BUILD)/gen/%.c,$(basename $(call files_below,$1,%.re %.y)))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(patsubst $(BUILD)/gen/%,%,$1))

RUNTIME_FOLDERS = $(addprefix runtime/,core library unicode match host embed foreign java)
RUNTIME_SOURCES := $(filter-out runtime/unicode/generator/%,$(call sources,$(RUNTIME_FOLDERS)))
COMPILER_SOURCES := $(filter-out $(addprefix codegen/,driver/% library/% tools/%),\
	$(call sources,frontend codegen))
# Generated headers, which must exist before anything is compiled.
GENERATED_HEADERS :=
# The data files and folders that the build reads, each as PACKAGE=PATH.
BUILD_DATA =
# Turns files into C: see codegen/tools/embed.c.
EMBED = $(BUILD)/tools/embed

include $(foreach folder,frontend runtime codegen templates,$(call files_below,$(folder),%/rules.mk))
include tests/rules.mk $(wildcard tests/*/rules.mk)

# These remove the tree, or install packages and start a make of their own in it, so under -j they
# must not run beside another goal.
SOLITARY_GOALS = clean bench coverage deb demo fuzz lint test test-ecosystem test-sanitized \
	test-threads vscode
ifneq ($(filter $(SOLITARY_GOALS),$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

# Any other goal needs the packages to be there already, so name those that are missing.
ifeq ($(filter $(SOLITARY_GOALS) format,$(MAKECMDGOALS)),)
MISSING := $(shell .ci/check-dependencies '$(sort $(BUILD_DATA))' $(CC) $(CPPFLAGS) $(CFLAGS))
$(if $(MISSING),$(error $(MISSING)))
endif

.PHONY: all clean
all: $(BUILD)/libspaniel.a $(BUILD)/libcompiler.a
all: $(BUILD)/spaniel $(BUILD)/include/spaniel_annotator.h

clean:
	rm -rf $(BUILD)

$(BUILD)/libspaniel.a: $(call objects,$(RUNTIME_SOURCES))
$(BUILD)/libcompiler.a: $(call objects,$(COMPILER_SOURCES))
$(BUILD)/%.a:
	$(call step,archive)rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/obj/%.o: %.c | $(GENERATED_HEADERS)
	$(call step,compile)$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/obj/%.o: $(BUILD)/gen/%.c | $(GENERATED_HEADERS)
	$(call step,compile)$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/gen/%.c: %.re
	$(call step,generate)re2c -W --no-generation-date --no-version -i $< -o $@

# The build's own tools run on this machine, whatever CFLAGS is meant for.
$(BUILD)/tools/%: codegen/tools/%.c codegen/tools/tool.h
	$(call step,compile)$(CC) $(PROJECT_CFLAGS) -O1 $< -o $@

# A unit test is one C file, linked with the compiler and the runtime.
$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(BUILD)/libcompiler.a $(BUILD)/libspaniel.a
	$(call step,link)$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) $(RUNTIME_LIBS) -o $@

-include $(call files_below,$(BUILD)/obj,%.d)
