package org.feedertwin.service;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.feedertwin.format.InputException;
import org.feedertwin.network.Feeder;

/** Where a catalogue finds its feeders. */
public interface FeederSources {
    /**
     * One feeder's place.
     *
     * @param required whether the user named it, so that the service must not start without it
     */
    record Source(String name, boolean required) {}

    /** A feeder and every file that it was read from. */
    record Loaded(Feeder feeder, List<Path> files) {}

    /** The feeders that there are now, or an {@link InputException}. */
    List<Source> find();

    /** Reads one, or throws an {@link InputException}. */
    Loaded load(Source source);

    /** Feeders that never change. */
    static FeederSources fixed(List<Feeder> feeders) {
        return new FeederSources() {
            @Override
            public List<Source> find() {
                return IntStream.range(0, feeders.size())
                        .mapToObj(i -> new Source(String.valueOf(i), true))
                        .toList();
            }

            @Override
            public Loaded load(Source source) {
                return new Loaded(feeders.get(Integer.parseInt(source.name())), List.of());
            }
        };
    }
}
