package org.feedertwin.service.edge;

import com.digitalpetri.modbus.exceptions.ModbusResponseException;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersRequest;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersResponse;
import com.digitalpetri.modbus.pdu.WriteMultipleRegistersRequest;
import com.digitalpetri.modbus.pdu.WriteMultipleRegistersResponse;
import com.digitalpetri.modbus.server.ModbusRequestContext;
import com.digitalpetri.modbus.server.ModbusServices;
import com.digitalpetri.modbus.server.ModbusTcpServer;
import com.digitalpetri.modbus.tcp.server.NettyTcpServerTransport;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.feedertwin.testing.Ports;
import org.feedertwin.testing.Prerequisites;

/** A Modbus server on loopback whose registers are laid out from the SunSpec Alliance's JSON files alone. */
final class DefinedDevice implements ModbusServices, AutoCloseable {
    private record Place(int address, int size, String type, String scale) {}

    final int port = Ports.free();
    final List<String> writes = new CopyOnWriteArrayList<>();
    final Set<String> ignored = ConcurrentHashMap.newKeySet();

    /** So many reads pass before a curve is adopted, during which the last request's result still stands. */
    volatile int readsToAdopt;

    private final Map<String, Integer> adopting = new HashMap<>();
    private final int[] registers = new int[65_536];
    private final Map<String, Place> places = new LinkedHashMap<>();
    private final ModbusTcpServer server;
    private final int base;
    private int end;

    /** Each model that repeats has three curves of four points. A point is named as 705.Crv2.Pt1.V. */
    DefinedDevice(int base, int... models) throws Exception {
        this.base = base;
        registers[base] = 0x5375;
        registers[base + 1] = 0x6E53;
        end = base + 2;
        for (int model : models) {
            int start = end;
            if (model > 60_000) {
                end += 9;
            } else {
                lay(
                        model + ".",
                        model,
                        new ObjectMapper()
                                .readTree(Prerequisites.shared("sunspec/model_" + model + ".json")
                                        .toFile())
                                .get("group"));
            }
            registers[start] = model;
            registers[start + 1] = end - start - 2;
        }
        registers[end] = 0xFFFF;
        end += 2;
        places.keySet().stream()
                .filter(name -> name.matches("\\d+\\.(NCrv|NPt)"))
                .forEach(name -> set(name, name.endsWith("NCrv") ? 3 : 4));
        server = ModbusTcpServer.create(
                NettyTcpServerTransport.create(settings -> {
                    settings.bindAddress = "127.0.0.1";
                    settings.port = port;
                }),
                this);
        server.start();
    }

    private void lay(String prefix, int model, JsonNode group) {
        for (JsonNode point : group.get("points")) {
            places.put(
                    prefix + point.get("name").asText(),
                    new Place(
                            end,
                            point.get("size").asInt(),
                            point.get("type").asText(),
                            point.has("sf") ? model + "." + point.get("sf").asText() : null));
            end += point.get("size").asInt();
        }
        for (JsonNode inner : group.path("groups")) {
            int count = !inner.has("count") ? 1 : inner.get("count").asText().equals("NPt") ? 4 : 3;
            for (int k = 1; k <= count; k++) {
                lay(prefix + inner.get("name").asText() + k + ".", model, inner);
            }
        }
    }

    /** Where the definitions put a point. */
    int address(String name) {
        return places.get(name).address;
    }

    private double step(Place place) {
        return place.scale == null ? 1 : Math.pow(10, get(place.scale));
    }

    synchronized DefinedDevice set(String names, double value) {
        for (String name : names.split(" ")) {
            Place place = places.get(name);
            long bits = place.type.equals("float32")
                    ? Float.floatToIntBits((float) value)
                    : Math.round(value / step(place));
            IntStream.range(0, place.size)
                    .forEach(k -> registers[place.address + k] = (int) (bits >> (16 * (place.size - 1 - k))) & 0xFFFF);
        }
        return this;
    }

    synchronized void setBits(String name, int bits) {
        registers[address(name)] = bits;
    }

    synchronized double get(String name) {
        Place place = places.get(name);
        long bits = place.type.matches("int.*|sunssf") ? (short) registers[place.address] : registers[place.address];
        return (place.size == 2 ? bits << 16 | registers[place.address + 1] : bits) * step(place);
    }

