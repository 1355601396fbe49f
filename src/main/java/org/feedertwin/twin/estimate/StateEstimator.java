package org.feedertwin.twin.estimate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.conic.Vectors;
import org.feedertwin.flow.Equilibrium;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Setpoints;
import org.feedertwin.network.Transformer;
import org.feedertwin.twin.forecast.Consumption;
import org.feedertwin.twin.intake.Meter;
import org.feedertwin.twin.intake.Meters;
import org.jspecify.annotations.Nullable;

/**
 * Finds the state of the three-phase network that best fits one interval's measurements.
 *
 * <p>The state is the three figures of the {@link Calibration}, a factor common to the silent inverters, the mean tap of each
 * regulator on its own control, and the power of
 * every load, generator or inverter that is not known: it did not report, or what it reported is a surprise. Forecasts
 * are the prior. The measurements are voltages, net meters, sensors on branches, and the surprising readings. Their
 * derivatives come from nearby power flows, and {@link LeastSquares} solves twice, the second time on the residuals of a
 * power flow at the first answer. Impedances a share z too high move voltages as powers that are z higher do.
 */
final class StateEstimator {

    private static final int SOURCE = 0;
    private static final int IMPEDANCE = 1;
    private static final int UNMETERED = 2;
    private static final int SUN = 3;
    private static final int COMMON = 4;

    private static final double STEP = 0.01;

    /** By how many steps a tap's mean over an interval may differ from where it ended. */
    private static final double TAP_DEVIATION = 2;

    /** Beyond this many, the powers that are least in doubt are taken as forecast. */
    private static final int MOST_UNKNOWNS = 250;

    /** A voltage is not believed if it is this far from its fellows', or theirs is three times as far from the model. */
    static final double MISMATCH = 0.05;

    /** Below this share of its bus's base, the model has a meter without supply. */
    private static final double DEAD = 0.3;

    /**
     * What is known of one load, generator or device before the network is asked.
     *
     * @param kw and {@code kvar}: consumed by a load, and given by the others
     * @param deviationKw zero if it is known
     * @param commonKw what it gains with the factor that it shares: the unmetered loads', or the silent inverters'
     */
    record Prior(double kw, double kvar, double kvarPerKw, double deviationKw, double commonKw) {}

    /**
     * @param kw and {@code kvar}: by {@link Meters#all}
     * @param calibrated the changes of the calibration's three, and {@code covariance} theirs, row by row
     */
    record State(
            FlowResult flow,
            double scale,
            List<Double> kw,
            List<Double> kvar,
            List<LoadVoltage> loadVoltages,
            List<Double> calibrated,
            List<Double> covariance,
            List<Checked> measurements) {}

    /** @param surprise its difference from what all the others predict, which should have the standard deviation {@code expected} */
    record Checked(Measurement measurement, boolean believed, double surprise, double expected) {}

    private final Meters meters;
    private final List<Prior> priors;
    private final Consumption basis;
    private final Calibration calibration;
    private final List<CustomerSite> sites;
    private final int[] unknown;
    private final List<Transformer> regulators;
    private final int firstTap;
    private final int size;

    /** Where the taps were reported, or else would rest. */
    private @Nullable PowerFlow standing;

    /** The derivatives of each load's voltage by the state. */
    private final double[][] loadSlopes;

    /**
     * @param basis says which generators keep their own model
     * @param regulators those that followed their own controls
     */
    StateEstimator(
            Meters meters,
            List<CustomerSite> sites,
            List<Prior> priors,
            Consumption basis,
            Calibration calibration,
            List<Transformer> regulators) {
        this.regulators = regulators;
        this.meters = meters;
        this.sites = sites;
        this.priors = priors;
        this.basis = basis;
        this.calibration = calibration;
        unknown = IntStream.range(0, priors.size())
                .filter(m -> priors.get(m).deviationKw > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(m -> -priors.get(m).deviationKw))
                .limit(MOST_UNKNOWNS)
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
        firstTap = COMMON + unknown.length;
        size = firstTap + regulators.size();
        loadSlopes = new double[sites.size()][size];
    }

