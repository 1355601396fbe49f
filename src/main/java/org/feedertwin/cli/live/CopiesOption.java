package org.feedertwin.cli.live;

import org.feedertwin.format.InputException;
import picocli.CommandLine.Option;

/** Makes a fleet of one feeder. */
final class CopiesOption {
    private static final int MOST = 100_000;

    @Option(names = "--copies", paramLabel = "N", description = "Run each feeder N times, with the ids ID-1 to ID-N.")
    private int copies = 1;

    int count() {
        if (copies < 1 || copies > MOST) {
            throw new InputException("--copies must be from 1 to " + MOST + ", not " + copies);
        }
        return copies;
    }
}
