package org.feedertwin.format.opendss;

import java.nio.file.Path;
import org.feedertwin.format.NetworkFile;

/** Reads a circuit written in the OpenDSS language. It runs no program and writes no file. */
public final class OpenDssReader {
    private OpenDssReader() {}

    /**
     * The circuit as the script leaves it. Its controls have acted wherever the script solves;
     * otherwise taps and capacitors stand as stated.
     *
     * @throws InputException with the file, the line and the cause
     */
    public static NetworkFile read(Path master) {
        return new Commands(master, true).run();
    }

    /** The circuit with its regulator and capacitor controls off from the first line, whatever the script says. */
    public static NetworkFile readWithoutControls(Path master) {
        return new Commands(master, false).run();
    }
}
