package org.feedertwin.service.node;

import java.util.Optional;
import org.feedertwin.service.store.Letter;
import org.jspecify.annotations.Nullable;

/** Bounds what waits in the journal for one feeder, and remembers what was turned away. Any thread may use it. */
final class Backlog {
    private final long mostBytes;
    private long bytes;
    private @Nullable Overflow overflow;

    /** The letters that found no room. */
    record Overflow(Letter latest, int count) {}

    Backlog(long bytes, long mostBytes) {
        this.bytes = bytes;
        this.mostBytes = mostBytes;
    }

    /** Whether there is room, which the letter then holds until it is released. */
    synchronized boolean admit(Letter letter) {
        if (bytes + letter.bytes() > mostBytes) {
            overflow = new Overflow(letter, overflow == null ? 1 : overflow.count() + 1);
            return false;
        }
        bytes += letter.bytes();
        return true;
    }

    synchronized void release(Letter letter) {
        bytes -= letter.bytes();
    }

    /** What has been turned away since the last call. */
    synchronized Optional<Overflow> takeOverflow() {
        Optional<Overflow> taken = Optional.ofNullable(overflow);
        overflow = null;
        return taken;
    }
}
