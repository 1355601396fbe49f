package org.feedertwin.cli.feeder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.TextFiles;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckCommandTest {
    @TempDir
    Path folder;

    /** The steps of "From meter data to a circuit" in docs/formats.md. */
    @Test
    void oneCustomersMetersFeedAWholeCircuit() {
        Path circuit = Prerequisites.shared("opendss/csiro-n/Master.dss").toAbsolutePath();
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar\npv*,pv,load.*,,5,2.2");
        Path feeder = TextFiles.write(
                folder, "feeder.yaml", "network: " + circuit + "\ndevices: devices.csv\ntimezone: Australia/Sydney");
        Path map = TextFiles.write(
                folder, "map.csv", "meter,channel,device,scale,base_kw\n1,GC,load.*,,\n1,CL,load.*,,\n1,GG,pv.*,,3.78");
        Path meters = Prerequisites.shared("recordings/ausgrid-one-customer.csv");

        JsonNode check =
                CommandRun.of("check", feeder, meters, "--map", map, "--json").json();
        JsonNode flow = CommandRun.of(
                        "flow", feeder, "--readings", meters, "--map", map, "--at", "2012-10-07T11:00", "--json")
                .json();

        assertThat(check.at("/recording/layout").asText()).isEqualTo("ausgrid");
        assertThat(check.at("/recording/intervals").asInt()).isEqualTo(46 + 7 * 48 + 50);
        assertThat(check.at("/recording/devices")).hasSize(2 * 63);
        assertThat(check.get("warnings")).singleElement().asString().contains("in 2 gaps");
        assertThat(flow.get("source_kw").asDouble() - flow.get("loss_kw").asDouble())
                .isCloseTo(2 * 63 * (0.213 - 1.606 * 5 / 3.78), within(1e-4));
    }

    @Test
    void findsLoadsInWattsAndRatingsInVoltAmperes() {
        String header = "from_bus,to_bus,r_ohm,x_ohm,p_kw,q_kvar\n";
        Path feeder = TextFiles.write(folder, "feeder.yaml", "network: net.csv\nbase_kv: 0.4\ndevices: devices.csv");
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar\npv,pv,2,abc,5000,0");
        TextFiles.write(folder, "net.csv", header + "1,2,0.2,0.1,3000,0");
        assertThat(CommandRun.of("check", feeder).out()).contains("Loads may be in W rather than kW");
        TextFiles.write(folder, "net.csv", header + "1,2,0.2,0.1,3,0");
        assertThat(CommandRun.of("check", feeder).out()).contains("Ratings may be in VA rather than kVA");
    }

    @Test
    void findsAWyeDeviceWithoutAGroundAndALocationFarFromItsTimeZone() {
        Path circuit = Prerequisites.shared("opendss/ieee37/ieee37.dss").toAbsolutePath();
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar\nroof,pv,701,a,5,2");
        Path feeder = TextFiles.write(
                folder,
                "feeder.yaml",
                "network: " + circuit
                        + "\ndevices: devices.csv\ntimezone: America/Los_Angeles\nlocation: {latitude: 37, longitude: 120}");
        assertThat(CommandRun.of("check", feeder).out()).contains("no ground: roof", "East is positive");
    }

    @Test
    void withoutARecordingTheLoadShapesArePlayed() {
        JsonNode recording = CommandRun.of("check", Prerequisites.shared("opendss/european-lv/Master.dss"), "--json")
                .json()
                .get("recording");
        assertThat(recording.get("layout").asText()).isEqualTo("load-shapes");
        assertThat(recording.get("intervals").asInt()).isEqualTo(48);
        assertThat(recording.at("/step_minutes/0").asDouble()).isEqualTo(1);
    }

    @Test
    void findsLoadsOnAMissingPhaseOrWithTheWrongRatedVoltage() {
        Path circuit = TextFiles.write(folder, "net.dss", """
                new circuit.street basekv=0.4
                new line.spur phases=1 bus1=sourcebus.1 bus2=end.1 length=0.01
                new load.right phases=1 bus1=end.1 kv=0.23 kw=2
                new load.adrift phases=1 bus1=end.2 kv=0.23 kw=2
                new load.misrated phases=1 bus1=end.1 kv=0.4 kw=2
                """);
        assertThat(CommandRun.of("check", circuit).out())
                .contains("draw nothing: adrift.", "bus's: misrated (at 0.58 of it).");
        assertThat(CommandRun.of("flow", circuit).err()).contains("draw nothing: adrift.");
    }

    @Test
    void anAccentMatchesWhetherOrNotItIsJoinedToItsLetter() {
        TextFiles.write(folder, "net.dss", "new circuit.street basekv=0.4\nnew line.a bus1=sourcebus bus2=café");
        TextFiles.write(folder, "devices.csv", "id,type,bus,phases,kva,kvar\npv,pv,cafe\u0301,a,5,0");
        Path feeder = TextFiles.write(folder, "feeder.yaml", "network: net.dss\ndevices: devices.csv");
        assertThat(CommandRun.of("check", feeder, "--json")
                        .json()
                        .at("/feeder/inverters")
                        .asInt())
                .isOne();
    }

    @Test
    void countsEveryOtherKindOfDevice() {
        assertThat(CommandRun.of("check", "street").out()).containsPattern("Other devices +8 battery, 42 ev");
    }
}
