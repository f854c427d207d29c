package edu.columbia.apl2107.spaniel.var_value;

import edu.columbia.apl2107.spaniel.exception.SpanielRuntimeException;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;

/**
 * A span: an object with fields, among them always {@code begin}, {@code end} and {@code type}.
 * Once it has passed between a program and Java, each side sees what the other changes.
 */
public class SpanValue extends Value implements Comparable<Object> {
    private volatile Fields fields;

    /** An untyped span from 0 to 0. */
    public SpanValue() {
        this(Fields.local());
    }

    public SpanValue(IntegerValue begin, IntegerValue end) {
        this();
        fields.set("begin", checked("begin", begin));
        fields.set("end", checked("end", end));
    }

    public SpanValue(int begin, int end) {
        this(new IntegerValue(begin), new IntegerValue(end));
    }

    /** For Spaniel's own use. */
    public SpanValue(Fields fields) {
        this.fields = fields;
    }

    /** For Spaniel's own use: keeps the fields in another place, and gives the one before. */
    public final Fields keepIn(Fields place) {
        Fields former = fields;
        fields = place;
        return former;
    }

    public final IntegerValue getBegin() {
        return (IntegerValue) get("begin");
    }

    public final IntegerValue getEnd() {
        return (IntegerValue) get("end");
    }

    public final void setBegin(Value begin) {
        set("begin", begin);
    }

    public final void setEnd(Value end) {
        set("end", end);
    }

    /** A field's value, which is {@link NullValue} if there is no such field. */
    public final Value get(String name) {
        Value value = fields.get(name);
        return value == null ? NullValue.instance() : value;
    }

    /** Assigns to a field as a program would. */
    public final void set(String name, Value value) {
        fields.set(Objects.requireNonNull(name, "name"), checked(name, value));
    }

    /** Null if there is no such field. */
    public final Variable getField(String name) {
        return fields.get(name) == null ? null : new Variable(this, name);
    }

    /** The field of this name, which is first made, holding null, if there is none. */
    public final Variable createField(String name) {
        if (fields.get(name) == null) {
            set(name, NullValue.instance());
        }
        return new Variable(this, name);
    }

    /** The fields that there are now, in the order of their first assignment. */
    public final Map<String, Variable> getFieldMap() {
        Map<String, Variable> map = new LinkedHashMap<>();
        for (String name : fields.names()) {
            map.put(name, new Variable(this, name));
        }
        return Collections.unmodifiableMap(map);
    }

    /** Whether this span lies within the other. */
    public final boolean isSubspan(SpanValue other) {
        return getBegin().getInt() >= other.getBegin().getInt()
                && getEnd().getInt() <= other.getEnd().getInt();
    }

    /** The language's {@code <}: by begin, and then the longer first. */
    @Override
    public final int compareTo(Object span) {
        SpanValue other = (SpanValue) span;
        int order = Integer.compare(getBegin().getInt(), other.getBegin().getInt());
        return order != 0 ? order : Integer.compare(other.getEnd().getInt(), getEnd().getInt());
    }

    @Override
    public final String getTypeName() {
        return "Span";
    }

    @Override
    Object content() {
        return Arrays.asList(getBegin(), getEnd());
    }

    @Override
    String format(Set<Value> path) {
        if (!path.add(this)) {
            return "[...]";
        }
        StringJoiner text = new StringJoiner(",", "[", "]");
        text.add("begin=" + getBegin()).add("end=" + getEnd());
        for (String name : new TreeSet<>(fields.names())) {
            Value value = get(name).convertSequence();
            if (name.equals("type") || (!isOffset(name) && value != NullValue.instance())) {
                text.add(name + "=" + value.format(path));
            }
        }
        path.remove(this);
        return text.toString();
    }

    /** Whether a field is {@code begin} or {@code end}. */
    public static boolean isOffset(String name) {
        return name.equals("begin") || name.equals("end");
    }

    private static Value checked(String name, Value value) {
        Objects.requireNonNull(value, "use NullValue.instance() for null");
        if (!isOffset(name) && !name.equals("type")) {
            return value;
        }
        Value plain = value.convertSequence();
        boolean isType = plain instanceof StringValue || plain instanceof NullValue;
        if (isOffset(name) ? plain instanceof IntegerValue : isType) {
            return plain;
        }
        throw new SpanielRuntimeException(
                "a span's " + name + " cannot be of type " + plain.getTypeName());
    }
}
