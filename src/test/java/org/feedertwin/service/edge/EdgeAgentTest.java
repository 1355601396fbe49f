package org.feedertwin.service.edge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.testing.Eventually.eventually;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.InputException;
import org.feedertwin.format.message.CommandJson;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Curve;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.service.mqtt.MqttSettings;
import org.feedertwin.service.simulator.sunspec.SunSpecFleet;
import org.feedertwin.simulation.plant.Circuit;
import org.feedertwin.testing.CommandRun;
import org.feedertwin.testing.Mosquitto;
import org.feedertwin.testing.MqttProbe;
import org.feedertwin.testing.Prerequisites;
import org.feedertwin.testing.TextFiles;
import org.feedertwin.testing.TwoHomes;
import org.feedertwin.twin.message.Command;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The agent on a clock that the test moves, between a real broker and devices that are built from the definitions. */
class EdgeAgentTest {
    private static final Instant NOON = Instant.parse("2025-01-15T12:00:00Z");
    private static final DeviceSettings CURVES = new DeviceSettings(
            4.0, null, null, Curve.of(1.08, 4, 1.1, 0), Curve.of(0.96, 2, 0.99, 0, 1.03, 0, 1.08, -1), 30.0);

    @TempDir
    Path folder;

    private Mosquitto broker;
    private MqttProbe probe;
    private EdgeAgent agent;

    @BeforeEach
    void startBroker() throws Exception {
        broker = new Mosquitto(folder).start();
        probe = new MqttProbe(broker.port()).subscribe("feedertwin/v1/lane/telemetry/+");
    }

    @AfterEach
    void stop() throws MqttException {
        Stream.ofNullable(agent).forEach(EdgeAgent::close);
        if (probe != null) {
            probe.close();
            broker.close();
        }
    }

    private Path sites(int port, String more) {
        return TextFiles.write(
                folder,
                "sites.yaml",
                "feeder: lane\nbase_volts: 230\npoll_seconds: 60\ndevices: [{id: pv1, host: 127.0.0.1, port: " + port
                        + ", site: home1}]\n" + more);
    }

    private void start(int port, boolean readOnly) {
        Stream.ofNullable(agent).forEach(EdgeAgent::close);
        agent = new EdgeAgent(
                Sites.read(sites(port, "")),
                MqttSettings.anonymous(broker.url()),
                "edge",
                folder.resolve("data"),
                readOnly);
        agent.startStepped(() -> NOON);
        agent.measure(NOON);
    }

    private void command(long sequence, Instant from, DeviceSettings settings) throws MqttException {
        probe.send(
                        "feedertwin/v1/lane/command/pv1",
                        new String(
                                CommandJson.write(new Command(
                                        "pv1",
                                        sequence,
                                        from,
                                        from.plusSeconds(2400),
                                        settings,
                                        new Command.Fallback(1.0, 0),
                                        "")),
                                StandardCharsets.UTF_8),
                        true)
                .waitForCompletion();
        eventually().until(() -> agent.isCommandedAt(from));
        agent.control(from);
    }

    private static List<Double> values(DefinedDevice device, String names) {
        return Stream.of(names.split(" "))
                .map(name -> Math.rint(1000 * device.get(name)) / 1000)
                .toList();
    }

    @Test
    void aModernDeviceGetsItsLimitItsCurvesAndItsFallbackBehindATimer() throws Exception {
        try (var device = DefinedDevice.modern()) {
            start(device.port, false);
            agent.control(NOON);
            assertThat(device.writes).as("before any command").isEmpty();

            command(1, NOON, CURVES);

            assertThat(agent.status(0).faults()).isEmpty();
            assertThat(
                            values(
                                    device,
                                    "704.WMaxLimPct 704.WMaxLimPctEna 704.WMaxLimPctRvrt 704.WMaxLimPctEnaRvrt 704.WMaxLimPctRvrtTms 704.VarSetEna"))
                    .containsExactly(80.0, 1.0, 20.0, 1.0, 2400.0, 0.0);
            // 1.08 pu of 230 V is 103.5 % of the device's 240.
            assertThat(
                            values(
                                    device,
                                    "705.Ena 705.Crv1.ActPt 705.Crv1.DeptRef 705.Crv1.Pt4.V 705.Crv1.Pt4.Var 705.Crv1.RspTms 705.RvrtCrv 705.Crv3.Pt4.Var 705.RvrtTms"))
                    .containsExactly(1.0, 4.0, 1.0, 103.5, -50.0, 30.0, 3.0, 0.0, 2400.0);
            assertThat(values(device, "706.Ena 706.Crv1.DeptRef 706.Crv1.Pt1.V 706.Crv1.Pt1.W 706.Crv1.Pt2.W"))
                    .containsExactly(1.0, 0.0, 103.5, 80.0, 0.0);
            assertThat(device.writes)
                    .noneMatch(name -> name.contains("Crv1.") || name.startsWith("703") || name.contains("AntiIsl"));

            device.writes.clear();
            agent.control(NOON.plusSeconds(120));
            command(2, NOON.plusSeconds(1800), CURVES.withLimit(3.0));
            assertThat(device.writes)
                    .as("only what changed, each after its timer")
                    .containsExactly("704.WMaxLimPctRvrtTms", "704.WMaxLimPct", "706.RvrtTms", "705.RvrtTms");
        }
    }

