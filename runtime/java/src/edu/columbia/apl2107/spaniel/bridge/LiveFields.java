package edu.columbia.apl2107.spaniel.bridge;

import edu.columbia.apl2107.spaniel.var_value.Fields;
import edu.columbia.apl2107.spaniel.var_value.NullValue;
import edu.columbia.apl2107.spaniel.var_value.Value;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;

/** The fields of a span that a running program holds. Each use asks the program. */
final class LiveFields implements Fields {
    private final LiveDocument document;
    private final int number;
    /** To a program a null field is no field, but Java must find one that it has just created. */
    private final Set<String> nulls = Collections.synchronizedSet(new LinkedHashSet<>(0));

    LiveFields(LiveDocument document, int number) {
        this.document = document;
        this.number = number;
    }

    @Override
    public Value get(String name) {
        Value value =
                document.ask(Kind.GET, out -> out.number(number).text(name), in -> in.field(name));
        boolean isNull = value == NullValue.instance();
        return isNull && !name.equals("type") && !nulls.contains(name) ? null : value;
    }

    @Override
    public void set(String name, Value value) {
        document.tell(Kind.SET, out -> out.number(number).field(name, value));
        if (value == NullValue.instance()) {
            nulls.add(name);
        }
    }

    @Override
    public Collection<String> names() {
        return document.ask(Kind.NAMES, out -> out.number(number), in -> {
            Set<String> names = new LinkedHashSet<>(Arrays.asList("begin", "end", "type"));
            while (in.flag()) {
                names.add(in.text());
            }
            names.addAll(nulls);
            return names;
        });
    }
}
