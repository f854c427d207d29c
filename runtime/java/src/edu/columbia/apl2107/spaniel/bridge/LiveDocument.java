package edu.columbia.apl2107.spaniel.bridge;

import edu.columbia.apl2107.spaniel.AnnotatedDocument;
import edu.columbia.apl2107.spaniel.util.AnnotationIterator;
import edu.columbia.apl2107.spaniel.var_value.Fields;
import edu.columbia.apl2107.spaniel.var_value.NullValue;
import edu.columbia.apl2107.spaniel.var_value.SpanValue;
import edu.columbia.apl2107.spaniel.var_value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** The document of a running program, and the spans that the program and Java share. */
final class LiveDocument implements AnnotatedDocument {
    final Offsets offsets;
    private final Link link;
    private final String text;
    /** By number. */
    private final List<SpanValue> spans = new ArrayList<>();
    private final Map<SpanValue, Integer> numbers = new IdentityHashMap<>();
    /** Where the spans that came from Java kept their fields before. */
    private final Map<SpanValue, Fields> homes = new IdentityHashMap<>();

    LiveDocument(Link link, String text) {
        this.link = link;
        this.text = text;
        this.offsets = new Offsets(text);
    }

    @Override
    public String getText() {
        return text;
    }

    @Override
    public void addAnnotation(SpanValue span) {
        addAll(Collections.singletonList(span));
    }

    @Override
    public ListIterator<SpanValue> getAnnotationIterator() {
        return new AnnotationIterator(
                annotations(), span -> tell(Kind.UNPOST, out -> out.span(span)));
    }

    void addAll(List<SpanValue> annotations) {
        tell(Kind.POST, out -> annotations.forEach(out.number(annotations.size())::span));
    }

    List<SpanValue> annotations() {
        return ask(Kind.ANNOTATIONS, out -> {}, in -> in.list(Incoming::span));
    }

    <T> T ask(Kind kind, Consumer<Outgoing> write, Function<Incoming, T> read) {
        return link.ask(this, kind, write, read);
    }

    void tell(Kind kind, Consumer<Outgoing> write) {
        ask(kind, write, in -> null);
    }

    int spanCount() {
        return spans.size();
    }

    /** Null if the program has not heard of the span. */
    Integer numberOf(SpanValue span) {
        return numbers.get(span);
    }

    /** The span with this number, which may be the next that is free. */
    SpanValue span(int number) {
        if (number == spans.size()) {
            remember(new SpanValue(new LiveFields(this, number)));
        }
        return spans.get(number);
    }

    /** Gives a span from Java the next number. From now on the program holds its fields. */
    void adopt(SpanValue span) {
        homes.put(span, span.keepIn(new LiveFields(this, spans.size())));
        remember(span);
    }

    private void remember(SpanValue span) {
        numbers.put(span, spans.size());
        spans.add(span);
    }

    /** When the program has ended: every shared span gets its fields to keep. */
    void settle() {
        List<Map<String, Value>> states = new ArrayList<>();
        ask(Kind.SETTLE, out -> {}, in -> {
            while (states.size() < spans.size()) {
                states.add(in.fields());
            }
            return null;
        });
        for (SpanValue span : spans) {
            span.keepIn(homes.containsKey(span) ? homes.remove(span) : Fields.local());
        }
        for (int number = 0; number < states.size(); number++) {
            restore(spans.get(number), states.get(number));
        }
    }

    private static void restore(SpanValue span, Map<String, Value> state) {
        for (String name : span.getFieldMap().keySet()) {
            state.putIfAbsent(name, NullValue.instance());
        }
        state.forEach(span::set);
    }

    /** When it has failed: the spans from Java become what they were, and the others are lost. */
    void abandon() {
        homes.forEach(SpanValue::keepIn);
        homes.clear();
    }
}