    @ParameterizedTest
    @CsvSource({"0, 101", "50000, 111"})
    void anOlderDeviceIsFoundCommandedAndRead(int base, int model) throws Exception {
        try (var device = DefinedDevice.older(base, model)) {
            start(device.port, false);
            command(1, NOON, DeviceSettings.fixed(2.5, -1));
            assertThat(
                            values(
                                    device,
                                    "123.WMaxLimPct 123.WMaxLim_Ena 123.WMaxLimPct_RvrtTms 123.VArMaxPct 123.VArPct_Mod 123.VArPct_Ena"))
                    .containsExactly(50.0, 1.0, 0.0, -50.0, 2.0, 1.0);
            command(2, NOON.plusSeconds(1), CURVES);
            command(3, NOON.plusSeconds(2), CURVES.withResponse(10.0));
            assertThat(
                            values(
                                    device,
                                    "126.ActCrv 126.ModEna 126.curve2.DeptRef 126.curve2.V4 126.curve2.VAr4 126.curve2.RmpTms 132.curve2.W1 123.VArPct_Ena"))
                    .containsExactly(2.0, 1.0, 2.0, 103.5, -50.0, 13.0, 80.0, 0.0);

            IntStream.rangeClosed(1, 30).forEach(minute -> agent.measure(NOON.plusSeconds(60L * minute)));
            agent.publish();

            assertThat(probe.await("pv1", 1).get(0).payload())
                    .contains("\"p_kw\":3.0", "\"q_kvar\":-0.5", "\"v_volts\":241.0", NOON.toString());
        }
    }

    @Test
    void aScaleFactorMayChangeAndAPointMayBeMissingAndReadingsWaitForTheBroker() throws Exception {
        try (var device = DefinedDevice.modern()) {
            start(device.port, true);
            command(1, NOON, CURVES);
            broker.stop();
            device.setBits("701.Var", 0x8000);
            for (int minute = 1; minute <= 30; minute++) {
                device.set("701.W_SF", minute % 3 - 1).set("701.W", minute < 15 ? 3000 : 1000);
                agent.measure(NOON.plusSeconds(60L * minute));
            }
            start(device.port, true);
            assertThat(agent.waitingReadings()).isOne();

            broker.start();
            probe = new MqttProbe(broker.port()).subscribe("feedertwin/v1/lane/telemetry/+");
            eventually().until(() -> {
                agent.publish();
                return agent.waitingReadings() == 0;
            });

            assertThat(probe.await("pv1", 1).get(0).payload())
                    .contains("\"p_kw\":2.0", "\"soc_pct\":55.5")
                    .doesNotContain("q_kvar");
            assertThat(device.writes).as("read-only").isEmpty();
        }
    }

    @Test
    void aCounterThatWrapsBridgesAGap() throws Exception {
        try (var device = DefinedDevice.older(40_000, 101).set("101.WH", 0x1p32 - 400)) {
            start(device.port, true);
            device.set("101.WH", 600);

            agent.measure(NOON.plusSeconds(1800));
            eventually().until(() -> agent.readiness().up());
            agent.publish();

            assertThat(probe.await("pv1", 1).get(0).json().get("p_kw").asDouble())
                    .isCloseTo(2, within(1e-3));
        }
    }

    @Test
    void sequenceExpiryAndFallbackOutlastARestartWithoutABroker() throws Exception {
        try (var device = DefinedDevice.older(40_000, 101)) {
            start(device.port, false);
            command(7, NOON, DeviceSettings.fixed(2.5, 0));
            broker.stop();
            device.set("123.WMaxLimPct", 100);

            start(device.port, false);
            agent.control(NOON.plusSeconds(2399));
            assertThat(device.get("123.WMaxLimPct")).isEqualTo(50);
            agent.control(NOON.plusSeconds(2400));
            assertThat(device.get("123.WMaxLimPct")).isEqualTo(20);
        }
    }

