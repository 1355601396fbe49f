package org.feedertwin.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the chosen rows, and prints their figures as a Markdown table, which also goes to target/benchmarks.md. */
public final class Benchmarks {
    private static final Path TABLE = Path.of("target", "benchmarks.md");
    private static final String FLEET_TESTS = "ThousandFeedersIT and ServeAtScaleIT, in mvn verify -Plong";

    /** One row's work. It throws if the two sides disagree, since a time means nothing then. */
    private interface Row {
        List<Figure> measure(Timer timer) throws Exception;
    }

    private Benchmarks() {}

    private static Map<String, Row> rows() {
        Map<String, Row> rows = new LinkedHashMap<>();
        rows.put("inverse", timer -> InverseBenchmark.figures());
        rows.put("cone", ConeBenchmark::figures);
        rows.put("flow", BalancedFlowBenchmark::figures);
        rows.put("decision", DecisionBenchmark::europeanLv);
        rows.put("ieee123", DecisionBenchmark::ieee123);
        rows.put("ieee8500", timer -> WholeRuns.ieee8500());
        rows.put("twin", timer -> TwinBenchmark.ieee8500());
        rows.put("step", FlowStepBenchmark::figures);
        rows.put("uncontrolled", timer -> WholeRuns.uncontrolled());
        rows.put("minutes", timer -> WholeRuns.minutes());
        rows.put("estimate", EstimateBenchmark::figures);
        rows.put("scale", ScaleBenchmark::figures);
        rows.put("ldl", timer -> LdlBenchmark.figures());
        rows.put("year", timer -> WholeRuns.year());
        return rows;
    }

    /** Takes the rows' names with commas between, or "all"; and then "full" or "quick". */
    public static void main(String[] args) throws IOException {
        Map<String, Row> rows = rows();
        List<String> chosen = args[0].equals("all") ? List.copyOf(rows.keySet()) : List.of(args[0].split(","));
        if (!rows.keySet().containsAll(chosen) || !List.of("full", "quick").contains(args[1])) {
            System.err.println("error: -Drows takes all, or some of " + String.join(",", rows.keySet())
                    + "; -Deffort takes full or quick");
            System.exit(2);
        }
        if (!Files.isDirectory(Scenario.DATA)) {
            System.err.println("error: the benchmarks read their feeders from " + Scenario.DATA
                    + ", which is missing; name it with -Ddata");
            System.exit(2);
        }
        List<String> lines = new ArrayList<>(
                List.of(machine(), "", "| Work | Time | Beside | Result | Target |", "|---|---|---|---|---|"));
        boolean failed = false;
        for (String name : chosen) {
            System.err.println("measuring " + name);
            try {
                rows.get(name).measure(new Timer(args[1].equals("quick"))).forEach(figure -> lines.add(figure.line()));
            } catch (Exception failure) {
                failure.printStackTrace();
                lines.add(new Figure(name, "failed", "", String.valueOf(failure.getMessage()), "").line());
                failed = true;
            }
            Files.write(TABLE, lines);
        }
        lines.forEach(System.out::println);
        System.out.println("\nFleets, and the memory of serve, are measured by: " + FLEET_TESTS);
        System.exit(failed ? 1 : 0);
    }

    private static String machine() throws IOException {
        Path processors = Path.of("/proc/cpuinfo");
        String model = (Files.isReadable(processors) ? Files.readAllLines(processors) : List.<String>of())
                .stream()
                        .filter(line -> line.startsWith("model name"))
                        .map(line -> line.substring(line.indexOf(':') + 1).strip())
                        .findFirst()
                        .orElse(System.getProperty("os.arch"));
        return model + ", " + Runtime.getRuntime().availableProcessors() + " cores, " + System.getProperty("os.name")
                + ", Java " + System.getProperty("java.version");
    }
}
