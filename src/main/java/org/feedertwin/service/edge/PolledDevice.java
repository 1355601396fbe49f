package org.feedertwin.service.edge;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.service.sunspec.DeviceException;
import org.feedertwin.service.sunspec.DeviceSample;
import org.feedertwin.service.sunspec.InverterControls;
import org.feedertwin.service.sunspec.ModelChain;
import org.feedertwin.service.sunspec.Nameplate;
import org.feedertwin.service.sunspec.Registers;
import org.feedertwin.service.sunspec.Setting;
import org.feedertwin.twin.message.Command;
import org.feedertwin.twin.message.HeldCommands;
import org.jspecify.annotations.Nullable;

/** An inverter or SVC, which keeps to the contract's rules of sequence, expiry and fallback. */
final class PolledDevice extends PolledUnit {
    /** Its settings are read again this often, since a device that restarts may lose them. */
    private static final Duration CHECK = Duration.ofMinutes(1);

    private static final Duration RETRY = Duration.ofSeconds(10);

    /** A limit that follows the site's load is safe only while the agent lives, so it lapses within this time. */
    private static final Duration FOLLOWING = Duration.ofSeconds(30);

    private static final int WRONG_SIGNS = 20;

    private final CommandFile commands;
    private final ExportLoop loop;
    private final boolean readOnly;
    private final Duration following;
    private @Nullable Nameplate plate;
    private @Nullable InverterControls controls;
    private @Nullable Setting tried;
    private Instant checkAt = Instant.MIN;
    private boolean failed;
    private int wrongSigns;

    PolledDevice(Sites sites, Sites.Unit unit, Registers registers, EdgeAgent.Shared shared, ExportLoop loop) {
        super(sites, unit, registers, shared.spool());
        this.loop = loop;
        readOnly = shared.readOnly();
        commands = new CommandFile(shared.data(), sites.feeder(), unit.name());
        following = Collections.max(List.of(FOLLOWING, sites.poll().multipliedBy(4)));
    }

    /** From any thread. It has been stored when this returns. */
    void hear(Command command, Instant time) {
        commands.add(command, time);
    }

    boolean isCommandedAt(Instant time) {
        return commands.held()
                .inForce(time, Duration.ZERO)
                .filter(command -> command.validFrom().equals(time))
                .isPresent();
    }

    @Override
    void found(ModelChain models) throws DeviceException {
        plate = Nameplate.of(models);
        controls = new InverterControls(models, plate, unit.baseVolts());
        tried = null;
        failed = false;
    }

    @Override
    DeviceSample sample(ModelChain models, Instant time) throws DeviceException {
        Nameplate rated = Objects.requireNonNull(plate);
        DeviceSample sample = DeviceSample.ofInverter(models).withSigns(1, unit.sign());
        loop.produced(unit.name(), time, sample.kw(), rated.kw() > 0 ? rated.kw() : 0);
        means.add(time, sample, 2 * rated.kva());
        double toldKvar = tried == null || failed ? 0 : tried.now().reactiveKvar(sample.volts() / unit.baseVolts());
        if (Math.abs(toldKvar) > 0.2 * rated.kvar() && Math.abs(sample.kvar()) > Math.abs(toldKvar) / 2) {
            wrongSigns = toldKvar * sample.kvar() < 0 ? wrongSigns + 1 : 0;
        }
        report(
                "sign",
                wrongSigns < WRONG_SIGNS
                        ? null
                        : "it reports the opposite reactive power to its command; check 'reactive_sign'");
        return sample;
    }

    /** Until a first command has come, nothing is written. */
    @Override
    void control(InstantSource clock) {
        Instant time = clock.instant();
        HeldCommands held = commands.held();
        Command newest = held.newest();
        InverterControls writer = controls;
        if (readOnly || newest == null || writer == null || !isAnswering()) {
            return;
        }
        Setting wanted =
                wanted(held.inForce(time, Duration.ZERO), newest.fallback().settings(), time);
        if (time.isBefore(checkAt) && wanted.equals(tried)) {
            return;
        }
        try {
            writer.apply(wanted, clock);
            failed = false;
            report("control", null);
        } catch (DeviceException e) {
            failed = true;
            report("control", e.getMessage());
        }
        tried = wanted;
        checkAt = time.plus(failed ? RETRY : CHECK);
    }

    private Setting wanted(Optional<Command> inForce, DeviceSettings fallback, Instant time) {
        DeviceSettings now = inForce.map(Command::settings).orElse(fallback);
        Instant until = inForce.map(Command::validUntil).orElse(null);
        Double exportKw = now.exportLimitKw();
        Double fallbackExportKw = fallback.exportLimitKw();
        DeviceSettings after =
                fallbackExportKw == null ? fallback : capped(fallback, loop.share(unit.name(), fallbackExportKw));
        if (exportKw == null) {
            return new Setting(now, after, until);
        }
        long half = following.toSeconds() / 2;
        Instant lapse = Instant.ofEpochSecond((time.getEpochSecond() / half + 2) * half);
        return new Setting(
                capped(now, loop.limitKw(unit.name(), exportKw, time)),
                capped(after, loop.share(unit.name(), exportKw)),
                until != null && until.isBefore(lapse) ? until : lapse);
    }

    private static DeviceSettings capped(DeviceSettings settings, double kw) {
        return settings.withLimit(Math.min(kw, Objects.requireNonNullElse(settings.pLimitKw(), kw)))
                .withExportLimit(null);
    }
}
