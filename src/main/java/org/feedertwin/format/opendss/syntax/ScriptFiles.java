package org.feedertwin.format.opendss.syntax;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.feedertwin.format.Names;
import org.feedertwin.format.TextFile;

/** Reads the files that a script names, remembers which they were, and holds them to the limits of size. */
public final class ScriptFiles {
    /** The first column, of a file that is expected to have no other. */
    public static final int ONLY_COLUMN = -1;

    private static final long MAX_TOTAL_BYTES = 512L << 20;
    private static final int MAX_READS = 200_000;
    private static final Vocabulary ARRAY_SOURCES = new Vocabulary("file sngfile dblfile column header");

    private final Set<Path> read = new LinkedHashSet<>();
    private final Consumer<String> onMoved;
    private Folder folder;
    private long totalBytes;
    private int reads;

    /** @param onMoved hears of each file that is read in place of one that does not exist */
    public ScriptFiles(Path master, Consumer<String> onMoved) {
        this.onMoved = onMoved;
        folder = Folder.of(master);
    }

    /** Where names are looked up. */
    public Folder folder() {
        return folder;
    }

    public void moveTo(Folder changed) {
        folder = changed;
    }

    public List<Path> filesRead() {
        return List.copyOf(read);
    }

    /** The ordinary file of that name: a device or a pipe might never end. */
    public Optional<Path> find(String name) {
        return folder.find(name).filter(Files::isRegularFile);
    }

    public Path require(String name) {
        return find(name).orElseGet(() -> moved(name));
    }

    /** A path on the author's own drive is looked for by its longest ending that exists here. */
    private Path moved(String name) {
        String path = name.replace('\\', '/');
        boolean onDrive = path.indexOf(':') == 1 || path.startsWith("/");
        for (int cut = path.indexOf('/'); onDrive && cut >= 0; cut = path.indexOf('/', cut + 1)) {
            Optional<Path> found = path.startsWith("/", cut + 1) ? Optional.empty() : find(path.substring(cut + 1));
            if (found.isPresent()) {
                onMoved.accept(Names.quote(name) + " does not exist; " + found.get() + " is read instead");
                return found.get();
            }
        }
        throw folder.lacks(name);
    }

    public Iterator<String> lines(Path file) {
        List<String> lines = TextFile.lines(file);
        count(file, lines.stream().mapToLong(line -> line.length() + 1).sum());
        return lines.iterator();
    }

    private void count(Path file, long bytes) {
        read.add(file.normalize());
        totalBytes += bytes;
        reads++;
        if (totalBytes > MAX_TOTAL_BYTES || reads > MAX_READS) {
            throw new ScriptFault("the circuit's files pass the limit of " + (MAX_TOTAL_BYTES >> 20) + " MB or of "
                    + MAX_READS + " files in all");
        }
    }

    /** An array, written out or as {@code file=}, {@code sngfile=} or {@code dblfile=}; at most {@code limit} of it. */
    public double[] numbers(Value array, int limit) {
        if (array.text().indexOf('=') < 0) {
            double[] numbers = array.numbers();
            return numbers.length > limit ? Arrays.copyOf(numbers, limit) : numbers;
        }
        List<Parameter> source = ARRAY_SOURCES.named(Tokenizer.parameters(array.text()), "source of an array");
        int column = ONLY_COLUMN;
        boolean header = false;
        for (Parameter option : source) {
            if (option.name().equals("column")) {
                column = option.value().integer(1, Integer.MAX_VALUE) - 1;
            } else if (option.name().equals("header")) {
                header = option.value().isYes();
            }
        }
        String kind = source.isEmpty() ? "" : source.get(0).name();
        return switch (kind) {
            case "file" -> column(require(source.get(0).value().text()), column, header, limit);
            case "sngfile", "dblfile" -> binary(require(source.get(0).value().text()), kind.equals("dblfile"), limit);
            default -> throw new ScriptFault("an array from a file starts with file=, sngfile= or dblfile=");
        };
    }

    /** One column of a text file, counted from 0. */
    public double[] column(Path file, int column, boolean header, int limit) {
        DoubleStream.Builder numbers = DoubleStream.builder();
        Iterator<String> lines = lines(file);
        for (int line = 1, count = 0; count < limit && lines.hasNext(); line++) {
            String text = lines.next();
            List<Parameter> cells = Tokenizer.parameters(text);
            if ((header && line == 1)
                    || cells.stream().allMatch(cell -> cell.value().isEmpty())) {
                continue;
            }
            try {
                if (column >= cells.size()) {
                    throw new ScriptFault("there is no column " + (column + 1));
                }
                if (column == ONLY_COLUMN && Value.hasDecimalComma(text.strip())) {
                    throw new ScriptFault(
                            Names.quote(text.strip()) + " could be a fraction or two columns; write a decimal"
                                    + " point, or choose the column as in mult=(file=name col=1)");
                }
                numbers.add(cells.get(Math.max(0, column)).value().number());
                count++;
            } catch (ScriptFault refusal) {
                throw refusal.at(new Location(file, line));
            }
        }
        return numbers.build().toArray();
    }

    /** Packed little-endian numbers, of double or single precision. */
    public double[] binary(Path file, boolean doubles, int limit) {
        try {
            if (Files.size(file) > TextFile.MAX_BYTES) {
                throw new ScriptFault(file + " is larger than the limit of " + (TextFile.MAX_BYTES >> 20) + " MB");
            }
            ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
            count(file, bytes.remaining());
            double[] numbers = new double[Math.min(limit, bytes.remaining() / (doubles ? Double.BYTES : Float.BYTES))];
            Arrays.setAll(numbers, i -> doubles ? bytes.getDouble() : bytes.getFloat());
            if (!Arrays.stream(numbers).allMatch(Double::isFinite)) {
                throw new ScriptFault(file + " holds a value that is not a number");
            }
            return numbers;
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
    }
}
