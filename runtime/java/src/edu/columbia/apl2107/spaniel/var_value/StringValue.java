package edu.columbia.apl2107.spaniel.var_value;

import java.util.Objects;

/** A String. */
public class StringValue extends Value {
    private final String text;

    public StringValue(String text) {
        this.text = Objects.requireNonNull(text, "text");
    }

    public final String getString() {
        return text;
    }

    @Override
    public final String getTypeName() {
        return "String";
    }

    @Override
    Object content() {
        return text;
    }
}
