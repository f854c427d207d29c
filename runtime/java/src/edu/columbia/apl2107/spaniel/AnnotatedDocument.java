package edu.columbia.apl2107.spaniel;

import edu.columbia.apl2107.spaniel.var_value.SpanValue;
import java.util.ListIterator;

/** A text and its annotations. Offsets index {@link #getText}, so they count UTF-16 units. */
public interface AnnotatedDocument {
    String getText();

    /** Posts a span under the name in its field {@code type}. A span is posted only once. */
    void addAnnotation(SpanValue span);

    /**
     * The annotations as they are now: by begin, then the longer first, then as they were posted.
     * The iterator's {@code remove} takes an annotation off the document.
     */
    ListIterator<SpanValue> getAnnotationIterator();
}
