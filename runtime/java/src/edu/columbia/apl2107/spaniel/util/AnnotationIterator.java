package edu.columbia.apl2107.spaniel.util;

import edu.columbia.apl2107.spaniel.var_value.SpanValue;
import java.util.LinkedList;
import java.util.List;
import java.util.ListIterator;
import java.util.function.Consumer;

/** Walks a copy of a document's annotations, and tells the document of each removal. */
public final class AnnotationIterator implements ListIterator<SpanValue> {
    private final ListIterator<SpanValue> copy;
    private final Consumer<SpanValue> onRemoval;
    private SpanValue latest;

    public AnnotationIterator(List<SpanValue> spans, Consumer<SpanValue> onRemoval) {
        this.copy = new LinkedList<>(spans).listIterator();
        this.onRemoval = onRemoval;
    }

    @Override
    public boolean hasNext() {
        return copy.hasNext();
    }

    @Override
    public boolean hasPrevious() {
        return copy.hasPrevious();
    }

    @Override
    public SpanValue next() {
        latest = copy.next();
        return latest;
    }

    @Override
    public SpanValue previous() {
        latest = copy.previous();
        return latest;
    }

    @Override
    public int nextIndex() {
        return copy.nextIndex();
    }

    @Override
    public int previousIndex() {
        return copy.previousIndex();
    }

    @Override
    public void remove() {
        copy.remove();
        onRemoval.accept(latest);
    }

    @Override
    public void set(SpanValue span) {
        add(span);
    }

    @Override
    public void add(SpanValue span) {
        throw new UnsupportedOperationException("use the document's addAnnotation");
    }
}
