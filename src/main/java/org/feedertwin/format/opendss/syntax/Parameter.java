package org.feedertwin.format.opendss.syntax;

/**
 * One {@code name=value} of a command.
 *
 * @param name in lower case; empty for a value that is known by its position
 */
public record Parameter(String name, Value value) {
    public boolean isPositional() {
        return name.isEmpty();
    }
}
