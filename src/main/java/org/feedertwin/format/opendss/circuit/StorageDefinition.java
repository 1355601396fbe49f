package org.feedertwin.format.opendss.circuit;

import org.feedertwin.format.opendss.syntax.ScriptFault;
import org.feedertwin.format.opendss.syntax.Value;
import org.feedertwin.network.Generator;

/** A Storage, at the power that the file states. Idle, it draws its standing losses. */
final class StorageDefinition extends InverterProperties {
    private enum State {
        CHARGING,
        IDLING,
        DISCHARGING
    }

    private State state = State.IDLING;
    private double ratedKw = 25;
    private boolean kvaStated;
    private boolean kwStated;
    private double limitPercent = 100;
    private double ratedKwh = 50;
    private double storedPercent = 100;
    private double reservePercent = 20;
    private double dischargePercent = 100;
    private double chargePercent = 100;
    private double idlingPercent = 1;
    private boolean followsSignal;
    private boolean hasTrigger;

    StorageDefinition() {
        kva = ratedKw;
    }

    @Override
    void set(String property, Value value, DssCircuit circuit) {
        switch (property) {
            case "kw" -> setPower(value.number());
            case "state" -> state = State.values()[value.choice("charging", "idling", "discharging")];
            case "kwrated" -> {
                if (kwStated && value.positive() != ratedKw) {
                    circuit.note(
                            "kwrated after kw",
                            qualifiedName() + ": as in OpenDSS, kw is kept as a share of kwrated; write kwrated first");
                }
                ratedKw = value.positive();
                kva = kvaStated ? kva : ratedKw;
            }
            case "kva" -> {
                kva = value.positive();
                kvaStated = true;
            }
            case "%kwrated" -> limitPercent = value.notNegative();
            case "kwhrated" -> {
                ratedKwh = value.positive();
                storedPercent = 100;
            }
            case "kwhstored" -> storedPercent = 100 * value.number() / ratedKwh;
            case "%stored" -> storedPercent = value.number();
            case "%reserve" -> reservePercent = value.number();
            case "%discharge" -> dischargePercent = value.notNegative();
            case "%charge" -> chargePercent = value.notNegative();
            case "%idlingkw" -> idlingPercent = value.number();
            case "dispmode" -> followsSignal = value.choice("default", "external", "follow", "loadlevel", "price") > 2;
            case "dischargetrigger", "chargetrigger" -> hasTrigger |= value.number() != 0;
            case "yearly", "daily", "duty" ->
                circuit.note("storage shape", "the shape of " + qualifiedName() + " is skipped: its power is constant");
            default -> super.set(property, value, circuit);
        }
    }

    private void setPower(double kw) {
        kwStated = kw != 0;
        state = kw > 0 ? State.DISCHARGING : kw < 0 ? State.CHARGING : State.IDLING;
        dischargePercent = kw > 0 ? 100 * kw / ratedKw : dischargePercent;
        chargePercent = kw < 0 ? -100 * kw / ratedKw : chargePercent;
    }

    Generator build(DssCircuit circuit) {
        if (followsSignal && hasTrigger) {
            throw ScriptFault.unsupported("dispatch by load level or price");
        }
        boolean able = state == State.CHARGING ? storedPercent < 100 : storedPercent > reservePercent;
        if (state != State.IDLING && !able) {
            circuit.notes.add(
                    "storage idles",
                    where,
                    qualifiedName() + " idles, because it is " + (state == State.CHARGING ? "full" : "at its reserve"));
        }
        String id = circuit.has(Kind.GENERATOR, name) ? qualifiedName() : name;
        double percent = Math.min(limitPercent, state == State.CHARGING ? chargePercent : dischargePercent);
        double kw = ratedKw * percent / 100;
        boolean on = kw >= cutOutPercent * kva / 100;
        if (state == State.IDLING || !able || !on) {
            double idlingKw = ratedKw * idlingPercent / 100;
            return build(id, -idlingKw / efficiency(idlingKw), ratedKw, on);
        }
        return build(id, state == State.CHARGING ? -kw : kw, ratedKw, true);
    }
}