    /**
     * Empty if no power flow fits.
     *
     * @param wandered the covariance of the calibration's three since it was made
     * @param sunDeviation of the silent inverters' common factor
     */
    Optional<State> estimate(
            ControlledNetwork network, List<Measurement> reported, double[][] wandered, double sunDeviation) {
        double[] x = new double[size];
        Setpoints output = output(x);
        Equilibrium rest = network.settle(conditions(network.standing().feeder(), x), voltagesPu -> output, null);
        if (!rest.settled()) {
            return Optional.empty();
        }
        FlowResult flow = rest.flow();
        standing = flow.powerFlow();
        List<Measurement> measurements = reported.stream()
                .filter(each -> each.quantity() == Measurement.Quantity.POWER
                        || Measurement.volts(each.meter(), rest.flow())
                                > DEAD * each.meter().baseVolts())
                .toList();
        List<LeastSquares.Row> rows = rows(measurements, flow);
        double[][] information = information(wandered, sunDeviation);
        var fit = new LeastSquares(information, rows);
        FlowResult moved = solve(flow, fit.estimate);
        if (moved.converged()) {
            double[] predicted = predicted(measurements, moved, fit.estimate);
            for (int i = 0; i < rows.size(); i++) {
                rows.get(i).residual =
                        measurements.get(i).value() - predicted[i] + Vectors.dot(rows.get(i).h, fit.estimate);
            }
            fit = new LeastSquares(information, rows);
            moved = solve(moved, fit.estimate);
        }
        return moved.converged() ? Optional.of(state(moved, fit, measurements, rows)) : Optional.empty();
    }

    private List<LeastSquares.Row> rows(List<Measurement> measurements, FlowResult flow) {
        double[] x = new double[size];
        double[] predicted = predicted(measurements, flow, x);
        double[][] h = new double[measurements.size()][x.length];
        double[] loadsPu = loadVoltagesPu(flow);
        for (int k = 0; k < x.length; k++) {
            x[k] = -STEP * (k < COMMON ? 1 : deviation(k));
            FlowResult near = solve(flow, x);
            double[] moved = near.converged() ? predicted(measurements, near, x) : predicted;
            for (int i = 0; i < h.length; i++) {
                h[i][k] = (moved[i] - predicted[i]) / x[k];
            }
            double[] movedPu = near.converged() ? loadVoltagesPu(near) : loadsPu;
            for (int j = 0; j < loadsPu.length; j++) {
                loadSlopes[j][k] = (movedPu[j] - loadsPu[j]) / x[k];
            }
            x[k] = 0;
        }
        List<LeastSquares.Row> rows = IntStream.range(0, h.length)
                .mapToObj(i -> new LeastSquares.Row(
                        h[i],
                        measurements.get(i).value() - predicted[i],
                        measurements.get(i).deviation() * measurements.get(i).deviation()))
                .toList();
        screen(measurements, predicted, rows);
        return rows;
    }

    private double[] loadVoltagesPu(FlowResult flow) {
        return meters.all().stream()
                .limit(sites.size())
                .mapToDouble(
                        load -> Measurement.volts(load, flow) / flow.powerFlow().baseVolts(load.connection()))
                .toArray();
    }

    /** Voltages on a wrong scale may be too many to be outvoted one by one. */
    private static void screen(List<Measurement> measurements, double[] predicted, List<LeastSquares.Row> rows) {
        int[] voltages = IntStream.range(0, rows.size())
                .filter(i -> measurements.get(i).quantity() == Measurement.Quantity.VOLTAGE)
                .toArray();
        double[] shares = IntStream.of(voltages)
                .mapToDouble(i -> rows.get(i).residual / predicted[i])
                .sorted()
                .toArray();
        for (int i : voltages) {
            double lower = shares[(shares.length - 1) / 2];
            double upper = shares[shares.length / 2];
            double middle = Math.abs(lower) < Math.abs(upper) ? lower : upper;
            rows.get(i).dropped = Math.abs(middle) > 3 * MISMATCH
                    || Math.abs(rows.get(i).residual / predicted[i] - middle) > MISMATCH;
        }
    }

    private double[][] information(double[][] wandered, double sunDeviation) {
        double[][] information = new double[size][size];
        double[][] calibrated = LeastSquares.inverse(wandered);
        IntStream.range(0, SUN).forEach(k -> System.arraycopy(calibrated[k], 0, information[k], 0, SUN));
        for (int k = SUN; k < information.length; k++) {
            double deviation = k == SUN ? sunDeviation : deviation(k);
            information[k][k] = 1 / (deviation * deviation);
        }
        return information;
    }

    private double deviation(int state) {
        return state < firstTap
                ? priors.get(unknown[state - COMMON]).deviationKw
                : TAP_DEVIATION * regulators.get(state - firstTap).tapChanger().stepPu();
    }

    /** How much each meter's power is above its prior's. */
    private double[] moreKw(double[] x) {
        double[] kw = new double[priors.size()];
        Arrays.setAll(kw, m -> priors.get(m).commonKw * x[m < basis.draws().size() ? UNMETERED : SUN]);
        IntStream.range(0, unknown.length).forEach(k -> kw[unknown[k]] += x[COMMON + k]);
        return kw;
    }

