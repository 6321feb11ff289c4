package io.rdssink.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.rdssink.testing.Engine;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A sheet gives the same table however it was saved, and what it leaves open is refused. */
class CsvTest extends SinkTestSupport {
    private static final String CLEAN = """
id,name,amount,born,active
1,Zoë Müller,1234.50,2026-03-25,true
2,"Ng, ""Al\"\"",0.25,2026-04-03,false
3,,1500,,
""";
    private static final List<String> ROWS =
            List.of("1,Zoë Müller,1234.5,2026-03-25,1", "2,Ng, \"Al\",0.25,2026-04-03,0", "3,NULL,1500,NULL,NULL");

    private String table;

    @BeforeEach
    void createTable() {
        db = Engine.H2.database();
        table = db.createTable("id INT PRIMARY KEY, name VARCHAR(40), amount DECIMAL(10,3), born DATE, active BOOLEAN");
    }

    static Stream<Named<byte[]>> savedAgain() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(packed)) {
            gzip.write(CLEAN.getBytes(StandardCharsets.UTF_8));
        }
        String semicolons = delimitedBy(";");
        return Stream.of(
                saved("clean", CLEAN),
                Named.of("gzip", packed.toByteArray()),
                saved("UTF-8 with a mark", "\uFEFF" + CLEAN),
                Named.of("UTF-16 with a mark", ("\uFEFF" + delimitedBy("\t")).getBytes(StandardCharsets.UTF_16LE)),
                Named.of("UTF-16 with none", CLEAN.getBytes(StandardCharsets.UTF_16BE)),
                Named.of("windows-1252", CLEAN.getBytes("windows-1252")),
                saved("semicolons", semicolons),
                saved("tabs", delimitedBy("\t")),
                saved("pipes", delimitedBy("|")),
                saved("spaces after commas", delimitedBy(", ")),
                saved("CRLF", CLEAN.replace("\n", "\r\n")),
                saved("CR", CLEAN.replace("\n", "\r")),
                saved("sep line", "sep=;\n" + semicolons),
                saved("title", "Customers, by name\n\n" + CLEAN),
                saved("empty rows", CLEAN.replace("\n", "\n,,,,\n\n")),
                saved("empty columns", CLEAN.replace("\n", ",,\n")),
                saved("loud header", CLEAN.replace("id,name,amount", " ID,Name , AMOUNT")),
                saved(
                        "decimal commas",
                        semicolons
                                .replace("1234.50", "1.234,50")
                                .replace("0.25", "0,25")
                                .replace("1500", "1.500")),
                saved(
                        "thousands marks",
                        CLEAN.replace("1234.50", "\"1,234.50\"").replace("1500", "\"1,500\"")),
                saved(
                        "thin thousands marks",
                        CLEAN.replace("1234.50", "1'234.50").replace("1500", "1\u00a0500")),
                saved("day first", CLEAN.replace("2026-03-25", "25/03/2026").replace("2026-04-03", "03/04/2026")),
                saved("month first", CLEAN.replace("2026-03-25", "3/25/2026").replace("2026-04-03", "4/3/2026 0:00")),
                saved("dots", CLEAN.replace("2026-03-25", "25.03.2026").replace("2026-04-03", "03.04.2026")),
                saved(
                        "month names",
                        CLEAN.replace("2026-03-25", "25-Mar-2026").replace("2026-04-03", "\"April 3, 2026\"")),
                saved("other dates", CLEAN.replace("2026-03-25", "2026年3月25日").replace("2026-04-03", "20260403")),
                saved("other booleans", CLEAN.replace("true", "YES").replace("false", "0")));
    }

    private static Named<byte[]> saved(String how, String text) {
        return Named.of(how, text.getBytes(StandardCharsets.UTF_8));
    }

    private static String delimitedBy(String delimiter) {
        return CLEAN.replaceAll(",(?! )", delimiter);
    }

    @ParameterizedTest
    @MethodSource("savedAgain")
    void everyWayOfSavingGivesTheSameTable(byte[] file) {
        sink(table).send(new ByteArrayInputStream(file));

        assertThat(rowsOf(table)).isEqualTo(ROWS);
    }

    @ParameterizedTest
    @CsvSource({
        "GBK, 张三, ''",
        "GBK, 北京市朝阳区的客户今天下了一个新的订单, ''",
        "Shift_JIS, これは日本語のテキストです。よろしくお願いします, ''",
        "windows-1252, Größe, ''",
        "KOI8-R, Ян, charset=KOI8-R"
    })
    void anEncodingIsDetectedOrGivenForCsvAndJsonAlike(String charset, String name, String option) throws IOException {
        String filler = "\n".repeat(100_000);

        sink(table, option)
                .send(
                        new ByteArrayInputStream(("id,name" + filler + "1," + name).getBytes(charset)),
                        new ByteArrayInputStream(
                                json("{'id':2,'name':'" + name + "'}").getBytes(charset)));

        assertThat(db.rows("SELECT name FROM " + table)).containsExactly(name, name);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
id,born/1,03-04-2026 | line 2.*dateFormat
id,born/1,03-04-26 | line 2.*two digits
id,born/1,25-03-2026/2,03-25-2026/3,03-04-2026 | line 4.*dateFormat
id;amount/1;1.500 | line 2.*decimals or thousands
id,amount/1,"1,500" | line 2.*decimals or thousands
id,name/1,a,b | line 2.*cell 3
id,name/1 | line 2.*ends before
id,name,name/1,a,b | twice
id,name/1,"a/2,b | line 2 are not closed
code,title/1,a | line 1.*header
""")
    void whatTheFileCannotSettleIsRefusedWithTheCause(String lines, String cause) {
        assertThat(sink(table).refusalOf(lines.replace('/', '\n'))).hasMessageFindingMatch(cause);
    }

    @Test
    void dateFormatSettlesTheOrder() {
        sink(table, "dateFormat=dd/MM/yy").send("id,born\n1,3/04/26\n2,2026-05-06");

        assertThat(db.rows("SELECT born FROM " + table + " ORDER BY id")).containsExactly("2026-04-03", "2026-05-06");
    }

    @Test
    void columnsNameTheCellsOfCsvWithNoHeader() {
        sink(table, "format=csv&columns=name,id").send("A|a,1", "name,id\nLin,2");

        assertThat(db.rows("SELECT id, name FROM " + table + " ORDER BY id")).containsExactly("1,A|a", "2,Lin");
    }

    @Test
    void aDeadLetterIsReadAgainAsItsFileMeantIt() {
        Letters letters = new Letters(context);
        Sink sink = sink(table, letters.option()).send("id;amount;born\n1;0,5;25/03/2026\ntwo;1.500;03/04/2026");
        assertThat(letters.all("record")).containsExactly("id;amount;born\ntwo;1.500;03/04/2026");

        sink.send(letters.lines().replace("two;", "2;"));

        assertThat(db.rows("SELECT amount, born FROM " + table + " ORDER BY id"))
                .containsExactly("0.5,2026-03-25", "1500,2026-04-03");
    }

    @Test
    void aSinkWithACharsetReadsItsOwnLettersAndDecodedTextRight() {
        Letters letters = new Letters(context);
        Sink sink = sink(table, "charset=windows-1252&" + letters.option()).send("id,name\none,Müller");

        sink.send(
                letters.lines().replace("one,", "1,").getBytes(StandardCharsets.UTF_8),
                new StringReader("id,name\n2,Zoë"));

        assertThat(db.rows("SELECT name FROM " + table + " ORDER BY id")).containsExactly("Müller", "Zoë");
    }
}
