package org.feedertwin.format.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.feedertwin.format.InputException;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableTest {
    @TempDir
    Path folder;

    private CsvTable read(String text) {
        return read(TextFiles.write(folder, "t.csv", text));
    }

    private static CsvTable read(Path file) {
        return CsvTable.read(file, List.of("name", "p_kw"), List.of("q_kvar"));
    }

    private static List<String> values(CsvTable table) {
        return table.rows().stream()
                .map(row -> row.name("name") + "=" + row.number("p_kw"))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "name,p_kw\ncafé,1.5\nb,-1200.25\n",
                "name,p_kw\r\ncafé,1.5\r\nb,-1200.25",
                "name,p_kw\rcafé,1.5\rb,-1200.25\r\u001A",
                "name;p_kw\ncafé;1,5\nb;-1.200,25\n",
                "sep=|\nname|p_kw\ncafé|1,5\nb|−1 200,25\n",
                "name\tp_kw\ncafé\t1,5\nb\t-1200,25\n",
                "name,p_kw\ncafé,\"1,5\"\nb,\"-1200,25\"\n",
                "name,p_kw\ncafé,15e-1\nb,\"-1,200.25\"\n",
                "Loads; by name, in kW\n\n,,\nname,p_kw\n\ncafé,1.5\n,\n# a remark\nb,-1200.25\n",
                " Name ,\tP (kW) \n \"CAFÉ\" ,\t+1.5\n=\"b\",\u00A0-1'200.25\n",
                ",p_kw,name,,\n0,1.5,café,,\n,p_kw,name,,\n1,-1200.25,b,,\n"
            })
    void readsATableHoweverItWasSaved(String text) {
        assertThat(values(read(text))).containsExactly("café=1.5", "b=-1200.25");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "windows-1252"})
    void readsEveryEncoding(String charset) throws IOException {
        Path file = Files.writeString(folder.resolve("t.csv"), "name;p_kw\r\ncafé;1,5\r\n", Charset.forName(charset));
        assertThat(values(read(file))).containsExactly("café=1.5");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                ",|1.234|7|1.234",
                ";|1,234|7|1.234",
                ";|1.234|0.5|1.234",
                ";|1.234|0,5|1234",
                ",|\"1,234\"|0.5|1234",
                ",|\"1,234\"|\"0,5\"|1.234",
                ";|1.234.567|7|1234567"
            })
    void theOtherNumbersSettleAMarkBeforeThreeDigits(String separator, String cell, String other, double expected) {
        CsvTable table = read(("name|p_kw\na|" + cell + "\nb|" + other).replace("|", separator));
        assertThat(table.rows().get(0).number("p_kw")).isEqualTo(expected);
    }

    @Test
    void decimalsAreTheNearestDouble() {
        var random = new Random(1);
        for (int k = 0; k < 20_000; k++) {
            String text = java.math.BigDecimal.valueOf(random.nextLong() >> random.nextInt(60), random.nextInt(18))
                    .toPlainString();
            assertThat(Numbers.unambiguous(text)).as(text).isEqualTo(Double.parseDouble(text));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "name;p_kw~a;4.400|:2: p_kw is '4.400', whose mark may set off thousands or decimals; write 4400 or 4.4000",
                "name,p_kw~a,\"4,400\"|:2: p_kw is '4,400', whose mark",
                "name,p_kw~~a,1,5|:3: the row has 3 cells and the header 2",
                "name,p_kw~a,5 kW|:2: p_kw is '5 kW', which is not a number",
                "name,p_kw~a,NaN|not a number",
                "name,p_kw~a,1d|not a number",
                "name,p_kw~a,1e999|not a number",
                "name,p_kw~a,1.2.3|not a number",
                "name,p_kw~a|:2: p_kw is empty",
                "title~nmae,p_kw~a,1|:2: there is no column 'name' (is 'nmae' meant for it?)",
                "name,p_kw,q_kvr~a,1,2|:1: unknown column 'q_kvr'; did you mean 'q_kvar'?",
                "name,p_kw,P_KW~a,1,2|:1: there are two columns named 'P_KW'",
                "name,p_kw~a,1~\"b,2~c,3|:3: a quote is misplaced or never closed",
                "~|the file is empty"
            })
    void namesTheLineAndTheCause(String text, String message) {
        assertThatThrownBy(() -> values(read(text.replace('~', '\n'))))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void notesTheColumnsThatItDoesNotRead() {
        assertThat(read("name,p_kw,owner\na,1,x").notes())
                .singleElement()
                .asString()
                .contains("not read: 'owner'");
    }

    @Test
    void refusesACellOrARowBeyondTheLimits() {
        assertThatThrownBy(() -> read("name,p_kw\na," + "1".repeat(2 << 20)))
                .hasMessageContaining(":2: ")
                .hasMessageContaining("1 MB");
        assertThatThrownBy(() -> read("name,p_kw\n" + "a,".repeat(20_000))).hasMessageContaining("16,384 cells");
    }
}
