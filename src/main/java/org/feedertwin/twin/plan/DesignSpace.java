package org.feedertwin.twin.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.feedertwin.network.Curve;
import org.feedertwin.network.CurveRanges;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.VoltageLimits;
import org.feedertwin.twin.forecast.Smoothing;

/**
 * The variables that the planner may choose, and the settings that their values stand for. A point has a value for each
 * {@link DesignVariable} and device, in kW, kvar, per unit or as a share.
 */
final class DesignSpace {

    static final List<DesignVariable> VARIABLES = List.of(DesignVariable.values());

    /** A cold start has the curves begin this many of their widths under the upper limit. */
    private static final double VOLT_WATT_LEAD = 0.7;

    private static final double VOLT_VAR_LEAD = 1.25;

    private static final double FIRST_IMPORT_SHARE = 0.2;

    private final PlanningCase problem;
    private final CurveShape shape;
    private final int count;
    private final double[] low;
    private final double[] high;

    /** The size of a large move. Zero for a variable that is not free. */
    private final double[] unit;

    /** The devices of a site share one export limit, which is the variable of the first. */
    private final int[] owner;

    private final int[] siteLoad;

    DesignSpace(PlanningCase problem, CurveShape shape) {
        this.problem = problem;
        this.shape = shape;
        count = problem.devices.size();
        low = new double[VARIABLES.size() * count];
        high = new double[low.length];
        unit = new double[low.length];
        owner = IntStream.range(0, low.length).toArray();
        siteLoad = new int[count];
        Arrays.fill(siteLoad, -1);
        IntStream.range(0, count).forEach(this::addRanges);
        for (CustomerSite site : problem.fleet.sites()) {
            List<Integer> sharing =
                    site.devices().stream().filter(this::capsExport).toList();
            double kw = sharing.stream().mapToDouble(d -> high[d]).sum();
            for (int d : sharing) {
                siteLoad[d] = site.load();
                owner[d] = sharing.get(0);
                high[d] = kw;
                unit[d] = kw;
            }
        }
    }

    private void addRanges(int d) {
        Device device = problem.devices.get(d);

        boolean curves = device.accepts(Lever.CURVES);
        double kvar = mostKvar(d);
        if (problem.curtails[d]) {
            free(DesignVariable.CAP, d, 0, device.solarKw(), device.solarKw());
        }
        if (problem.flexes[d]) {
            Flexibility reach = problem.outturns.flexibility();
            free(DesignVariable.ACTIVE, d, reach.leastKw(d), reach.mostKw(d), device.kva());
        }
        if (curves && device.isPv()) {
            free(
                    DesignVariable.VOLT_WATT_START,
                    d,
                    CurveRanges.VOLT_WATT_EARLIEST_PU,
                    CurveRanges.VOLT_WATT_END_PU - shape.voltWattWidthPu(),
                    shape.voltWattWidthPu());
        }
        if (problem.givesReactive[d]) {
            free(DesignVariable.REACTIVE, d, -kvar, kvar, kvar);
        }
        if (curves && kvar > 0) {
            free(
                    DesignVariable.VOLT_VAR_START,
                    d,
                    CurveShape.earliestVoltVarPu(),
                    CurveShape.latestVoltVarPu(),
                    shape.voltVarWidthPu());
            free(DesignVariable.SUPPORT, d, 0, 1, 1);
        }
    }

    private void free(DesignVariable variable, int device, double least, double most, double large) {
        if (!problem.control.get(device).held().contains(variable)) {
            low[index(variable, device)] = least;
            high[index(variable, device)] = most;
            unit[index(variable, device)] = large;
        }
    }

    private VoltageLimits.Band band(int device) {
        return problem.feeder
                .rules()
                .voltage()
                .at(problem.devices.get(device).connection().bus());
    }

    private double mostKvar(int d) {
        Device device = problem.devices.get(d);
        return device.reactiveLimitKvar(device.kva(), Math.min(band(d).maxPu(), CurveRanges.VOLT_WATT_END_PU));
    }

    private boolean capsExport(int device) {
        return isFree(DesignVariable.CAP, device) && problem.devices.get(device).accepts(Lever.EXPORT_LIMIT);
    }

    int size() {
        return low.length;
    }

    int index(DesignVariable variable, int device) {
        return variable.ordinal() * count + device;
    }

    /** The variable that moves this one: itself, or its site's. */
    int owner(int index) {
        return owner[index];
    }

    boolean isFree(DesignVariable variable, int device) {
        return unit[index(variable, device)] > 0;
    }

    double unit(int index) {
        return unit[index];
    }

    double clamp(int index, double value) {
        return Smoothing.clamp(value, low[index], high[index]);
    }

    /** The point nearest to some settings. Where they say nothing, it has no limit, and steep curves just under the voltage's. */
    double[] pointOf(List<DeviceSettings> settings) {
        double[] point = new double[size()];
        for (int d = 0; d < count; d++) {
            DeviceSettings set = settings.get(d);
            Curve watt = set.voltWatt();
            Curve reactive = set.voltVar();
            double ownKw = set.limitKw(0);
            point[d] = capsExport(d) ? Objects.requireNonNullElse(set.exportLimitKw(), ownKw) : ownKw;
            point[index(DesignVariable.VOLT_WATT_START, d)] =
                    watt == null ? band(d).maxPu() - VOLT_WATT_LEAD * shape.voltWattWidthPu() : watt.vPu(0);
            // A battery always starts from its schedule.
            point[index(DesignVariable.ACTIVE, d)] =
                    Objects.requireNonNullElse(problem.control.get(d).pinned().pKw(), -set.mostImportKw());
            double levelKvar = reactive == null ? set.fixedKvar() : reactive.power(1);
            point[index(DesignVariable.REACTIVE, d)] = levelKvar;
            point[index(DesignVariable.VOLT_VAR_START, d)] =
                    reactive == null ? band(d).maxPu() - VOLT_VAR_LEAD * shape.voltVarWidthPu() : reactive.vPu(2);
            double roomKvar = mostKvar(d) - levelKvar;
            point[index(DesignVariable.SUPPORT, d)] =
                    reactive == null || roomKvar < 0.01 * mostKvar(d) ? 1 : (reactive.power(0) - levelKvar) / roomKvar;
        }
        Arrays.setAll(point, k -> clamp(k, point[owner[k]]));
        return point;
    }

