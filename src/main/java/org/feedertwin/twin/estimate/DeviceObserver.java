package org.feedertwin.twin.estimate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.twin.forecast.Smoothing;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.message.Command;
import org.jspecify.annotations.Nullable;

/** Sets each device's reading beside what it had been told. */
final class DeviceObserver {

    private final Feeder feeder;
    private final Meters meters;
    private final Map<Integer, CustomerSite> sites = new HashMap<>();

    DeviceObserver(Feeder feeder, Meters meters, List<CustomerSite> all) {
        this.feeder = feeder;
        this.meters = meters;
        all.forEach(site -> site.devices().forEach(d -> sites.put(d, site)));
    }

    List<DeviceObservation> observe(Memory memory, Telemetry telemetry, List<Command> sent, PowerFlow standing) {
        Map<String, Command> commands = new HashMap<>();
        sent.forEach(command -> commands.put(command.device(), command));
        List<ComplianceRecord> compliance = memory.obedience().of(feeder.devices());
        List<DeviceObservation> observations = new ArrayList<>();
        for (int d = 0; d < compliance.size(); d++) {
            Device device = feeder.devices().get(d);
            Command command = commands.get(device.id());
            Sample sample = standing.isSupplied(d) ? injected(d, telemetry) : null;
            Double volts = sample == null ? null : sample.vVolts();
            observations.add(new DeviceObservation(
                    device,
                    sample,
                    command,
                    command != null && command.validFrom().equals(telemetry.start()),
                    compliance.get(d),
                    volts == null ? null : volts / standing.baseVolts(device.connection()),
                    restOfSiteKw(d, telemetry)));
        }
        return observations;
    }

    private @Nullable Sample injected(int device, Telemetry telemetry) {
        Sample read = telemetry.of(meters.device(device));
        return read == null
                ? null
                : read.times(feeder.devices().get(device).resource().meterSign());
    }

    /** Its site's load, less what the other devices there gave; null unless the readings tell. */
    private @Nullable Double restOfSiteKw(int device, Telemetry telemetry) {
        CustomerSite site = sites.get(device);
        if (site == null) {
            return 0.0;
        }
        Meter load = meters.all().get(site.load());
        Sample net = telemetry.samples().get(Meters.siteKey(load));
        Sample own = injected(device, telemetry);
        if (net != null && own != null) {
            return net.pKw() + own.pKw();
        }
        double kw = 0;
        for (Meter meter : Stream.concat(
                        Stream.of(load),
                        site.devices().stream().filter(d -> d != device).map(meters::device))
                .toList()) {
            Sample sample = meter.kind() == Meter.Kind.LOAD ? telemetry.of(meter) : injected(meter.index(), telemetry);
            if (sample == null) {
                return null;
            }
            kw += meter.kind() == Meter.Kind.LOAD ? sample.pKw() : -sample.pKw();
        }
        return kw;
    }

    Obedience obedience(Memory memory, List<DeviceObservation> devices, List<Double> availableKw, boolean consecutive) {
        List<ComplianceRecord> judged = new ArrayList<>();
        int lapses = 0;
        for (int i = 0; i < devices.size(); i++) {
            ComplianceRecord before = devices.get(i).compliance();
            ComplianceRecord after = devices.get(i).judged(availableKw.get(i), memory.interrupted());
            judged.add(after);
            if ((after.silent() == 0 && before.silent() == 1) || (after.hasLapsed() && !before.hasLapsed())) {
                lapses++;
            }
        }
        double rate = (double) lapses / Math.max(1, devices.size());
        // A small fleet needs longer to show a rate.
        double weight = Math.min(0.05, devices.size() / 1000.0);
        return new Obedience(
                Smoothing.toward(memory.obedience().lossRate(), rate, weight),
                judged,
                flexible(memory, devices, consecutive),
                memory.obedience().switchgear());
    }

    private List<FlexibleRecord> flexible(Memory memory, List<DeviceObservation> devices, boolean consecutive) {
        List<FlexibleRecord> known = memory.obedience().flexibleOf(feeder.devices());
        double hours = consecutive ? feeder.rules().interval().toSeconds() / 3600.0 : Double.NaN;
        List<FlexibleRecord> records = new ArrayList<>();
        for (int d = 0; d < devices.size(); d++) {
            DeviceObservation seen = devices.get(d);
            Command command = seen.inForce() && !memory.interrupted() ? seen.command() : null;
            if (seen.device().draws()) {
                records.add(known.get(d)
                        .after(seen.device(), seen.sample(), command == null ? null : command.settings(), hours));
            }
        }
        return records;
    }
}
