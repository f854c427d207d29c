import edu.columbia.apl2107.spaniel.AnnotatedDocument;
import edu.columbia.apl2107.spaniel.JavaProcedure;
import edu.columbia.apl2107.spaniel.var_value.Value;
import java.util.concurrent.Executors;

/** Leaves a shutdown hook, and a thread that is no daemon and never ends. */
public class Lingerer implements JavaProcedure {
    @Override
    public void init(AnnotatedDocument document, Value[] arguments) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook ran")));
        Executors.newFixedThreadPool(1).execute(() -> {});
    }

    @Override
    public Value next() {
        return null;
    }
}
