package org.feedertwin.twin.estimate;

/** What past intervals have taught. */
public record Memory(int intervals) {
    public static final Memory EMPTY = new Memory(0);
}
