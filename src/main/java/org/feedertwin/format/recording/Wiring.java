package org.feedertwin.format.recording;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.NetworkFile;
import org.feedertwin.format.recording.Targets.Target;
import org.feedertwin.format.table.CsvTable;
import org.feedertwin.format.table.Row;
import org.jspecify.annotations.Nullable;

/** Ties a file's channels to the feeder's loads and devices: by the map if there is one, and else by name. */
final class Wiring {
    /** The number of a channel that feeds nothing, whose values need not be kept. */
    static final int UNUSED = -1;

    private static final String MAP_ADVICE =
            " To tie meters to devices, give --map FILE, a table with the header meter,channel,device.";
    private static final double LARGEST_SCALE = 1e9;

    /** A channel's share in a target's power. */
    record Feed(int channel, Target target, boolean reactive, double factor) {}

    private record Tie(Row row, String meter, String channel, List<Target> targets, double scale, double baseKw) {
        /** With a base, a reading of that size stands for each target's own panels or stated power. */
        double factor(Target target) {
            return Double.isNaN(baseKw) ? scale : scale * target.sizeKw() / baseKw;
        }
        /** Where a series has one name, the row may give it in either column. */
        boolean names(Channel offered) {
            if (offered.meter().isEmpty()) {
                return offered.name().equals(channel.isEmpty() ? meter : channel)
                        || offered.name().equals(meter + "." + channel);
            }
            return offered.meter().equals(meter)
                    && (channel.isEmpty() || offered.name().equals(channel));
        }
    }

    private final Targets targets;
    private final Findings findings;
    private final boolean mapped;
    private final List<Tie> ties = new ArrayList<>();
    private final Set<Tie> usedTies = new HashSet<>();
    private final Map<Channel, Integer> numbers = new LinkedHashMap<>();
    private final List<Channel> used = new ArrayList<>();
    private final List<Feed> feeds = new ArrayList<>();
    private final Map<String, Tie> fedBy = new HashMap<>();

    Wiring(Targets targets, @Nullable Path map, Findings findings) {
        this.targets = targets;
        this.findings = findings;
        this.mapped = map != null;
        if (map != null) {
            CsvTable table = CsvTable.read(map, List.of("meter", "channel", "device"), List.of("scale", "base_kw"));
            if (table.rows().isEmpty()) {
                throw new InputException(map, "the map has no rows");
            }
            findings.warnings().addAll(table.notes());
            table.rows().forEach(row -> ties.add(tie(row)));
        }
    }

    private Tie tie(Row row) {
        double scale = row.number("scale", 1);
        if (Math.abs(scale) > LARGEST_SCALE) {
            throw row.error("scale is " + row.text("scale") + ", which is beyond any feeder");
        }
        double baseKw = row.number("base_kw", Double.NaN);
        if (baseKw < 1 / LARGEST_SCALE) {
            throw row.error("base_kw is " + row.text("base_kw") + ", but must be above 0");
        }
        return new Tie(
                row,
                row.has("meter") || !row.has("channel") ? row.name("meter") : "",
                row.has("channel") ? row.name("channel") : "",
                targets.matching(row.name("device"), row),
                scale,
                baseKw);
    }

    boolean isMapped() {
        return mapped;
    }

    /** The load or device of this name; there must be one. */
    Target target(String name, Row where) {
        return targets.named(name, where, MAP_ADVICE);
    }

    /** Whether a column's whole heading is a name, so that no unit is to be looked for in it. */
    boolean knows(String name) {
        return ties.stream().anyMatch(tie -> tie.names(new Channel("", name, Channel.Kind.POWER, Unit.KW)))
                || matchesByName(name);
    }

    /** What a map leaves out goes by its name, unless the map feeds that target from elsewhere. */
    private boolean matchesByName(String name) {
        return targets.knows(name)
                && ties.stream()
                        .flatMap(tie -> tie.targets().stream())
                        .noneMatch(target -> targets.means(name, target));
    }

    /** The number under which a channel's samples are stored, or {@link #UNUSED}. */
    int numberOf(Channel channel, Row where) {
        Integer known = numbers.get(channel);
        if (known != null) {
            return known;
        }
        int before = feeds.size();
        boolean source = channel.equals(Channel.SOURCE_VOLTAGE);
        List<Tie> own = ties.stream().filter(tie -> tie.names(channel)).toList();
        own.forEach(tie -> follow(tie, channel));
        if (own.isEmpty() && channel.meter().isEmpty() && !source && (!mapped || matchesByName(channel.name()))) {
            Target target = target(channel.name(), where);
            if (fedBy.put(key(channel.kind(), target), new Tie(where, "", "", List.of(), 1, Double.NaN)) != null) {
                throw where.error(target.qualifiedName() + " has readings under two names");
            }
            if (channel.kind().signFor(target.countedAs()) != 0) {
                feed(channel, target, 1);
            }
        }
        int number = source || feeds.size() > before ? used.size() : UNUSED;
        if (number != UNUSED) {
            used.add(channel);
        }
        numbers.put(channel, number);
        return number;
    }

