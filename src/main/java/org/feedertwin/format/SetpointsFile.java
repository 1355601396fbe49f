package org.feedertwin.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.feedertwin.network.Capability;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.SwitchingState;

/** Reads the setpoints that {@code solve --json} prints, or a bare array of them. Other fields are passed over. */
public final class SetpointsFile {
    /** Room for rounding, as a share of the rating. */
    private static final double SLACK = 1e-4;

    private static final double LARGEST = 1e9;
    private static final String PARSER_JARGON = " \\(code [^)]*\\)|: enable .*|, from `[^`]*`| \\((?:start|for|not) .*";

    private final Path file;
    private final JsonParser json;
    private final List<Device> devices;
    private final Map<String, Integer> indices = new LinkedHashMap<>();
    private final BitSet given = new BitSet();
    private final double[] pKw;
    private final double[] qKvar;
    private final Feeder feeder;
    private SwitchingState positions = SwitchingState.NONE;

    /** @param positions of the commanded regulators and capacitors that the file names */
    public record Solution(Setpoints setpoints, SwitchingState positions) {}

    private SetpointsFile(Path file, JsonParser json, Feeder feeder, Conditions conditions) {
        this.file = file;
        this.json = json;
        this.feeder = feeder;
        this.devices = feeder.devices();
        devices.forEach(device -> indices.put(device.id(), indices.size()));
        pKw = IntStream.range(0, devices.size())
                .mapToDouble(conditions::unlimitedKw)
                .toArray();
        qKvar = new double[devices.size()];
    }

    /** A device that the file leaves out is left alone. {@code warnings} hears of it, and of what no device could do. */
    public static Solution read(Path file, Feeder feeder, Conditions conditions, List<String> warnings) {
        try (JsonParser json = new JsonFactory().createParser(TextFile.read(file))) {
            var reader = new SetpointsFile(file, json, feeder, conditions);
            try {
                reader.document();
            } catch (JsonProcessingException e) {
                String cause = e.getOriginalMessage().lines().findFirst().orElse("");
                throw new InputException(
                        file,
                        json.currentLocation().getLineNr(),
                        "not valid JSON: " + cause.replaceAll(PARSER_JARGON, ""));
            }
            reader.warn(conditions, warnings);
            return new Solution(new Setpoints(reader.pKw, reader.qKvar), reader.positions);
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
    }

    private void document() throws IOException {
        boolean found = json.nextToken() == JsonToken.START_ARRAY;
        if (found) {
            array();
        } else if (json.currentToken() == JsonToken.START_OBJECT) {
            for (String field; (field = json.nextFieldName()) != null; ) {
                if (json.nextToken() == JsonToken.START_ARRAY
                        && Names.normal(field).equals("setpoints")) {
                    array();
                    found = true;
                } else if (json.currentToken() == JsonToken.START_ARRAY && field.equals("controls")) {
                    controls();
                }
                json.skipChildren();
            }
        }
        if (!found) {
            throw error("there is no 'setpoints' array; give what 'feedertwin solve --json' prints");
        } else if (json.nextToken() != null) {
            throw error("there is more after the end of the JSON value");
        }
    }

    /** Only the commanded ones stay where they were put; the others find their own positions. */
    private void controls() throws IOException {
        for (JsonNode control : new ObjectMapper().<JsonNode>readTree(json)) {
            String element = control.path("element").asText();
            if (feeder.rules().commanded().units().stream()
                    .noneMatch(unit -> unit.element().equals(element))) {
                continue;
            }
            if (!control.path("tap").isInt() && !control.path("steps").isArray()) {
                throw error(element + " needs a whole tap or a list of steps");
            }
            try {
                positions = positions.then(
                        control.has("tap")
                                ? SwitchingState.ofTap(
                                        feeder.network(),
                                        element,
                                        control.path("tap").asInt())
                                : SwitchingState.ofSteps(
                                        feeder.network(),
                                        element,
                                        control.path("steps")
                                                .valueStream()
                                                .map(JsonNode::asBoolean)
                                                .toList()));
            } catch (IllegalArgumentException e) {
                throw error(String.valueOf(e.getMessage()));
            }
        }
    }

    private void array() throws IOException {
        while (json.nextToken() == JsonToken.START_OBJECT) {
            setpoint();
        }
        if (json.currentToken() != JsonToken.END_ARRAY) {
            throw error("a setpoint must be an object with device, p_kw and q_kvar");
        }
    }

    private void setpoint() throws IOException {
        int index = -1;
        double kw = Double.NaN;
        double kvar = Double.NaN;
        for (String field; (field = json.nextFieldName()) != null; ) {
            json.nextToken();
            switch (Names.normal(field)) {
                case "device" -> index = index(Names.normal(json.getText()));
                case "p_kw" -> kw = number(field);
                case "q_kvar" -> kvar = number(field);
                default -> json.skipChildren();
            }
        }
        if (index >= 0 && Double.isNaN(kw) && !devices.get(index).isPv()) {
            kw = pKw[index];
        }
        if (index < 0 || Double.isNaN(kw) || Double.isNaN(kvar)) {
            throw error("the setpoint lacks " + (index < 0 ? "device" : Double.isNaN(kw) ? "p_kw" : "q_kvar"));
        }
        pKw[index] = kw;
        qKvar[index] = kvar;
    }

    private int index(String name) {
        Integer index =
                indices.getOrDefault(name, indices.get(name.replaceFirst("^(pv|pvsystem|svc|battery|ev)\\.", "")));
        if (index == null) {
            throw error("the feeder has no device " + Names.quote(name) + Names.didYouMean(name, indices.keySet()));
        } else if (given.get(index)) {
            throw error("device " + Names.quote(name) + " has two setpoints");
        }
        given.set(index);
        return index;
    }

    private double number(String field) throws IOException {
        if (!json.currentToken().isNumeric() || Math.abs(json.getDoubleValue()) > LARGEST) {
            throw error(field + " is " + Names.quote(json.getText())
                    + ", but must be a number such as 3.5, without quotes");
        }
        return json.getDoubleValue();
    }

    private void warn(Conditions conditions, List<String> warnings) {
        List<String> absent = new ArrayList<>();
        List<String> beyond = new ArrayList<>();
        for (int k = 0; k < devices.size(); k++) {
            Device device = devices.get(k);
            double slack = SLACK * device.kva();
            double availableKw = conditions.availableKw(k);
            Capability reach = device.resource().capability(availableKw);
            // An SVC's range grows with its voltage, which is not known yet.
            double mostKvar = device.reactiveLimitKvar(availableKw, 1.2) + slack;
            double mostKw = reach.kwBeside(reach.mostKw(), Math.max(0, Math.abs(qKvar[k]) - slack)) + slack;
            if (!given.get(k)) {
                absent.add(device.id());
            } else if (pKw[k] < reach.leastKw() - slack || pKw[k] > mostKw || Math.abs(qKvar[k]) > mostKvar) {
                beyond.add(device.id());
            }
        }
        if (!absent.isEmpty()) {
            warnings.add(file + " has no setpoint for " + Names.list(absent) + "; left uncontrolled.");
        }
        if (!beyond.isEmpty()) {
            warnings.add("The setpoints of " + Names.list(beyond) + " are beyond the rating or the available power,"
                    + " and are applied all the same. Are these the readings that they were solved for?");
        }
    }

    private InputException error(String cause) {
        return new InputException(file, Math.max(1, json.currentTokenLocation().getLineNr()), cause);
    }
}
