package org.feedertwin.twin.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;

/** Moves active-power limits alone: down until a small excess is gone, or up into the room that is left. */
final class Headroom {
    private static final int BISECTIONS = 12;
    private static final int TRIALS = 4;

    /** A device has no part in a limit that it moves less than this share of what the nearest device does. */
    private static final double NO_PART = 1e-4;

    /** Under equal shares, a device is trimmed if it helps at least this share of what the nearest does. */
    private static final double USEFUL = 0.05;

    /** The share of an allowance that is given up so that devices which are of less use than that go free. */
    private static final double CONCESSION = 0.1;

    private final Situation situation;
    private final Assessor assessor;
    private final List<Device> devices;

    Headroom(Situation situation, Assessor assessor) {
        this.situation = situation;
        this.assessor = assessor;
        devices = situation.devices();
    }

    /** Lowers the limits of the devices that matter most to each limit passed under the full sky. */
    Assessment trim(Assessment unsafe) {
        Setpoints orders = unsafe.orders();
        for (Finding finding : unsafe.passed()) {
            if (finding.sky().isFull() && finding.excessUnder(orders) > -Requests.PAD_PU / 2) {
                orders = trimmed(orders, finding);
            }
        }
        return orders.equals(unsafe.orders()) ? unsafe : assessor.assess(orders);
    }

    private Setpoints trimmed(Setpoints orders, Finding finding) {
        double[] part = parts(finding);
        boolean equal = situation.feeder().rules().fairness() == Feeder.Fairness.EQUAL_SHARE;
        Arrays.setAll(part, i -> equal ? (part[i] >= USEFUL ? 1 : 0) : part[i] * part[i]);
        DoubleFunction<Setpoints> by = share -> situation.orders(
                i -> part[i] == 0
                        ? orders.pKw(i)
                        : finding.sky().kw(i, orders.pKw(i), orders.qKvar(i)) * (1 - share * part[i]),
                orders::qKvar);
        double enough = 1 / 64.0;
        while (finding.excessUnder(by.apply(enough)) > -Requests.PAD_PU) {
            if (enough >= 1) {
                return orders;
            }
            enough *= 4;
        }
        double tooLittle = 0;
        for (int k = 0; k < BISECTIONS / 2; k++) {
            double middle = (tooLittle + enough) / 2;
            if (finding.excessUnder(by.apply(middle)) > -Requests.PAD_PU) {
                tooLittle = middle;
            } else {
                enough = middle;
            }
        }
        return by.apply(enough);
    }

    /** How much each limitable device pushes on a limit, as a share of the most that any does. */
    private double[] parts(Finding finding) {
        double[] part = new double[devices.size()];
        Arrays.setAll(
                part,
                i -> situation.isLimitable(i) ? Math.max(0, finding.exposure().perKw(i)) : 0);
        double most = Arrays.stream(part).max().orElse(0);
        Arrays.setAll(part, i -> part[i] > NO_PART * most ? part[i] / most : 0);
        return part;
    }

    /** Raises the limits towards the ratings, as far as that makes nothing worse. */
    Assessment handOut(Assessment base) {
        Setpoints rated = situation.orders(i -> devices.get(i).kva(), base.orders()::qKvar);
        List<Finding> known = new ArrayList<>(underFullSky(base));
        boolean tryRatings = known.stream().allMatch(found -> found.excessUnder(rated) <= Math.max(0, found.excess()));
        double caution = 1;
        for (int trial = 0; trial < TRIALS; trial++) {
            Setpoints orders =
                    trial == 0 && tryRatings ? rated : filled(base.orders(), known, situation::isLimitable, 0, caution);
            if (orders.equals(base.orders())) {
                break;
            }
            Assessment tried = assessor.assess(orders);
            if (tried.severity() <= base.severity()) {
                return tried;
            }
            List<Finding> passed = tried.passed().stream()
                    .filter(found -> found.sky().isFull())
                    .toList();
            known.addAll(passed);
            caution *= passed.isEmpty() ? 0.4 : trial == 0 ? 1 : 0.8;
        }
        return base;
    }

