package org.feedertwin.format.report;

import static org.feedertwin.format.table.CsvOutput.number;
import static org.feedertwin.format.table.CsvOutput.text;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.flow.BranchFlow;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.NodeVoltage;
import org.feedertwin.flow.Violation;
import org.feedertwin.format.Names;
import org.feedertwin.format.OutputFolder;
import org.feedertwin.network.FeederTree;
import org.feedertwin.network.Node;
import org.feedertwin.simulation.plant.IntervalResult;

/** One power flow as tables for a spreadsheet, and as a page. */
public final class FlowFiles {

    private static final List<Integer> CONDUCTORS = List.of(1, 2, 3, Node.NEUTRAL);

    private FlowFiles() {}

    /** Something to point out on the map. */
    public record Mark(String bus, String label) {}

    /** An overloaded element is one fault, however many of its conductors and ends show it. The first of them is kept. */
    public static List<Violation> onePerBranch(List<Violation> violations) {
        Set<String> seen = new HashSet<>();
        return violations.stream()
                .filter(found -> found.kind() != Violation.Kind.OVERLOAD
                        || seen.add(found.where().substring(0, found.where().lastIndexOf(" at "))))
                .toList();
    }

    /** @param caption says which instant this is */
    public static OutputFolder addTo(OutputFolder files, FlowResult flow, String caption, List<Mark> marks) {
        List<Violation> violations = onePerBranch(flow.violations(IntervalResult.VOLTAGE_TOLERANCE_PU));
        List<NodeVoltage> nodes = NodeVoltage.all(flow);
        Map<String, Double> unbalance = NodeVoltage.unbalance(nodes);
        List<BranchFlow> branches = BranchFlow.all(flow);
        var tree = new FeederTree(flow.powerFlow().feeder().network());
        double[] distances = tree.distances();
        return files.table(
                        "nodes.csv",
                        List.of(
                                "bus",
                                "phase",
                                "v_pu",
                                "v_volts",
                                "angle_deg",
                                "unbalance_pct",
                                "distance_" + tree.distanceUnit()),
                        nodes.stream()
                                .map(voltage -> List.of(
                                        text(voltage.node().bus()),
                                        String.valueOf(voltage.node().number()),
                                        number(voltage.pu(), 6),
                                        number(voltage.volts(), 3),
                                        number(voltage.angleDeg(), 3),
                                        number(
                                                100
                                                        * unbalance.getOrDefault(
                                                                voltage.node().bus(), Double.NaN),
                                                3),
                                        number(
                                                distances[
                                                        tree.number(
                                                                voltage.node().bus())],
                                                4))))
                .table(
                        "branches.csv",
                        List.of(
                                "element",
                                "terminal",
                                "bus",
                                "p_kw",
                                "q_kvar",
                                "a_amps",
                                "b_amps",
                                "c_amps",
                                "n_amps",
                                "loss_kw",
                                "loading_pct"),
                        branches.stream().flatMap(FlowFiles::rows))
                .table(
                        "violations.csv",
                        List.of("kind", "at", "value_pu", "limit_pu"),
                        violations.stream()
                                .map(found -> List.of(
                                        Names.word(found.kind()),
                                        text(found.where()),
                                        number(found.value(), 6),
                                        number(found.limit(), 6))))
                .text("flow.html", new FlowPage(flow, tree, branches, marks).html(caption, violations));
    }

    /** The element's loss and loading stand in its first row alone, so that the column adds up. */
    private static Stream<List<String>> rows(BranchFlow branch) {
        return IntStream.range(0, branch.ends().size()).mapToObj(k -> {
            BranchFlow.End end = branch.ends().get(k);
            List<String> row = new ArrayList<>(List.of(
                    text(branch.element().qualifiedName()),
                    String.valueOf(k + 1),
                    text(end.bus()),
                    number(end.kva().re(), 4),
                    number(end.kva().im(), 4)));
            CONDUCTORS.forEach(node -> row.add(number(end.amps().getOrDefault(node, Double.NaN), 3)));
            row.add(k == 0 ? number(branch.lossKw(), 6) : "");
            row.add(k == 0 ? number(100 * branch.loading(), 2) : "");
            return row;
        });
    }
}
