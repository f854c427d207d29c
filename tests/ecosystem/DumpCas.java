import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.apache.uima.UIMAFramework;
import org.apache.uima.cas.CAS;
import org.apache.uima.cas.SerialFormat;
import org.apache.uima.cas.impl.XCASDeserializer;
import org.apache.uima.cas.impl.XmiCasDeserializer;
import org.apache.uima.cas.text.AnnotationFS;
import org.apache.uima.util.CasCreationUtils;
import org.apache.uima.util.CasIOUtils;
import org.apache.uima.util.XMLInputSource;

/**
 * `DumpCas FOLDER FILE...` has Apache UIMA read each xmi or xcas file strictly, by the type system
 * beside it, and write it into the folder in the same format. For each annotation it prints the
 * file's name, the type, and the covered text as hexadecimal UTF-8.
 */
public final class DumpCas {
    private DumpCas() {}

    private static CAS casFor(File folder) throws Exception {
        var source = new XMLInputSource(new File(folder, "TypeSystem.xml"));
        var types = UIMAFramework.getXMLParser().parseTypeSystemDescription(source);
        return CasCreationUtils.createCas(types, null, null);
    }

    public static void main(String[] arguments) throws Exception {
        File folder = null;
        CAS cas = null;
        for (int i = 1; i < arguments.length; i++) {
            File file = new File(arguments[i]);
            if (!file.getParentFile().equals(folder)) {
                folder = file.getParentFile();
                cas = casFor(folder);
            }
            boolean isXmi = file.getName().endsWith(".xmi");
            try (InputStream in = new FileInputStream(file)) {
                if (isXmi) {
                    XmiCasDeserializer.deserialize(in, cas);
                } else {
                    XCASDeserializer.deserialize(in, cas);
                }
            }
            for (AnnotationFS annotation : cas.getAnnotationIndex()) {
                byte[] text = annotation.getCoveredText().getBytes(StandardCharsets.UTF_8);
                System.out.printf(
                        "%s,%s,%s%n",
                        file.getName(), annotation.getType().getName(), HexFormat.of().formatHex(text));
            }
            try (var out = new FileOutputStream(new File(arguments[0], file.getName()))) {
                CasIOUtils.save(cas, out, isXmi ? SerialFormat.XMI : SerialFormat.XCAS);
            }
        }
    }
}
