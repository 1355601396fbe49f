package org.feedertwin.twin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedertwin.twin.Street.start;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.network.Device;
import org.feedertwin.twin.message.Alarm;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.Decision;
import org.feedertwin.twin.message.Mode;
import org.feedertwin.twin.message.OperatorAct;
import org.feedertwin.twin.message.OperatorAct.OverrideDevice;
import org.junit.jupiter.api.Test;

/** No slip of an operator's, in an act or in the feeder's file, releases a device. */
class OverridesTest {
    private static final int PV8 = 8;

    private final Loop loop = new Loop(Street.FEEDER).run(Street.steady(0, 3, 0.9));

    private Command hold(Double kw, Double kvar) {
        loop.apply(new Event.Act(start(3), OverrideDevice.of("pv8", kw, kvar, start(9))));
        return loop.last().commands().get(PV8);
    }

    private static Step decideAgain(List<Device> devices, TwinState state) {
        return new Twin(Street.FEEDER.withDevices(devices), TwinSettings.DEFAULT)
                .step(state, new Event.Act(start(3), new OperatorAct.SetMode(Mode.ACTIVE)));
    }

    @Test
    void aFieldThatIsLeftOutStaysWithTheTwin() {
        assertThat(hold(null, 0.0).pLimitKw()).isLessThan(0.9 * Street.KVA);
        assertThat(loop.last().decision().status()).isNotEqualTo(Decision.Status.LIMITS_VIOLATED);

        Command limited = hold(5.5, null);
        assertThat(limited.pLimitKw()).isEqualTo(5.5);
        assertThat(limited.qKvar()).isNegative();
    }

    @Test
    void theFallbackIsNoHigherThanTheHoldEvenWithoutASolve() {
        assertThat(loop.last().commands().get(PV8).fallback().pLimitKw()).isPositive();
        var act = new Event.Act(start(3), OverrideDevice.of("pv8", 0.0, null, start(9)));

        for (Event event : List.of(act, new Event.MissedDeadline(start(3), act))) {
            Command command =
                    loop.twin.step(loop.state, event).state().commands().get(PV8);
            assertThat(command.pLimitKw()).isZero();
            assertThat(command.fallback().pLimitKw()).isZero();
        }
    }

    @Test
    void aHoldOutlastsASmallerRatingAndTheRemovalOfItsRow() {
        hold(0.0, -2.0);
        List<Device> devices = new ArrayList<>(Street.FEEDER.devices());
        devices.set(PV8, Device.pv("pv8", devices.get(PV8).connection(), Street.KVA, 1));
        TwinState derated = decideAgain(devices, loop.state).state();
        assertThat(derated.commands().get(PV8))
                .extracting(Command::pLimitKw, Command::qKvar)
                .containsExactly(0.0, -1.0);

        TwinState removed = decideAgain(devices.subList(0, PV8), derated).state();
        assertThat(decideAgain(Street.FEEDER.devices(), removed)
                        .state()
                        .commands()
                        .get(PV8))
                .extracting(Command::pLimitKw, Command::qKvar)
                .containsExactly(0.0, -2.0);

        var without = new Twin(Street.FEEDER.withDevices(devices.subList(0, PV8)), TwinSettings.DEFAULT);
        assertThat(without.step(removed, new Event.Act(start(3), new OperatorAct.ReleaseDevice("pv8")))
                        .state()
                        .overrides())
                .isEmpty();
    }

    @Test
    void aHoldUnderWhichTheLimitsMayBePassedRaisesAnAlarm() {
        Loop dim = new Loop(Street.FEEDER).run(Street.steady(0, 3, 0.5));
        for (String device : List.of("pv2", "pv5", "pv8")) {
            dim.apply(new Event.Act(start(3), new OverrideDevice(device, Street.KVA, 2, start(9))));
        }
        assertThat(dim.last().decision().status()).isEqualTo(Decision.Status.LIMITS_VIOLATED);
        assertThat(dim.alarms(Alarm.Kind.LIMITS_VIOLATED)).isNotEmpty();
    }
}
