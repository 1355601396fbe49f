package org.feedertwin.study.siting;

/** What a plan can install. */
public enum DeviceKind {
    /** Reactive power of either sign, whatever the voltage. Its size is in Mvar. */
    COMPENSATOR,
    /** Active power at unity power factor. Its size is in MW. */
    GENERATOR
}
