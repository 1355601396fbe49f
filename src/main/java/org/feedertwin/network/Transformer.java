package org.feedertwin.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A transformer of any number of windings, with one core for each phase.
 *
 * <p>On a one-volt base a core is the short-circuit impedance matrix Z between winding 1 and the others. With t the
 * vector of coil voltages at the present taps and A = [-1 | I], the coils' admittance is
 * diag(1/t) (A' Z^-1 A + y_m) diag(1/t), where the magnetising branch y_m stands on winding 2.
 *
 * @param reactancesPu short-circuit reactances on winding 1's kVA, in the order 1-2, 1-3, ..., 2-3, ...
 * @param magnetisingPu no-load loss and (negative) magnetising susceptance, on winding 1's kVA
 * @param groundingSiemens a further admittance over all conductors: neutral impedances, and what keeps a delta winding
 *     from floating
 */
public record Transformer(
        String name,
        List<Winding> windings,
        List<Double> reactancesPu,
        Complex magnetisingPu,
        ComplexMatrix groundingSiemens,
        List<Link> groundLinks,
        TapChanger tapChanger)
        implements Element {

    /** The ends of one phase's coil, as conductors of its winding's terminal. */
    public record Coil(int from, int to) {}

    /**
     * @param coilVolts rated, across one coil
     * @param kva of all phases
     * @param resistancePu on winding 1's kVA
     * @param ratingAmps in a phase conductor of the terminal
     */
    public record Winding(
            Terminal terminal,
            List<Coil> coils,
            double coilVolts,
            double kva,
            double resistancePu,
            double tapPu,
            double ratingAmps) {
        public Winding {
            coils = List.copyOf(coils);
        }
    }

    public Transformer {
        windings = List.copyOf(windings);
        reactancesPu = List.copyOf(reactancesPu);
        groundLinks = List.copyOf(groundLinks);
    }

    /** The ratio at which the tap changer stands. */
    public double tapPu() {
        return windings.get(tapChanger.winding()).tapPu;
    }

    /** The nearest whole step of the tap changer. */
    public int tapPosition() {
        return tapChanger.position(tapPu());
    }

    public Transformer withTapPu(double tapPu) {
        int winding = tapChanger.winding();
        List<Winding> changed = new ArrayList<>(windings);
        Winding old = windings.get(winding);
        changed.set(
                winding,
                new Winding(old.terminal, old.coils, old.coilVolts, old.kva, old.resistancePu, tapPu, old.ratingAmps));
        return new Transformer(name, changed, reactancesPu, magnetisingPu, groundingSiemens, groundLinks, tapChanger);
    }

    @Override
    public String className() {
        return "transformer";
    }

    @Override
    public List<Terminal> terminals() {
        return windings.stream().map(Winding::terminal).toList();
    }

    @Override
    public ComplexMatrix admittance() {
        ComplexMatrix core = oneVoltAdmittance();
        List<Link> coils = coils();
        int phases = coils.size() / windings.size();
        int size = groundingSiemens.size();
        Complex[] sums = new Complex[size * size];
        Arrays.setAll(sums, k -> groundingSiemens.get(k / size, k % size));
        for (int a = 0; a < coils.size(); a++) {
            for (int b = a % phases; b < coils.size(); b += phases) {
                Complex y = core.get(a / phases, b / phases).times(1 / (turns(a / phases) * turns(b / phases)));
                int from = coils.get(a).from() * size;
                int to = coils.get(a).to() * size;
                Link other = coils.get(b);
                sums[from + other.from()] = sums[from + other.from()].plus(y);
                sums[from + other.to()] = sums[from + other.to()].minus(y);
                sums[to + other.from()] = sums[to + other.from()].minus(y);
                sums[to + other.to()] = sums[to + other.to()].plus(y);
            }
        }
        return ComplexMatrix.of(size, (row, column) -> sums[row * size + column]);
    }

    private double turns(int winding) {
        return windings.get(winding).coilVolts * windings.get(winding).tapPu;
    }

    /**
     * One core's admittance between its coils, on a one-volt base.
     *
     * @throws ArithmeticException if the short-circuit impedances contradict each other
     */
    public ComplexMatrix oneVoltAdmittance() {
        int n = windings.size();
        double voltAmps = 1000 * windings.get(0).kva / windings.get(0).coils.size();
        ComplexMatrix y = ComplexMatrix.of(
                        n - 1,
                        (i, j) -> shortCircuitPu(0, i + 1)
                                .plus(shortCircuitPu(0, j + 1))
                                .minus(shortCircuitPu(i + 1, j + 1))
                                .times(0.5))
                .inverse();
        return ComplexMatrix.of(n, (row, column) -> {
            Complex sum = row == 1 && column == 1 ? magnetisingPu : Complex.ZERO;
            for (int i = 1; i < n; i++) {
                for (int j = 1; j < n; j++) {
                    sum = sum.plus(y.get(i - 1, j - 1).times(incidence(i, row) * incidence(j, column)));
                }
            }
            return sum.times(voltAmps);
        });
    }

    private static double incidence(int loop, int winding) {
        return winding == 0 ? -1 : winding == loop ? 1 : 0;
    }

    private Complex shortCircuitPu(int first, int second) {
        if (first == second) {
            return Complex.ZERO;
        }
        int low = Math.min(first, second);
        int index = low * windings.size() - low * (low + 1) / 2 + Math.max(first, second) - low - 1;
        return new Complex(
                windings.get(first).resistancePu + windings.get(second).resistancePu, reactancesPu.get(index));
    }

    private List<Link> coils() {
        List<Link> links = new ArrayList<>();
        int first = 0;
        for (Winding winding : windings) {
            for (int phase = 0; phase < winding.coils.size(); phase++) {
                Coil coil = winding.coils.get(phase);
                links.add(new Link(first + coil.from, first + coil.to, phase));
            }
            first += winding.terminal.nodes().size();
        }
        return links;
    }

    @Override
    public List<Link> links() {
        return Stream.concat(coils().stream(), groundLinks.stream()).toList();
    }

    @Override
    public double ratingAmps(int terminal) {
        return windings.get(terminal).ratingAmps;
    }

    @Override
    public boolean countsAsLoss() {
        return true;
    }
}
