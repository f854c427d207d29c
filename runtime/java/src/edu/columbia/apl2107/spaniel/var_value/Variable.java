package edu.columbia.apl2107.spaniel.var_value;

/** One field of one span. */
public final class Variable {
    private final SpanValue span;
    private final String name;

    Variable(SpanValue span, String name) {
        this.span = span;
        this.name = name;
    }

    public Value getValue() {
        return span.get(name);
    }

    public void setValue(Value value) {
        span.set(name, value);
    }

    @Override
    public String toString() {
        return getValue().toString();
    }
}
