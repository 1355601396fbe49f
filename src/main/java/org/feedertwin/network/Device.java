package org.feedertwin.network;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A resource at its place on the feeder.
 *
 * @param site the load behind the same meter
 * @param accepts what it can be told
 * @param fallbackKw the user's limit for when no command is in force
 * @param stated what the network file says that it produces, which applies while it has no reading or setpoint
 * @param preset the curves that the network file gives it
 */
public record Device(
        String id,
        Resource resource,
        Connection connection,
        @Nullable String site,
        Set<Lever> accepts,
        @Nullable Double fallbackKw,
        @Nullable Generator stated,
        @Nullable InverterControl preset) {

    /** The same as {@link Inverter#WAKE_SHARE}. */
    public static final double WAKE_SHARE = Inverter.WAKE_SHARE;

    /** The kinds of {@link Resource}. */
    public enum Type {
        PV,
        SVC,
        BATTERY,
        EV;

        /** As files and topics write it. */
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public Device {
        Set<Lever> ordered = EnumSet.noneOf(Lever.class);
        ordered.addAll(accepts);
        accepts = Collections.unmodifiableSet(ordered);
    }

    /** One that its ratings describe, with no site, and that accepts what is usual. */
    public Device(
            String id,
            Type type,
            Connection connection,
            double kva,
            double kvar,
            @Nullable Double fallbackKw,
            @Nullable Generator stated) {
        this(id, resourceOf(type, kva, kvar), connection, fallbackKw, stated);
    }

    private static Resource resourceOf(Type type, double kva, double kvar) {
        return switch (type) {
            case PV -> new Inverter(kva, kvar);
            case SVC -> new Svc(kvar);
            case EV -> new Charger(kva);
            case BATTERY -> throw new IllegalArgumentException("a battery needs a capacity; give its Resource");
        };
    }

    /** One that has no site, and accepts what is usual. */
    public Device(
            String id,
            Resource resource,
            Connection connection,
            @Nullable Double fallbackKw,
            @Nullable Generator stated) {
        this(id, resource, connection, null, resource.usualLevers(), fallbackKw, stated, null);
    }

    public static Device pv(String id, Connection connection, double kva, double kvar) {
        return new Device(id, new Inverter(kva, kvar), connection, null, null);
    }

    public static Device svc(String id, Connection connection, double kvar) {
        return new Device(id, new Svc(kvar), connection, null, null);
    }

    public Device atSite(@Nullable String load) {
        return new Device(id, resource, connection, load, accepts, fallbackKw, stated, preset);
    }

    public Device accepting(Set<Lever> levers) {
        return new Device(id, resource, connection, site, levers, fallbackKw, stated, preset);
    }

    public Device withPreset(@Nullable InverterControl curves) {
        return new Device(id, resource, connection, site, accepts, fallbackKw, stated, curves);
    }

    Device withConnection(Connection changed) {
        return new Device(id, resource, changed, site, accepts, fallbackKw, stated, preset);
    }

    public boolean accepts(Lever lever) {
        return accepts.contains(lever);
    }

    /** Those of these settings that it takes. Volt-watt is for what can curtail. */
    public DeviceSettings accepted(DeviceSettings told) {
        boolean curves = accepts(Lever.CURVES);
        return new DeviceSettings(
                accepts(Lever.LIMIT) ? told.pLimitKw() : null,
                accepts(Lever.EXPORT_LIMIT) ? told.exportLimitKw() : null,
                accepts(Lever.REACTIVE) ? told.qKvar() : null,
                curves && isPv() ? told.voltWatt() : null,
                curves ? told.voltVar() : null,
                curves ? told.responseS() : null,
                accepts(Lever.SETPOINT) ? told.pKw() : null,
                accepts(Lever.IMPORT_LIMIT) ? told.importLimitKw() : null,
                null);
    }

    /** What it keeps to before it has heard any command: the user's limit, if there is one. */
    public DeviceSettings uncommanded() {
        return isPv() ? DeviceSettings.FREE.withLimit(fallbackKw) : DeviceSettings.FREE.withImportLimit(fallbackKw);
    }

    /** The same, with a limit or a reactive power that it can take only as a flat curve sent as one. */
    public DeviceSettings expressing(DeviceSettings wanted) {
        Double kw = wanted.pLimitKw();
        Double kvar = wanted.qKvar();
        return accepted(wanted.withCurves(
                wanted.voltWatt() == null && kw != null && !accepts(Lever.LIMIT)
                        ? CurveRanges.flatVoltWatt(kw)
                        : wanted.voltWatt(),
                wanted.voltVar() == null && kvar != null && !accepts(Lever.REACTIVE)
                        ? CurveRanges.flatVoltVar(kvar)
                        : wanted.voltVar()));
    }

    public Type type() {
        return resource.type();
    }

    public double kva() {
        return resource.kva();
    }

    /** The most reactive power; an SVC's is at one per unit, and varies with the square of the voltage. */
    public double kvar() {
        return resource.kvar();
    }

    /** The most that the sun can make available to it. */
    public double solarKw() {
        return resource.solarKw();
    }

    /** Whether it has panels, and so an available power. */
    public boolean isPv() {
        return solarKw() > 0;
    }

    /** The most reactive power of either sign, given the sun and the mean voltage of its phases. */
    public double reactiveLimitKvar(double availableKw, double voltagePu) {
        return resource.capability(availableKw).kvarAt(voltagePu);
    }

    /** The most active power beside a reactive output, which has priority. */
    public double activeLimitKw(double availableKw, double qKvar) {
        return resource.capability(availableKw).kwBeside(availableKw, qKvar);
    }

    /** What it does by itself under these settings, with a true sensor. {@link FleetResponse} adds its site. */
    public DeviceOutput respond(DeviceSettings settings, double availableKw, double voltagePu) {
        return respond(settings, availableKw, voltagePu, voltagePu);
    }

    DeviceOutput respond(DeviceSettings settings, double availableKw, double voltagePu, double sensedPu) {
        return resource.respond(inForce(settings, availableKw, sensedPu), availableKw, voltagePu, sensedPu);
    }

    /** What it is told, with what its own curves add to that at this voltage. */
    public DeviceSettings inForce(DeviceSettings told, double availableKw, double sensedPu) {
        return preset == null ? told : preset.beneath(told, kva(), availableKw, sensedPu);
    }

    /** Whether it can draw power, as a battery or a charger does. */
    public boolean draws() {
        return resource.capability(0).leastKw() < 0;
    }
}
