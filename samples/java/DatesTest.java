import static org.junit.Assert.assertEquals;

import edu.columbia.apl2107.spaniel.AnnotatedDocument;
import edu.columbia.apl2107.spaniel.Interpreter;
import edu.columbia.apl2107.spaniel.JavaProcedure;
import edu.columbia.apl2107.spaniel.util.AnnotatedDocumentImpl;
import edu.columbia.apl2107.spaniel.var_value.SpanValue;
import edu.columbia.apl2107.spaniel.var_value.Value;
import org.junit.Test;

/** Tests Spaniel programs with JUnit, from either side. */
public class DatesTest {
    /** Lets a program assert. A failure fails the test that is running the program. */
    public static class AssertEquals implements JavaProcedure {
        @Override
        public void init(AnnotatedDocument document, Value[] arguments) {
            assertEquals(arguments[0], arguments[1]);
        }

        @Override
        public Value next() {
            return null;
        }
    }

    @Test
    public void javaChecksWhatAProgramPosted() {
        AnnotatedDocument document = new AnnotatedDocumentImpl("Due 2024-12-01.");
        Interpreter.run("java.spl", document);
        assertEquals(new SpanValue(4, 14), document.getAnnotationIterator().next());
    }

    @Test
    public void aProgramChecksItself() {
        String text = "From 2024-02-29 to 2023-02-29.";
        Interpreter.run("weekdays-test.spl", new AnnotatedDocumentImpl(text));
    }
}
