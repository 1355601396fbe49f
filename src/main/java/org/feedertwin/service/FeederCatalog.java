package org.feedertwin.service;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederSources.Loaded;
import org.feedertwin.service.FeederSources.Source;
import org.feedertwin.twin.Twin;
import org.feedertwin.twin.TwinSettings;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The twins in force, by feeder id, kept up to date with their files. Any thread may read it. */
public final class FeederCatalog {
    /** How often a host should call {@link #poll}. */
    public static final Duration POLL = Duration.ofSeconds(1);

    private static final Logger LOG = Logger.getLogger(FeederCatalog.class);

    /** A broken feeder may be mended by a file that it never reached, so it is also tried after this many polls. */
    private static final int POLLS_BETWEEN_RETRIES = 15;

    /** A thousand feeders have tens of thousands of files, and watching them must not take a core. */
    private static final int REST_PER_REFRESH = 50;

    private static final Duration LONGEST_REST = Duration.ofSeconds(15);

    private final FeederSources sources;
    private final TwinSettings settings;
    private final int copies;
    private final Map<Source, Entry> entries = new LinkedHashMap<>();
    private List<Source> listed;
    private boolean unlisted;
    private long restEndNanos = System.nanoTime();
    private volatile SortedMap<String, Entry> byId = new TreeMap<>();

    /**
     * Loads every feeder. One found in a folder that is broken is logged and left out until it is mended.
     *
     * @param copies more than one serves each feeder under that many ids, which share its twin
     * @throws InputException if a feeder that the user named is broken, or none is sound
     */
    public FeederCatalog(FeederSources sources, TwinSettings settings, int copies) {
        this.sources = sources;
        this.settings = settings;
        this.copies = copies;
        listed = sources.find();
        for (Source source : listed) {
            var entry = new Entry(source);
            entries.put(source, entry);
            entry.load();
            if (entry.problem != null && source.required()) {
                throw new InputException(entry.problem);
            }
        }
        index();
        if (byId.isEmpty()) {
            throw new InputException(problems().stream().findFirst().orElse("there is no feeder to serve"));
        }
        problems().forEach(problem -> LOG.errorf("A feeder is left out until its file is mended: %s", problem));
    }

    public static FeederCatalog of(TwinSettings settings, Feeder... feeders) {
        return new FeederCatalog(FeederSources.fixed(List.of(feeders)), settings, 1);
    }

    /** The ids of a feeder's copies: its own for one, else {@code id-1} to {@code id-N}. */
    public static List<String> idsOfCopies(String id, int copies) {
        String name = Names.normal(id);
        return copies == 1
                ? List.of(name)
                : IntStream.rangeClosed(1, copies)
                        .mapToObj(copy -> name + "-" + copy)
                        .toList();
    }

    /** In order. */
    public List<String> ids() {
        return List.copyOf(byId.keySet());
    }

    public Optional<Twin> twin(String id) {
        return Optional.ofNullable(byId.get(id)).map(entry -> entry.twin);
    }

    /** Why the feeder's changed file was not taken up. */
    public Optional<String> problem(String id) {
        return Optional.ofNullable(byId.get(id)).map(entry -> entry.problem);
    }

    /** Whether every file that it knows of was taken up. */
    public synchronized boolean isSound() {
        return problems().isEmpty();
    }

    /** As {@link #refresh}, but after one that found nothing it rests in proportion to the time that took. */
    public synchronized Set<String> poll() {
        long began = System.nanoTime();
        if (began - restEndNanos < 0) {
            return Set.of();
        }
        Set<String> changed = refresh();
        if (changed.isEmpty()) {
            restEndNanos = began + Math.min(LONGEST_REST.toNanos(), REST_PER_REFRESH * (System.nanoTime() - began));
        }
        return changed;
    }

    /**
     * Takes up files that have changed and then stood still since the last call, so that none is read half written.
     *
     * @return the ids that were added, changed or removed
     */
    public synchronized Set<String> refresh() {
        Map<String, Twin> before = twins();
        relist();
        entries.values().forEach(Entry::refresh);
        index();
        Map<String, Twin> after = twins();
        Set<String> changed = new TreeSet<>(before.keySet());
        changed.addAll(after.keySet());
        changed.removeIf(id -> Objects.equals(before.get(id), after.get(id)));
        return changed;
    }

