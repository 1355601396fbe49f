package org.feedertwin.format.matpower;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.feedertwin.format.InputException;
import org.feedertwin.study.Grids;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.Range;
import org.feedertwin.study.reactive.ReactiveControl;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControlsReaderTest {
    private static final String TABLE = """
            type,at,min,max,step,present
            voltage,2,0.95,1.05,,1.02
            tap,3-5,0.9,1.1,0.0125,0.98
            shunt,6,-5,15,5,0
            """;

    private final Grid grid = Grids.sixBus();

    @TempDir
    Path folder;

    private ControlsReader.Controls read(String text) throws IOException {
        return ControlsReader.read(Files.writeString(folder.resolve("controls.csv"), text), grid, "Present");
    }

    @Test
    void readsControlsAndSettingsAndNotesOneOffItsSteps() throws IOException {
        ControlsReader.Controls read = read(TABLE);

        assertThat(read.controls())
                .containsExactly(
                        new ReactiveControl(ReactiveControl.Type.VOLTAGE, "2", new Range(0.95, 1.05), 0),
                        new ReactiveControl(ReactiveControl.Type.TAP, "3-5", new Range(0.9, 1.1), 0.0125),
                        new ReactiveControl(ReactiveControl.Type.SHUNT, "6", new Range(-5, 15), 5));
        assertThat(read.settings()).containsExactly(1.02, 0.98, 0.0);
        assertThat(read.notes()).singleElement().asString().contains(":3: the tap at 3-5 is evaluated at 0.98");
    }

    @Test
    void readsASpreadsheetsSaving() throws IOException {
        String saved = "\uFEFFControls\r\n"
                + TABLE.replace(',', ';')
                        .replace('.', ',')
                        .replace("3-5", "3 – 5")
                        .replace(";6;", ";6,0;")
                        .toUpperCase(Locale.ROOT);

        assertThat(read(saved).controls()).isEqualTo(read(TABLE).controls());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "voltage,2|voltage,3|:2: no generator holds the voltage of bus 3",
                "voltage,2|voltgae,2|:2: type is 'voltgae'",
                "0.95,1.05|125,139|:2: min is 125, but a voltage is in per unit",
                "0.95,1.05|1.05,0.95|:2: no value lies between min and max",
                "3-5|5-3|:3: the case has no energised branch '5-3'; it has 3-5",
                "3-5|3-May|:3: the case has no energised branch '3-may'; a branch is named from-to",
                "3-5|3-4|:3: branch 3-4 is a line",
                "0.0125|1.25|:3: step is larger than the range",
                "0.0125|-1|:3: step must not be negative",
                "shunt,6|shunt,7|:4: the case has no energised bus '7'",
                "-5,15|-5,1e200|:4: max is 1e200, but a shunt is in Mvar",
                "shunt,6,-5,15,5,0|tap,3-5#1,1,1,,1|:4: the tap at 3-5 is already listed on line 3"
            })
    void faultsAreNamedWithTheirLine(String good, String bad, String message) {
        assertThatThrownBy(() -> read(TABLE.replace(good, bad)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("controls.csv" + message);
    }

    @Test
    void aMutatedTableGivesAResultOrALocatedMessage() throws IOException {
        List<String> pieces = List.of("", ",", ";", "\n", "\"", "-", "#", ".", "0", "1e308", "1e-320", "NaN", " ");
        Random random = new Random(5);
        int refused = 0;
        for (int trial = 0; trial < 300; trial++) {
            StringBuilder text = new StringBuilder(TABLE);
            int at = random.nextInt(text.length());
            text.replace(at, at + random.nextInt(4), pieces.get(random.nextInt(pieces.size())));
            try {
                assertThat(read(text.toString()).controls())
                        .allMatch(control -> control.range().excess(control.nearest(1)) == 0);
            } catch (InputException e) {
                assertThat(e.getMessage()).as(text.toString()).startsWith(folder.toString());
                refused++;
            }
        }
        assertThat(refused).isBetween(150, 295);
    }
}
