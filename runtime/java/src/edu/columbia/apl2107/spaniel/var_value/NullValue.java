package edu.columbia.apl2107.spaniel.var_value;

/** The language's {@code null}. Java's own null means that there is no value at all. */
public final class NullValue extends Value {
    private static final NullValue INSTANCE = new NullValue();

    private NullValue() {}

    public static NullValue instance() {
        return INSTANCE;
    }

    @Override
    public String getTypeName() {
        return "Null";
    }

    @Override
    Object content() {
        return "null";
    }
}
