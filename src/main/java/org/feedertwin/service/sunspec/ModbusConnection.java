package org.feedertwin.service.sunspec;

import com.digitalpetri.modbus.client.ModbusTcpClient;
import com.digitalpetri.modbus.exceptions.ModbusException;
import com.digitalpetri.modbus.exceptions.ModbusResponseException;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersRequest;
import com.digitalpetri.modbus.pdu.WriteMultipleRegistersRequest;
import com.digitalpetri.modbus.tcp.client.NettyTcpClientTransport;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.feedertwin.service.Threads;
import org.jspecify.annotations.Nullable;

/** The one TCP connection to a host, which many devices allow no more of. Its units take turns. */
public final class ModbusConnection implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(1);
    private static final int ILLEGAL_ADDRESS = 2;

    private final String host;
    private final int port;
    private final ReentrantLock turn = new ReentrantLock(true);
    private volatile @Nullable ModbusTcpClient client;

    @FunctionalInterface
    private interface Request<T> {
        T send(ModbusTcpClient connected) throws ModbusException;
    }

    public ModbusConnection(String host, int port) {
        this.host = host;
        this.port = port;
    }

    public Registers unit(int unit) {
        return new Registers() {
            @Override
            public Optional<int[]> read(int address, int count) throws DeviceException {
                Optional<byte[]> bytes = ask(connected -> connected
                        .readHoldingRegisters(unit, new ReadHoldingRegistersRequest(address, count))
                        .registers());
                if (bytes.filter(answer -> answer.length != 2 * count).isPresent()) {
                    throw new DeviceException("its answer is not the registers that were asked for");
                }
                return bytes.map(ModbusConnection::registers);
            }

            @Override
            public void write(int address, int[] values) throws DeviceException {
                if (ask(connected -> connected.writeMultipleRegisters(
                                unit, new WriteMultipleRegistersRequest(address, values.length, bytes(values))))
                        .isEmpty()) {
                    throw new DeviceException("it refuses a write to register " + address);
                }
            }
        };
    }

    public static int[] registers(byte[] bytes) {
        return IntStream.range(0, bytes.length / 2)
                .map(k -> (bytes[2 * k] & 0xFF) << 8 | (bytes[2 * k + 1] & 0xFF))
                .toArray();
    }

    public static byte[] bytes(int[] registers) {
        var bytes = ByteBuffer.allocate(2 * registers.length);
        IntStream.of(registers).forEach(value -> bytes.putShort((short) value));
        return bytes.array();
    }

    /** Empty for an address that the device does not have. */
    private <T> Optional<T> ask(Request<T> request) throws DeviceException {
        turn.lock();
        try {
            return Optional.of(request.send(connected()));
        } catch (ModbusResponseException e) {
            if (e.getExceptionCode() == ILLEGAL_ADDRESS) {
                return Optional.empty();
            }
            throw new DeviceException("it answers with Modbus exception " + e.getExceptionCode());
        } catch (ModbusException | RuntimeException e) {
            // A late answer must not be taken for that of the next request.
            close();
            throw new DeviceException("there is no Modbus answer from " + host + ":" + port
                    + "; check the address, and that no other client holds its one connection");
        } finally {
            turn.unlock();
        }
    }

    private ModbusTcpClient connected() throws ModbusException {
        ModbusTcpClient open = client;
        if (open == null) {
            open = ModbusTcpClient.create(
                    NettyTcpClientTransport.create(settings -> {
                        settings.hostname = host;
                        settings.port = port;
                        settings.connectTimeout = PATIENCE;
                        settings.connectPersistent = false;
                        settings.reconnectLazy = true;
                    }),
                    settings -> settings.requestTimeout = PATIENCE);
            client = open;
            open.connect();
        }
        return open;
    }

    @Override
    public void close() {
        ModbusTcpClient open = client;
        client = null;
        if (open != null) {
            Threads.await(open.disconnectAsync().toCompletableFuture(), PATIENCE);
        }
    }
}
