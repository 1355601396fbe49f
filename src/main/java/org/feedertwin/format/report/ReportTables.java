package org.feedertwin.format.report;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.network.Device;
import org.feedertwin.simulation.Account;
import org.feedertwin.simulation.Account.DeviceAccount;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.ReplayResult;
import org.feedertwin.simulation.plant.IntervalResult;

/** The report's headline figures and tables. */
final class ReportTables {

    private final ReplayResult result;
    private final List<Policy> policies;

    ReportTables(ReplayResult result) {
        this.result = result;
        policies = result.settings().policies();
    }

    static String number(double value, int decimals) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, "%,." + decimals + "f", value) : "–";
    }

    private static String percent(double value) {
        return number(value, 1) + " %";
    }

    /** Which policies held the limits, cheapest first, and what each wasted. */
    String verdict() {
        Map<Boolean, List<String>> byHolding = policies.stream()
                .sorted(Comparator.comparingDouble(
                        policy -> result.account(policy).wasteKwh()))
                .collect(Collectors.partitioningBy(
                        policy -> violations(result.account(policy)) == 0,
                        Collectors.mapping(this::outcome, Collectors.toList())));
        String held = String.join(", ", byHolding.getOrDefault(true, List.of()));
        String passed = String.join(", ", byHolding.getOrDefault(false, List.of()));
        return (held.isEmpty() ? "No policy held the limits" : "The limits held under " + held)
                + (passed.isEmpty() ? "." : "; they were passed under " + passed + ".");
    }

    private String outcome(Policy policy) {
        Account account = result.account(policy);
        int count = violations(account);
        return policy.label() + " (" + (count == 0 ? "" : count == 1 ? "once, " : number(count, 0) + " times, ")
                + number(account.wasteKwh(), 0) + " kWh wasted)";
    }

    private static int violations(Account account) {
        return account.windows().violations();
    }

    /** The first policy's results, each beside the rival that it is best judged by. */
    Html figures() {
        Policy lead = policies.get(0);
        Account account = result.account(lead);
        return Html.join(Stream.of(
                figure(
                        (result.stepped() ? "Violation windows under " : "Violation intervals under ") + lead.label(),
                        violations(account) > 0,
                        number(violations(account), 0),
                        "of " + number(account.windows().count(), 0),
                        rival(Policy.NONE, other -> number(violations(other), 0))),
                figure(
                        "Highest voltage",
                        account.windows().vMaxPu()
                                        > result.feeder()
                                                        .rules()
                                                        .voltage()
                                                        .general()
                                                        .maxPu()
                                                + IntervalResult.VOLTAGE_TOLERANCE_PU
                                && violations(account) > 0,
                        number(account.windows().vMaxPu(), 4),
                        "pu",
                        rival(Policy.NONE, other -> number(other.windows().vMaxPu(), 4) + " pu")),
                figure(
                        "Curtailed",
                        false,
                        number(account.curtailedKwh(), 0),
                        "of " + number(account.availableKwh(), 0) + " kWh",
                        rival(Policy.FIXED_LIMIT, other -> number(other.curtailedKwh(), 0) + " kWh")),
                figure(
                        "Curtailment and losses",
                        false,
                        number(account.wasteKwh(), 0),
                        "kWh",
                        rival(
                                policies.indexOf(Policy.TUNED_LOCAL) > 0 ? Policy.TUNED_LOCAL : Policy.HINDSIGHT,
                                other -> number(other.wasteKwh(), 0) + " kWh"))));
    }

    private String rival(Policy policy, Function<Account, String> figure) {
        if (policies.indexOf(policy) <= 0) {
            return "";
        }
        return figure.apply(result.account(policy))
                + switch (policy) {
                    case NONE -> " without control";
                    case HINDSIGHT -> " with hindsight";
                    default -> " under " + policy.label();
                };
    }

    private static Html figure(String title, boolean bad, String value, String unit, String comparison) {
        return Html.of(
                "<div class=\"card\"><span>{{}}</span><strong class=\"{{}}\">{{}} <small>{{}}</small></strong><span>{{}}</span></div>\n",
                title,
                bad ? "bad" : "",
                value,
                unit,
                comparison);
    }

    Html policyRows() {
        double widest = result.accounts().values().stream()
                .mapToDouble(Account::wasteKwh)
                .max()
                .orElse(0);
        return Html.join(policies.stream().map(policy -> {
            Account account = result.account(policy);
            Stream<String> cells = Stream.of(
                    number(account.windows().vMinPu(), 4),
                    number(account.windows().vMaxPu(), 4),
                    account.highestLoading() > 0
                            ? number(100 * account.highestLoading(), 0) + " %"
                                    + (account.thermalViolationIntervals() > 0 ? " in " + account.heaviestBranch() : "")
                            : "–",
                    number(account.curtailedKwh(), 1),
                    percent(account.curtailedPct()),
                    percent(account.worstCustomerPct()),
                    number(account.lossKwh(), 1),
                    number(account.wasteKwh(), 1));
            return Html.of(
                    """
                    <tr data-policy="{{}}"><th>{{}}<small>{{}}</small></th><td class="{{}}">{{}}</td>{{}}
                    <td><div class="bar"><i class="curtailed" style="width: {{}}"></i><i class="losses" style="width: {{}}"></i></div></td></tr>
                    """,
                    policy.label(),
                    policy.label(),
                    describe(policy),
                    violations(account) > 0 ? "bad" : "",
                    number(violations(account), 0),
                    Html.join(cells.map(cell -> Html.of("<td>{{}}</td>", cell))),
                    width(account.curtailedKwh(), widest),
                    width(account.lossKwh(), widest));
        }));
    }

    private static String width(double value, double widest) {
        return String.format(Locale.ROOT, "%.1f%%", widest > 0 ? 100 * Math.max(0, value) / widest : 0);
    }

    private String describe(Policy policy) {
        return switch (policy) {
            case TWIN ->
                "knows only the past; caution "
                        + number(result.settings().twin().caution(), 2);
            case NONE -> "no control";
            case FIXED_LIMIT -> number(100 * result.settings().fixedLimit(), 0) + " % of each rating";
            case LOCAL -> "volt-var and volt-watt";
            case HINDSIGHT -> "the optimum, known in advance";
            case TUNED_LOCAL -> Objects.requireNonNull(result.tuned()).describe();
        };
    }

    /** Inverters, those that lose the largest share under the first policy that curtails coming first. */
    Html customers() {
        List<Policy> shown = policies.stream()
                .filter(policy -> policy != Policy.NONE || policies.size() == 1)
                .toList();
        List<List<DeviceAccount>> columns =
                shown.stream().map(policy -> result.account(policy).devices()).toList();
        List<DeviceAccount> lead = columns.get(0);
        double widest = shown.stream()
                .mapToDouble(policy -> result.account(policy).worstCustomerPct())
                .max()
                .orElse(0);
        Stream<Html> rows = IntStream.range(0, lead.size())
                .filter(i -> lead.get(i).device().isPv())
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -lead.get(i).curtailedPct()))
                .map(i -> customer(columns.stream().map(column -> column.get(i)).toList(), widest));
        return Html.of(
                "<thead><tr><th>Inverter</th><th class=\"text\">Bus</th><th>kVA</th><th>Available, kWh</th>{{}}</tr></thead>\n<tbody>{{}}</tbody>",
                Html.join(shown.stream().map(policy -> Html.of("<th>{{}}</th>", policy.label()))),
                Html.join(rows));
    }

    private static Html customer(List<DeviceAccount> byPolicy, double widest) {
        Device inverter = byPolicy.get(0).device();
        Stream<Html> cells = byPolicy.stream()
                .map(account -> Html.of(
                        "<td style=\"--share: {{}}\">{{}} <small>{{}}</small></td>",
                        width(account.curtailedPct(), widest),
                        number(account.curtailedKwh(), 1),
                        percent(account.curtailedPct())));
        return Html.of(
                "<tr><th>{{}}</th><td class=\"text\">{{}}</td><td>{{}}</td><td>{{}}</td>{{}}</tr>\n",
                inverter.id(),
                inverter.connection().bus(),
                number(inverter.kva(), 1),
                number(byPolicy.get(0).availableKwh(), 1),
                Html.join(cells));
    }
}
