/** The sums that show what a peer found. Offsets come in as UTF-16 units. */
final class Tally {
    private final String name;
    private int count, begins, ends, characters;

    Tally(String name) {
        this.name = name;
    }

    /** For each offset into the text, its offset in code points. */
    static int[] codePointOffsets(String text) {
        int[] offsets = new int[text.length() + 1];
        for (int at = 0; at < text.length(); at++)
            offsets[at + 1] = offsets[at] + (Character.isLowSurrogate(text.charAt(at)) ? 0 : 1);
        return offsets;
    }

    /** Without offsets it only counts. */
    void add(int[] offsets, int begin, int end, String values) {
        count++;
        if (offsets != null) {
            begins += offsets[begin];
            ends += offsets[end];
            characters += values.codePointCount(0, values.length());
        }
    }

    void print() {
        System.out.println(name + " " + count + " " + begins + " " + ends + " " + characters);
    }
}
