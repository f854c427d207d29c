package edu.columbia.apl2107.spaniel.bridge;

/** The first byte of a message. runtime/java/link.h has the same list, and describes each. */
enum Kind {
    DONE, FAILED,
    HELLO, REQUIRE, BEGIN, LOAD, CALL, SHOW, END, ABORT,
    TEXT, GET, SET, NAMES, ANNOTATIONS, POST, UNPOST, YIELD, PRINT, SETTLE;

    private static final Kind[] ALL = values();

    static Kind of(byte[] message) {
        return ALL[message[0]];
    }
}
