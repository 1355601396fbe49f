package org.feedertwin.format.opendss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.feedertwin.testing.CommandRun;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InverterControlTest {

    /** A stiff source holds the inverter at 1.06 of its own rated voltage, which is not its bus's base. */
    private static final String HEAD = """
            New Circuit.c basekv=0.4 pu=1.1015843 bus1=s mvasc3=1e9 mvasc1=1e9
            New PVSystem.roof bus1=s.1 phases=1 kv=0.24 kva=10 pmpp=8 irradiance=0.75 kvarmax=4
            New XYcurve.vv npts=4 xarray=[0.92 0.98 1.02 1.10] yarray=[1 0 0 -1]
            New XYcurve.vw npts=2 xarray=[1.0 1.05] yarray=[1 0.5]
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "mode=voltvar vvc_curve1=vv, 6, -4",
        "mode=voltvar vvc_curve1=vv refreactivepower=varmax, 6, -2",
        "mode=voltwatt voltwatt_curve=vw, 3.2, 0",
        "mode=voltwatt voltwatt_curve=vw voltwattyaxis=pavailablepu, 2.4, 0",
        "combimode=vv_vw vvc_curve1=vv voltwatt_curve=vw voltwattyaxis=kvaratingpu refreactivepower=varmax derlist=[pvsystem.roof], 4, -2",
        "mode=voltvar vvc_curve1=vv enabled=no, 6, 0"
    })
    void aFlowFollowsTheFilesCurves(String control, double kw, double kvar) {
        JsonNode flow = CommandRun.of(
                        "flow", Scripts.write(folder, "net.dss", HEAD + "New InvControl.i " + control), "--json")
                .json();

        assertThat(-flow.get("source_kw").asDouble()).isCloseTo(kw, within(1e-3));
        assertThat(-flow.get("source_kvar").asDouble()).isCloseTo(kvar, within(1e-3));
    }

    @ParameterizedTest
    @CsvSource({
        "mode=wattpf, mode=wattpf",
        "vvc_curve1=vv voltage_curvex_ref=avg, voltage_curvex_ref=avg",
        "mode=voltwatt, needs voltwatt_curve",
        "vvc_curve1=vv derlist=[barn], barn"
    })
    void whatIsNotModelledIsRefusedByName(String control, String cause) {
        assertThatThrownBy(() -> Scripts.read(folder, HEAD + "New InvControl.i " + control))
                .hasMessageContaining("master.dss:5")
                .hasMessageContaining(cause);
    }
}
