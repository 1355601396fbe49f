package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.feedertwin.simulation.HostingCapacity;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostingCommandTest {
    @TempDir
    Path folder;

    /** One home behind 1 ohm at 230 V, which reaches 1.05 pu when it exports 0.05 × 1.05 × 230² W. */
    private Path feeder() {
        TextFiles.write(folder, "net.dss", """
New Circuit.lane bus1=s phases=1 basekv=0.23 pu=1 r1=1e-6 x1=1e-6 r0=1e-6 x0=1e-6
New Line.l1 bus1=s.1 bus2=a.1 phases=1 r1=1 x1=0 r0=1 x0=0 c1=0 c0=0 length=1
New Load.home bus1=a.1 phases=1 kv=0.23 kw=1 pf=1
Set VoltageBases=[0.39837]
CalcVoltageBases
""");
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar\nroof,pv,a,a,4,0\n");
        TextFiles.write(
                folder,
                "days.csv",
                "time,home,roof\n2025-06-01T11:00Z,1,2\n2025-06-01T11:30Z,1,4\n2025-06-01T12:00Z,1,2\n");
        return TextFiles.write(
                folder, "feeder.yaml", "{network: net.dss, devices: devices.csv, voltage: {min: 0.9, max: 1.05}}");
    }

    @Test
    void itFindsWhatOhmsLawGivesAndSaysWhatBinds() throws IOException {
        double mostKw = 1 + 0.05 * 1.05 * 230 * 230 / 1000;

        JsonNode policies = CommandRun.of(
                        "hosting",
                        feeder(),
                        "--policy",
                        "none,hindsight",
                        "--max-curtailed-pct",
                        10,
                        "--out",
                        folder.resolve("out"),
                        "--json")
                .json()
                .get("policies");

        assertThat(policies.at("/none/pv_kva").asDouble())
                .isBetween(mostKw / (1 + HostingCapacity.PRECISION), 1.002 * mostKw);
        assertThat(policies.at("/none/limited_by").asText()).isEqualTo("overvoltage at a.a");
        // Of 2 kVA in three intervals, a tenth is lost when kVA less the most that the line takes is 0.2 kVA.
        assertThat(policies.at("/hindsight/pv_kva").asDouble())
                .isBetween(mostKw / 0.8 / (1 + HostingCapacity.PRECISION), 1.002 * mostKw / 0.8);
        assertThat(policies.at("/hindsight/limited_by").asText()).isEqualTo("curtailment");
        assertThat(policies.at("/hindsight/curtailed_pct").asDouble()).isBetween(8.0, 10.0);
        assertThat(Files.readString(folder.resolve("out/hosting.html"))).contains("<svg", "overvoltage at a.a");
        assertThat(Files.readAllLines(folder.resolve("out/hosting.csv")))
                .first()
                .isEqualTo("policy,placement,pv_kva,curtailed_pct,fails_by");
    }

    @Test
    void replayPutsPvOnAShareOfTheHomesBySeed() {
        Function<Integer, List<String>> homes = seed -> CommandRun.of(
                        "replay",
                        "suburb",
                        "--policy",
                        "none",
                        "--to",
                        "2025-11-04",
                        "--pv-on-pct",
                        60,
                        "--pv-kva",
                        4,
                        "--seed",
                        seed,
                        "--json")
                .json()
                .at("/policies/none/customers")
                .findValuesAsText("device");

        assertThat(homes.apply(1)).hasSize(51).isEqualTo(homes.apply(1)).isNotEqualTo(homes.apply(2));
    }

    @ParameterizedTest
    @CsvSource({
        "--pv-on-pct, 0, above 0 and at most 100",
        "--max-curtailed-pct, 100, from 0 to under 100",
        "--placements, 0, from 1 to 100",
        "--pv-accepts, setpoint, an inverter takes only"
    })
    void anOptionOutOfRangeIsRefused(String option, String value, String words) {
        CommandRun run = CommandRun.of("hosting", feeder(), option, value);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(words);
    }

    @Test
    void hourlyIntervalsBeginOnTheFeedersOwnHours() {
        feeder();
        Path file = TextFiles.write(
                folder,
                "feeder.yaml",
                "{network: net.dss, devices: devices.csv, interval_minutes: 60, timezone: Australia/Adelaide}");

        assertThat(CommandRun.of("replay", file, "--policy", "twin", "--json")
                        .json()
                        .get("start")
                        .asText())
                .contains(":00:00+09:30");
    }
}
