# libspaniel-compiler.so, which compiles programs inside its caller's process. libtcc is under the
# LGPL, so it goes into a library of its own, libspaniel-tcc.so, which a user can replace.

LIBTCC_ARCHIVE ?= $(shell $(CC) -print-file-name=libtcc.a)
OBJCOPY ?= objcopy
TCC_LIBRARY = $(BUILD)/libspaniel-tcc.so
COMPILER_LIBRARY = $(BUILD)/libspaniel-compiler.so

COMPILER_LIBRARY_SOURCES = $(wildcard codegen/library/*.c) \
	$(addprefix codegen/driver/,jit.c memory/cheap_macros.c memory/machine_code.c) \
	$(patsubst %,$(DRIVER_GEN)/%.c,embedded_standard embedded_templates embedded_literals symbols)
COMPILER_LIBRARY_PARTS = $(call objects,$(COMPILER_LIBRARY_SOURCES)) \
	$(BUILD)/libcompiler.a $(BUILD)/libspaniel.a $(TCC_LIBRARY)

# The start of a command that links the compiler's library. It finds libtcc in its own folder.
LINK_COMPILER_LIBRARY = $(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(@F),-rpath,'$$ORIGIN' \
	-Wl,--gc-sections,--as-needed,--version-script=codegen/library/exports.map \
	$(COMPILER_LIBRARY_PARTS)

# A system that has libtcc only as a shared library still gets the command.
ifneq ($(wildcard $(LIBTCC_ARCHIVE)),)
all: $(COMPILER_LIBRARY) $(BUILD)/include/spaniel_compiler.h
INSTALLED += \
	$(COMPILER_LIBRARY):lib/libspaniel-compiler.so \
	$(TCC_LIBRARY):lib/libspaniel-tcc.so \
	$(BUILD)/include/spaniel_compiler.h:include/spaniel_compiler.h \
	$(BUILD)/package/spaniel-compiler.pc:lib/pkgconfig/spaniel-compiler.pc
endif

$(BUILD)/libtcc-guarded.a: $(LIBTCC_ARCHIVE) codegen/library/libtcc/renamed.txt
	$(call step,rename)$(OBJCOPY) --redefine-syms=codegen/library/libtcc/renamed.txt $< $@

# Debian compiles libtcc.a for an executable. Such code can go into a shared library only if it
# reaches no variable outside, which the renaming and -Bsymbolic see to.
$(TCC_LIBRARY): $(BUILD)/obj/codegen/library/libtcc/guard.o $(BUILD)/libtcc-guarded.a \
		codegen/library/libtcc/exports.map
	$(call step,link)$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(@F),-Bsymbolic,-z,noexecstack $< \
		-Wl,--whole-archive $(BUILD)/libtcc-guarded.a -Wl,--no-whole-archive \
		-Wl,--version-script=codegen/library/libtcc/exports.map -ldl -lm -pthread -o $@

$(COMPILER_LIBRARY): $(COMPILER_LIBRARY_PARTS) codegen/library/exports.map
	$(call step,link)$(LINK_COMPILER_LIBRARY) -ldl $(RUNTIME_LIBS) -o $@

# Once it is installed, the header stands in one folder with the one that it includes.
$(BUILD)/include/spaniel_compiler.h: codegen/library/spaniel_compiler.h
	$(call step,copy)sed 's|"runtime/embed/|"|' $< > $@

$(BUILD)/package/spaniel-compiler.pc: codegen/library/spaniel-compiler.pc.in runtime/core/base.h
	$(call step,generate)sed 's/@version@/$(VERSION)/' $< > $@
