package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.feedertwin.twin.Street.start;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.testing.TextFiles;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Reading;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Switches, taps and capacitors, reported and not. */
class SwitchingTest {
    private static final String CIRCUIT = """
            New Circuit.switched basekv=12.47 bus1=head pu=1
            New Line.trunk bus1=head bus2=before r1=1.5 x1=2 r0=1.5 x0=2 c1=0 c0=0 length=1
            New Transformer.reg phases=3 buses=[before after] kvs=[12.47 12.47] kvas=[9000 9000] xhl=0.01 %loadloss=0.001
            New Line.branch bus1=after bus2=end r1=2 x1=2 r0=2 x0=2 c1=0 c0=0 length=1
            New Line.tie bus1=end bus2=spur switch=yes
            New Capacitor.bank bus1=end kv=12.47 kvar=600
            New Load.town bus1=after kv=12.47 kw=3000 pf=0.95
            New Load.farm bus1=spur kv=12.47 kw=500 pf=0.95
            Set VoltageBases=[12.47]
            CalcVoltageBases
            """;
    private static final String RELAY = "New RegControl.relay transformer=reg winding=2 vreg=123 band=2 ptratio=60\n";

    @TempDir
    Path folder;

    private Feeder feeder(String circuit) {
        return FeederLoader.load(TextFiles.write(folder, "switched.dss", circuit))
                .feeder()
                .withDevices(List.of(Device.pv("pv", Connection.grounded("end", 1, 2, 3), 500, 0)));
    }

    /** The decision after one night interval with these reports. */
    private static Outcome after(Feeder feeder, Reading... positions) {
        List<Reading> readings = new ArrayList<>(List.of(positions));
        readings.add(Reading.Power.of("town", start(0), 3000));
        readings.add(Reading.Power.of("farm", start(0), 500));
        readings.add(Reading.Power.of("pv", start(0), 0));
        Loop loop = new Loop(feeder);
        loop.apply(new Event.Start(start(0), start(0)));
        loop.apply(new Event.Readings(start(1), readings));
        loop.apply(new Event.Tick(start(1).plusSeconds(60)));
        return loop.last();
    }

    private static double expectedPu(Outcome outcome, String point) {
        return outcome.outlook().voltages().stream()
                .filter(voltage -> voltage.name().equals(point))
                .findFirst()
                .orElseThrow()
                .expectedPu();
    }

    @Test
    void anOpenSwitchCutsItsSpurOff() {
        Feeder feeder = feeder(CIRCUIT);

        Outcome opened = after(feeder, new Reading.Switch("tie", start(0), false));

        assertThat(opened.decision().alarms()).extracting(Alarm::kind).contains(Alarm.Kind.ISOLATED_BUSES);
        assertThat(opened.outlook().voltages())
                .extracting(Outlook.PointVoltage::bus)
                .doesNotContain("spur");
        assertThat(expectedPu(opened, "end.a")).isGreaterThan(expectedPu(after(feeder), "end.a") + 0.01);
    }

    @Test
    void aReportedTapMovesTheModelByItsSteps() {
        Feeder feeder = feeder(CIRCUIT);

        double raised = expectedPu(after(feeder, new Reading.Tap("reg", start(0), 4)), "after.a");

        assertThat(raised / expectedPu(after(feeder), "after.a")).isCloseTo(1 + 4 * 0.00625, within(1e-3));
    }

    @Test
    void aCapacitorThatIsOutLowersTheModelByItsReactivePowerTimesTheReactance() {
        Feeder feeder = feeder(CIRCUIT);

        double out = expectedPu(after(feeder, new Reading.Steps("bank", start(0), List.of(false))), "end.a");

        assertThat(expectedPu(after(feeder), "end.a") - out).isCloseTo(0.6 * 4 / (12.47 * 12.47), within(2e-3));
    }

    @Test
    void aRegulatorThatDoesNotReportIsSimulated() {
        Feeder feeder = feeder(CIRCUIT + RELAY);
        Loop loop = new Loop(feeder);
        for (Recording.Interval interval :
                Street.intervals(0, 8, k -> Street.conditions(feeder, 0).load(0, 1000 + 500 * k))) {
            List<Integer> trueTaps = new ArrayList<>();

            loop.run(List.of(interval), readings -> {
                trueTaps.add(((Reading.Tap) readings.get(0)).tap());
                return readings.subList(1, readings.size());
            });

            assertThat(loop.state.memory().switching().taps()).containsEntry("reg", trueTaps.get(0));
        }
        assertThat(loop.state.memory().switching().taps().get("reg")).isGreaterThan(10);
    }
}
