# `make bench` measures Spaniel beside its peers; docs/performance.md has the method and options.

BENCH = $(BUILD)/bench
BENCH_PACKAGES = python3 ripgrep jq time $(if $(shell command -v javac),,default-jdk-headless) \
	$(if $(filter pypi,$(PEERS)),python3-venv) $(if $(filter ruta,$(PEERS)),maven)
# Hyperscan exists only for x86-64, and Rust's regex needs a recent cargo, which Debian lacks.
USUAL_PEERS = $(if $(filter x86_64,$(shell uname -m)),hyperscan) $(if $(shell command -v cargo),rust)
BENCH_PACKAGES += $(if $(filter hyperscan,$(USUAL_PEERS)),libhyperscan-dev)
LINT_PACKAGES += $(if $(filter hyperscan,$(USUAL_PEERS)),libhyperscan-dev)
BENCH_CORPUS = $(or $(CORPUS),$(BENCH)/jargon.txt)

.PHONY: bench bench-programs

bench:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(BENCH_PACKAGES)
	@+$(PARALLEL_MAKE) bench-programs
	@tests/bench/run --spaniel $(BUILD)/spaniel --work $(BENCH) $(addprefix --corpus ,$(BENCH_CORPUS)) \
		$(addprefix --peers ,$(USUAL_PEERS) $(PEERS)) $(addprefix --scale ,$(SCALE)) $(addprefix --clock ,$(CLOCK)) \
		$(addprefix --page ,$(PAGE)) $(FILTER)

bench-programs: all $(BENCH_CORPUS) $(PEERS:%=$(BENCH)/%/installed)

# Unpacked and not installed, since small systems drop what a package puts in /usr/share/doc.
$(BENCH)/jargon.txt:
	$(call step,fetch)cd $(@D) && rm -f jargon-text_*.deb && apt-get download -qq jargon-text || \
		{ echo "Run apt-get update, or name some prose with CORPUS=FILE." >&2; exit 1; }
	dpkg-deb --extract $(@D)/jargon-text_*.deb $(@D)/jargon-text
	gzip -dc $(@D)/jargon-text/usr/share/doc/jargon-text/jargon.txt.gz > $@

$(BENCH)/pypi/installed: tests/bench/peers/python/requirements.txt
	$(install_requirements)

$(BENCH)/ruta/installed: tests/bench/peers/java/pom.xml
	$(install_jars)
