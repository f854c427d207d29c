import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** SinglePattern REGEX FILE [check]: counts the matches. */
final class SinglePattern {
    public static void main(String[] arguments) throws IOException {
        String text = Files.readString(Path.of(arguments[1]));
        int[] offsets = arguments.length > 2 ? Tally.codePointOffsets(text) : null;
        Tally sums = new Tally("Match");
        Matcher match = Pattern.compile(arguments[0], Pattern.UNICODE_CHARACTER_CLASS).matcher(text);
        while (match.find()) sums.add(offsets, match.start(), match.end(), "");
        sums.print();
    }
}
