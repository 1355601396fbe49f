package org.feedertwin.twin.plan;

import java.util.Collections;
import java.util.List;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.SwitchingState;
import org.feedertwin.twin.message.Decision;
import org.jspecify.annotations.Nullable;

/**
 * Settings that power flows have verified.
 *
 * @param reasons by device, such as "overvoltage at 899.b"
 * @param passed the limit that some scenario passes under them, if any
 * @param passes how many cone programs led to them
 * @param positions of the regulators and capacitors that are held; the others follow their own controls
 */
public record OperatingEnvelopes(
        List<DeviceSettings> settings,
        Decision.Status status,
        List<String> reasons,
        @Nullable String passed,
        int passes,
        double modelErrorPct,
        SwitchingState positions) {

    public OperatingEnvelopes {
        settings = List.copyOf(settings);
        reasons = List.copyOf(reasons);
    }

    /** Fallbacks that stand in for a plan. */
    public static OperatingEnvelopes fallingBack(List<DeviceSettings> fallbacks, String reason) {
        return new OperatingEnvelopes(
                fallbacks,
                Decision.Status.FALLBACK,
                Collections.nCopies(fallbacks.size(), reason),
                null,
                0,
                0,
                SwitchingState.NONE);
    }

    public OperatingEnvelopes holding(SwitchingState held) {
        return new OperatingEnvelopes(settings, status, reasons, passed, passes, modelErrorPct, held);
    }
}
