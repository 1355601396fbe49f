package org.feedertwin.network;

import java.util.Set;

/**
 * A kind of equipment, which answers for its own physics. The dispatcher, the plant, the twin and the files ask these questions. Only the code that carries a charge or a waiting car through time knows a kind by name.
 */
public sealed interface Resource permits Inverter, Svc, Battery, Charger {
    /** Its kind, as files name it. */
    Device.Type type();

    /** Its rating in apparent power, which is also the scale of its tolerances. */
    double kva();

    /** Its rating in reactive power. */
    double kvar();

    /** The most that the sun can make available to it; zero if it has no panels. */
    double solarKw();

    /** What its panels give in full sun. */
    default double panelKw() {
        return solarKw();
    }

    /** All that equipment of this kind can be told. */
    Set<Lever> levers();

    /** What it accepts unless the devices file says otherwise. */
    Set<Lever> usualLevers();

    /** What it can do under this sun. */
    Capability capability(double availableKw);

    /** All that a reading of it could truthfully say, which may be more than it is rated for. */
    Capability plausibleOutput();

    /** The active power that it aims at under these settings, whether or not it can give that. */
    default double askedKw(DeviceSettings settings, double sensedPu) {
        return settings.limitKw(sensedPu);
    }

    /** Whether, under these settings, it evens out what the rest of its site draws and gives. */
    default boolean servesSite(DeviceSettings settings) {
        return false;
    }

    /** The active power that its owner wants of it, and that a limit holds back. */
    default double unlimitedKw(double availableKw, double drawKw) {
        return availableKw;
    }

    /** What its readings are multiplied by, to give what it injects. */
    default int meterSign() {
        return 1;
    }

    /** What it does under these settings while its own sensor reads this voltage. Its site may allow less export. */
    default DeviceOutput respond(DeviceSettings settings, double availableKw, double voltagePu, double sensedPu) {
        return capability(availableKw)
                .nearest(
                        Math.max(askedKw(settings, sensedPu), -settings.mostImportKw()),
                        settings.reactiveKvar(sensedPu),
                        voltagePu);
    }

    /** The sun that is lost at this output. */
    default double curtailedKw(double availableKw, double pKw) {
        return Math.max(0, availableKw - Math.max(0, pKw));
    }
}
