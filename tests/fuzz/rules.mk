# `make fuzz` runs each tests/fuzz/TOPIC/NAME.c under libFuzzer, AddressSanitizer and
# UndefinedBehaviorSanitizer; `make fuzz FUZZERS=NAME SECONDS=600` chooses which and for how long.
# A finding is left in build/fuzz/findings. Once it is mended, move it to tests/fuzz/corpus/NAME,
# which `make test` replays. A target is known by its NAME alone, so no two topics may share one.

FUZZ_SOURCES := $(filter-out tests/fuzz/replay/%,$(wildcard tests/fuzz/*/*.c))
FUZZ_TARGETS := $(basename $(notdir $(FUZZ_SOURCES)))
FUZZERS ?= $(FUZZ_TARGETS)
SECONDS ?= 60
FUZZ_PACKAGES = clang libclang-rt-dev
FUZZ_CC ?= clang
FUZZ_SEEDS_program = tests/language
FUZZ_LDFLAGS_program = -Wl,--wrap=sp_read_text_file
FUZZ_LDFLAGS_language_server = -Wl,--wrap=sp_read_text_file

.PHONY: fuzz

fuzz:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(FUZZ_PACKAGES)
	@+$(PARALLEL_MAKE) --keep-going --output-sync BUILD=$(BUILD)/fuzz CC='$(FUZZ_CC)' \
		CFLAGS='$(SANITIZER_FLAGS) -fsanitize=fuzzer-no-link' $(FUZZERS:%=fuzz-%)

# What the fuzzer discovers gathers in the first folder. NAME.dict may list words of the format.
fuzz-%: $(BUILD)/fuzzers/%
	mkdir -p $(BUILD)/corpus/$* $(BUILD)/findings
	$< -max_total_time=$(SECONDS) -timeout=20 -artifact_prefix=$(BUILD)/findings/$*- \
		$(addprefix -dict=,$(wildcard tests/fuzz/*/$*.dict)) $(BUILD)/corpus/$* tests/fuzz/corpus/$* \
		$(FUZZ_SEEDS_$*) 2> $(BUILD)/$*.log || { tail -n 80 $(BUILD)/$*.log; exit 1; }
	echo "$*: $$(tail -n 1 $(BUILD)/$*.log)"

FUZZ_LIBRARIES = $(BUILD)/libcompiler.a $(BUILD)/libspaniel.a
LINK_FUZZ_TARGET = $(CC) $(CFLAGS) $(LDFLAGS) $(FUZZ_LDFLAGS_$*) $(filter %.o,$^) $(FUZZ_LIBRARIES) \
	$(RUNTIME_LIBS) -o $@

# A pattern cannot tell the topic from a target's name, so each target is given its object here.
$(foreach name,$(FUZZ_TARGETS),$(eval $(BUILD)/fuzzers/$(name) $(BUILD)/replay/$(name): \
	$(call objects,$(filter %/$(name).c,$(FUZZ_SOURCES)))))

$(FUZZ_TARGETS:%=$(BUILD)/fuzzers/%): $(BUILD)/fuzzers/%: $(FUZZ_LIBRARIES)
	$(call step,link)$(LINK_FUZZ_TARGET) -fsanitize=fuzzer

$(FUZZ_TARGETS:%=$(BUILD)/replay/%): $(BUILD)/replay/%: $(BUILD)/obj/tests/fuzz/replay/main.o $(FUZZ_LIBRARIES)
	$(call step,link)$(LINK_FUZZ_TARGET)

test-programs: $(FUZZ_TARGETS:%=$(BUILD)/replay/%)
