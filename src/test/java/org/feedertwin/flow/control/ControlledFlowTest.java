package org.feedertwin.flow.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.opendss.OpenDssReader;
import org.feedertwin.format.opendss.Scripts;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.SwitchingState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControlledFlowTest {
    private static final String FEEDER = """
            new circuit.demo basekv=12.47 mvasc3=1e5 mvasc1=1e5
            new line.in bus1=sourcebus bus2=a length=15
            new transformer.reg buses=[a b] kvas=[20000 20000] xhl=0.01 %loadloss=0.001
            new line.out bus1=b bus2=c length=10 r1=0.06 x1=0.12
            new load.town bus1=c kw=3000 kvar=1500 vminpu=0.7 vmaxpu=1.3
            """;
    private static final String REGULATOR = "new regcontrol.r transformer=reg winding=2 vreg=122 band=1 ptratio=60 ";
    private static final String BANK = """
            new capacitor.k bus1=c kvar=2400 numsteps=4 states=[0 0 0 0]
            new capcontrol.k capacitor=k element=line.out terminal=1\s""";

    @TempDir
    Path folder;

    private ControlledFlow.Result solve(String more) {
        return Scripts.solve(Scripts.read(folder, FEEDER + more));
    }

    private static double dialVolts(ControlledFlow.Result result, String bus) {
        return result.flow().volts(new Node(bus, 1)).abs() / 60;
    }

    private static long stepsIn(ControlledFlow.Result result) {
        return result.state().steps().get("k").stream().filter(in -> in).count();
    }

    @ParameterizedTest
    @CsvSource({"'', b", "ctprim=600 r=6 x=12, c", "bus=c.1, c", "tapwinding=1, b", "maxtapchange=1 ptphase=max, b"})
    void aRegulatorHoldsThePlaceThatItSenses(String settings, String bus) {
        ControlledFlow.Result result = solve(REGULATOR + settings);
        assertThat(result.settled()).isTrue();
        assertThat(dialVolts(result, bus)).isCloseTo(122, within(0.51));
    }

    @Test
    void aRegulatorStopsAtItsLimits() {
        assertThat(solve(REGULATOR + "vreg=140").state().taps()).containsEntry("reg", 16);
        assertThat(solve(REGULATOR + "tapnum=-3 maxtapchange=0").state().taps()).containsEntry("reg", -3);
        double stepVolts = 0.75;
        assertThat(dialVolts(solve(REGULATOR + "bus=c.1 vreg=126"), "b")).isGreaterThan(127);
        assertThat(dialVolts(solve(REGULATOR + "bus=c.1 vreg=126 maxtapchange=1 vlimit=123"), "b"))
                .isCloseTo(123, within(stepVolts));
    }

    @Test
    void reversePowerChangesWhatARegulatorDoes() {
        String exporting = "new generator.g bus1=c kw=6000 pf=1\n" + REGULATOR;
        assertThat(dialVolts(solve(exporting), "b")).isCloseTo(122, within(0.5));
        assertThat(dialVolts(solve(exporting + "cogen=y revvreg=117 revband=1"), "b"))
                .isCloseTo(117, within(0.5));
        assertThat(solve(exporting + "reversible=y revneutral=y").state().taps())
                .containsEntry("reg", 0);
        // It cannot raise a stiff source, and runs to its end in trying.
        assertThat(solve(exporting + "reversible=y revvreg=125").state().taps()).containsEntry("reg", -16);
    }

    @Test
    void aRegulatorWithNoSupplyStandsStill() {
        assertThat(solve(REGULATOR + "\nopen line.in 2").state().taps()).containsEntry("reg", 0);
    }

    @ParameterizedTest
    @CsvSource({
        "type=kvar on=500 off=-500, 2",
        "type=pf on=0.98 off=-0.9, 2",
        "type=current ctratio=1 on=100 off=50, 4",
        "type=voltage on=100 off=130, 0",
        "type=voltage on=129 off=130 ptphase=avg, 4",
        "type=kvar on=5000 off=-5000 voltoverride=y vmin=119 vmax=130, 1",
        "type=time on=8 off=19, 0"
    })
    void aBankSwitchesUntilItsTriggerRests(String settings, int steps) {
        ControlledFlow.Result result = solve(BANK + settings);
        assertThat(result.settled()).isTrue();
        assertThat(stepsIn(result)).isEqualTo(steps);
    }

    @Test
    void aBankFollowsTheClock() {
        Feeder feeder = Scripts.feeder(Scripts.read(folder, FEEDER + BANK + "type=time on=8 off=19"));
        var flow = new ControlledFlow(new PowerFlow(feeder));
        assertThat(stepsIn(flow.atHour(12).solve(Conditions.stated(feeder)))).isEqualTo(4);
        assertThat(stepsIn(flow.atHour(19).solve(Conditions.stated(feeder)))).isZero();
    }

    @Test
    void theShorterDelayActsFirst() {
        String both = REGULATOR + "delay=30\n" + BANK + "type=voltage on=120 off=126 delay=";
        assertThat(stepsIn(solve(both + 60))).isZero();
        assertThat(stepsIn(solve(both + 10))).isPositive();
    }

    @Test
    void huntingIsReported() {
        ControlledFlow.Result result = solve(BANK + "type=kvar on=200 off=190");
        assertThat(result.settled()).isFalse();
        assertThat(result.flow().converged()).isTrue();
        assertThat(result.rounds()).isLessThan(10);
    }

    @Test
    void heldPositionsStayWhileOthersMove() {
        Feeder feeder =
                Scripts.feeder(Scripts.read(folder, FEEDER + REGULATOR + "\n" + BANK + "type=kvar on=500 off=-500"));
        ControlledFlow.Result result = new ControlledFlow(new PowerFlow(feeder))
                .holding(SwitchingState.ofTap(feeder.network(), "regcontrol.r", -2))
                .solve(Conditions.stated(feeder));
        assertThat(result.state().taps()).containsEntry("reg", -2);
        assertThat(stepsIn(result)).isPositive();
        assertThat(SwitchingState.of(result.state().applyTo(feeder.network()))).isEqualTo(result.state());
    }

    @Test
    void aSolveInTheScriptMovesTapsForGoodUnlessControlsAreOffFromTheStart() {
        Path master =
                Scripts.write(folder, "master.dss", FEEDER + REGULATOR + "\nsolve\nset controlmode=off loadmult=0.1");
        Network frozen = OpenDssReader.read(master).network();
        assertThat(frozen.controls()).isEmpty();
        assertThat(SwitchingState.of(OpenDssReader.readWithoutControls(master).network())
                        .taps())
                .containsEntry("reg", 0);
        assertThat(SwitchingState.of(frozen)).isEqualTo(solve(REGULATOR).state());
    }

    @Test
    void reportsThatDoNotFitAreRefusedWithTheReason() {
        Network network = Scripts.read(folder, FEEDER + BANK).network();
        assertThatThrownBy(() -> SwitchingState.ofTap(network, "reg", 17)).hasMessageContaining("from -16 to 16");
        assertThatThrownBy(() -> SwitchingState.ofSteps(network, "k", List.of(true)))
                .hasMessageContaining("has 4 steps");
        assertThatThrownBy(() -> SwitchingState.ofSwitch(network, "reg", true))
                .hasMessageContaining("no switch or line");
        Network opened = SwitchingState.ofSwitch(network, "Line.OUT", false).applyTo(network);
        assertThat(SwitchingState.of(opened).closed()).containsOnlyKeys("out");
    }
}
