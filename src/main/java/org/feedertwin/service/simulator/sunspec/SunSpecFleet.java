package org.feedertwin.service.simulator.sunspec;

import com.digitalpetri.modbus.ExceptionCode;
import com.digitalpetri.modbus.FunctionCode;
import com.digitalpetri.modbus.exceptions.ModbusResponseException;
import com.digitalpetri.modbus.exceptions.UnknownUnitIdException;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersRequest;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersResponse;
import com.digitalpetri.modbus.pdu.WriteMultipleRegistersRequest;
import com.digitalpetri.modbus.pdu.WriteMultipleRegistersResponse;
import com.digitalpetri.modbus.server.ModbusRequestContext;
import com.digitalpetri.modbus.server.ModbusServices;
import com.digitalpetri.modbus.server.ModbusTcpServer;
import com.digitalpetri.modbus.tcp.server.NettyTcpServerTransport;
import com.fasterxml.jackson.databind.node.TextNode;
import java.net.InetAddress;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import org.feedertwin.flow.FlowResult;
import org.feedertwin.flow.PowerFlow;
import org.feedertwin.format.InputException;
import org.feedertwin.format.recording.Times;
import org.feedertwin.network.CustomerSite;
import org.feedertwin.network.Device;
import org.feedertwin.network.DeviceSettings;
import org.feedertwin.network.Feeder;
import org.feedertwin.network.Lever;
import org.feedertwin.network.Setpoints;
import org.feedertwin.service.Addresses;
import org.feedertwin.service.Logs;
import org.feedertwin.service.sunspec.ModbusConnection;
import org.feedertwin.simulation.plant.Circuit;
import org.jboss.logging.Logger;

/**
 * A feeder's devices as the units of one Modbus server on loopback, numbered from 1 in the feeder's order. Odd units are
 * of the 700 series, and even ones of the older models. The first device of a site that takes an export limit has its meter.
 */
public final class SunSpecFleet implements AutoCloseable {
    private static final int MOST_UNITS = 247;

    private final Feeder feeder;
    private final InstantSource clock;
    private final int port;
    private final List<SimulatedUnit> units = new ArrayList<>();
    private final List<Double> baseVolts = new ArrayList<>();
    private final Map<Integer, CustomerSite> metered = new TreeMap<>();
    private final ModbusTcpServer server;

    /** @param port 0 for any that is free */
    public SunSpecFleet(Feeder feeder, int port, InstantSource clock) {
        if (feeder.devices().size() > MOST_UNITS) {
            throw new InputException("a Modbus server has " + MOST_UNITS + " units at most, and the feeder has "
                    + feeder.devices().size() + " devices");
        }
        if (feeder.devices().stream().anyMatch(Device::draws)
                || !feeder.rules().commanded().units().isEmpty()) {
            throw new InputException(
                    "only inverters and SVCs can be simulated as SunSpec devices, and the feeder has a battery, a charger or a commanded regulator or capacitor");
        }
        Logs.toStandardError();
        this.feeder = feeder;
        this.clock = clock;
        this.port = Addresses.freePort(InetAddress.getLoopbackAddress(), port, "--sunspec-port");
        CustomerSite.of(feeder).stream()
                .filter(site -> site.devices().stream()
                        .anyMatch(d -> feeder.devices().get(d).accepts(Lever.EXPORT_LIMIT)))
                .forEach(site -> metered.put(site.devices().get(0), site));
        var flow = new PowerFlow(feeder);
        for (Device device : feeder.devices()) {
            baseVolts.add(flow.baseVolts(device.connection()));
            units.add(new SimulatedUnit(
                    device,
                    flow.baseVolts(device.connection()),
                    units.size() % 2 == 0,
                    metered.containsKey(units.size())));
        }
        server = ModbusTcpServer.create(
                NettyTcpServerTransport.create(settings -> {
                    settings.bindAddress = InetAddress.getLoopbackAddress().getHostAddress();
                    settings.port = this.port;
                }),
                new Services());
        try {
            server.start();
        } catch (ExecutionException | InterruptedException e) {
            throw new InputException("the Modbus server did not start: " + e.getMessage());
        }
    }

