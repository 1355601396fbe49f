package org.feedertwin.dispatch;

import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Setpoints;

/**
 * What one more kW from each battery adds to the feeder's waste in one period, at several shares of the batteries' ratings. They
 * are the multipliers of dispatches in which all the batteries that take a setpoint run at that share.
 */
public final class StoragePrices {
    /** From full charging to full discharging. Prices run straight between these. */
    static final double[] SHARES = {-1, -0.5, -0.2, 0, 0.3, 1};

    /** The outermost are priced at this share, since at its full rating a battery gives up reactive power without bound. */
    private static final double OUTERMOST = 0.9;

    /** A passed limit has a far higher price, which would only spoil the program's scaling. */
    private static final double DEAREST = 5;

    private static final double TOLERANCE = 1e-3;

    /** From the idle optimum, the multipliers have all but settled after this many. */
    private static final int PASSES = 2;

    /** By battery, and then by share. */
    private final double[][] prices;

    StoragePrices(double[][] prices) {
        this.prices = prices;
    }

    /** The places among the devices of the batteries that take a setpoint. */
    public static List<Integer> batteries(Feeder feeder) {
        return IntStream.range(0, feeder.devices().size())
                .filter(d -> feeder.devices().get(d).accepts(Lever.SETPOINT))
                .boxed()
                .toList();
    }

    /** With regulators and capacitors where their own controls put them while the batteries are idle. */
    public static StoragePrices of(Dispatcher dispatcher, Conditions conditions, Margins margins) {
        Feeder feeder = dispatcher.powerFlow().feeder();
        List<Integer> batteries = batteries(feeder);
        DispatchRequest idle = DispatchRequest.builder(feeder, conditions)
                .margins(margins)
                .fairness(Feeder.Fairness.EFFICIENT)
                .tolerance(TOLERANCE)
                .build();
        Dispatch atRest = dispatcher.solveWithControls(idle);
        double[][] prices = new double[batteries.size()][SHARES.length];
        for (int s = 0; s < SHARES.length; s++) {
            double share = Math.max(-OUTERMOST, Math.min(OUTERMOST, SHARES[s]));
            DispatchRequest.Builder request =
                    idle.toBuilder().start(atRest.setpoints()).maxPasses(PASSES);
            batteries.forEach(
                    d -> request.activePower(d, share * feeder.devices().get(d).kva()));
            Dispatch dispatch = share == 0
                    ? atRest
                    : dispatcher.on(atRest.flow().powerFlow()).solve(request.build());
            Setpoints marginal = dispatch.status() == Dispatch.Status.DIVERGED ? null : dispatch.marginalCosts();
            for (int b = 0; b < batteries.size(); b++) {
                double price = marginal == null
                        ? Math.signum(share) * DEAREST
                        : price(
                                feeder.devices().get(batteries.get(b)),
                                dispatch.setpoints(),
                                marginal,
                                batteries.get(b));
                // Rising prices keep the schedule convex.
                prices[b][s] = Math.max(s == 0 ? -DEAREST : prices[b][s - 1], Math.min(DEAREST, price));
            }
        }
        return new StoragePrices(prices);
    }

    /** On its circle, more active power costs it reactive power. */
    private static double price(Device battery, Setpoints at, Setpoints marginal, int d) {
        boolean onCircle = at.qKvar(d) != 0 && Math.hypot(at.pKw(d), at.qKvar(d)) > (1 - TOLERANCE) * battery.kva();
        return marginal.pKw(d) - (onCircle ? marginal.qKvar(d) * at.pKw(d) / at.qKvar(d) : 0);
    }

    /** These, this share of the way to the others. */
    public StoragePrices toward(StoragePrices other, double share) {
        double[][] mixed = new double[prices.length][SHARES.length];
        for (int b = 0; b < mixed.length; b++) {
            for (int s = 0; s < SHARES.length; s++) {
                mixed[b][s] = prices[b][s] + share * (other.prices[b][s] - prices[b][s]);
            }
        }
        return new StoragePrices(mixed);
    }

    double at(int battery, int share) {
        return prices[battery][share];
    }
}
