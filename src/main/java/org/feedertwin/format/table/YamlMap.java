package org.feedertwin.format.table;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.TextFile;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/**
 * A YAML mapping whose keys are all known: an unknown or repeated one is refused. Values are read as the text that
 * was typed, so {@code id: 007} and {@code id: no} stay names. A key without a value counts as absent.
 */
public final class YamlMap {
    private static final int MAX_CHARS = 1 << 20;
    private static final int MAX_DEPTH = 20;

    private final Path file;
    private final long line;
    private final Map<String, NodeTuple> entries = new LinkedHashMap<>();

    private YamlMap(Path file, Node node, String what, List<String> keys) {
        this.file = file;
        this.line = lineOf(node);
        if (!(node instanceof MappingNode mapping)) {
            throw error(what + " must hold 'key: value' pairs, with a space after each colon; the keys are "
                    + String.join(", ", keys));
        }
        for (NodeTuple entry : mapping.getValue()) {
            String written = entry.getKeyNode() instanceof ScalarNode scalar ? scalar.getValue() : "";
            String key = keys.stream()
                    .filter(known -> Header.key(known).equals(Header.key(written)))
                    .findFirst()
                    .orElseThrow(() -> new InputException(file, lineOf(entry.getKeyNode()), unknown(written, keys)));
            if (entries.put(key, entry) != null) {
                throw error(key, key + " is given twice");
            }
        }
    }

    /** The file's top mapping, which may have only these keys. */
    public static YamlMap read(Path file, List<String> keys) {
        String text = TextFile.read(file);
        if (text.length() > MAX_CHARS) {
            throw new InputException(file, "the file is larger than the limit of 1 MB for YAML");
        }
        var options = new LoaderOptions();
        options.setNestingDepthLimit(MAX_DEPTH);
        Node root;
        try {
            root = new Composer(new ParserImpl(new StreamReader(spaced(text)), options), new Resolver(), options)
                    .getSingleNode();
        } catch (MarkedYAMLException e) {
            Mark mark = e.getProblemMark();
            String hint = String.valueOf(e.getProblem()).contains("escape") ? "; write a path with / for \\" : "";
            String context = e.getContext() == null ? "" : e.getContext() + ", ";
            throw new InputException(
                    file,
                    mark == null ? 1 : mark.getLine() + 1L,
                    "not valid YAML: " + (context + e.getProblem()).replaceAll("\\p{Cc}", "?") + hint);
        } catch (YAMLException | NumberFormatException e) {
            throw new InputException(file, "not valid YAML: " + e.getMessage());
        }
        if (root == null) {
            throw new InputException(file, "the file is empty; its keys are " + String.join(", ", keys));
        }
        return new YamlMap(file, root, "the file", keys);
    }

    /** YAML forbids tabs where editors put them, and no value here has a use for one. */
    private static String spaced(String text) {
        return text.replace("\t", "    ").replace('\u00A0', ' ');
    }

    private static String unknown(String key, List<String> keys) {
        String hint = Names.didYouMean(key, keys);
        if (key.matches("\\d+")) {
            hint = "; inside braces, write numbers with a decimal point";
        } else if (key.contains(":")) {
            hint = "; put a space after the colon";
        }
        return "unknown key " + Names.quote(key)
                + (hint.isEmpty() ? "; the keys are " + String.join(", ", keys) : hint);
    }

    private static long lineOf(Node node) {
        return node.getStartMark().getLine() + 1L;
    }

    public boolean has(String key) {
        NodeTuple entry = entries.get(key);
        return entry != null && !entry.getValueNode().getTag().equals(Tag.NULL);
    }

    public String text(String key) {
        return scalar(key, value(key));
    }

    /** One of the given words, whatever its case and punctuation; the first is the default. */
    public String choice(String key, List<String> words) {
        String word = has(key) ? text(key) : words.get(0);
        return words.stream()
                .filter(known -> Header.key(known).equals(Header.key(word)))
                .findFirst()
                .orElseThrow(() -> error(
                        key,
                        key + " is " + Names.quote(word) + ", not " + String.join(" or ", words)
                                + Names.didYouMean(word, words)));
    }

    public boolean flag(String key, boolean fallback) {
        return has(key)
                ? List.of("true", "yes", "on").contains(choice(key, List.of("true", "false", "yes", "no", "on", "off")))
                : fallback;
    }

    /** A number that must be there, from {@code min} to {@code max}. */
    public double number(String key, double min, double max) {
        String text = text(key);
        double value = Numbers.unambiguous(text);
        if (Double.isNaN(value) || (text.contains(",") && Numbers.isAmbiguous(text))) {
            throw error(key, key + " is " + Names.quote(text) + ", which is not a plain number such as 12.5");
        }
        if (value < min || value > max) {
            throw error(key, key + " is " + text + ", but must be from " + plain(min) + " to " + plain(max));
        }
        return value;
    }

    public double number(String key, double min, double max, double fallback) {
        return has(key) ? number(key, min, max) : fallback;
    }

    /** A file, relative to this one. Backslashes divide folders, as on Windows. */
    public Path path(String key) {
        try {
            return file.resolveSibling(text(key).replace('\\', '/'));
        } catch (InvalidPathException e) {
            throw error(key, key + " is " + Names.quote(text(key)) + ", which is not a path");
        }
    }

    /** The mapping under a key, which may have only these keys. */
    public YamlMap map(String key, List<String> keys) {
        return new YamlMap(file, value(key), key, keys);
    }

    /** The list of mappings under a key; empty if the key is absent. */
    public List<YamlMap> maps(String key, List<String> keys) {
        return items(key).stream()
                .map(item -> new YamlMap(file, item, "each item of " + key, keys))
                .toList();
    }

    /** The list of values under a key; empty if the key is absent. */
    public List<String> texts(String key) {
        return items(key).stream().map(item -> scalar(key, item)).toList();
    }

    /** An error at the key's line, or at the mapping's if the key is absent. */
    public InputException error(String key, String cause) {
        NodeTuple entry = entries.get(key);
        return new InputException(file, entry == null ? line : lineOf(entry.getKeyNode()), cause);
    }

    public InputException error(String cause) {
        return new InputException(file, line, cause);
    }

    private List<Node> items(String key) {
        if (!has(key)) {
            return List.of();
        }
        return value(key) instanceof SequenceNode list ? list.getValue() : List.of(value(key));
    }

    private Node value(String key) {
        NodeTuple entry = entries.get(key);
        if (entry == null || !has(key)) {
            throw error(key, key + " is missing");
        }
        return entry.getValueNode();
    }

    private String scalar(String key, Node node) {
        if (node instanceof ScalarNode scalar && !scalar.getValue().isBlank()) {
            return scalar.getValue().strip();
        }
        throw error(key, key + " must be a single value");
    }

    private static String plain(double bound) {
        return Double.isFinite(bound)
                ? java.math.BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString()
                : String.valueOf(bound);
    }
}
