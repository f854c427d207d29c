package edu.columbia.apl2107.spaniel.bridge;

import edu.columbia.apl2107.spaniel.exception.SpanielRuntimeException;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Converts between a program's offsets, which count code points, and Java's, which count UTF-16
 * units. Outside the text the two go in step, so a span that is out of range stays so.
 */
final class Offsets {
    /** Where each character of two units starts, in each way of counting. */
    private final int[] pairsInUnits;
    private final int[] pairsInPoints;

    Offsets(String text) {
        pairsInUnits = IntStream.range(0, text.length() - 1)
                .filter(at -> Character.isSurrogatePair(text.charAt(at), text.charAt(at + 1)))
                .toArray();
        pairsInPoints = new int[pairsInUnits.length];
        Arrays.setAll(pairsInPoints, index -> pairsInUnits[index] - index);
    }

    int toUnits(int points) {
        return (int) Math.min((long) points + countBelow(pairsInPoints, points), Integer.MAX_VALUE);
    }

    int toPoints(int units) {
        int pairs = countBelow(pairsInUnits, units);
        if (pairs > 0 && pairsInUnits[pairs - 1] == units - 1) {
            throw new SpanielRuntimeException(
                    "the offset " + units + " is in the middle of a surrogate pair");
        }
        return units - pairs;
    }

    private static int countBelow(int[] sorted, int limit) {
        int found = Arrays.binarySearch(sorted, limit);
        return found >= 0 ? found : -found - 1;
    }
}
