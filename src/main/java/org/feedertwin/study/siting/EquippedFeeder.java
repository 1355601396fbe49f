package org.feedertwin.study.siting;

import java.util.ArrayList;
import java.util.List;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Device;
import org.feedertwin.network.Setpoints;
import org.jspecify.annotations.Nullable;

/**
 * The feeder with devices at some sites. Its own inverters give what is available, its own SVCs are idle, and its
 * regulators and capacitors follow their controls.
 */
final class EquippedFeeder {
    private final Study study;
    private final List<Site> sites;
    private final PowerFlow flow;
    private final int own;

    EquippedFeeder(Study study, List<Site> sites) {
        this.study = study;
        this.sites = sites;
        List<Device> devices = new ArrayList<>(study.feeder().devices());
        own = devices.size();
        sites.forEach(site -> devices.add(Device.svc("planned", study.connection(site), study.unitKva())));
        flow = new PowerFlow(study.feeder().withDevices(devices));
    }

    Study study() {
        return study;
    }

    List<Site> sites() {
        return sites;
    }

    /** The power flow's number for the device at a site. */
    int device(int site) {
        return own + site;
    }

    boolean isGenerator(int site) {
        return sites.get(site).kind() == DeviceKind.GENERATOR;
    }

    Allowance allowance(int site) {
        return study.request().allowance(sites.get(site).kind());
    }

    /** The share of a site's output that it gives in a period. */
    double given(int site, Period period) {
        return isGenerator(site) ? period.sun() : 1;
    }

    /** @param outputs in kW or kvar, site by site, and for solar as they would be in full sun */
    FlowResult solve(Period period, double[] outputs, @Nullable FlowResult start) {
        double[] pKw = new double[own + outputs.length];
        double[] qKvar = new double[pKw.length];
        for (int device = 0; device < own; device++) {
            pKw[device] = period.conditions().availableKw(device);
            qKvar[device] = period.conditions().statedKvar(device);
        }
        for (int site = 0; site < outputs.length; site++) {
            (isGenerator(site) ? pKw : qKvar)[device(site)] = given(site, period) * outputs[site];
        }
        return period.solve(flow, new Setpoints(pKw, qKvar), start);
    }

    /** How much more is sent back to the source than may be, as a share of the study's unit; negative within the limit. */
    double exportExcess(Period period, FlowResult result) {
        return study.request().limitsExport() ? (period.leastImportKw() - result.sourceKw()) / study.unitKva() : -1;
    }

    Excess excess(Period period, FlowResult result) {
        Excess export = new Excess(0, 0, Math.max(0, exportExcess(period, result)));
        return result.violations(0).stream().map(Excess::of).reduce(export, Excess::max);
    }
}
