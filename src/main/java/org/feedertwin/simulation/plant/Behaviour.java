package org.feedertwin.simulation.plant;

/** How the devices act during one interval. */
@FunctionalInterface
public interface Behaviour {

    /** What a device injects while the mean voltage of its phases is {@code voltagePu}. */
    Injection of(int device, double voltagePu);
}
