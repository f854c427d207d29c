package edu.columbia.apl2107.spaniel.var_value;

import java.util.Set;

/** A Float, which has 64 bits. */
public class FloatValue extends Value {
    private final double number;

    public FloatValue(double number) {
        this.number = number;
    }

    /** Keeps the digits, not the bits: {@code 0.1f} becomes 0.1, and not 0.10000000149011612. */
    public FloatValue(float number) {
        this(Double.parseDouble(Float.toString(number)));
    }

    /** Without this, Java would widen an integer to {@code float}, and lose digits. */
    public FloatValue(long number) {
        this((double) number);
    }

    public final double getDouble() {
        return number;
    }

    public final float getFloat() {
        return (float) number;
    }

    @Override
    public final String getTypeName() {
        return "Float";
    }

    /** The sum gives both zeros one hash code. */
    @Override
    Object content() {
        return number + 0.0;
    }

    @Override
    boolean hasContentOf(Value other) {
        return number == ((FloatValue) other).number;
    }

    @Override
    String format(Set<Value> path) {
        return Double.toString(number);
    }
}
