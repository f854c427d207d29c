GENERATED_HEADERS += $(BUILD)/gen/frontend/grammar.h

$(BUILD)/gen/frontend/grammar.c: frontend/grammar.y
	@mkdir -p $(@D)
	lemon -q -l -d$(@D) $<

# lemon writes the header too, but leaves it alone if it would not change.
$(BUILD)/gen/frontend/grammar.h: $(BUILD)/gen/frontend/grammar.c ;
