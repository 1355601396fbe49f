package org.feedertwin.format.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.network.Node;

/** One row of a table of components. Its errors name the table, the row and the attribute. */
record Component(Path file, String table, String id, JsonNode attributes) {

    /** The rows of a table that lists its columns once; a row may also be an object of its own. */
    static JsonNode named(JsonNode columns, JsonNode row) {
        if (!row.isArray()) {
            return row;
        }
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        IntStream.range(0, columns.size())
                .forEach(k -> object.set(columns.get(k).asText(), row.path(k)));
        return object;
    }

    boolean has(String name) {
        JsonNode value = attributes.path(name);
        return !value.isMissingNode() && !value.isNull() && !value.asText().equalsIgnoreCase("nan");
    }

    double number(String name) {
        if (!has(name)) {
            throw error(name + " is missing");
        }
        return finite(name, attributes.path(name));
    }

    double number(String name, double fallback) {
        return has(name) ? number(name) : fallback;
    }

    double positive(String name) {
        double value = number(name);
        if (value <= 0) {
            throw error(name + " is " + value + ", but must be above 0");
        }
        return value;
    }

    /** Of an attribute that has a number for each phase. */
    double ofPhase(String name, int phase) {
        return finite(
                name + " of phase " + Node.letter(phase), attributes.path(name).path(phase - 1));
    }

    private double finite(String name, JsonNode value) {
        if (!value.isNumber() || !Double.isFinite(value.asDouble())) {
            throw error(name + " is "
                    + (value.isMissingNode()
                            ? "missing"
                            : Names.quote(value.toString()) + ", which is not a finite number"));
        }
        return value.asDouble();
    }

    /** The id of another component. */
    String reference(String name) {
        double value = number(name);
        if (value % 1 != 0) {
            throw error(name + " is " + text(name) + ", which is not a whole number");
        }
        return Long.toString(Math.round(value));
    }

    /** One of so many kinds, which are numbered from 0. */
    int choice(String name, int count) {
        double value = number(name);
        if (value < 0 || value >= count || value % 1 != 0) {
            throw error(name + " is " + text(name) + ", but must be a whole number from 0 to " + (count - 1));
        }
        return (int) value;
    }

    boolean flag(String name, boolean fallback) {
        return attributes.path(name).isBoolean()
                ? attributes.path(name).asBoolean()
                : number(name, fallback ? 1 : 0) != 0;
    }

    String text(String name) {
        return has(name) ? attributes.path(name).asText() : "";
    }

    InputException error(String cause) {
        return new InputException(file, table + " " + id + ": " + cause);
    }
}
