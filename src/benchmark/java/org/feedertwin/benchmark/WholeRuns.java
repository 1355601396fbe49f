package org.feedertwin.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.feeder.FeederLoader;
import org.feedertwin.format.recording.Recordings;
import org.feedertwin.format.table.CsvOutput;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Load;

/** Commands timed as a user sees them: the jar in a new JVM with a limited heap, from start to exit. */
final class WholeRuns {
    private static final String JAR = System.getProperty("feedertwin.jar", "target/feedertwin.jar");
    private static final Path FOLDER = Path.of("target", "benchmark-data");
    private static final ZonedDateTime YEAR_START = ZonedDateTime.parse("2011-07-01T00:00+10:00[Australia/Sydney]");
    private static final String MINUTES = "european-lv-minutes";
    private static final int REPEATS = 3;
    private static final int MINUTES_A_WEEK = 10_080;
    private static final Duration HALF_HOUR = Duration.ofMinutes(30);
    /** How many days apart the loads' copies of the one recorded home are. */
    private static final int LOAD_SHIFT_DAYS = 7;
    /** An inverter's highest output in the year, as a share of its rating. */
    private static final double PEAK_SHARE = 0.95;

    private record Run(Times times, JsonNode json) {}

    private WholeRuns() {}

    static List<Figure> ieee8500() throws IOException, InterruptedException {
        Run run = run(
                REPEATS,
                "1g",
                "solve",
                Scenario.file("ieee8500", "feeder.yaml"),
                "--readings",
                Scenario.file("ieee8500", "noon.csv"));
        String status = run.json.path("status").asText();
        if (!status.equals("optimal")) {
            throw new IllegalStateException("the dispatch ended as " + status);
        }
        return List.of(Figure.alone(
                "`solve`, ieee8500, in a 1 GB heap",
                run.times,
                "optimal, " + run.json.path("passes") + " passes",
                3_000));
    }

    static List<Figure> minutes() throws IOException, InterruptedException {
        return List.of(Figure.alone("`replay` of european-lv-minutes under `twin`", week("twin"), "", 10_000));
    }

    /** The same without control, beside power-grid-model's power flows alone, if a Python that has it is named. */
    static List<Figure> uncontrolled() throws IOException, InterruptedException {
        Times step = week("none").per(MINUTES_A_WEEK);
        String work = "A step of `replay --policy none`, european-lv-minutes, start-up and reading included";
        String python = System.getProperty("feedertwin.python", "none");
        if (python.equals("none")) {
            return List.of(Figure.alone(work, step, "", 0.12));
        }
        JsonNode peer = timed(
                        1,
                        Stream.of(
                                python,
                                "src/benchmark/python/power_grid_model_times.py",
                                Scenario.DATA.resolve("opendss/european-lv"),
                                Scenario.file(MINUTES, "devices.csv"),
                                Scenario.file(MINUTES, "week.csv")))
                .json;
        Feeder feeder = FeederLoader.load(Scenario.file(MINUTES, "feeder.yaml")).feeder();
        var flow = new PowerFlow(feeder);
        double highestPu;
        try (var intervals =
                Recordings.read(Scenario.file(MINUTES, "week.csv"), feeder).intervals()) {
            highestPu = intervals
                    .limit(48)
                    .flatMap(interval -> interval.steps().stream())
                    .mapToDouble(minute -> flow.solve(minute).vMaxPu())
                    .max()
                    .orElseThrow();
        }
        double apartPu = Math.abs(highestPu - peer.path("v_max_pu").asDouble());
        if (apartPu > 1e-4) {
            throw new IllegalStateException("the highest voltages differ by " + apartPu + " pu");
        }
        return List.of(Figure.race(
                work,
                step,
                "power-grid-model's " + peer.path("method").asText(),
                Times.of(new ObjectMapper().treeToValue(peer.path("step_ms"), double[].class)),
                "the highest voltages differ by " + Figure.small(apartPu),
                10));
    }