    @ParameterizedTest
    @CsvSource({"704.WMaxLimPct, acknowledged WMaxLimPct of model 704", "705.AdptCrvReq, did not adopt the curve"})
    void aCommandThatIsAcknowledgedAndNotAppliedIsReported(String point, String message) throws Exception {
        try (var device = DefinedDevice.modern()) {
            device.ignored.add(point);
            start(device.port, false);
            command(1, NOON, CURVES);
            assertThat(agent.status(0).faults()).singleElement().asString().contains(message);

            device.ignored.clear();
            agent.control(NOON.plusSeconds(10));
            assertThat(agent.status(0).faults()).isEmpty();
        }
    }

    @Test
    void aSlowAdoptionIsAwaitedThoughTheLastOnesResultStillStands() throws Exception {
        try (var device = DefinedDevice.modern().set("705.AdptCrvRslt 706.AdptCrvRslt", 1)) {
            device.readsToAdopt = 6;
            start(device.port, false);

            command(1, NOON, CURVES);

            assertThat(agent.status(0).faults()).isEmpty();
            assertThat(values(device, "705.Ena 705.Crv1.Pt4.Var 706.Ena 706.Crv1.Pt1.W"))
                    .containsExactly(1.0, -50.0, 1.0, 80.0);
        }
    }

