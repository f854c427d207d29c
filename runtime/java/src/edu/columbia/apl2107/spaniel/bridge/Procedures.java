package edu.columbia.apl2107.spaniel.bridge;

import edu.columbia.apl2107.spaniel.JavaProcedure;
import edu.columbia.apl2107.spaniel.exception.SpanielRuntimeException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Finds the classes that {@code javacall} names, and puts what they throw into words. */
final class Procedures {
    private static final int CAUSES_SHOWN = 4;

    private final Map<String, Constructor<? extends JavaProcedure>> known = new HashMap<>();

    Constructor<? extends JavaProcedure> require(String name) {
        return known.computeIfAbsent(name, Procedures::find);
    }

    JavaProcedure create(String name) throws Throwable {
        try {
            return require(name).newInstance();
        } catch (InvocationTargetException wrapper) {
            throw wrapper.getCause();
        }
    }

    private static Constructor<? extends JavaProcedure> find(String name) {
        try {
            Class<?> type = load(name);
            if (!JavaProcedure.class.isAssignableFrom(type)) {
                throw unfit(name, "does not implement " + JavaProcedure.class.getName(), null);
            }
            if (Modifier.isAbstract(type.getModifiers())) {
                throw unfit(name, "is abstract", null);
            }
            Constructor<? extends JavaProcedure> constructor =
                    type.asSubclass(JavaProcedure.class).getDeclaredConstructor();
            constructor.setAccessible(true);
            return constructor;
        } catch (ClassNotFoundException absent) {
            String path = System.getProperty("java.class.path");
            throw unfit(name, "is not on the class path, '" + path + "'", absent);
        } catch (NoSuchMethodException absent) {
            throw unfit(name, "needs a constructor with no parameters", absent);
        } catch (LinkageError broken) {
            throw unfit(name, "cannot be loaded: " + broken, broken);
        }
    }

    /** Test runners and containers give a thread a loader that sees more than Spaniel's does. */
    private static Class<?> load(String name) throws ClassNotFoundException {
        try {
            return Class.forName(name, false, Thread.currentThread().getContextClassLoader());
        } catch (ClassNotFoundException absent) {
            return Class.forName(name, false, Procedures.class.getClassLoader());
        }
    }

    private static SpanielRuntimeException unfit(String name, String why, Throwable cause) {
        return new SpanielRuntimeException("the Java class '" + name + "' " + why, cause);
    }

    /** One line, with the place in the procedure's class, if that is on the stack. */
    static String describe(Throwable thrown, String className) {
        StringBuilder text = new StringBuilder();
        if (thrown instanceof SpanielRuntimeException && thrown.getMessage() != null) {
            text.append(thrown.getMessage());
        } else {
            text.append("Java threw ").append(thrown);
            Throwable cause = thrown.getCause();
            for (int shown = 0; cause != null && shown < CAUSES_SHOWN; shown++) {
                text.append(", caused by ").append(cause);
                cause = cause.getCause();
            }
        }
        Arrays.stream(thrown.getStackTrace())
                .filter(frame -> frame.getClassName().equals(className))
                .findFirst()
                .ifPresent(frame -> text.append(", at ").append(frame));
        return text.toString().replaceAll("\\R\\s*", " ");
    }
}
