package org.feedertwin.twin.plan;

import java.util.Arrays;
import java.util.List;
import org.feedertwin.conic.Vectors;
import org.feedertwin.twin.estimate.Calibration;
import org.feedertwin.twin.forecast.Consumption;

/**
 * The likeliest way for chance to push one limit by a given number of standard deviations, as in the first-order
 * reliability method.
 *
 * <p>Independent risk j, moved by its whole reach r_j in the harmful direction, adds e_j = g_j r_j to the excess, where
 * g is the limit's gradient. Together they add E = √Σe_j², when each is moved by r_j e_j / E. The risks are each load's
 * own error, the loads' common error, each roof's sun, each device's sensor, and the calibration.
 */
final class DesignPoint {

    /** A load's reach downwards may be this many times what it draws, since it is moved by only a part of that. */
    private static final double MOST_FALL = 2;

    final Deviation deviation;

    /** What it adds to the excess, with the risks that no power flow can be given. */
    final double allowancePu;

    /** @param otherSquares Σe² of those other risks */
    DesignPoint(ScenarioFlow at, Deviation gradient, double otherSquares) {
        double z = at.deviations();
        Consumption consumption = at.scenario.consumption();
        List<Consumption.Draw> draws = consumption.draws();
        int loads = at.problem.feeder.network().loads().size();
        deviation = reaches(at, gradient);
        double squares = otherSquares
                + weigh(deviation.drawKw, gradient.drawKw)
                + weigh(deviation.availableKw, gradient.availableKw)
                + weigh(deviation.sensors, gradient.sensors);

        Calibration calibration = at.problem.modelError.calibration;
        double[] guessedKw = new double[loads];
        Arrays.setAll(
                guessedKw,
                j -> draws.get(j).basis() == Consumption.Basis.UNMETERED
                        ? draws.get(j).kw() / Math.max(0.3, 1 + calibration.unmetered())
                        : 0);
        double perCommon = 0;
        double perUnmetered = 0;
        for (int j = 0; j < loads; j++) {
            perCommon += gradient.drawKw[j] * draws.get(j).kw();
            perUnmetered += gradient.drawKw[j] * guessedKw[j];
        }
        double commonReach = perCommon < 0 ? Math.min(1, z * consumption.commonFall()) : z * consumption.commonRise();
        double common = commonReach * commonReach * perCommon;
        double[] calibrated = calibration.covarianceTimes(
                at.problem.outturns.sourceSteps() / at.problem.outturns.room(),
                gradient.source,
                gradient.impedance,
                perUnmetered);
        deviation.source = z * z * calibrated[0];
        deviation.impedance = z * z * calibrated[1];
        for (int j = 0; j < loads; j++) {
            deviation.drawKw[j] += common * draws.get(j).kw() + z * z * calibrated[2] * guessedKw[j];
        }
        squares += common * perCommon
                + z * z * Vectors.dot(calibrated, new double[] {gradient.source, gradient.impedance, perUnmetered});

        double total = Math.sqrt(Math.max(0, squares));
        deviation.scale(total > 0 ? 1 / total : 0);
        Arrays.setAll(deviation.drawKw, j -> Math.max(-draws.get(j).roomKw(), deviation.drawKw[j]));
        allowancePu = gradient.dot(deviation) + (total > 0 ? otherSquares / total : 0);
    }

    private static Deviation reaches(ScenarioFlow at, Deviation gradient) {
        List<Consumption.Draw> draws = at.scenario.consumption().draws();
        double z = at.deviations();
        double tail = z * at.problem.settings.loadTail();
        var reach = new Deviation(draws.size(), gradient.sensors.length);
        Arrays.setAll(
                reach.drawKw,
                j -> gradient.drawKw[j] > 0
                        ? tail * draws.get(j).riseKw()
                        : Math.min(
                                tail * draws.get(j).fallKw(),
                                MOST_FALL * draws.get(j).roomKw()));
        Arrays.setAll(reach.availableKw, at::sunReachKw);
        Arrays.setAll(reach.sensors, d -> z * at.problem.modelError.sensorDoubt(d));
        return reach;
    }

    /** Turns each reach r into r e, and returns Σe². */
    private static double weigh(double[] reach, double[] gradient) {
        double squares = 0;
        for (int j = 0; j < reach.length; j++) {
            double effect = gradient[j] * reach[j];
            squares += effect * effect;
            reach[j] *= effect;
        }
        return squares;
    }
}
