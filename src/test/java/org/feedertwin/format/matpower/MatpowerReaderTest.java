package org.feedertwin.format.matpower;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.network.Complex;
import org.feedertwin.network.Element;
import org.feedertwin.network.Line;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.study.grid.Grid;
import org.feedertwin.study.grid.GridBus;
import org.feedertwin.study.grid.GridUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatpowerReaderTest {
    /** A synthetic case. Statements that tests append stand on line 21. */
    private static final String CASE = """
            function mpc = three
            mpc.version = '2';
            mpc.baseMVA = 10;
            mpc.bus = [ % a comment with a ] and a '
                1 3 0 0 0 0 1 1 0 20 1 1.05 0.95;
                2 1 4 2 0 1 1 1 0 20 1 1.1 0.9;
                7 2 1 0 0 0 1 1 0 10 1 1.1 0.9;
            ];
            mpc.gen = [
                1 0 0 Inf -Inf 1.02 10 1 30 0;
                7 2 0 5 -5 1.01 10 1 3 1;
            ];
            mpc.branch = [
                1 2 0.01 0.04 0.02 8 0 0 0 0 1;
                2 7 0 0.1 0 0 0 0 0.98 30 1;
                1 2 0.01 0.04 0.02 8 0 0 0 0 0;
            ];
            mpc.gencost = [2 0 0 3 0.5 20 7 0 0 0; 1 0 0 3 0 0 2 30 3 50];
            mpc.bus_name = {'it''s; 100% }'; "b"
                'c'};
            """;

    @TempDir
    Path folder;

    private Path saved(String text) throws IOException {
        return Files.writeString(folder.resolve("three.m"), text);
    }

    private Grid grid(String text) throws IOException {
        return MatpowerReader.readCase(saved(text), true).grid();
    }

    @Test
    void givesVoltsOhmsLimitsAndOpenTies() throws IOException {
        NetworkFile file = MatpowerReader.read(saved(CASE));
        Network network = file.network();
        assertThat(network.elements()).extracting(Element::name).containsExactly("1-2", "2-7", "1-2#2", "shunt2");
        Line line = (Line) network.elements().get(0);
        assertThat(line.seriesOhms().get(0, 0).im()).isCloseTo(0.04 * 20 * 20 / 10, within(1e-12));
        assertThat(line.ratingAmps()).isCloseTo(8000 / (Math.sqrt(3) * 20), within(1e-9));
        assertThat(((Line) network.elements().get(2)).isClosed()).isFalse();
        assertThat(network.loads()).extracting(Load::name).containsExactly("2", "7");
        assertThat(network.loads().get(0).kvar()).isCloseTo(2000, within(1e-9));
        assertThat(network.sources().get(0).emfVolts().get(0).abs())
                .isCloseTo(1.02 * 20_000 / Math.sqrt(3), within(1e-6));
        assertThat(Objects.requireNonNull(file.limits()).at("1")).isEqualTo(new VoltageLimits.Band(0.95, 1.05));
    }

    @Test
    void costsArePerHourOfPerUnitPower() throws IOException {
        List<GridUnit> units = grid(CASE).units();
        assertThat(units.get(0).activeCost().at(0.4)).isCloseTo(0.5 * 16 + 20 * 4 + 7, within(1e-9));
        assertThat(units.get(1).activeCost().at(0.1)).isCloseTo(15, within(1e-9));
        assertThat(units.get(1).activeCost().at(0.25)).isCloseTo(40, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "6 - 2 2|4|2",
                "4 -2|4|-2",
                "6-2 +2|4|2",
                "4, -2|4|-2",
                "12/sqrt(9) (1 + 1)|4|2",
                "-2^2 2^-1|-4|0.5",
                "4. .2e1|4|2",
                "0.4D+1 1 * 2|4|2",
                "(6 -2) 4./2|4|2",
                "2^3^2/16 mpc.baseMVA/5|4|2"
            })
    void cellsAreReadAsMatlabReadsThem(String cells, double mw, double mvar) throws IOException {
        Complex load = grid(CASE.replace("2 1 4 2 ", "2 1 " + cells + " "))
                .buses()
                .get(1)
                .load();
        assertThat(load).isEqualTo(new Complex(mw / 10, mvar / 10));
    }

    @Test
    void convertsFromKilowattsAndOhms() throws IOException {
        Grid grid = grid(CASE + """
                [~, ~, R, X] = idx_brch;
                define_constants
                ohms = mpc.bus(1, BASE_KV)^2 / ... the base
                    mpc.baseMVA;
                mpc.branch(:, [R X]) = mpc.branch(:, [R X]) / ohms;
                mpc.bus(:, [3, 4]) = mpc.bus(:, [4, 3]) ./ 1e3 * 2;
                """);
        assertThat(grid.branches().get(0).impedance().im()).isCloseTo(0.001, within(1e-15));
        assertThat(grid.buses().get(1).load().re()).isCloseTo(0.0004, within(1e-15));
        assertThat(grid.buses().get(1).load().im()).isCloseTo(0.0008, within(1e-15));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "%{\nmpc.bus(2, 3) = 9;\n  %{\n  %}\nmpc.baseMVA = 1;\n%}",
                "on = 0;\nif on\n  k = find(mpc.gen(:, 1)');\n  mpc.gen(k, end) = 0;\nend",
                "return\nmpc.baseMVA = 1;",
                "mpc.areas = [1 5]'; mpc.areas(1, 2) = 4;\nend",
                "fprintf('read; 100%%\\n')"
            })
    void statementsThatAlterNothingAreSkipped(String statements) throws IOException {
        assertThat(grid(CASE + statements)).isEqualTo(grid(CASE));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mpc.bus(2, 3) = 9;",
                "mpc.branch(3, :) = [];",
                "mpc.branch(:, 11) = 1;",
                "mpc.bus(:, 3) = mpc.bus(:, 3) + 1;",
                "mpc.bus(:, 3) = mpc.bus(:, 3) * 2 + 1;",
                "mpc.bus(:, 3) = mpc.bus(:, 3) .* mpc.bus(:, 4);",
                "mpc.bus(:, 3) = mpc.bus(:, 3) / 0;",
                "mpc.bus(:, 99) = mpc.bus(:, 3);",
                "mpc.gen(:, 2) = mpc.gen(:, 2) * 2;",
                "mpc.gen = [mpc.gen; 2 0 0 0 0 1 10 1 1 0];",
                "mpc.baseMVA = 100;",
                "mpc = scale_load(2, mpc);",
                "[mpc, k] = ext2int(mpc);",
                "mpc.('baseMVA') = 1;",
                "x = evalc('mpc.baseMVA = 1');",
                "for k = 1:3, mpc.bus(k, 3) = 0; end",
                "if 1, mpc.baseMVA = 1; end",
                "if 0, else, mpc.baseMVA = 1; end",
                "my_changes",
                "%{"
            })
    void anyOtherStatementIsRefusedByLine(String statement) {
        assertThatThrownBy(() -> MatpowerReader.read(saved(CASE + statement)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("three.m:21: ");
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("2 1 4 2 0", "2 1 4,5 2 0", ":6: this row of mpc.bus has 14 columns but the first has 13"),
                Arguments.of("2 1 4 2 0", "2 1 4.5.2 0", ":6: expected a blank or a comma"),
                Arguments.of("2 1 4 2 0", "2 1 NaN 2 0", ":6: PD is not a number"),
                Arguments.of("2 1 4 2 0", "2 1 4e300 2 0", ":6: PD must be finite"),
                Arguments.of("1.05 0.95", "Inf Inf", ":5: no voltage lies between VMIN and VMAX"),
                Arguments.of("2 1 4 2 0", "2 5 4 2 0", ":6: BUS_TYPE must be"),
                Arguments.of("2 1 4 2 0", "1 1 4 2 0", ":6: bus 1 is listed twice"),
                Arguments.of("2 7 0 0.1", "2 8 0 0.1", ":15: T_BUS is 8, but there is no such bus"),
                Arguments.of("2 7 0 0.1", "2 7 0 0", ":15: branch 2-7 has no impedance"),
                Arguments.of("10 1 3 1;", "10 1 3 4;", ":11: no output lies between PMIN and PMAX"),
                Arguments.of("2 30 3 50", "2 30 3 31", ":18: this cost is not convex"),
                Arguments.of("3 0.5 20 7 0", "4 0.5 20 7 0", ":18: a cost of degree 3"),
                Arguments.of("mpc.gen =", "mpc.gens =", ": this is not a MATPOWER case: it does not set mpc.gen"),
                Arguments.of("= 10;", "= " + "(".repeat(5000) + "10", ":3: parentheses are nested beyond the limit"),
                Arguments.of("2 1 4 2", "2 1 " + "0 ".repeat(2000), ":6: this row has more columns than the limit"));
    }

    @ParameterizedTest(name = "{2}")
    @MethodSource("faults")
    void faultsAreNamedWithTheirLine(String good, String bad, String message) {
        assertThatThrownBy(() -> grid(CASE.replace(good, bad)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("three.m" + message);
    }

    @Test
    void aHugeLimitIsNone() throws IOException {
        assertThat(grid(CASE.replace("Inf -Inf", "1e10 -1e300"))).isEqualTo(grid(CASE));
    }

    @Test
    void aCostThatCannotBeOptimisedDoesNotStopAPowerFlow() throws IOException {
        Path file = saved(CASE.replace("3 0.5 20 7 0", "4 0.5 20 7 0"));
        assertThat(MatpowerReader.read(file).network().buses()).hasSize(3);
    }

    @Test
    void readsVersionOneAndOtherSavings() throws IOException {
        Grid expected = grid(CASE);
        assertThat(grid(CASE.replace("mpc =", "[baseMVA, bus, gen, branch, areas, gencost] =")
                        .replace("mpc.", "")))
                .isEqualTo(expected);
        assertThat(grid(CASE.replace("mpc", "net").replace("\n", "\r"))).isEqualTo(expected);
        Path wide = Files.writeString(folder.resolve("wide.m"), CASE.replace("\n", "\r\n"), StandardCharsets.UTF_16);
        assertThat(MatpowerReader.readCase(wide, true).grid()).isEqualTo(expected);
    }

    @Test
    void busesHoldTheirVoltageOnlyWithAGeneratorInService() throws IOException {
        MatpowerReader.Case read = MatpowerReader.readCase(saved(CASE.replace("1.02 10 1", "1.02 10 0")), false);
        assertThat(read.grid().buses())
                .extracting(GridBus::role)
                .containsExactly(GridBus.Role.LOAD, GridBus.Role.LOAD, GridBus.Role.SLACK);
        assertThat(read.notes()).anyMatch(note -> note.contains("first PV bus, 7"));
    }

    @Test
    void anIsolatedBusTakesItsBranchesAndGeneratorsOut() throws IOException {
        Grid live = grid(CASE.replace("7 2 1 0", "7 4 1 0")).energised();
        assertThat(live.buses()).extracting(GridBus::name).containsExactly("1", "2");
        assertThat(live.branches()).hasSize(1);
        assertThat(live.units()).hasSize(1);
    }

    @Test
    void aMutatedCaseGivesAResultOrALocatedMessage() throws IOException {
        String original = CASE + "define_constants;\nmpc.bus(:, [PD QD]) = mpc.bus(:, [PD QD]) / mpc.bus(1, 10)^2;\n";
        List<String> pieces = List.of(
                "", "", "[", "]", "(", ")", "{", "'", "\"", ";", ",", "\n", "%", "...", "-", "0", "1e308", "1e-320",
                "Inf", "NaN", ".", "^", "=", ":", " ", "if 0\n", "end", "mpc", "\n%{\n", "\u00e9");
        Random random = new Random(3);
        int refused = 0;
        for (int trial = 0; trial < 2000; trial++) {
            StringBuilder text = new StringBuilder(original);
            for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
                int at = random.nextInt(text.length());
                text.replace(at, at + random.nextInt(4), pieces.get(random.nextInt(pieces.size())));
            }
            Path file = saved(text.toString());
            try {
                assertThat(MatpowerReader.read(file).network().sources()).isNotEmpty();
                assertThat(MatpowerReader.readCase(file, true)
                                .grid()
                                .energised()
                                .buses())
                        .isNotEmpty();
            } catch (InputException e) {
                assertThat(e.getMessage()).as(text.toString()).startsWith(file + ":");
                refused++;
            }
        }
        assertThat(refused).isBetween(1000, 1950);
    }
}
