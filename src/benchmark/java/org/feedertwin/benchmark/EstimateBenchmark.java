package org.feedertwin.benchmark;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;
import org.feedertwin.simulation.plant.Plant;
import org.feedertwin.simulation.plant.PlantSettings;
import org.feedertwin.twin.estimate.Estimator;
import org.feedertwin.twin.estimate.Memory;
import org.feedertwin.twin.estimate.NetworkModel;
import org.feedertwin.twin.forecast.DemandModel;
import org.feedertwin.twin.forecast.SunModel;
import org.feedertwin.twin.intake.Meters;
import org.feedertwin.twin.intake.Sample;
import org.feedertwin.twin.intake.Telemetry;
import org.feedertwin.twin.message.Reading;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.runner.RunnerException;

/** One estimate of the twin at noon, from the power and voltage of every load and inverter, with all that it then learns. */
@State(Scope.Benchmark)
public class EstimateBenchmark {
    @Param("european-lv")
    public String subject;

    private Estimator estimator;
    private Memory memory;
    private Telemetry telemetry;

    @Setup
    public void prepare() {
        Scenario scenario = Scenario.load(subject);
        Feeder feeder = scenario.feeder();
        var meters = new Meters(feeder);
        Instant noon = Instant.parse("2025-01-15T02:00:00Z");
        Map<String, Sample> samples = new HashMap<>();
        new Plant(feeder, PlantSettings.PERFECT)
                .run(new Recording.Interval(noon, scenario.noon()))
                .deliveries()
                .forEach(each -> {
                    if (each.reading() instanceof Reading.Power power) {
                        samples.put(
                                Objects.requireNonNull(meters.named(power.device()))
                                        .key(),
                                Sample.of(power));
                    }
                });
        estimator =
                new Estimator(new NetworkModel(feeder), meters, new SunModel(feeder), new DemandModel(feeder, meters));
        memory = estimator
                .estimate(Memory.EMPTY, new Telemetry(noon, samples), List.of())
                .orElseThrow()
                .memory();
        telemetry = new Telemetry(noon.plus(feeder.rules().interval()), samples);
    }

    @Benchmark
    public double estimate() {
        return estimator.estimate(memory, telemetry, List.of()).orElseThrow().lossKw();
    }

    static List<Figure> figures(Timer timer) throws RunnerException {
        return List.of(
                Figure.alone(
                        "One estimate, european-lv",
                        timer.times(EstimateBenchmark.class, "estimate", "european-lv"),
                        "every meter",
                        5),
                Figure.alone(
                        "One estimate, ieee8500",
                        timer.times(EstimateBenchmark.class, "estimate", "ieee8500"),
                        "every meter",
                        1000));
    }
}
