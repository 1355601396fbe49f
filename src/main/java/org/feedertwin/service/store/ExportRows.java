package org.feedertwin.service.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.feedertwin.format.table.CsvOutput;
import org.jspecify.annotations.Nullable;

/** Where an export's rows go, one at a time. */
interface ExportRows extends AutoCloseable {
    List<String> COLUMNS = List.of("time", "device", "p_kw", "q_kvar", "v_volts", "produced_kw", "estimated");

    /** What is unknown is NaN or null. */
    record Row(
            String time,
            String device,
            double pKw,
            double qKvar,
            double vVolts,
            double producedKw,
            @Nullable Boolean estimated) {
        private List<String> numbers() {
            return DoubleStream.of(pKw, qKvar, vVolts, producedKw)
                    .mapToObj(value -> CsvOutput.number(value, 6))
                    .toList();
        }
    }

    void add(Row row) throws IOException;

    @Override
    void close() throws IOException;

    static ExportRows csv(Writer writer) {
        var csv = new CsvOutput(writer);
        csv.row(COLUMNS.toArray(String[]::new));
        return new ExportRows() {
            @Override
            public void add(Row row) {
                csv.row(Stream.of(
                                List.of(row.time, CsvOutput.text(row.device)),
                                row.numbers(),
                                List.of(Objects.toString(row.estimated, "")))
                        .flatMap(List::stream)
                        .toArray(String[]::new));
            }

            @Override
            public void close() throws IOException {
                csv.close();
            }
        };
    }

    /** One object, with the feeder's id and its {@code rows}. */
    static ExportRows json(Writer writer, String feeder) throws IOException {
        JsonGenerator json = new JsonFactory().createGenerator(writer);
        json.writeStartObject();
        json.writeStringField("feeder", feeder);
        json.writeArrayFieldStart("rows");
        return new ExportRows() {
            @Override
            public void add(Row row) throws IOException {
                json.writeStartObject();
                json.writeStringField("time", row.time);
                json.writeStringField("device", row.device);
                List<String> numbers = row.numbers();
                for (int i = 0; i < numbers.size(); i++) {
                    json.writeFieldName(COLUMNS.get(2 + i));
                    json.writeNumber(numbers.get(i).isEmpty() ? "null" : numbers.get(i));
                }
                json.writeObjectField("estimated", row.estimated);
                json.writeEndObject();
            }

            @Override
            public void close() throws IOException {
                json.writeEndArray();
                json.writeEndObject();
                json.writeRaw('\n');
                json.close();
            }
        };
    }
}