    private static Times week(String policy) throws IOException, InterruptedException {
        Path feeder = Scenario.file(MINUTES, "feeder.yaml");
        return run(REPEATS, "512m", "replay", feeder, Scenario.file(MINUTES, "week.csv"), "--policy", policy).times;
    }

    static List<Figure> year() throws IOException, InterruptedException {
        Run run =
                run(1, "512m", "replay", Scenario.file("european-lv", "feeder.yaml"), writeYear(), "--policy", "twin");
        JsonNode twin = run.json.path("policies").path("twin");
        String detail = twin.path("intervals") + " intervals, " + twin.path("violation_intervals") + " in violation";
        return List.of(Figure.alone(
                "`replay` of a year under `twin`, european-lv, in a 512 MB heap", run.times, detail, 60_000));
    }

    /** A composite of one Ausgrid home's year: every inverter has its sun, and each load its demand from another week on. */
    private static Path writeYear() throws IOException {
        Feeder feeder = Scenario.load("european-lv").feeder();
        List<String[]> home = Files.readAllLines(Scenario.DATA.resolve("recordings/ausgrid-one-home-year.csv")).stream()
                .skip(1)
                .map(line -> line.split(","))
                .toList();
        double peakKw = home.stream()
                .mapToDouble(row -> Double.parseDouble(row[2]))
                .max()
                .orElseThrow();
        List<Load> loads = feeder.network().loads();
        List<Device> inverters = feeder.devices().stream().filter(Device::isPv).toList();
        Path file = Files.createDirectories(FOLDER).resolve("year.csv");
        try (CsvOutput csv = new CsvOutput(Files.newBufferedWriter(file))) {
            csv.row(cells(
                    "time", loads.stream().map(Load::name), inverters.stream().map(Device::id)));
            for (int k = 0; k < home.size(); k++) {
                // The home's rows go by the wall clock, 48 to a day even when the clocks change.
                ZonedDateTime time = YEAR_START.plus(HALF_HOUR.multipliedBy(k));
                int now = (int) Duration.between(YEAR_START.toLocalDateTime(), time.toLocalDateTime())
                        .dividedBy(HALF_HOUR);
                double sun = PEAK_SHARE * Double.parseDouble(home.get(now)[2]) / peakKw;
                csv.row(cells(
                        time.toOffsetDateTime().toString(),
                        IntStream.range(0, loads.size())
                                .mapToObj(load -> home.get((now + 48 * LOAD_SHIFT_DAYS * load) % home.size())[1]),
                        inverters.stream().map(inverter -> CsvOutput.number(sun * inverter.kva(), 3))));
            }
        }
        return file;
    }

    private static String[] cells(String time, Stream<String> loads, Stream<String> inverters) {
        return Stream.concat(Stream.of(time), Stream.concat(loads, inverters)).toArray(String[]::new);
    }

    private static Run run(int repeats, String heap, Object... arguments) throws IOException, InterruptedException {
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        return timed(
                repeats,
                Stream.of(Stream.of(java, "-Xmx" + heap, "-jar", JAR), Stream.of(arguments), Stream.of("--json"))
                        .flatMap(part -> part));
    }

    private static Run timed(int repeats, Stream<?> words) throws IOException, InterruptedException {
        List<String> command = words.map(String::valueOf).toList();
        double[] ms = new double[repeats];
        byte[] out = {};
        for (int k = 0; k < repeats; k++) {
            long start = System.nanoTime();
            out = output(command);
            ms[k] = (System.nanoTime() - start) / 1e6;
        }
        return new Run(Times.of(ms), new ObjectMapper().readTree(out));
    }

    private static byte[] output(List<String> command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        byte[] out = process.getInputStream().readAllBytes();
        if (process.waitFor() != 0) {
            throw new IllegalStateException(String.join(" ", command) + " ended with status " + process.exitValue());
        }
        return out;
    }
}