    /** The file for {@code edge}. */
    public String sitesFile(Duration poll) {
        var text = new StringBuilder(String.format(
                Locale.ROOT,
                "# Simulated devices, from feedertwin simulate.%nfeeder: %s%ninterval_minutes: %d%ntimezone: %s%npoll_seconds: %s%ndevices:%n",
                quoted(feeder.id()),
                feeder.rules().interval().toMinutes(),
                quoted(Times.name(feeder.site().timezone())),
                (double) poll.toMillis() / 1000));
        String address =
                "host: " + quoted(InetAddress.getLoopbackAddress().getHostAddress()) + ", port: " + port + ", unit: ";
        for (int d = 0; d < units.size(); d++) {
            Device device = feeder.devices().get(d);
            text.append(String.format(
                    Locale.ROOT,
                    "  - {id: %s, %s%d, base_volts: %.4f%s}%n",
                    quoted(device.id()),
                    address,
                    d + 1,
                    baseVolts.get(d),
                    device.site() == null ? "" : ", site: " + quoted(device.site())));
        }
        text.append("meters:\n");
        metered.forEach((d, site) -> text.append("  - {site: ")
                .append(quoted(site.name()))
                .append(", ")
                .append(address)
                .append(d + 1)
                .append("}\n"));
        return text.toString();
    }

    private static String quoted(String text) {
        return TextNode.valueOf(text).toString();
    }

    int size() {
        return units.size();
    }

    public int port() {
        return port;
    }

    /** What the device's registers tell it to do just now. */
    public DeviceSettings settings(int device) {
        return units.get(device).settings(clock.instant());
    }

    /** Shows a state in the registers. One without a power flow leaves them as they were. */
    public void show(Circuit.Settled state) {
        FlowResult flow = state.flow();
        Setpoints output = state.setpoints();
        for (int d = 0; flow != null && d < units.size(); d++) {
            CustomerSite site = metered.get(d);
            units.get(d)
                    .measure(
                            output.pKw(d),
                            output.qKvar(d),
                            flow.deviceVoltagePu(d) * baseVolts.get(d),
                            site == null
                                    ? 0
                                    : flow.loadKw(site.load())
                                            - site.devices().stream()
                                                    .mapToDouble(output::pKw)
                                                    .sum(),
                            site == null
                                    ? 0
                                    : flow.loadKvar(site.load())
                                            - site.devices().stream()
                                                    .mapToDouble(output::qKvar)
                                                    .sum());
        }
    }

    private final class Services implements ModbusServices {
        private SimulatedUnit unit(int number) throws UnknownUnitIdException {
            if (number < 1 || number > units.size()) {
                throw new UnknownUnitIdException(number);
            }
            return units.get(number - 1);
        }

        @Override
        public ReadHoldingRegistersResponse readHoldingRegisters(
                ModbusRequestContext context, int number, ReadHoldingRegistersRequest request)
                throws ModbusResponseException, UnknownUnitIdException {
            return new ReadHoldingRegistersResponse(ModbusConnection.bytes(unit(number)
                    .read(request.address(), request.quantity(), clock.instant())
                    .orElseThrow(() -> new ModbusResponseException(
                            FunctionCode.READ_HOLDING_REGISTERS, ExceptionCode.ILLEGAL_DATA_ADDRESS))));
        }

        @Override
        public WriteMultipleRegistersResponse writeMultipleRegisters(
                ModbusRequestContext context, int number, WriteMultipleRegistersRequest request)
                throws ModbusResponseException, UnknownUnitIdException {
            if (!unit(number).write(request.address(), ModbusConnection.registers(request.values()), clock.instant())) {
                throw new ModbusResponseException(
                        FunctionCode.WRITE_MULTIPLE_REGISTERS, ExceptionCode.ILLEGAL_DATA_ADDRESS);
            }
            return new WriteMultipleRegistersResponse(request.address(), request.quantity());
        }
    }

    @Override
    public void close() {
        try {
            server.stop();
        } catch (ExecutionException | InterruptedException e) {
            Logger.getLogger(SunSpecFleet.class).debug("The server did not stop cleanly", e);
        }
    }
}
