package org.feedertwin.format.opendss;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Capacitor;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Connection;
import org.feedertwin.network.Curve;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Element;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Load;
import org.feedertwin.network.Network;
import org.feedertwin.network.Node;
import org.feedertwin.network.Transformer;

/** Writes devices' settings as an OpenDSS script, to be run after the feeder's own. */
public final class ScriptWriter {

    /** A name of the user's goes into a script only if it can be nothing but a name there. */
    private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{N}_#$%&*+:;<>?@^|~\\\\-]+");

    private static final String STORAGE = "storage.";

    private final PowerFlow network;
    private final List<Device> devices;
    private final StringBuilder script = new StringBuilder();

    private ScriptWriter(PowerFlow network, String title) {
        this.network = network;
        devices = network.feeder().devices();
        script.append("! Written by feedertwin: ")
                .append(title)
                .append(". Redirect to it after the feeder's own script.\n");
    }

    /** An InvControl for each inverter, and a PVSystem for each that the network file lacks. */
    public static String curves(PowerFlow network, List<DeviceSettings> settings) {
        var writer = new ScriptWriter(network, "fixed curves");
        IntStream.range(0, settings.size()).forEach(d -> writer.addCurves(d, settings.get(d)));
        writer.line("! Steep curves on many inverters need small steps, and so many of them.\nSet MaxControlIter=2000");
        return writer.script.toString();
    }

    private void addCurves(int d, DeviceSettings settings) {
        Device device = devices.get(d);
        String name = name(d);
        Curve watt = settings.voltWatt();
        Curve reactive = settings.voltVar();
        if (!device.isPv()) {
            line("! %s is left out: InvControl takes only inverters.", name);
            return;
        }
        if (device.stated() == null) {
            line(
                    "New PVSystem.%s %s kva=%s pmpp=%s %%cutin=0 %%cutout=0 vminpu=0.5 vmaxpu=1.5",
                    name, place(device.connection()), device.kva(), device.kva());
        }
        if (watt == null) {
            return;
        }
        double toRated = device.stated() == null
                ? 1
                : network.baseVolts(device.connection()) / device.stated().ratedVolts();
        addCurve(name + "_vw", watt.scaled(toRated, 1 / device.kva()));
        String modes = "mode=voltwatt";
        if (reactive != null) {
            double kvar = device.reactiveLimitKvar(device.kva(), 1);
            line("Edit PVSystem.%s kvarmax=%s kvarmaxabs=%s wattpriority=no", name, kvar, kvar);
            addCurve(name + "_vv", reactive.scaled(toRated, 1 / kvar));
            modes = "combimode=vv_vw vvc_curve1=" + name + "_vv refreactivepower=varmax";
        }
        line(
                "New InvControl.%s derlist=[pvsystem.%s] %s voltwatt_curve=%s_vw voltwattyaxis=kvaratingpu voltage_curvex_ref=rated deltap_factor=0.05 deltaq_factor=0.05",
                name, name, modes, name);
    }

    /** With a point far out at each end, since OpenDSS carries a curve on past its last. */
    private void addCurve(String name, Curve curve) {
        double[] xs = DoubleStream.concat(
                        DoubleStream.of(0.5, 1.5), curve.points().stream().mapToDouble(Curve.Knot::vPu))
                .sorted()
                .toArray();
        line(
                "New XYcurve.%s npts=%s xarray=[%s] yarray=[%s]",
                name,
                xs.length,
                numbers(DoubleStream.of(xs)),
                numbers(DoubleStream.of(xs).map(curve::at)));
    }

    /** Every load and device at the constant power that it has in this result, and the taps and capacitors held where they are. */
    public static String setpoints(FlowResult solved, Conditions conditions) {
        var writer = new ScriptWriter(solved.powerFlow(), "one solved instant");
        Network network = solved.powerFlow().feeder().network();
        writer.line("Set Mode=snapshot\nSet ControlMode=off");
        writer.line(
                "! Even a fixed load grows with Set Year.\nNew GrowthShape.feedertwin_flat npts=1 year=[1] mult=[1]");
        writer.addReadings(network, conditions);
        for (int d = 0; d < writer.devices.size(); d++) {
            Device device = writer.devices.get(d);
            if (device.stated() != null) {
                writer.line("Edit PVSystem.%s enabled=no", plain(device.id()));
            } else if (device.type() == Device.Type.BATTERY) {
                writer.disable("Storage", device.id());
                writer.disable("Generator", device.id());
            }
            writer.addConstant(
                    "setpoint_" + writer.name(d), device.connection(), solved.deviceKw(d), solved.deviceKvar(d));
        }
        Set<String> controlled = solved.powerFlow().feeder().movingElements();
        for (Element element : network.elements()) {
            if (element instanceof Transformer unit && controlled.contains(unit.qualifiedName())) {
                writer.line(
                        "Edit Transformer.%s wdg=%s tap=%s",
                        plain(unit.name()), unit.tapChanger().winding() + 1, unit.tapPu());
            } else if (element instanceof Capacitor bank && controlled.contains(bank.qualifiedName())) {
                writer.line(
                        "Edit Capacitor.%s states=[%s]",
                        plain(bank.name()), numbers(bank.steps().stream().mapToDouble(in -> in ? 1 : 0)));
            }
        }
        writer.line("Solve");
        return writer.script.toString();
    }

