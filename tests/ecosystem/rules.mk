# `make test-ecosystem`: Spaniel with other people's software, which comes from PyPI and Maven
# Central and is kept under $(ECOSYSTEM). The tests are the test_*.py files here. They run in a
# virtual environment, may import tests/cli/support.py, and find the jars in $ECOSYSTEM_JARS.
# `make test-ecosystem FILTER=uima` runs those whose file name holds that word.

ECOSYSTEM = $(BUILD)/ecosystem
ECOSYSTEM_PACKAGES += python3-venv default-jdk-headless maven git parallel
ECOSYSTEM_PACKAGES += gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user

.PHONY: test-ecosystem ecosystem-programs

test-ecosystem:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(ECOSYSTEM_PACKAGES)
	@+$(PARALLEL_MAKE) ecosystem-programs
	SPANIEL=$(BUILD)/spaniel ECOSYSTEM_JARS='$(abspath $(ECOSYSTEM))/jars' PYTHONPATH=tests/cli \
		$(ECOSYSTEM)/venv/bin/python -m unittest discover -v -s tests/ecosystem -p 'test_*$(FILTER)*.py'

ecosystem-programs: all $(ECOSYSTEM)/venv/installed $(ECOSYSTEM)/jars/installed

# Recipes for a file FOLDER/installed, from a list of requirements and from a POM.
define install_requirements
$(call step,install)python3 -m venv $(@D)
$(@D)/bin/pip install --quiet --requirement $<
touch $@
endef

define install_jars
$(call step,install)rm -f $(@D)/*.jar
mvn --quiet --batch-mode --file $< -Dmaven.repo.local='$(abspath $(ECOSYSTEM))/maven' \
	dependency:copy-dependencies -DoutputDirectory='$(abspath $(@D))'
touch $@
endef

$(ECOSYSTEM)/venv/installed: tests/ecosystem/requirements.txt
	$(install_requirements)

$(ECOSYSTEM)/jars/installed: tests/ecosystem/pom.xml
	$(install_jars)
