package org.feedertwin.service.sunspec;

import java.util.Optional;

/** One Modbus unit's holding registers. */
public interface Registers {
    int MOST_READ = 125;

    /** Empty if the device says that it has no such addresses. */
    Optional<int[]> read(int address, int count) throws DeviceException;

    void write(int address, int[] values) throws DeviceException;
}