    /** The same point with every cap at this share of its range, and import limits at which any feeder has a steady state. */
    double[] cappedAt(double[] point, double share) {
        double[] capped = point.clone();
        for (int d = 0; d < count; d++) {
            capped[d] = share * high[d];
            int active = index(DesignVariable.ACTIVE, d);
            capped[active] =
                    problem.outturns.flexibility().limitsCar(d) ? FIRST_IMPORT_SHARE * low[active] : point[active];
        }
        return capped;
    }

    /** As they would be sent: in whole watts, and only what each device accepts. */
    List<DeviceSettings> settingsAt(double[] point) {
        return IntStream.range(0, count).mapToObj(d -> settingsAt(point, d)).toList();
    }

    private DeviceSettings settingsAt(double[] point, int d) {
        Device device = problem.devices.get(d);
        DeviceSettings pinned = problem.control.get(d).pinned();
        boolean caps = isFree(DesignVariable.CAP, d);
        double capKw = point[owner[d]] >= high[d] ? high[d] : towardZero(point[owner[d]]);
        double topKw = caps && !capsExport(d) ? capKw : Math.min(device.solarKw(), pinned.limitKw(0));
        double levelKvar = isFree(DesignVariable.REACTIVE, d)
                ? towardZero(point[index(DesignVariable.REACTIVE, d)])
                : pinned.reactiveKvar(1);
        Curve watt = isFree(DesignVariable.VOLT_WATT_START, d)
                ? shape.voltWatt(point[index(DesignVariable.VOLT_WATT_START, d)], topKw)
                : null;
        Curve reactive = null;
        if (isFree(DesignVariable.VOLT_VAR_START, d)) {
            double kvar = mostKvar(d);
            double supportKvar = towardZero(Smoothing.toward(levelKvar, kvar, point[index(DesignVariable.SUPPORT, d)]));
            reactive = shape.voltVar(
                    point[index(DesignVariable.VOLT_VAR_START, d)],
                    band(d).minPu(),
                    Math.max(levelKvar, supportKvar),
                    levelKvar,
                    Math.min(levelKvar, towardZero(-kvar)));
        }
        DeviceSettings flexed = pinned;
        if (isFree(DesignVariable.ACTIVE, d)) {
            double kw = towardZero(point[index(DesignVariable.ACTIVE, d)]);
            flexed = device.accepts(Lever.SETPOINT) ? pinned.withSetpoint(kw) : pinned.withImportLimit(-kw);
        }
        return device.expressing(new DeviceSettings(
                device.isPv() ? topKw : null,
                capsExport(d) ? Double.valueOf(capKw) : pinned.exportLimitKw(),
                levelKvar,
                watt,
                reactive,
                watt == null && reactive == null ? null : shape.responseS(),
                flexed.pKw(),
                device.accepts(Lever.IMPORT_LIMIT)
                        ? Double.valueOf(Math.min(device.kva(), flexed.mostImportKw()))
                        : null,
                null));
    }

    private static double towardZero(double value) {
        return Math.copySign(Math.floor(Math.abs(value) * 1000 + 1e-6), value) / 1000 + 0.0;
    }

    /**
     * A limit or a curve that no power flow reaches has no derivative, however much it could do. This lowers each to
     * where the first of them does, which changes none of them.
     */
    double[] tightened(double[] point, Verification verified) {
        double[] reached = new double[size()];
        for (ScenarioFlow flow : verified.flows()) {
            Setpoints output = flow.output();
            double[] cappedKw = new double[count];
            for (int d = 0; d < count; d++) {
                Curve watt = verified.settings().get(d).voltWatt();
                double allowed = watt == null || capsExport(d) || watt.power(0) == 0
                        ? 1
                        : watt.at(flow.sensedPu(d)) / watt.power(0);
                cappedKw[owner[d]] += allowed > 0 ? output.pKw(d) / allowed : 0;
                cappedKw[d] -=
                        owner[d] == d && siteLoad[d] >= 0 ? flow.conditions().loadKw(siteLoad[d]) : 0;
                for (DesignVariable start : List.of(DesignVariable.VOLT_WATT_START, DesignVariable.VOLT_VAR_START)) {
                    reached[index(start, d)] = Math.max(reached[index(start, d)], flow.sensedPu(d));
                }
            }
            IntStream.range(0, count).forEach(d -> reached[d] = Math.max(reached[d], cappedKw[owner[d]]));
        }
        double[] tight = point.clone();
        for (DesignVariable variable :
                List.of(DesignVariable.CAP, DesignVariable.VOLT_WATT_START, DesignVariable.VOLT_VAR_START)) {
            for (int k = index(variable, 0); k < index(variable, count); k++) {
                tight[k] = clamp(k, Math.min(point[k], reached[k]));
            }
        }
        return tight;
    }
}
