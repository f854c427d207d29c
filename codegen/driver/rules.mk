# The `spaniel` command, and all that is packed into it.

DRIVER_GEN = $(BUILD)/gen/codegen/driver
DRIVER_SOURCES = $(call sources,codegen/driver) \
	$(patsubst %,$(DRIVER_GEN)/%.c,embedded_runtime embedded_standard embedded_templates \
		embedded_literals symbols)

RUNTIME_FILES = $(sort runtime/spaniel.h $(call files_below,$(RUNTIME_FOLDERS),%.h) $(RUNTIME_SOURCES) \
	$(filter-out $(BUILD)/gen/frontend/% $(BUILD)/gen/codegen/%,$(GENERATED_HEADERS)))
STANDARD_FILES := $(sort $(if $(wildcard runtime/std),\
	$(shell find runtime/std -type f ! -name '.*' ! -name '*~' \
		! -name '*.mk' ! -name '*.md' ! -name '*.awk')))
TEMPLATE_FILES := $(sort $(wildcard templates/c/*.in templates/c/*.txt)) $(BUILD)/include/spaniel.h

# Each file is embedded under its path less a prefix. A table also depends on the folders that hold
# its files, since removing a file changes nothing else.
named = $(foreach file,$2,$(file:$1%=%)=$(file))
folders = $(filter-out $(BUILD)/%,$(sort $(dir $1)))

$(DRIVER_GEN)/embedded_runtime.c: $(RUNTIME_FILES) $(call folders,$(RUNTIME_FILES)) $(EMBED)
	$(call step,embed)$(EMBED) table embedded_runtime $(call named,$(BUILD)/gen/,$(RUNTIME_FILES)) > $@

# A rules.mk below runtime/ may add a word list that the build makes to the standard modules:
#
#     STANDARD_GENERATED += $(BUILD)/gen/runtime/std/parts/names.txt
#
# Modules then find it as if it stood in runtime/std/parts, and it is installed with their source.
$(DRIVER_GEN)/embedded_standard.c: $(STANDARD_FILES) $(call folders,$(STANDARD_FILES)) \
		$(STANDARD_GENERATED) $(EMBED)
	$(call step,embed)$(EMBED) table embedded_standard $(call named,runtime/,$(STANDARD_FILES)) \
		$(call named,$(BUILD)/gen/runtime/,$(STANDARD_GENERATED)) > $@

$(BUILD)/tools/prepare: $(call objects,codegen/tools/prepare.c $(DRIVER_GEN)/embedded_standard.c) \
		$(BUILD)/libcompiler.a $(BUILD)/libspaniel.a
	$(call step,link)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(RUNTIME_LIBS) -o $@

$(DRIVER_GEN)/embedded_literals.c: $(BUILD)/tools/prepare
	$(call step,prepare)$< > $@

$(DRIVER_GEN)/embedded_templates.c: $(TEMPLATE_FILES) $(EMBED)
	$(call step,embed)$(EMBED) table embedded_templates \
		$(foreach file,$(TEMPLATE_FILES),$(notdir $(file))=$(file)) > $@

$(DRIVER_GEN)/symbols.c: $(BUILD)/include/spaniel.h $(BUILD)/tools/symbols
	$(call step,symbols)$(BUILD)/tools/symbols $< > $@

$(BUILD)/gen/runtime/stamp.c: $(RUNTIME_FILES)
	$(call step,stamp){ echo '#include "codegen/driver/embedded.h"'; \
		echo "const char *sp_runtime_stamp(void) { return \"spaniel $$(cat $^ | cksum)\"; }"; } > $@

$(BUILD)/libspaniel.a: $(BUILD)/obj/runtime/stamp.o

AMALGAM_SOURCES = $(filter-out %/program_file.c,$(call sources,codegen/driver/amalgam)) \
	frontend/arena.c frontend/names.c $(DRIVER_GEN)/embedded_runtime.c

$(BUILD)/tools/join $(BUILD)/tools/reach: $(BUILD)/tools/%: $(BUILD)/obj/codegen/tools/%.o \
		$(call objects,$(AMALGAM_SOURCES)) $(BUILD)/libspaniel.a
	$(call step,link)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(RUNTIME_LIBS) -o $@

$(BUILD)/include/spaniel.h: $(BUILD)/tools/join
	$(call step,join)$< runtime/spaniel.h > $@

$(BUILD)/include/spaniel_annotator.h: runtime/embed/spaniel_annotator.h
	$(call step,copy)cp $< $@

# The whole runtime as one file, which shows any clash between the names of two modules.
$(BUILD)/runtime.c: $(BUILD)/tools/join
	$(call step,join)$< $(RUNTIME_SOURCES:$(BUILD)/gen/%=%) > $@

# A section for each function and table lets `spaniel build` leave out those that are not reached.
$(BUILD)/obj/runtime/%.o: private PROJECT_CFLAGS += -ffunction-sections -fdata-sections

# An instrumented libspaniel.a links only with the flags that instrumented it.
$(BUILD)/obj/codegen/driver/toolchain/native.o: private PROJECT_CFLAGS += \
	-DRUNTIME_LINK_FLAGS='"$(filter -fsanitize=% --coverage,$(CFLAGS))"'

# Code that --link loads calls the runtime inside the command, so that much is exported.
$(BUILD)/spaniel: $(call objects,$(DRIVER_SOURCES)) $(BUILD)/libcompiler.a $(BUILD)/libspaniel.a
	$(call step,link)$(CC) $(CFLAGS) $(LDFLAGS) $^ -Wl,--dynamic-list=codegen/driver/exports.list \
		-ltcc -ldl $(RUNTIME_LIBS) -o $@
