package org.feedertwin.network;

/** A local controller that moves a regulator's tap or switches a capacitor's steps. */
public sealed interface Control permits RegulatorControl, CapacitorControl {
    String name();

    /** The element that it acts on, as {@code class.name}. */
    String element();
}