    private void follow(Tie tie, Channel channel) {
        for (Target target : tie.targets()) {
            if (channel.kind().signFor(target.countedAs()) == 0) {
                if (tie.channel().isEmpty()) {
                    continue;
                }
                throw tie.row().error(channel.description() + " cannot be the power of " + target.qualifiedName());
            }
            Tie earlier = fedBy.put(key(channel, target), tie);
            if (earlier != null) {
                throw tie.row()
                        .error("line " + earlier.row().line() + " already ties " + channel.label() + " to "
                                + target.qualifiedName());
            }
            usedTies.add(tie);
            feed(channel, target, tie.factor(target));
        }
    }

    private static String key(Object source, Target target) {
        return source + " " + target.number();
    }

    /** What SVCs and batteries did, and any device's reactive power, are results of control and no part of the conditions. */
    private void feed(Channel channel, Target target, double scale) {
        boolean reactive = channel.kind().isReactive();
        if (target.kind() != NetworkFile.Target.DEVICE || (!reactive && (target.isInverter() || target.isCharger()))) {
            feeds.add(new Feed(
                    used.size(), target, reactive, scale * channel.kind().signFor(target.countedAs())));
        }
    }

    /** Once the file has been read, refuses a map that names what it lacks, and reports what was left over. */
    void finish(Path file) {
        List<String> offered =
                numbers.keySet().stream().map(Channel::description).distinct().toList();
        if (!mapped
                && numbers.keySet().stream()
                        .anyMatch(channel -> !channel.meter().isEmpty())) {
            throw new InputException(
                    file,
                    "the file's meters and channels are " + String.join("; ", firstFew(offered)) + "." + MAP_ADVICE);
        }
        for (Tie tie : ties) {
            if (!usedTies.contains(tie)) {
                String wanted =
                        tie.meter() + (tie.meter().isEmpty() || tie.channel().isEmpty() ? "" : ",") + tie.channel();
                String near = Names.didYouMean(
                        wanted, numbers.keySet().stream().map(Channel::label).toList());
                throw tie.row()
                        .error(file + " has nothing for this device under " + Names.quote(wanted) + "; it has "
                                + String.join("; ", firstFew(offered)) + near);
            }
        }
        Set<String> unused = new LinkedHashSet<>(offered);
        used.forEach(channel -> unused.remove(channel.description()));
        if (mapped && !unused.isEmpty()) {
            findings.note("Channels that the map does not use: " + String.join("; ", firstFew(unused)) + ".");
        }
        dropSecondOpinions();
        warnOfNetMetering();
    }

    /** A check meter, and the average of two meters, measure the same energy as the master again. */
    private void dropSecondOpinions() {
        Map<String, Feed> first = new HashMap<>();
        List<Feed> ranked = feeds.stream()
                .filter(feed -> used.get(feed.channel()).nem12Rank() >= 0)
                .sorted(Comparator.comparingInt(feed -> used.get(feed.channel()).nem12Rank()))
                .toList();
        Set<String> dropped = new LinkedHashSet<>();
        for (Feed feed : ranked) {
            Channel channel = used.get(feed.channel());
            Feed master = first.putIfAbsent(
                    key(List.of(channel.meter(), channel.kind(), channel.name().substring(1)), feed.target()), feed);
            if (master != null && !used.get(master.channel()).name().equals(channel.name())) {
                feeds.remove(feed);
                dropped.add(channel.label());
            }
        }
        if (!dropped.isEmpty()) {
            findings.note("Check and average channels that repeat another, and are not added to it: "
                    + String.join("; ", firstFew(dropped)) + ".");
        }
    }

    private void warnOfNetMetering() {
        Set<String> asGross = new LinkedHashSet<>();
        for (Feed feed : feeds) {
            Channel channel = used.get(feed.channel());
            if (channel.kind() == Channel.Kind.EXPORT && feed.target().isInverter()) {
                asGross.add(channel.label());
            }
        }
        if (!asGross.isEmpty()) {
            findings.warn(String.join("; ", firstFew(asGross)) + " is export to the grid, not gross PV: it lacks what"
                    + " the premises used themselves, so the inverter's available power is understated.");
        } else if (used.stream().anyMatch(channel -> channel.kind() == Channel.Kind.EXPORT)) {
            findings.warn("The meters show only import and export, not gross PV. Export is taken as negative load,"
                    + " which no command can curtail.");
        }
        if (feeds.stream()
                .anyMatch(feed -> feed.target().kind() == NetworkFile.Target.LOAD
                        && used.get(feed.channel()).kind() == Channel.Kind.GENERATION)) {
            findings.warn(
                    "Generation is taken as negative load, which no command can curtail; a map can tie it to an inverter.");
        }
    }

    private static List<String> firstFew(Collection<String> items) {
        int shown = 12;
        Stream<String> rest = items.size() > shown ? Stream.of("and " + (items.size() - shown) + " more") : Stream.of();
        return Stream.concat(items.stream().limit(shown), rest).toList();
    }

    List<Channel> channels() {
        return List.copyOf(used);
    }

    List<Feed> feeds() {
        return List.copyOf(feeds);
    }
}
