package org.feedertwin.study.siting;

import java.util.Comparator;

/** A place for one device. The bus is a place in {@link Study#candidates}. */
record Site(DeviceKind kind, int bus) implements Comparable<Site> {
    private static final Comparator<Site> ORDER =
            Comparator.comparing(Site::kind).thenComparingInt(Site::bus);

    @Override
    public int compareTo(Site other) {
        return ORDER.compare(this, other);
    }
}