    private void relist() {
        List<Source> found;
        try {
            found = sources.find();
        } catch (InputException e) {
            // A volume that is away for a while must not end the control of its feeders.
            if (!unlisted) {
                LOG.warnf("No feeder is added or ended until their folder can be listed: %s", e.getMessage());
            }
            unlisted = true;
            return;
        }
        unlisted = false;
        if (found.equals(listed)) {
            entries.keySet().retainAll(new HashSet<>(found));
            found.forEach(source -> entries.computeIfAbsent(source, Entry::new));
        }
        listed = found;
    }

    private List<String> problems() {
        return entries.values().stream()
                .flatMap(entry -> Stream.ofNullable(entry.problem))
                .toList();
    }

    private Map<String, Twin> twins() {
        Map<String, Twin> twins = new HashMap<>();
        byId.forEach((id, entry) -> twins.put(id, entry.served));
        return twins;
    }

    private void index() {
        SortedMap<String, Entry> index = new TreeMap<>();
        for (Entry entry : entries.values()) {
            entry.served = entry.twin;
            entry.ids.forEach(id -> index.put(id, entry));
        }
        byId = index;
    }

    private static List<String> stamps(List<Path> files) {
        return files.stream().map(FeederCatalog::stamp).toList();
    }

    private static String stamp(Path file) {
        try {
            BasicFileAttributes facts = Files.readAttributes(file, BasicFileAttributes.class);
            return facts.fileKey() + " " + facts.lastModifiedTime() + " " + facts.size();
        } catch (IOException e) {
            return "missing";
        }
    }

    private final class Entry {
        private final Source source;
        private volatile @Nullable Twin twin;
        private volatile @Nullable String problem;
        private @Nullable Twin served;
        private List<String> ids = List.of();
        private List<Path> files = List.of();
        private List<String> read = List.of();
        private List<String> seen = List.of();
        private int pollsSinceLoad;
        private int modelHash;

        Entry(Source source) {
            this.source = source;
        }

        void refresh() {
            List<String> now = stamps(files);
            boolean still = now.equals(seen);
            seen = now;
            pollsSinceLoad++;
            boolean unread = twin == null && problem == null;
            boolean retry = problem != null && pollsSinceLoad >= POLLS_BETWEEN_RETRIES;
            if (!still || (now.equals(read) && !unread && !retry)) {
                return;
            }
            String known = problem;
            Twin before = twin;
            load();
            Twin after = twin;
            if (problem == null) {
                LOG.infof(
                        "Took up %s: %s",
                        source.name(),
                        before == null || after == null
                                ? "a new feeder"
                                : FeederChanges.between(before.feeder(), after.feeder()));
            } else if (!problem.equals(known)) {
                LOG.errorf("A changed feeder was not taken up, and any earlier version stays in force: %s", problem);
            }
        }

        void load() {
            pollsSinceLoad = 0;
            read = stamps(files);
            try {
                Loaded loaded = sources.load(source);
                List<String> claimed = idsOfCopies(loaded.feeder().id(), copies);
                requireUnclaimed(claimed);
                twin = twinOf(loaded.feeder());
                modelHash = loaded.feeder().withId("").hashCode();
                ids = claimed;
                problem = null;
                if (!loaded.files().equals(files)) {
                    files = loaded.files();
                    read = stamps(files);
                }
            } catch (InputException e) {
                problem = e.getMessage();
            } catch (RuntimeException e) {
                problem = source.name() + ": " + Objects.requireNonNullElse(e.getMessage(), e.toString());
            }
            seen = read;
        }

        /** Feeders that differ by their ids alone share one model. */
        private Twin twinOf(Feeder feeder) {
            int hash = feeder.withId("").hashCode();
            return entries.values().stream()
                    .filter(other -> other.modelHash == hash)
                    .flatMap(other -> Stream.ofNullable(other.twin))
                    .filter(known -> known.feeder().withId(feeder.id()).equals(feeder))
                    .findFirst()
                    .map(known -> known.named(feeder.id()))
                    .orElseGet(() -> new Twin(feeder, settings));
        }

        private void requireUnclaimed(List<String> claimed) {
            for (Entry other : entries.values()) {
                if (other != this && !Collections.disjoint(other.ids, claimed)) {
                    throw new InputException(source.name() + ": its id " + Names.quote(claimed.get(0))
                            + " is also that of " + other.source.name() + "; give each feeder its own");
                }
            }
        }
    }
}
