package org.feedertwin.format.opendss.syntax;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What was skipped or assumed. Of many notes on one topic, the first is kept and the others are counted. */
public final class Notes {
    private static final class Topic {
        private final String first;
        private int others = -1;

        Topic(String first) {
            this.first = first;
        }
    }

    private final Map<String, Topic> topics = new LinkedHashMap<>();

    public void add(Location where, String text) {
        add(text, where, text);
    }

    public void add(String topic, Location where, String text) {
        topics.computeIfAbsent(topic, key -> new Topic(where + ": " + text)).others++;
    }

    public List<String> sentences() {
        return topics.values().stream()
                .map(topic ->
                        topic.others == 0 ? topic.first : topic.first + " (and " + topic.others + " more like it)")
                .toList();
    }
}
