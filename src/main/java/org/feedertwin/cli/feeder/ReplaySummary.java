package org.feedertwin.cli.feeder;

import static org.feedertwin.cli.print.TextTable.fixed;

import java.io.PrintWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.feedertwin.cli.print.JsonObject;
import org.feedertwin.cli.print.TextTable;
import org.feedertwin.format.recording.Times;
import org.feedertwin.format.report.FlexibleFigures;
import org.feedertwin.network.Device;
import org.feedertwin.simulation.Account;
import org.feedertwin.simulation.FlexibleAccount;
import org.feedertwin.simulation.Policy;
import org.feedertwin.simulation.ReplayResult;
import org.feedertwin.simulation.SharedCurves;
import org.feedertwin.simulation.WindowAccount;

/** A replay's totals, as a table and as JSON. */
final class ReplaySummary {

    private final ReplayResult result;

    ReplaySummary(ReplayResult result) {
        this.result = result;
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (result.feeder().devices().isEmpty()) {
            warnings.add("the feeder has no inverter or SVC, so every policy is the same");
        }
        result.accounts().forEach((policy, account) -> {
            if (account.divergedIntervals() > 0) {
                warnings.add("under " + policy.label() + " the power flow diverged in " + account.divergedIntervals()
                        + " of " + account.intervals()
                        + " intervals; they count as violations, and add no voltage or loss");
            }
        });
        return warnings;
    }

    void print(PrintWriter out) {
        Account first = result.account(result.settings().policies().get(0));
        out.println(TextTable.printable(result.feeder().id()) + ": " + first.intervals()
                + (first.intervals() == 1 ? " interval from " : " intervals from ") + time(result.start()) + ", "
                + fixed(first.availableKwh(), 1) + " kWh of PV available");
        out.println("Plant: " + result.settings().plant().describe());
        if (result.stepped()) {
            out.println("Violations and voltages are of " + first.windows().count() + " means over "
                    + result.settings().window().toMinutes() + " minutes.");
        }
        out.println();
        var table = new TextTable(
                "policy",
                "violations",
                "v_min_pu",
                "v_max_pu",
                "curtailed_kwh",
                "share",
                "worst_customer",
                "loss_kwh",
                "waste_kwh");
        result.accounts()
                .forEach((policy, account) -> table.row(
                        policy.label(),
                        account.windows().violations(),
                        fixed(account.windows().vMinPu(), 4),
                        fixed(account.windows().vMaxPu(), 4),
                        fixed(account.curtailedKwh(), 1),
                        fixed(account.curtailedPct(), 1) + " %",
                        fixed(account.worstCustomerPct(), 1) + " %",
                        fixed(account.lossKwh(), 1),
                        fixed(account.wasteKwh(), 1)));
        table.print(out);
        SharedCurves tuned = result.tuned();
        if (tuned != null) {
            out.println("tuned-local: " + tuned.describe()
                    + (holds(Policy.TUNED_LOCAL) ? "" : "; no pair holds the limits, and this passes them least"));
        }
        result.accounts().forEach((policy, account) -> {
            describe(account).ifPresent(text -> out.println(policy.label() + ": " + text + "."));
            if (account.thermalViolationIntervals() > 0) {
                out.println(policy.label() + ": " + TextTable.printable(account.heaviestBranch()) + " reaches "
                        + fixed(100 * account.highestLoading(), 1) + " % of its rating. Intervals with an overload: "
                        + account.thermalViolationIntervals() + "; with a voltage outside its limits: "
                        + account.voltageViolationIntervals() + ".");
            }
        });
    }

    private Optional<String> describe(Account account) {
        return Optional.of(String.join("; ", FlexibleFigures.sentences(result.feeder(), account)))
                .filter(text -> !text.isEmpty());
    }

    private boolean holds(Policy policy) {
        return result.account(policy).windows().violations() == 0;
    }

