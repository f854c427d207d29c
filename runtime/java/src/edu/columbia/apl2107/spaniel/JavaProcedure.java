package edu.columbia.apl2107.spaniel;

import edu.columbia.apl2107.spaniel.var_value.Value;

/**
 * What {@code javacall("Name", ...)} runs. Each call makes an instance by the constructor that has
 * no parameters, initialises it, and takes its values until there is none left.
 */
public interface JavaProcedure {
    /**
     * Takes the document and the arguments after the class's name. An argument that a call produced
     * is a sequence: see {@link Value#convertSequence}.
     */
    void init(AnnotatedDocument document, Value[] arguments);

    /** The next value that the call yields, or null at the end. */
    Value next();
}