    @Test
    void aPartOfACommandThatKeepsFailingDoesNotDelayTheFallback() throws Exception {
        try (var device = DefinedDevice.older(40_000, 101)) {
            device.ignored.add("123.VArMaxPct");
            start(device.port, false);
            command(1, NOON, DeviceSettings.fixed(2.5, -1));
            agent.control(NOON.plusSeconds(2399));
            assertThat(agent.status(0).faults()).hasSize(1);

            agent.control(NOON.plusSeconds(2400));

            assertThat(device.get("123.WMaxLimPct")).isEqualTo(20);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void noGarbageInTheRegistersBreaksAPollAndTheDeviceFollowsAfterwards(boolean modern) throws Exception {
        var random = new Random(1);
        try (var device = modern ? DefinedDevice.modern() : DefinedDevice.older(40_000, 101)) {
            start(device.port, false);
            for (int round = 0; round < 150; round++) {
                if (round % 15 == 0) {
                    command(1 + round, NOON.plusSeconds(120L * round), CURVES);
                }
                Runnable mend = device.garble(random, "\\d+\\.(ID|L|NCrv|NPt|ActCrv|ACType|W|WMax|VNom|VRef|\\w+_SF)");
                agent.measure(NOON.plusSeconds(120L * round));
                agent.control(NOON.plusSeconds(120L * round + 60));
                mend.run();
                agent.measure(NOON.plusSeconds(120L * round + 90));
            }

            agent.measure(NOON.plusSeconds(20_000));
            command(200, NOON.plusSeconds(20_000), DeviceSettings.fixed(2.5, 0));

            assertThat(agent.status(0).faults()).isEmpty();
            assertThat(device.get(modern ? "704.WMaxLimPct" : "123.WMaxLimPct")).isEqualTo(50);
            assertThat(device.writes).noneMatch(name -> name.matches("(1|101|12[012]|70[123])\\..*"));
        }
    }

    /** {@code -Dfixtures=write} writes the folder, unless it exists. */
    @Test
    void theCommandAndTheReadingThatVersionTwoStoredStillOpen() throws Exception {
        Path fixture = Path.of("src/test/resources/compatibility/v2/edge");
        try (var device = DefinedDevice.older(40_000, 101)) {
            if ("write".equals(System.getProperty("fixtures")) && !Files.exists(fixture)) {
                start(device.port, true);
                command(1, NOON, CURVES);
                IntStream.rangeClosed(1, 30).forEach(minute -> agent.measure(NOON.plusSeconds(60L * minute)));
                copy(folder.resolve("data"), fixture);
            }
            copy(fixture, folder.resolve("data"));

            start(device.port, false);
            agent.control(NOON.plusSeconds(2399));
            assertThat(values(device, "123.WMaxLimPct 126.curve1.VAr4 132.curve1.V1"))
                    .containsExactly(80.0, -50.0, 103.5);
            agent.control(NOON.plusSeconds(2400));
            assertThat(device.get("123.WMaxLimPct")).isEqualTo(20);

            eventually().until(() -> agent.readiness().up());
            agent.publish();
            assertThat(probe.await("pv1", 1).get(0).payload()).contains("\"p_kw\":3.0", NOON.toString());
        }
    }

    private static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path copy = to.resolve(from.relativize(file));
                Files.createDirectories(copy.getParent());
                Files.copy(file, copy, StandardCopyOption.REPLACE_EXISTING);
            }
        }
    }

    @Test
    void aReversedReactiveSignIsReported() throws Exception {
        try (var device = DefinedDevice.modern()) {
            start(device.port, false);
            command(1, NOON, DeviceSettings.fixed(5.0, 0.5));
            assertThat(values(device, "704.VarSet 704.VarSetMod 704.VarSetPri 704.VarSetEna"))
                    .containsExactly(500.0, 4.0, 1.0, 1.0);

            IntStream.rangeClosed(1, 20).forEach(minute -> agent.measure(NOON.plusSeconds(60L * minute)));

            assertThat(agent.status(0).faults()).singleElement().asString().contains("reactive_sign");
        }
    }

    @Test
    void theProbePrintsALineForTheDevicesFile() throws Exception {
        try (var device = DefinedDevice.modern()) {
            CommandRun run = CommandRun.of(
                    "edge",
                    sites(device.port, "meters: [{site: home1, host: 127.0.0.1, port: " + device.port + "}]"),
                    "--probe");

            assertThat(run.out())
                    .contains(
                            "64001",
                            "It has a battery",
                            "Gives 3.00 kW and -0.50 kvar at 241.5 V",
                            "pv1,pv,BUS,PHASE,5,2,home1,limit export-limit reactive curves");
            assertThat(device.writes).isEmpty();
        }
    }

    @Test
    void mbpollFindsTheSimulatedDevicesValuesWhereTheDefinitionsPutThem() throws Exception {
        Feeder feeder = TwoHomes.FEEDER;
        try (var fleet = new SunSpecFleet(feeder, 0, InstantSource.system());
                var modern = new DefinedDevice(40_000, 1, 701, 702, 704, 705, 706);
                var older = new DefinedDevice(40_000, 1, 103, 120, 121, 123, 126, 132)) {
            Setpoints output = Setpoints.of(2, d -> 7.5 + d, d -> 0);
            fleet.show(new Circuit.Settled(output, new PowerFlow(feeder).solve(Conditions.stated(feeder), output)));

            assertThat(mbpoll(fleet, 1, modern.address("701.W"))
                            * Math.pow(10, mbpoll(fleet, 1, modern.address("701.W_SF"))))
                    .isEqualTo(7500);
            assertThat(mbpoll(fleet, 1, modern.address("702.WMaxRtg"))
                            * Math.pow(10, mbpoll(fleet, 1, modern.address("702.W_SF"))))
                    .isEqualTo(20_000);
            assertThat(mbpoll(fleet, 1, modern.address("706.ID"))).isEqualTo(706);
            assertThat(mbpoll(fleet, 2, older.address("103.W"))
                            * Math.pow(10, mbpoll(fleet, 2, older.address("103.W_SF"))))
                    .isEqualTo(8500);
            assertThat(mbpoll(fleet, 2, older.address("132.NCrv"))).isEqualTo(3);
        }
    }

    private static int mbpoll(SunSpecFleet fleet, int unit, int address) throws IOException {
        Process process = new ProcessBuilder(
                        Prerequisites.program("mbpoll").toString(),
                        "-1",
                        "-0",
                        "-t",
                        "4:hex",
                        "-o",
                        "10",
                        "-a",
                        "" + unit,
                        "-r",
                        "" + address,
                        "-p",
                        "" + fleet.port(),
                        "127.0.0.1")
                .redirectErrorStream(true)
                .start();
        return (short) Integer.parseInt(
                new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                        .replaceAll("(?s).*0x(\\w{4}).*", "$1"),
                16);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            devices: [{id: a, host: h}]                                      | base_volts is missing
            base_volts: 230;devices: [{id: a, host: 'h:502'}]                | the port has a key of its own
            base_volts: 230;devices: [{id: a, host: h}, {id: A, host: i}]    | listed twice
            base_volts: 230;devices: [{id: a, host: h}, {id: b, host: h}]    | has the address of another
            base_volts: 230;devices: [{id: a, host: h, unit: 1.5}]           | not a whole number
            """)
    void aBadFileIsNamed(String lines, String message) {
        assertThatThrownBy(() ->
                        Sites.read(TextFiles.write(folder, "bad.yaml", "feeder: lane\n" + lines.replace(';', '\n'))))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }
}
