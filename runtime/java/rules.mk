# spaniel.jar, and the copy of its classes that lets an annotator call Java without it. With no JDK
# there is neither, and javacall needs a spaniel.jar from elsewhere on the class path.

JAVAC ?= javac
JAR ?= jar
JAVA_SOURCES := $(sort $(shell find runtime/java/src -name '*.java'))
JAVA_CLASSES = $(BUILD)/java/classes
SPANIEL_JAR := $(if $(shell $(JAVAC) -version > /dev/null 2>&1 && echo found),$(BUILD)/spaniel.jar)

GENERATED_HEADERS += $(BUILD)/gen/runtime/java/classes.h
INSTALLED += $(SPANIEL_JAR:%=%:share/java/spaniel.jar)
TEST_PACKAGES += default-jdk-headless junit4

all: $(SPANIEL_JAR)

$(BUILD)/spaniel.jar: $(JAVA_SOURCES)
	$(call step,compile)rm -rf $(JAVA_CLASSES) && mkdir -p $(JAVA_CLASSES)
	$(JAVAC) --release 8 -encoding UTF-8 -Xlint:all,-options -d $(JAVA_CLASSES) $^
	$(JAR) cfe $@ edu.columbia.apl2107.spaniel.Interpreter -C $(JAVA_CLASSES) .

$(BUILD)/java/classes.bin: $(SPANIEL_JAR)
	$(call step,pack)for class in $(if $<,$$(find $(JAVA_CLASSES) -type f | LC_ALL=C sort)); do \
		wc -c < "$$class" && cat "$$class" || exit 1; \
	done > $@

$(BUILD)/gen/runtime/java/classes.h: $(BUILD)/java/classes.bin $(EMBED)
	$(call step,embed)$(EMBED) array java_classes $< > $@
