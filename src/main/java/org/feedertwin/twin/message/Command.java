package org.feedertwin.twin.message;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.SwitchPosition;
import org.feedertwin.network.Switchgear;
import org.feedertwin.network.SwitchingState;
import org.jspecify.annotations.Nullable;

/**
 * What one device must do. From {@code validFrom} it obeys the unexpired command with the highest sequence; with none,
 * its last fallback.
 *
 * @param settings only those that the device accepts
 */
public record Command(
        String device,
        long sequence,
        Instant validFrom,
        Instant validUntil,
        DeviceSettings settings,
        Fallback fallback,
        String reason) {

    /** What the device does once its commands have expired. */
    public record Fallback(DeviceSettings settings) {

        /** @param pLimitKw null for an SVC */
        public Fallback(@Nullable Double pLimitKw, double qKvar) {
            this(DeviceSettings.fixed(pLimitKw, qKvar));
        }

        public @Nullable Double pLimitKw() {
            return settings.pLimitKw();
        }

        /** Zero where it has no fixed reactive power. */
        public double qKvar() {
            return settings.fixedKvar();
        }
    }

    /** Where those of these commands that are for one interval hold regulators and capacitors. */
    public static SwitchingState positions(Switchgear switchgear, List<Command> commands, Instant start) {
        return switchgear.at(unit -> commands.stream()
                .filter(command -> command.device.equals(unit.name()) && command.validFrom.equals(start))
                .flatMap(command -> Stream.ofNullable(command.settings.position()))
                .findFirst()
                .orElse(SwitchPosition.LOCAL));
    }

    /** A limit, which is null for an SVC, and a reactive power. */
    @SuppressWarnings("checkstyle:ParameterNumber") // Released.
    public Command(
            String device,
            long sequence,
            Instant validFrom,
            Instant validUntil,
            @Nullable Double pLimitKw,
            double qKvar,
            Fallback fallback,
            String reason) {
        this(device, sequence, validFrom, validUntil, DeviceSettings.fixed(pLimitKw, qKvar), fallback, reason);
    }

    public @Nullable Double pLimitKw() {
        return settings.pLimitKw();
    }

    /** Zero where it has no fixed reactive power. */
    public double qKvar() {
        return settings.fixedKvar();
    }
}
