package edu.columbia.apl2107.spaniel.var_value;

/** An Integer. */
public class IntegerValue extends Value {
    private final int number;

    public IntegerValue(int number) {
        this.number = number;
    }

    public final int getInt() {
        return number;
    }

    @Override
    public final String getTypeName() {
        return "Integer";
    }

    @Override
    Object content() {
        return number;
    }
}
