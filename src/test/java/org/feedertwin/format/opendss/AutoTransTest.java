package org.feedertwin.format.opendss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.feedertwin.format.InputException;
import org.feedertwin.network.Complex;
import org.feedertwin.network.ComplexMatrix;
import org.feedertwin.network.Transformer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An AutoTrans against its coils, with the impedances that OpenDSS gives them. */
class AutoTransTest {
    private static final String HEAD = "new circuit.c phases=1 basekv=100 bus1=h r1=0.1 x1=1\n";
    private static final String AUTO =
            "new autotrans.a phases=1 windings=3 buses=[h x t] conns=[s w w] kvs=[100 40 10] kvas=[20000 20000 20000] ppm_antifloat=0 ";

    @TempDir
    Path folder;

    private Transformer read(String unit) {
        return Scripts.element(Scripts.read(folder, HEAD + unit), Transformer.class, "a");
    }

    /**
     * S = 60 and C = 40, so X_sc = 9 (100 / 60)² = 25, X_st = 9 · 4000 / 3600 + 30 · 100 / 60 − 21 · 40 / 60 = 46, R_sc =
     * 0.36 (100 / 60)² = 1 and R_st = R_ct = 0.68.
     */
    @ParameterizedTest
    @ValueSource(strings = {"1 1 1", "1.05 0.97 1.02"})
    void equalsItsSeriesCommonAndTertiaryCoils(String taps) {
        ComplexMatrix auto = read(AUTO + "xhx=9 xht=30 xxt=21 %rs=[0.18 0.18 0.5] %imag=1 taps=[" + taps + "]")
                .admittance();
        ComplexMatrix coils =
                read("new transformer.a phases=1 windings=3 buses=[h x t] kvs=[60 40 10] kvas=[20000 20000 20000] ppm_antifloat=0"
                                + " xhl=25 xht=46 xlt=21 %rs=[0.5 0.5 0.18] %imag=1 taps=[" + taps + "]")
                        .admittance();

        // The series coil's second end, conductor 1, is joined to the common coil's first, conductor 2.
        List<List<Integer>> joined = List.of(List.of(0), List.of(1, 2), List.of(4));
        for (int k = 0; k < 9; k++) {
            List<Integer> columns = joined.get(k % 3);
            Complex sum = joined.get(k / 3).stream()
                    .flatMap(row -> columns.stream().map(column -> coils.get(row, column)))
                    .reduce(Complex.ZERO, Complex::plus);
            assertThat(auto.get(2 * (k / 3), 2 * (k % 3)).minus(sum).abs()).isLessThan(1e-9 * sum.abs());
        }
    }

    @Test
    void threePhasesWithDefaultsAreAWyeWyeTransformerOfTenPercent() {
        String rest = ".a buses=[h x] kvs=[345 161] kvas=[330000 330000]";

        assertThat(read("new autotrans" + rest + "\nsolve")).isEqualTo(read("new transformer" + rest + " xhl=10"));
    }

    @Test
    void anUngroundedNeutralIsRefused() {
        assertThatThrownBy(() -> read(AUTO + "wdg=2 bus=x.1.4"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("ungrounded neutral");
    }
}