    private void addReadings(Network network, Conditions conditions) {
        for (int k = 0; k < network.loads().size(); k++) {
            Load load = network.loads().get(k);
            if (conditions.hasLoadReading(k) || conditions.loadKw(k) != load.kw()) {
                line(
                        "Edit Load.%s kw=%s kvar=%s status=fixed growth=feedertwin_flat%s",
                        plain(load.name()),
                        conditions.loadKw(k),
                        conditions.loadKvar(k),
                        conditions.hasLoadReading(k) ? " model=1 vlowpu=0.2 vminpu=0.3 vmaxpu=2" : "");
            }
        }
        for (int k = 0; k < network.generators().size(); k++) {
            addGenerator(network.generators(), k, conditions);
        }
        if (conditions.sourceScale() != 1) {
            line(
                    "Edit Vsource.%s pu=%s",
                    plain(network.sources().get(0).name()), conditions.sourceScale() * network.statedSourcePu());
        }
    }

    private void addGenerator(List<Generator> all, int k, Conditions conditions) {
        Generator unit = all.get(k);
        double kw = conditions.generatorKw(k);
        double kvar = conditions.generatorKvar(k);
        Generator.Hold hold = unit.hold();
        if (!conditions.hasGeneratorReading(k) && kw == unit.kw() && kvar == unit.kvar()) {
            return;
        }
        if (hold != null) {
            // A new kW resets the reactive limits.
            line(
                    "Edit Generator.%s kw=%s minkvar=%s maxkvar=%s status=fixed",
                    plain(unit.name()), kw, hold.minKvar(), hold.maxKvar());
        } else if (!conditions.hasGeneratorReading(k)) {
            line("Edit Generator.%s kw=%s kvar=%s status=fixed", plain(unit.name()), kw, kvar);
        } else {
            // A Storage is read as a generator too, and has its class in its name only where a Generator has the same.
            if (all.stream().noneMatch(other -> other.name().equals(STORAGE + unit.name()))) {
                disable(
                        "Storage",
                        unit.name().startsWith(STORAGE) ? unit.name().substring(STORAGE.length()) : unit.name());
            }
            disable("Generator", unit.name());
            addConstant("reading_" + plain(unit.name()), unit.connection(), kw, kvar);
        }
    }

    private void addConstant(String name, Connection connection, double kw, double kvar) {
        line(
                "New Generator.%s %s kw=%s kvar=%s model=1 status=fixed vminpu=0.5 vmaxpu=1.5",
                name, place(connection), kw, kvar);
    }

    /** By a pattern, since there may be none of that name. */
    private void disable(String className, String name) {
        line("BatchEdit %s.^%s$ enabled=no", className, plain(name).replaceAll("[.$*+?^|\\\\]", "\\\\$0"));
    }

    private String place(Connection connection) {
        List<Connection.Pair> pairs = connection.pairs();
        int last = pairs.get(pairs.size() - 1).to();
        boolean delta = last != Node.GROUND && last != Node.NEUTRAL;
        String nodes = pairs.stream().map(pair -> "." + pair.from()).collect(Collectors.joining())
                + (delta && pairs.size() == 3 ? "" : "." + last);
        double kv = network.baseVolts(connection) * (pairs.size() > 1 && !delta ? Math.sqrt(3) : 1) / 1000;
        return "bus1=" + plain(connection.bus()) + nodes + " phases=" + pairs.size() + " conn="
                + (delta ? "delta" : "wye") + " kv=" + numbers(DoubleStream.of(kv));
    }

    /** Its own if it is in the network file or can be, and else its number. */
    private String name(int device) {
        String id = devices.get(device).id();
        return devices.get(device).stated() != null || PLAIN.matcher(id).matches()
                ? plain(id)
                : "device_" + (device + 1);
    }

    private static String plain(String name) {
        if (!PLAIN.matcher(name.replace('.', '_').replace('/', '_')).matches() || name.contains("//")) {
            throw new InputException("the name " + Names.quote(name) + " cannot be written in an OpenDSS script");
        }
        return name;
    }

    private static String numbers(DoubleStream values) {
        return values.mapToObj(value -> CsvOutput.number(value, 8)).collect(Collectors.joining(" "));
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private void line(String pattern, Object... values) {
        Object[] written = Stream.of(values)
                .map(value -> value instanceof Double number ? CsvOutput.number(number, 8) : value)
                .toArray();
        script.append(String.format(Locale.ROOT, pattern, written)).append('\n');
    }
}
