package org.feedertwin.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What a feeder's devices do under their settings: each answers for itself, and a site's own batteries even out the
 * rest of it. Then those of one site give way, in proportion to their output, until it exports no more than its limit. The
 * plant and the twin both ask this.
 */
public final class FleetResponse {
    private static final int NO_LOAD = -1;

    private final List<Device> devices;

    /** A device with no site has a meter of its own. */
    private final List<CustomerSite> meters = new ArrayList<>();

    private final List<CustomerSite> sites;
    private final List<CustomerSite> storing;

    public FleetResponse(Feeder feeder) {
        devices = feeder.devices();
        sites = CustomerSite.of(feeder).stream()
                .filter(site -> !site.devices().isEmpty())
                .toList();
        storing = sites.stream()
                .filter(site -> site.devices().stream()
                        .anyMatch(d -> devices.get(d).resource().servesSite(DeviceSettings.FREE)))
                .toList();
        meters.addAll(sites);
        IntStream.range(0, devices.size())
                .filter(d -> devices.get(d).site() == null)
                .forEach(d -> meters.add(new CustomerSite(devices.get(d).id(), NO_LOAD, List.of(d))));
    }

    /** Those that have devices. */
    public List<CustomerSite> sites() {
        return sites;
    }

    /**
     * @param sensorErrors the share by which each device reads its voltage too high
     * @return the response, as a function of the true voltages
     */
    public DeviceResponse under(
            IntFunction<DeviceSettings> settings, Conditions conditions, IntToDoubleFunction sensorErrors) {
        int count = devices.size();
        DeviceSettings[] set = new DeviceSettings[count];
        double[] availableKw = new double[count];
        double[] gains = new double[count];
        for (int d = 0; d < count; d++) {
            set[d] = settings.apply(d);
            availableKw[d] = conditions.availableKw(d);
            gains[d] = 1 + sensorErrors.applyAsDouble(d);
        }
        List<CustomerSite> limited =
                Arrays.stream(set).anyMatch(each -> each.exportLimitKw() != null) ? meters : List.of();
        return voltagesPu -> {
            double[] kw = new double[count];
            double[] kvar = new double[count];
            for (int d = 0; d < count; d++) {
                DeviceOutput output =
                        devices.get(d).respond(set[d], availableKw[d], voltagesPu[d], gains[d] * voltagesPu[d]);
                kw[d] = withinReach(output.pKw(), availableKw[d], conditions, d);
                kvar[d] = output.qKvar();
            }
            for (CustomerSite site : storing) {
                serveSite(site, set, conditions, kw, kvar);
            }
            for (CustomerSite site : limited) {
                holdExport(site, set, conditions, kw);
            }
            return new Setpoints(kw, kvar);
        };
    }

    private static double withinReach(double kw, double availableKw, Conditions conditions, int device) {
        return Math.max(-conditions.drawKw(device), Math.min(kw, availableKw + conditions.storedKw(device))) + 0.0;
    }

    private void serveSite(CustomerSite site, DeviceSettings[] set, Conditions conditions, double[] kw, double[] kvar) {
        double importKw = conditions.loadKw(site.load());
        for (int d : site.devices()) {
            importKw -= kw[d];
        }
        for (int d : site.devices()) {
            if (devices.get(d).resource().servesSite(set[d])) {
                double askedKw = Math.max(importKw, -set[d].mostImportKw());
                kw[d] = withinReach(devices.get(d).activeLimitKw(askedKw, kvar[d]), 0, conditions, d);
                importKw -= kw[d];
            }
        }
    }

    private static void holdExport(CustomerSite site, DeviceSettings[] set, Conditions conditions, double[] kw) {
        double limitKw = Double.POSITIVE_INFINITY;
        double limitedKw = 0;
        double othersKw = 0;
        for (int d : site.devices()) {
            Double limit = set[d].exportLimitKw();
            if (limit == null || kw[d] <= 0) {
                othersKw += kw[d];
            } else {
                limitKw = Math.min(limitKw, limit);
                limitedKw += kw[d];
            }
        }
        double ownKw = site.load() == NO_LOAD ? 0 : conditions.loadKw(site.load());
        double roomKw = Math.max(0, limitKw + ownKw - othersKw);
        if (roomKw < limitedKw) {
            for (int d : site.devices()) {
                if (set[d].exportLimitKw() != null && kw[d] > 0) {
                    kw[d] *= roomKw / limitedKw;
                }
            }
        }
    }
}
