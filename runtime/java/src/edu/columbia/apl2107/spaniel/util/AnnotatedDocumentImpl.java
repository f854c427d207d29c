package edu.columbia.apl2107.spaniel.util;

import edu.columbia.apl2107.spaniel.AnnotatedDocument;
import edu.columbia.apl2107.spaniel.var_value.SpanValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.Objects;

/** A document that starts with no annotations. One thread at a time may use it. */
public class AnnotatedDocumentImpl implements AnnotatedDocument {
    private final String text;
    /** Each annotation's place in posting order. Spans that are equal are still two annotations. */
    private final Map<SpanValue, Long> serials = new IdentityHashMap<>();
    private long posted;
    /** Holds the annotations while a program runs on this document. */
    private AnnotatedDocument running;

    public AnnotatedDocumentImpl(String text) {
        this.text = Objects.requireNonNull(text, "text");
    }

    @Override
    public String getText() {
        return text;
    }

    @Override
    public void addAnnotation(SpanValue span) {
        if (running != null) {
            running.addAnnotation(span);
        } else {
            serials.putIfAbsent(Objects.requireNonNull(span, "span"), posted++);
        }
    }

    @Override
    public ListIterator<SpanValue> getAnnotationIterator() {
        if (running != null) {
            return running.getAnnotationIterator();
        }
        List<SpanValue> spans = new ArrayList<>(serials.keySet());
        spans.sort(Comparator.comparing(serials::get));
        Collections.sort(spans);
        return new AnnotationIterator(spans, serials::remove);
    }

    /** For Spaniel's own use: passes all work to another document, and gives the one before. */
    public AnnotatedDocument delegateTo(AnnotatedDocument other) {
        AnnotatedDocument former = running;
        running = other;
        return former;
    }
}
