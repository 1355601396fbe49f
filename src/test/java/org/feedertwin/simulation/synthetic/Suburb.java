package org.feedertwin.simulation.synthetic;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.feedertwin.network.Node;

/** Lays out the synthetic suburb: curved streets with a pillar every few lots, and a home on each side of it. */
final class Suburb {
    private record Point(double x, double y) {
        Point towards(Point other, double share) {
            return new Point(x + share * (other.x - x), y + share * (other.y - y));
        }

        Point moved(double metres, double radians) {
            return new Point(x + metres * StrictMath.cos(radians), y + metres * StrictMath.sin(radians));
        }

        double metresTo(Point other) {
            return StrictMath.hypot(other.x - x, other.y - y);
        }

        double bearingTo(Point other) {
            return StrictMath.atan2(other.y - y, other.x - x);
        }
    }

    /** A quadratic Bezier curve from an existing bus. A court ends in a turning circle with two more homes. */
    private record Street(String name, String from, Point bend, Point end, int pillars, String cable, boolean court) {}

    private static final List<Street> STREETS = List.of(
            new Street("banksia", "kiosk", new Point(150, -45), new Point(310, 15), 11, "al240", false),
            new Street("wattle", "banksia3", new Point(70, 135), new Point(235, 118), 9, "al120", true),
            new Street("mallee", "banksia7", new Point(190, -125), new Point(300, -135), 6, "al120", true),
            new Street("acacia", "banksia11", new Point(395, 45), new Point(385, 150), 5, "al120", true),
            new Street("quandong", "kiosk", new Point(-115, 25), new Point(-135, -140), 8, "al120", true));

    /** Connections were never balanced with care: phase a has the most. */
    private static final int[] PHASE_ODDS = {1, 1, 1, 1, 2, 2, 2, 3, 3, 3};

    private static final double[] INVERTER_KVA = {3, 4, 5, 5, 5, 5, 6, 6, 8};
    private static final double SOLAR_SHARE = 0.62;

    private static final String HEAD = """
            ! A synthetic suburb, written by the test class BundledFeeders. Coordinates are in metres.
            Clear
            Set DefaultBaseFrequency=50
            New Circuit.suburb bus1=grid basekv=11 pu=1.03 phases=3 mvasc3=100 mvasc1=80
            New Transformer.kiosk phases=3 windings=2 buses=[grid kiosk] conns=[delta wye] kvs=[11 0.415] kvas=[400 400]
            ~ xhl=4 %rs=[0.55 0.55] %noloadloss=0.15

            ! Four-core aluminium mains and copper services. The neutral's return is in the impedances.
            New Linecode.al240 nphases=3 r1=0.15 x1=0.073 r0=0.6 x0=0.29 c1=0 c0=0 units=km normamps=400
            New Linecode.al120 nphases=3 r1=0.3 x1=0.075 r0=1.2 x0=0.3 c1=0 c0=0 units=km normamps=255
            New Linecode.cu35 nphases=3 r1=0.62 x1=0.08 r0=2.48 x0=0.32 c1=0 c0=0 units=km normamps=150
            New Linecode.cu16 nphases=1 r1=2.7 x1=0.17 r0=2.7 x0=0.17 c1=0 c0=0 units=km normamps=100
            """;

    private static final String TAIL = """

            Set VoltageBases=[11 0.4]
            CalcVoltageBases
            BusCoords coordinates.csv
            """;

    private final Random random;
    private final Map<String, Point> buses = new LinkedHashMap<>();
    private final StringBuilder network = new StringBuilder(HEAD);
    private final StringBuilder devices = new StringBuilder("id,type,bus,phases,kva,kvar\n");
    private final List<String> homes = new ArrayList<>();
    private final Map<String, Double> inverterKva = new LinkedHashMap<>();

    Suburb(Random random) {
        this.random = random;
        buses.put("grid", new Point(-6, 30));
        buses.put("kiosk", new Point(0, 0));
        STREETS.forEach(this::lay);
        network.append("\n! The only three-phase customer\n");
        cable("quandong1", "school", new Point(-42, 58), "cu35", "");
        network.append("New Load.school bus1=school phases=3 kv=0.4 kw=15 pf=0.93 vminpu=0.8 vmaxpu=1.2\n");
        inverter("pv-school", "school", "abc", 30);
        devices.append("svc,svc,acacia1,abc,,30\n");
    }

    private void lay(Street street) {
        network.append("\n! ").append(street.name).append('\n');
        Point start = buses.get(street.from);
        String previous = street.from;
        for (int number = 1; number <= street.pillars; number++) {
            double share = (double) number / street.pillars;
            Point at = start.towards(street.bend, share).towards(street.bend.towards(street.end, share), share);
            double bearing = buses.get(previous).bearingTo(at);
            String pillar = street.name + number;
            cable(previous, pillar, at, street.cable, "");
            boolean circle = street.court && number == street.pillars;
            for (double degrees : circle ? new double[] {95, 32, -32, -95} : new double[] {90, -90}) {
                Point lot = at.moved(random.nextDouble() * 5 + 17, bearing + StrictMath.toRadians(degrees));
                if (!isJunction(pillar) || !facesSideStreet(pillar, lot)) {
                    home(pillar, lot);
                }
            }
            previous = pillar;
        }
    }

    private static boolean isJunction(String pillar) {
        return STREETS.stream().anyMatch(street -> street.from.equals(pillar));
    }

    private boolean facesSideStreet(String pillar, Point lot) {
        Point at = buses.get(pillar);
        return STREETS.stream()
                .anyMatch(street -> street.from.equals(pillar)
                        && StrictMath.cos(at.bearingTo(street.bend) - at.bearingTo(lot)) > 0.7);
    }

    private void home(String pillar, Point lot) {
        String home = "home" + (homes.size() + 1);
        int phase = PHASE_ODDS[random.nextInt(PHASE_ODDS.length)];
        homes.add(home);
        cable(pillar, home, lot, "cu16", "." + phase);
        network.append(text(
                "New Load.%s bus1=%s.%d phases=1 kv=0.23 kw=0.8 pf=0.95 vminpu=0.8 vmaxpu=1.2\n", home, home, phase));
        if (random.nextDouble() < SOLAR_SHARE) {
            inverter("pv" + homes.size(), home, Node.letter(phase), INVERTER_KVA[random.nextInt(INVERTER_KVA.length)]);
        }
    }

    private void cable(String from, String to, Point at, String code, String node) {
        buses.put(to, at);
        network.append(text(
                "New Line.%s bus1=%s bus2=%s phases=%d linecode=%s length=%.0f units=m\n",
                "to-" + to,
                from + node,
                to + node,
                node.isEmpty() ? 3 : 1,
                code,
                buses.get(from).metresTo(at)));
    }

    private void inverter(String id, String bus, String phases, double kva) {
        inverterKva.put(id, kva);
        // Every other inverter is an older one, which can be limited but gives no reactive power.
        double kvar = inverterKva.size() % 2 == 0 ? 0 : 0.44 * kva;
        devices.append(text("%s,pv,%s,%s,%.0f,%.2f\n", id, bus, phases, kva, kvar));
    }

    private static String text(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }

    String network() {
        return network + TAIL;
    }

    String coordinates() {
        return buses.entrySet().stream()
                .map(bus -> text("%s,%.1f,%.1f\n", bus.getKey(), bus.getValue().x, bus.getValue().y))
                .collect(Collectors.joining());
    }

    String devices() {
        return devices.toString();
    }

    List<String> homes() {
        return homes;
    }

    Map<String, Double> inverterKva() {
        return inverterKva;
    }
}
