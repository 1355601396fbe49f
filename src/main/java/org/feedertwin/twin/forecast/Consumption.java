package org.feedertwin.twin.forecast;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Network;

/**
 * The power of each load and then each generator in one interval, and how unsure it is.
 *
 * @param commonFall the standard deviation downwards of the factor that all loads share
 * @param commonRise the same upwards
 */
public record Consumption(List<Draw> draws, double commonFall, double commonRise) {
    /** How a figure was come by. */
    public enum Basis {
        /** From its own readings. */
        METERED,
        /** A load that has never reported in time: from its late readings, its neighbours, or else the network file. */
        UNMETERED,
        /** A generator that has never reported, and keeps its model. */
        STATED
    }

    /**
     * @param kw consumed by a load, produced by a generator
     * @param fallKw the standard deviation of its own errors downwards
     * @param riseKw the same upwards
     * @param roomKw the most that it can fall
     */
    public record Draw(Basis basis, double kw, double kvar, double fallKw, double riseKw, double roomKw) {
        /** The reactive power that goes with each further kW. */
        public double kvarPerKw() {
            return kw == 0 ? 0 : Smoothing.clamp(kvar / kw, -1, 1);
        }

        Draw times(double factor) {
            return new Draw(basis, kw * factor, kvar * factor, fallKw * factor, riseKw, roomKw * factor);
        }
    }

    public Consumption {
        draws = List.copyOf(draws);
    }

    /**
     * Every load at a share of its stated power; generators keep their models.
     *
     * @param rise the standard deviation upwards of each, as a share of its stated power
     */
    public static Consumption stated(Network network, double share, double rise) {
        List<Draw> draws = new ArrayList<>();
        network.loads()
                .forEach(load -> draws.add(new Draw(
                        Basis.METERED, share * load.kw(), share * load.kvar(), 0, rise * Math.abs(load.kw()), 0)));
        network.generators().forEach(unit -> draws.add(new Draw(Basis.STATED, unit.kw(), unit.kvar(), 0, 0, 0)));
        return new Consumption(draws, 0, 0);
    }

    public Consumption withUnmeteredTimes(double factor) {
        return new Consumption(
                draws.stream()
                        .map(draw -> draw.basis() == Basis.UNMETERED ? draw.times(factor) : draw)
                        .toList(),
                commonFall,
                commonRise);
    }

    /** The feeder's conditions at this demand, with no sun set. */
    public Conditions.Builder conditions(Feeder feeder) {
        return conditions(feeder, draw -> 0, 1);
    }

    /** The same with more power at each, and then all times a factor. */
    public Conditions.Builder conditions(Feeder feeder, IntToDoubleFunction moreKw, double factor) {
        Conditions.Builder conditions = Conditions.builder(feeder);
        int loads = feeder.network().loads().size();
        for (int i = 0; i < draws.size(); i++) {
            Draw draw = draws.get(i);
            double kw = factor * (draw.kw() + moreKw.applyAsDouble(i));
            double kvar = factor * (draw.kvar() + moreKw.applyAsDouble(i) * draw.kvarPerKw());
            if (i < loads) {
                conditions.load(i, kw, kvar);
            } else if (draw.basis() != Basis.STATED) {
                conditions.generator(i - loads, kw, kvar);
            }
        }
        return conditions;
    }
}
