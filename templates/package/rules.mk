# `make install`, `make uninstall` and `make deb`.

PREFIX ?= /usr/local
VERSION := $(shell sed -n 's/.*define SPANIEL_VERSION "\(.*\)"/\1/p' runtime/core/base.h)
DEB_MAINTAINER ?= Spaniel <root@localhost>
# For the tests of shipping, which use what the receivers would.
TEST_PACKAGES += clang dpkg-dev g++ pkg-config tcc

# Each is FILE:PLACE, with its place under PREFIX. The command looks for its library in ../lib.
INSTALLED += \
	$(BUILD)/spaniel:bin/spaniel \
	$(BUILD)/libspaniel.a:lib/libspaniel.a \
	$(BUILD)/include/spaniel.h:include/spaniel.h \
	$(BUILD)/include/spaniel_annotator.h:include/spaniel_annotator.h \
	$(BUILD)/package/spaniel.pc:lib/pkgconfig/spaniel.pc \
	$(BUILD)/package/spaniel.1:share/man/man1/spaniel.1 \
	templates/package/completion.bash:share/bash-completion/completions/spaniel \
	$(foreach page,$(wildcard docs/*.md),$(page):share/doc/spaniel/$(notdir $(page)))
INSTALLED_FILES = $(foreach entry,$(INSTALLED),$(firstword $(subst :, ,$(entry))))

.PHONY: install uninstall deb deb-package

$(BUILD)/package/%: templates/package/%.in runtime/core/base.h
	$(call step,generate)sed 's/@version@/$(VERSION)/' $< > $@

install: $(INSTALLED_FILES)
	for entry in $(INSTALLED); do \
		place="$(DESTDIR)$(PREFIX)/$${entry#*:}"; \
		case $$entry in *:bin/*) mode=755 ;; *) mode=644 ;; esac; \
		(umask 022 && mkdir -p "$${place%/*}") && \
			install -m $$mode "$${entry%%:*}" "$$place" || exit 1; \
	done
	echo "Installed $(DESTDIR)$(PREFIX)/bin/spaniel"

uninstall:
	for entry in $(INSTALLED); do rm -f "$(DESTDIR)$(PREFIX)/$${entry#*:}"; done
	rmdir "$(DESTDIR)$(PREFIX)/share/doc/spaniel" 2> /dev/null || true

deb:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) dpkg-dev
	@+$(PARALLEL_MAKE) deb-package

deb-package: $(INSTALLED_FILES) $(BUILD)/package/control
	rm -rf $(BUILD)/package/debian
	$(MAKE) --no-print-directory install PREFIX=/usr \
		DESTDIR=$(BUILD)/package/debian/spaniel > /dev/null
	templates/package/make-deb $(BUILD) '$(DEB_MAINTAINER)'
