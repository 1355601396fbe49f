package org.feedertwin.benchmark;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.feedertwin.conic.ConeProgram;
import org.feedertwin.dispatch.Dispatcher;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.network.Conditions;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Recording;

/** One of the reference feeders with inverters, and its readings at noon. */
record Scenario(Feeder feeder, Conditions noon) {
    static final Path DATA = Path.of(System.getProperty("feedertwin.data", "../shared/data"));
    static final List<String> NAMES = List.of("european-lv", "ieee123", "ieee8500");

    static Path file(String scenario, String name) {
        return DATA.resolve("scenarios").resolve(scenario).resolve(name);
    }

    static Scenario load(String name) {
        Feeder feeder = FeederLoader.load(file(name, "feeder.yaml")).feeder();
        return new Scenario(feeder, conditions(file(name, "noon.csv"), feeder).get(0));
    }

    static List<Conditions> conditions(Path recording, Feeder feeder) {
        try (Stream<Recording.Interval> intervals =
                Recordings.read(recording, feeder).intervals()) {
            return intervals.map(Recording.Interval::conditions).toList();
        }
    }

    /** Every cone program of the dispatch at noon, in order. */
    List<ConeProgram> programs() {
        List<ConeProgram> programs = new ArrayList<>();
        Dispatcher.Options standard = Dispatcher.Options.standard();
        Dispatcher.Options recording = new Dispatcher.Options(standard.form(), program -> {
            programs.add(program);
            return standard.solver().apply(program);
        });
        new Dispatcher(new PowerFlow(feeder), recording).solve(noon);
        return programs;
    }
}
