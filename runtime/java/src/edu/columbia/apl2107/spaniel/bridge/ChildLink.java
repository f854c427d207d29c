package edu.columbia.apl2107.spaniel.bridge;

import edu.columbia.apl2107.spaniel.AnnotatedDocument;
import edu.columbia.apl2107.spaniel.exception.SpanielRuntimeException;
import edu.columbia.apl2107.spaniel.exception.StaticSemanticsException;
import edu.columbia.apl2107.spaniel.util.AnnotatedDocumentImpl;
import edu.columbia.apl2107.spaniel.var_value.SpanValue;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * For Spaniel's own use: a link through pipes to a {@code spaniel} process, which runs one program
 * on one document. See runtime/java/serve.c.
 */
public final class ChildLink extends Link {
    private final AnnotatedDocument subject;
    private final DataInputStream input;
    private final DataOutputStream output;
    private final FutureTask<String> messages;
    private final List<SpanValue> before = new ArrayList<>();
    /** Gives the subject its annotations back. */
    private Runnable release = () -> {};
    private boolean compiled;

    private ChildLink(Process child, AnnotatedDocument subject) {
        this.subject = subject;
        input = new DataInputStream(child.getInputStream());
        output = new DataOutputStream(child.getOutputStream());
        messages = new FutureTask<>(() -> readAll(child.getErrorStream()));
        Thread reader = new Thread(messages, "spaniel's messages");
        reader.setDaemon(true);
        reader.start();
    }

    /** See {@code Interpreter.run}. */
    public static void run(String command, String programFile, AnnotatedDocument subject) {
        Objects.requireNonNull(subject, "document");
        Process child;
        try {
            child = new ProcessBuilder(command, "serve-java", "--", programFile).start();
        } catch (IOException absent) {
            throw new SpanielRuntimeException("cannot run '" + command + "': put it on the PATH, "
                    + "or name it in the system property spaniel.command", absent);
        }
        ChildLink link = new ChildLink(child, subject);
        try {
            link.converse();
        } finally {
            link.abandon();
            child.destroy();
        }
    }

    private void converse() {
        try {
            Kind kind;
            do {
                byte[] request = read();
                kind = Kind.of(request);
                compiled = true;
                Throwable cause = thrown;
                write(receive(request));
                if (kind == Kind.ABORT) {
                    fail(new Incoming(request, null).text().trim(), cause);
                }
            } while (kind != Kind.END || thrown != null);
        } catch (IOException ended) {
            String said = finish().trim();
            throw compiled
                    ? new SpanielRuntimeException("spaniel has stopped. " + said, ended)
                    : new StaticSemanticsException(said);
        }
        System.err.print(finish());
    }

    private static void fail(String message, Throwable cause) {
        if (cause instanceof Error) {
            cause.addSuppressed(new SpanielRuntimeException(message));
            throw (Error) cause;
        }
        throw new SpanielRuntimeException(message, cause);
    }

    /** Lets the process end, and gives what it wrote to standard error. */
    private String finish() {
        try {
            output.close();
        } catch (IOException gone) {
            // It has ended already.
        }
        try {
            return messages.get();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return "";
        } catch (ExecutionException unread) {
            return unread.getCause().toString();
        }
    }

    @Override
    void handle(Kind kind, Incoming request) {
        if (kind != Kind.LOAD) {
            return;
        }
        subject.getAnnotationIterator().forEachRemaining(before::add);
        document = new LiveDocument(this, subject.getText());
        document.tell(Kind.TEXT, out -> out.text(document.getText()));
        document.addAll(before);
        if (subject instanceof AnnotatedDocumentImpl) {
            AnnotatedDocumentImpl own = (AnnotatedDocumentImpl) subject;
            AnnotatedDocument former = own.delegateTo(document);
            release = () -> own.delegateTo(former);
        }
    }

    @Override
    AnnotatedDocument publicDocument() {
        return subject instanceof AnnotatedDocumentImpl ? subject : document;
    }

    @Override
    void end() {
        List<SpanValue> after = document.annotations();
        super.end();
        release.run();
        Set<SpanValue> kept = identitySet(after);
        for (Iterator<SpanValue> spans = subject.getAnnotationIterator(); spans.hasNext(); ) {
            if (!kept.contains(spans.next())) {
                spans.remove();
            }
        }
        after.removeIf(identitySet(before)::contains);
        after.forEach(subject::addAnnotation);
    }

    private void abandon() {
        if (document != null) {
            document.abandon();
            document = null;
            release.run();
        }
    }

    private static Set<SpanValue> identitySet(List<SpanValue> spans) {
        Set<SpanValue> set = Collections.newSetFromMap(new IdentityHashMap<>());
        set.addAll(spans);
        return set;
    }

    @Override
    byte[] exchange(byte[] request) {
        try {
            write(request);
            return read();
        } catch (IOException ended) {
            throw new SpanielRuntimeException("spaniel has stopped", ended);
        }
    }

    private void write(byte[] message) throws IOException {
        output.writeInt(message.length);
        output.write(message);
        output.flush();
    }

    /** The next message that needs an answer or is one. */
    private byte[] read() throws IOException {
        for (;;) {
            byte[] message = new byte[input.readInt()];
            input.readFully(message);
            if (Kind.of(message) != Kind.SHOW) {
                return message;
            }
            System.out.print(new String(message, 1, message.length - 1, StandardCharsets.UTF_8));
            System.out.flush();
        }
    }

    private static String readAll(InputStream stream) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (int next = stream.read(); next >= 0; next = stream.read()) {
            all.write(next);
        }
        return all.toString("UTF-8");
    }
}
