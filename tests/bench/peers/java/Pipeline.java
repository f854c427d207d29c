import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Pipeline lines|text FILE [check]: the phone sample by hand. */
final class Pipeline {
    private record Span(int begin, int end, String values) {}

    private static final String[] NAMES = {"Token", "Sentence", "PhoneNumber", "PhoneCall"};

    private final Matcher token = matcher("(\\p{L}+)|(\\d+)|[.,;:!?]");
    private final Matcher number = matcher("(?:\\(\\d{3}\\) |\\b\\d{3}-)\\d{3}-\\d{4}\\b");
    private final Matcher from = matcher("\\b[Ff]rom\\b");
    private final Matcher to = matcher("\\bto\\b");
    private final List<Span> tokens = new ArrayList<>();
    private final List<Span> sentences = new ArrayList<>();
    private final List<Span> numbers = new ArrayList<>();
    private final List<Span> calls = new ArrayList<>();
    private final List<List<Span>> found = List.of(tokens, sentences, numbers, calls);

    private static Matcher matcher(String regex) {
        return Pattern.compile(regex, Pattern.UNICODE_CHARACTER_CLASS).matcher("");
    }

    private void addSentence(int begin, int end) {
        sentences.add(new Span(begin, end, ""));
        int first = numbers.size();
        for (number.region(begin, end); number.find(); )
            numbers.add(new Span(number.start(), number.end(), number.group()));
        for (int i = first; i + 1 < numbers.size(); i++) {
            Span caller = numbers.get(i);
            Span callee = numbers.get(i + 1);
            if (from.region(begin, caller.begin).find() && to.region(caller.end, callee.begin).find())
                calls.add(new Span(caller.begin, callee.end, caller.values + callee.values));
            begin = caller.end;
        }
    }

    private void annotate(String text) {
        for (List<Span> spans : found) spans.clear();
        for (Matcher matcher : List.of(token, number, from, to)) matcher.reset(text);
        while (token.find()) {
            String kind = token.start(1) >= 0 ? "word" : token.start(2) >= 0 ? "number" : "punctuation";
            tokens.add(new Span(token.start(), token.end(), kind));
        }
        for (int i = 0, opening = 0; i < tokens.size(); i++) {
            char first = text.charAt(tokens.get(i).begin);
            if (first == '.' || first == '!' || first == '?' || i + 1 == tokens.size()) {
                addSentence(tokens.get(opening).begin, tokens.get(i).end);
                opening = i + 1;
            }
        }
    }

    private void sumUp(String text, List<Tally> sums) {
        int[] offsets = Tally.codePointOffsets(text);
        for (int type = 0; type < NAMES.length; type++)
            for (Span span : found.get(type))
                sums.get(type).add(offsets, span.begin, span.end,
                        found.get(type) == numbers ? "" : span.values);
    }

    public static void main(String[] arguments) throws IOException {
        String file = Files.readString(Path.of(arguments[1]));
        List<Tally> sums = new ArrayList<>();
        for (String name : NAMES) sums.add(new Tally(name));
        Pipeline pipeline = new Pipeline();
        for (String text : arguments[0].equals("lines") ? file.split("\n") : new String[] {file}) {
            pipeline.annotate(text);
            if (arguments.length > 2) pipeline.sumUp(text, sums);
        }
        for (Tally tally : sums) tally.print();
    }
}
