package org.feedertwin.format.opendss.syntax;

import java.nio.file.Path;

/** A line of a file, counted from 1. */
public record Location(Path file, int line) {
    @Override
    public String toString() {
        return file + ":" + line;
    }
}
