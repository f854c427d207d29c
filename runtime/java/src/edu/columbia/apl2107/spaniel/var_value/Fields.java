package edu.columbia.apl2107.spaniel.var_value;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** For Spaniel's own use: where a span's fields are kept, in Java or in a running program. */
public interface Fields {
    /** Null if there is no such field. */
    Value get(String name);

    void set(String name, Value value);

    /** A copy. */
    Collection<String> names();

    /** Those of a new span in Java, which is empty and untyped. */
    static Fields local() {
        Map<String, Value> values = new LinkedHashMap<>();
        values.put("begin", new IntegerValue(0));
        values.put("end", new IntegerValue(0));
        values.put("type", NullValue.instance());
        return new Fields() {
            @Override
            public Value get(String name) {
                return values.get(name);
            }

            @Override
            public void set(String name, Value value) {
                values.put(name, value);
            }

            @Override
            public Collection<String> names() {
                return new ArrayList<>(values.keySet());
            }
        };
    }
}