    private double scale(double[] x) {
        return 1 + calibration.impedance() + x[IMPEDANCE];
    }

    private Conditions conditions(Feeder feeder, double[] x) {
        double[] moreKw = moreKw(x);
        int loads = feeder.network().loads().size();
        Conditions.Builder conditions = Conditions.builder(feeder).sourceScale(1 + calibration.source() + x[SOURCE]);
        for (int j = 0; j < basis.draws().size(); j++) {
            Prior prior = priors.get(j);
            double kw = scale(x) * (prior.kw + moreKw[j]);
            double kvar = scale(x) * (prior.kvar + prior.kvarPerKw * moreKw[j]);
            if (j < loads) {
                conditions.load(j, kw, kvar);
            } else if (basis.draws().get(j).basis() != Consumption.Basis.STATED) {
                conditions.generator(j - loads, kw, kvar);
            }
        }
        return conditions.build();
    }

    private Setpoints output(double[] x) {
        double[] moreKw = moreKw(x);
        int first = basis.draws().size();
        return Setpoints.of(
                        priors.size() - first,
                        d -> priors.get(first + d).kw + moreKw[first + d],
                        d -> priors.get(first + d).kvar)
                .times(scale(x));
    }

    private FlowResult solve(FlowResult near, double[] x) {
        PowerFlow tapped = Objects.requireNonNull(standing);
        Map<String, Double> morePu = IntStream.range(firstTap, size)
                .filter(k -> x[k] != 0)
                .boxed()
                .collect(Collectors.toMap(k -> regulators.get(k - firstTap).name(), k -> x[k]));
        if (!morePu.isEmpty()) {
            tapped = tapped.withNetwork(tapped.feeder().network().withTapsMoved(morePu));
        }
        return tapped.solve(conditions(tapped.feeder(), x), output(x), near);
    }

    private double[] predicted(List<Measurement> measurements, FlowResult flow, double[] x) {
        double[] moreKw = moreKw(x);
        IntToDoubleFunction kw = m -> priors.get(m).kw + moreKw[m];
        int firstDevice = basis.draws().size();
        int firstGenerator = flow.powerFlow().feeder().network().loads().size();
        return measurements.stream()
                .mapToDouble(measurement -> {
                    Meter meter = measurement.meter();
                    return measurement.quantity() == Measurement.Quantity.VOLTAGE
                            ? Measurement.volts(meter, flow)
                            : switch (meter.kind()) {
                                case LOAD -> kw.applyAsDouble(meter.index());
                                case GENERATOR -> kw.applyAsDouble(firstGenerator + meter.index());
                                case DEVICE -> kw.applyAsDouble(firstDevice + meter.index());
                                case SITE ->
                                    kw.applyAsDouble(meter.index())
                                            - sites.get(meter.index()).devices().stream()
                                                    .mapToDouble(d -> kw.applyAsDouble(firstDevice + d))
                                                    .sum();
                                case BRANCH -> Measurement.branchKw(meter, flow) / scale(x);
                            };
                })
                .toArray();
    }

    private State state(
            FlowResult flow, LeastSquares fit, List<Measurement> measurements, List<LeastSquares.Row> rows) {
        double[] moreKw = moreKw(fit.estimate);
        double[] loadsPu = loadVoltagesPu(flow);
        return new State(
                flow,
                scale(fit.estimate),
                IntStream.range(0, meters.all().size())
                        .mapToObj(m -> priors.get(m).kw + moreKw[m])
                        .toList(),
                IntStream.range(0, meters.all().size())
                        .mapToObj(m -> priors.get(m).kvar + priors.get(m).kvarPerKw * moreKw[m])
                        .toList(),
                IntStream.range(0, loadsPu.length)
                        .mapToObj(j -> new LoadVoltage(loadsPu[j], Math.sqrt(Math.max(0, fit.variance(loadSlopes[j])))))
                        .toList(),
                Arrays.stream(fit.estimate, 0, SUN).boxed().toList(),
                IntStream.range(0, SUN * SUN)
                        .mapToObj(k -> fit.covariance(k / SUN, k % SUN) + 0.0)
                        .toList(),
                IntStream.range(0, rows.size())
                        .mapToObj(i -> new Checked(
                                measurements.get(i),
                                !rows.get(i).dropped,
                                rows.get(i).surprise,
                                Math.sqrt(rows.get(i).surpriseVariance)))
                        .toList());
    }
}