    @Override
    public synchronized ReadHoldingRegistersResponse readHoldingRegisters(
            ModbusRequestContext context, int unit, ReadHoldingRegistersRequest request)
            throws ModbusResponseException {
        if (request.address() < base || request.address() + request.quantity() > end || request.quantity() > 125) {
            throw new ModbusResponseException(3, 2);
        }
        adopting.replaceAll((model, reads) -> reads - 1);
        adopting.forEach((model, reads) -> {
            if (reads == -1) {
                adopt(model);
            }
        });
        var bytes = ByteBuffer.allocate(2 * request.quantity());
        IntStream.range(0, request.quantity()).forEach(k -> bytes.putShort((short) registers[request.address() + k]));
        return new ReadHoldingRegistersResponse(bytes.array());
    }

    @Override
    public synchronized WriteMultipleRegistersResponse writeMultipleRegisters(
            ModbusRequestContext context, int unit, WriteMultipleRegistersRequest request) {
        String name = places.entrySet().stream()
                .filter(each ->
                        each.getValue().address == request.address() && each.getValue().size == request.quantity())
                .findFirst()
                .map(Map.Entry::getKey)
                .orElse("register " + request.address());
        writes.add(name);
        var bytes = ByteBuffer.wrap(request.values());
        IntStream.range(0, ignored.contains(name) ? 0 : request.quantity())
                .forEach(k -> registers[request.address() + k] = bytes.getShort() & 0xFFFF);
        if (name.endsWith("AdptCrvReq") && ignored.contains(name)) {
            set(name.replace("Req", "Rslt"), 2);
        } else if (name.endsWith("AdptCrvReq")) {
            adopting.put(name.substring(0, 4), readsToAdopt);
        }
        return new WriteMultipleRegistersResponse(request.address(), request.quantity());
    }

    private void adopt(String model) {
        int first = address(model + "Crv1.ActPt");
        System.arraycopy(
                registers,
                address(model + "Crv" + (int) get(model + "AdptCrvReq") + ".ActPt"),
                registers,
                first,
                address(model + "Crv2.ActPt") - first);
        set(model + "AdptCrvRslt", 1);
    }

    /** Puts noise in a few of the points whose names match, and gives what mends them. */
    synchronized Runnable garble(Random random, String names) {
        int[] sound = registers.clone();
        List<String> points =
                places.keySet().stream().filter(name -> name.matches(names)).toList();
        for (int k = 0; k < 3; k++) {
            int[] noise = {0, 1, random.nextInt(40), random.nextInt(0x10000), 0x8000, 0xFFFF};
            setBits(points.get(random.nextInt(points.size())), noise[random.nextInt(noise.length)]);
        }
        return () -> restore(sound);
    }

    private synchronized void restore(int[] sound) {
        System.arraycopy(sound, 0, registers, 0, sound.length);
    }

    /** Of 5 kW and 2 kvar at 240 V, giving 3 kW. */
    static DefinedDevice modern() throws Exception {
        return new DefinedDevice(40_000, 1, 64_001, 701, 702, 703, 704, 705, 706, 713, 201)
                .set(
                        "701.V_SF 702.V_SF 704.WMaxLimPct_SF 705.V_SF 706.V_SF 705.DeptRef_SF 706.DeptRef_SF 705.RspTms_SF 713.Pct_SF",
                        -1)
                .set("702.WMax 702.VAMaxRtg", 5000)
                .set("702.VarMaxInj", 2000)
                .set("702.VNom", 240)
                .set("701.W", 3000)
                .set("701.Var", -500)
                .set("701.LNV", 241.5)
                .set("713.SoC", 55.5);
    }

    static DefinedDevice older(int base, int inverter) throws Exception {
        return new DefinedDevice(base, 1, inverter, 120, 121, 122, 123, 126, 132)
                .set("123.WMaxLimPct_SF 123.VArPct_SF 126.V_SF 132.V_SF", -1)
                .set("121.WMax 120.VARtg", 5000)
                .set("121.VArMaxQ1", 2000)
                .set("121.VRef", 240)
                .set(inverter + ".W", 3000)
                .set(inverter + ".VAr", -500)
                .set(inverter + ".PhVphA", 241)
                .set("123.WMaxLimPct_RvrtTms", 60);
    }

    @Override
    public void close() throws Exception {
        server.stop();
    }
}