    /**
     * A limit that can barely be held has a price at which the last device on the furthest lateral is worth curtailing.
     * This frees such devices, for a sliver of the allowance.
     */
    Assessment spareTheInnocent(Assessment base) {
        List<Finding> known = underFullSky(base);
        boolean[] implicated = new boolean[devices.size()];
        for (Finding finding : known) {
            if (finding.excess() > -CONCESSION * finding.allowance()) {
                double[] part = parts(finding);
                IntStream.range(0, part.length).forEach(i -> implicated[i] |= part[i] >= USEFUL);
            }
        }
        IntPredicate innocent = i -> situation.isLimitable(i)
                && !implicated[i]
                && base.orders().pKw(i) < situation.sun().expectedKw(i);
        if (IntStream.range(0, devices.size()).noneMatch(innocent)) {
            return base;
        }
        Assessment tried = assessor.assess(filled(base.orders(), known, innocent, CONCESSION, 1));
        double before = Math.max(0, base.worst(found -> found.sky().isFull()));
        double elsewhere = Math.max(0, base.worst(found -> !found.sky().isFull()));
        boolean within = tried.findings().stream()
                .allMatch(found -> found.excess()
                        <= (found.sky().isFull() ? before : elsewhere)
                                + 1.5 * CONCESSION * Math.max(0, found.allowance()));
        return tried.converged() && within && (base.passesALimit() || !tried.passesALimit()) ? tried : base;
    }

    private static List<Finding> underFullSky(Assessment assessment) {
        return assessment.findings().stream()
                .filter(found -> found.sky().isFull())
                .toList();
    }

    /**
     * Water-filling: every limit rises at the same pace towards its rating, and stops when a network limit that it pushes
     * on has no room left. Help from other phases is not counted, since the sun may not give it.
     *
     * @param concession the share of each allowance that counts as room
     * @param use the share of the room to use
     */
    private Setpoints filled(
            Setpoints base, List<Finding> findings, IntPredicate rising, double concession, double use) {
        int n = devices.size();
        double[] gapKw = new double[n];
        Arrays.setAll(gapKw, i -> rising.test(i) ? devices.get(i).kva() - base.pKw(i) : 0);
        // The allowance for the impedances grows with the output.
        double growth = 1.03 + Math.max(0, situation.calibration().impedance());
        double[][] push = new double[findings.size()][];
        double[] room = new double[findings.size()];
        for (int r = 0; r < room.length; r++) {
            Finding finding = findings.get(r);
            double[] part = parts(finding);
            Arrays.setAll(
                    part, i -> part[i] == 0 ? 0 : growth * finding.exposure().perKw(i) * gapKw[i]);
            push[r] = part;
            room[r] = Math.max(0, -finding.excessUnder(base) - Requests.PAD_PU)
                    + concession * Math.max(0, finding.allowance());
        }
        double[] reached = new double[n];
        boolean[] stopped = new boolean[n];
        double level = 0;
        while (level < 1) {
            double[] pace = new double[room.length];
            double step = 1 - level;
            int first = -1;
            for (int r = 0; r < room.length; r++) {
                for (int i = 0; i < n; i++) {
                    pace[r] += stopped[i] ? 0 : push[r][i];
                }
                if (pace[r] > 0 && room[r] / pace[r] < step) {
                    step = room[r] / pace[r];
                    first = r;
                }
            }
            level = first < 0 ? 1 : level + step;
            for (int r = 0; r < room.length; r++) {
                room[r] = Math.max(0, room[r] - step * pace[r]);
            }
            for (int i = 0; i < n; i++) {
                reached[i] = stopped[i] ? reached[i] : level;
                stopped[i] |= first >= 0 && push[first][i] > 0;
            }
        }
        return situation.orders(
                i -> rising.test(i) && use * reached[i] == 1
                        ? devices.get(i).kva()
                        : base.pKw(i) + use * reached[i] * gapKw[i],
                base::qKvar);
    }
}
