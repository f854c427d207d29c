import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.uima.analysis_engine.AnalysisEngine;
import org.apache.uima.cas.CAS;
import org.apache.uima.cas.text.AnnotationFS;
import org.apache.uima.fit.factory.AnalysisEngineFactory;
import org.apache.uima.fit.factory.TypeSystemDescriptionFactory;
import org.apache.uima.fit.util.CasUtil;
import org.apache.uima.resource.metadata.TypeSystemDescription;
import org.apache.uima.ruta.engine.RutaEngine;

/** Ruta FILE [check]: the token pattern of programs/tokens.spl, over a document a line. */
final class Ruta {
    /** Ruta's own tokens split words where the case changes, and its repeats give nothing back. */
    private static final String RULES = """
            "\\\\p{L}+" -> W;
            "\\\\s+" -> SPACE;
            "[^\\\\p{L}\\\\s]+" -> SPECIAL;
            (W{REGEXP("the", true)} W W W{REGEXP("of")} W){-> Match};
            (W{REGEXP("the", true)} W W{REGEXP("of")} W){-> Match};
            """;

    public static void main(String[] arguments) throws Exception {
        TypeSystemDescription types = TypeSystemDescriptionFactory.createTypeSystemDescription();
        types.addType("Match", "", CAS.TYPE_NAME_ANNOTATION);
        AnalysisEngine engine = AnalysisEngineFactory.createEngine(RutaEngine.class, types,
                RutaEngine.PARAM_RULES, RULES, RutaEngine.PARAM_SEEDERS, new String[0]);
        CAS cas = engine.newCAS();
        Tally sums = new Tally("Match");
        List<String> lines = Files.readAllLines(Path.of(arguments[0]));
        for (String text : lines) {
            cas.reset();
            cas.setDocumentText(text);
            engine.process(cas);
            int[] offsets = arguments.length > 1 ? Tally.codePointOffsets(text) : null;
            int end = 0;
            for (AnnotationFS match : CasUtil.select(cas, CasUtil.getType(cas, "Match")))
                if (match.getBegin() >= end) {
                    end = match.getEnd();
                    sums.add(offsets, match.getBegin(), end, "");
                }
        }
        sums.print();
    }
}
