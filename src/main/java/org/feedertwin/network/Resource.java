package org.feedertwin.network;

import java.util.Set;

/**
 * A kind of equipment, which answers for its own physics. The dispatcher, the plant, the twin and the files ask these
 * questions and know no kind by name.
 */
public sealed interface Resource permits Inverter, Svc {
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

    /** What it does under these settings while its own sensor reads this voltage. Its site may allow less export. */
    default DeviceOutput respond(DeviceSettings settings, double availableKw, double voltagePu, double sensedPu) {
        return capability(availableKw).nearest(settings.limitKw(sensedPu), settings.reactiveKvar(sensedPu), voltagePu);
    }

    /** What running at this output costs its owner, in kW. */
    default double curtailedKw(double availableKw, double pKw) {
        return Math.max(0, availableKw - pKw);
    }
}
