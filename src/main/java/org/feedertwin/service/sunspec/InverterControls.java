package org.feedertwin.service.sunspec;

import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Lever;
import org.jspecify.annotations.Nullable;

/** Sets a device's limit, reactive power and curves, through models 704 to 706 or else 123, 126 and 132. It writes nothing else. */
public final class InverterControls {
    private static final int VARS = 4;
    private static final int REACTIVE_FIRST = 1;
    private static final int OF_MOST_VARS = 2;

    private final ModelChain chain;
    private final Nameplate plate;
    private final double baseVolts;
    private final boolean modern;
    private @Nullable Setting applied;

    /** @param baseVolts one per unit of the commands' curves */
    public InverterControls(ModelChain chain, Nameplate plate, double baseVolts) {
        this.chain = chain;
        this.plate = plate;
        this.baseVolts = baseVolts;
        modern = chain.has(704);
    }

    static double percent(double value, double rating) {
        return rating > 0 ? Math.max(-100, Math.min(100, 100 * value / rating)) : 0;
    }

    /** The limit goes first, as it matters most. */
    public void apply(Setting asked, InstantSource clock) throws DeviceException {
        Setting setting = asked.withCurvesOnBoth(plate.kw());
        DeviceSettings now = setting.now();
        boolean retime = applied == null || !Objects.equals(applied.until(), setting.until());
        applied = null;
        if (chain.has(modern ? 704 : 123)) {
            var edit = new ModelEdit(chain, modern ? 704 : 123);
            if (modern) {
                applyModern(edit, setting, clock, retime);
            } else {
                applyOlder(edit, now);
            }
            edit.verify();
        }
        for (int model : modern ? List.of(706, 705) : List.of(132, 126)) {
            if (plate.accepts().contains(Lever.CURVES) && chain.has(model)) {
                new CurveWriter(chain, model, plate, baseVolts).apply(setting, clock, retime);
            }
        }
        applied = setting;
        require(Lever.LIMIT, now.pLimitKw() != null);
        require(Lever.REACTIVE, now.voltVar() == null && now.fixedKvar() != 0);
        require(Lever.CURVES, now.hasCurves());
        require(Lever.SETPOINT, now.pKw() != null);
        require(Lever.IMPORT_LIMIT, now.importLimitKw() != null);
    }

    private void require(Lever lever, boolean used) throws DeviceException {
        if (used && !plate.accepts().contains(lever)) {
            throw new DeviceException(
                    "its command needs '" + lever.label() + "', which it does not accept; correct the devices file");
        }
    }

    private double limitPct(DeviceSettings settings) {
        return percent(Objects.requireNonNullElse(settings.pLimitKw(), plate.kw()), plate.kw());
    }

    private void applyModern(ModelEdit edit, Setting setting, InstantSource clock, boolean retime)
            throws DeviceException {
        ModelBlock block = edit.block();
        if (plate.accepts().contains(Lever.LIMIT)) {
            edit.setIfThere(block.point("WMaxLimPctRvrt"), limitPct(setting.after()));
            edit.setIfThere(block.point("WMaxLimPctEnaRvrt"), 1);
            double limit = limitPct(setting.now());
            boolean due = retime || edit.differs("WMaxLimPct", limit) || edit.differs("WMaxLimPctEna", 1);
            edit.underTimer("WMaxLimPctRvrtTms", setting.secondsLeft(clock, due && plate.reverts()), () -> {
                edit.set("WMaxLimPct", limit);
                edit.set("WMaxLimPctEna", 1);
            });
        }
        if (plate.accepts().contains(Lever.REACTIVE)) {
            int fixed = setting.now().voltVar() == null ? 1 : 0;
            edit.setIfThere(block.point("VarSetRvrt"), 1000 * setting.after().fixedKvar());
            edit.setIfThere(block.point("VarSetEnaRvrt"), fixed);
            edit.set("VarSetMod", VARS);
            edit.setIfThere(block.point("VarSetPri"), REACTIVE_FIRST);
            double vars = 1000 * setting.now().fixedKvar();
            boolean reverts = fixed == 1 && Double.isFinite(block.get("VarSetRvrtTms"));
            boolean due = retime || edit.differs("VarSet", vars) || edit.differs("VarSetEna", fixed);
            edit.underTimer("VarSetRvrtTms", setting.secondsLeft(clock, due && reverts), () -> {
                edit.set("VarSet", vars);
                edit.set("VarSetEna", fixed);
            });
        }
    }

    /** These timers would lift the limit altogether, which is worse than keeping the last command, so they are stopped. */
    private void applyOlder(ModelEdit edit, DeviceSettings now) throws DeviceException {
        if (plate.accepts().contains(Lever.LIMIT)) {
            edit.setIfThere(edit.block().point("WMaxLimPct_RvrtTms"), 0);
            // Many of these devices take a new value up only when it is enabled again.
            if (edit.set("WMaxLimPct", limitPct(now)) || edit.block().get("WMaxLim_Ena") != 1) {
                edit.force(edit.block().point("WMaxLim_Ena"), 1);
            }
        }
        if (plate.accepts().contains(Lever.REACTIVE)) {
            int fixed = now.voltVar() == null ? 1 : 0;
            edit.setIfThere(edit.block().point("VArPct_RvrtTms"), 0);
            edit.set("VArPct_Mod", OF_MOST_VARS);
            if (edit.set("VArMaxPct", percent(now.fixedKvar(), plate.kvar()))
                    || edit.block().get("VArPct_Ena") != fixed) {
                edit.force(edit.block().point("VArPct_Ena"), fixed);
            }
        }
    }
}
