package org.feedertwin.format.recording;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.recording.Targets.Target;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Generator;
import org.feedertwin.network.Recording;

/** A file's samples as the conditions of a feeder. */
final class MeteredRecording implements Recording {
    private final Feeder feeder;
    private final Targets targets;
    private final List<Wiring.Feed> feeds;
    private final Resampler.Samples samples;
    private final boolean[] recorded;
    private final int sourceChannel;
    private final double statedSourcePu;

    MeteredRecording(Feeder feeder, Targets targets, List<Wiring.Feed> feeds, Resampler.Samples samples) {
        this.feeder = feeder;
        this.targets = targets;
        this.feeds = feeds;
        this.samples = samples;
        this.recorded = new boolean[targets.all().size()];
        feeds.forEach(feed -> recorded[feed.target().number()] = true);
        sourceChannel = samples.channels().indexOf(Channel.SOURCE_VOLTAGE);
        statedSourcePu = sourceChannel < 0 ? 1 : feeder.network().statedSourcePu();
    }

    @Override
    public Stream<Interval> intervals() {
        Duration interval = samples.interval();
        int shortest = samples.steps().all().stream()
                .filter(seconds -> seconds != Steps.INSTANT)
                .findFirst()
                .orElse(Integer.MAX_VALUE);
        int count = Recording.stepsIn(interval, Duration.ofSeconds(shortest));
        Resampler fine = count == 1 ? null : new Resampler(samples.every(interval.dividedBy(count)));
        return StreamSupport.stream(
                        Spliterators.spliteratorUnknownSize(new Resampler(samples), Spliterator.ORDERED), false)
                .map(frame -> fine == null
                        ? new Interval(frame.start(), conditions(frame))
                        : new Interval(frame.start(), conditions(frame), steps(frame, fine, count)));
    }

    /** Where a channel has no reading in a step, its mean over the interval stands in. */
    private List<Conditions> steps(Resampler.Frame whole, Resampler fine, int count) {
        List<Conditions> steps = new ArrayList<>();
        Duration length = samples.interval().dividedBy(count);
        for (int k = 0; k < count; k++) {
            Resampler.Frame step = fine.nextAt(whole.start().plus(length.multipliedBy(k)));
            steps.add(conditions(step == null ? whole : step.filledFrom(whole)));
        }
        return steps;
    }

    List<Wiring.Feed> feeds() {
        return feeds;
    }

    /** Each target's power, as the sum of those of its channels that have a reading; NaN if none has. */
    double[] powers(Resampler.Frame frame, boolean reactive) {
        double[] powers = new double[recorded.length];
        Arrays.fill(powers, Double.NaN);
        for (Wiring.Feed feed : feeds) {
            if (feed.reactive() == reactive && frame.coveredSeconds(feed.channel()) > 0) {
                int target = feed.target().number();
                double before = Double.isNaN(powers[target]) ? 0 : powers[target];
                powers[target] = before + feed.factor() * frame.meanKw(feed.channel());
            }
        }
        return powers;
    }

    private Conditions conditions(Resampler.Frame frame) {
        double[] active = powers(frame, false);
        double[] reactive = powers(frame, true);
        Conditions.Builder conditions = Conditions.builder(feeder);
        if (sourceChannel >= 0 && frame.coveredSeconds(sourceChannel) > 0) {
            conditions.sourceScale(frame.meanKw(sourceChannel) / statedSourcePu);
        }
        for (Target target : targets.all()) {
            double kw = active[target.number()];
            if (target.isInverter() && recorded[target.number()]) {
                // The network file's figure is for full sun, and must not stand in for a gap.
                conditions.available(target.index(), Double.isNaN(kw) ? 0 : kw);
            } else if (!Double.isNaN(kw)) {
                addReading(conditions, target, kw, reactive[target.number()]);
            }
        }
        return conditions.build();
    }

    /** Without a reading of reactive power, the power factor is kept. */
    private void addReading(Conditions.Builder conditions, Target target, double kw, double kvar) {
        if (target.isCharger()) {
            conditions.draw(target.index(), kw);
        } else if (target.kind() == NetworkFile.Target.GENERATOR) {
            Generator stated = feeder.network().generators().get(target.index());
            double kvarPerKw = stated.kw() == 0 ? 0 : stated.kvar() / stated.kw();
            conditions.generator(target.index(), kw, Double.isNaN(kvar) ? kw * kvarPerKw : kvar);
        } else if (Double.isNaN(kvar)) {
            conditions.load(target.index(), kw);
        } else {
            conditions.load(target.index(), kw, kvar);
        }
    }
}