    JsonObject json() {
        var policies = new JsonObject();
        result.accounts().forEach((policy, account) -> policies.put(policy.label(), json(policy, account)));
        return new JsonObject()
                .put("feeder", result.feeder().id())
                .put("start", time(result.start()))
                .put("end", time(result.end()))
                .put("fairness", result.feeder().rules().fairness())
                .put("caution", result.settings().twin().caution())
                .put("fixed_limit", result.settings().fixedLimit())
                .put("plant", result.settings().plant().describe())
                .put("policies", policies);
    }

    private JsonObject json(Policy policy, Account account) {
        JsonObject json = totals(account);
        WindowAccount windows = account.windows();
        if (result.stepped()) {
            json.put("windows", windows.count())
                    .put("violation_windows", windows.violations())
                    .put("v_min_window_pu", windows.vMinPu())
                    .put("v_max_window_pu", windows.vMaxPu())
                    .put("v_max_step_pu", account.vMaxStepPu());
        }
        FlexibleAccount flexible = account.flexible();
        if (!result.feeder().movingElements().isEmpty()) {
            json.put("operations", account.operations());
        }
        if (result.feeder().devices().stream().anyMatch(Device::draws)) {
            json.put("charged_kwh", flexible.chargedKwh())
                    .put("discharged_kwh", flexible.dischargedKwh())
                    .put("deferred_kwh", flexible.deferredKwh())
                    .put("longest_delay_hours", flexible.longestDelayHours())
                    .put("undelivered_kwh", flexible.undeliveredKwh());
        }
        SharedCurves tuned = result.tuned();
        if (policy == Policy.TUNED_LOCAL && tuned != null) {
            json.put("holds_limits", holds(policy))
                    .put(
                            "curves",
                            new JsonObject()
                                    .put("volt_var_from_pu", tuned.voltVarPu())
                                    .put("volt_var_to_pu", tuned.voltVarEndPu())
                                    .put("volt_watt_from_pu", tuned.voltWattPu())
                                    .put("volt_watt_to_pu", tuned.voltWattEndPu()));
        }
        return json.put(
                "loads",
                windows.customers().stream()
                        .map(customer -> new JsonObject()
                                .put("load", customer.load())
                                .put("v_min_pu", customer.vMinPu())
                                .put("v_max_pu", customer.vMaxPu())
                                .put("minutes_outside", customer.minutesOutside()))
                        .toList());
    }

    private JsonObject totals(Account account) {
        return new JsonObject()
                .put("intervals", account.intervals())
                .put("violation_intervals", account.violationIntervals())
                .put("voltage_violation_intervals", account.voltageViolationIntervals())
                .put("thermal_violation_intervals", account.thermalViolationIntervals())
                .put("v_min_pu", account.vMinPu())
                .put("v_max_pu", account.vMaxPu())
                .put("available_kwh", account.availableKwh())
                .put("curtailed_kwh", account.curtailedKwh())
                .put("loss_kwh", account.lossKwh())
                .put("waste_kwh", account.wasteKwh())
                .put("reactive_kvarh", account.reactiveKvarh())
                .put("highest_loading_pct", 100 * account.highestLoading())
                .put("heaviest_branch", account.heaviestBranch().isEmpty() ? null : account.heaviestBranch())
                .put("worst_customer_pct", account.worstCustomerPct())
                .put("fallback_intervals", account.fallbackIntervals())
                .put("diverged_intervals", account.divergedIntervals())
                .put(
                        "worst_voltage",
                        account.worst()
                                .map(worst -> new JsonObject()
                                        .put("time", time(worst.time()))
                                        .put("point", worst.point())
                                        .put("excess_pu", worst.excessPu()))
                                .orElse(null))
                .put(
                        "customers",
                        account.devices().stream()
                                .filter(totals -> totals.device().isPv())
                                .map(totals -> new JsonObject()
                                        .put("device", totals.device().id())
                                        .put("available_kwh", totals.availableKwh())
                                        .put("curtailed_kwh", totals.curtailedKwh()))
                                .toList());
    }

    private String time(Instant instant) {
        return Times.format(instant, result.feeder().site().timezone());
    }
}
