package org.feedertwin.format.opendss;

import java.util.Locale;
import org.feedertwin.network.Connection;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Element;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Line;
import org.feedertwin.network.Node;
import org.feedertwin.twin.audit.Audit;

/** An audit's corrections as OpenDSS commands, to be reviewed and then read after the network's own file. */
public final class CorrectionScript {
    private CorrectionScript() {}

    public static String of(Feeder recorded, Audit.Corrections corrections) {
        var text = new StringBuilder(
                "! Corrections from feedertwin audit. Review them, then Redirect this after the master file.\n");
        Feeder moved = CustomerSite.moved(recorded, corrections.phases());
        moved.network().loads().stream()
                .filter(load -> corrections.phases().containsKey(load.name()))
                .forEach(load -> text.append(edit("load." + load.name(), bus(load.connection()))));
        moved.devices().stream()
                .filter(device -> device.stated() != null && !recorded.devices().contains(device))
                .forEach(device -> text.append(edit("pvsystem." + device.id(), bus(device.connection()))));
        for (Element element : recorded.network().elements()) {
            Double factor = corrections.impedances().get(element.qualifiedName());
            if (factor != null && element instanceof Line line) {
                text.append(
                        line.lengthKm() > 0 && factor > 0
                                ? edit(
                                        line.qualifiedName(),
                                        String.format(Locale.ROOT, "length=%.6g units=km", factor * line.lengthKm()))
                                : String.format(
                                        Locale.ROOT,
                                        "! %s: multiply its impedance by %.3f\n",
                                        plain(line.qualifiedName()),
                                        factor));
            }
        }
        return text.toString();
    }

    private static String bus(Connection connection) {
        Connection.Pair pair = connection.pairs().get(0);
        return "bus1=\"" + plain(connection.bus()) + "." + pair.from()
                + (pair.to() == Node.GROUND ? "" : "." + pair.to()) + "\"";
    }

    private static String edit(String element, String change) {
        return "Edit \"" + plain(element) + "\" " + change + "\n";
    }

    /** A name from another format must not end its line or its quotes. */
    private static String plain(String name) {
        return name.replaceAll("[\\p{Cc}\"]", "_");
    }
}
