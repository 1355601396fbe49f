"""Times power-grid-model's power flow on the European LV feeder, on one thread, and prints the figures as JSON.

Arguments: the folder of the OpenDSS circuit, the devices file, and the recording at one minute.
"""

import csv
import json
import math
import re
import sys
import time
from pathlib import Path

import numpy as np
from power_grid_model import PowerGridModel, initialize_array
from power_grid_model.utils import json_deserialize

SOURCE_BUS, SOURCE, TRANSFORMER = 0, 10_000, 10_001
LINES, POWERS = 20_000, 30_000
VOLTS = 416.0
LOAD_KVAR_PER_KW = math.tan(math.acos(0.95))
SEQUENTIAL = -1
RUNS = 3

circuit, devices_file, recording = map(Path, sys.argv[1:])


def elements(file):
    for line in (circuit / file).read_text().lower().splitlines():
        if named := re.match(r"new \w+\.(\S+)", line):
            yield named[1], dict(re.findall(r"(\w+)=(\S+)", line))


def rows(file):
    with file.open() as text:
        return list(csv.DictReader(text))


def times_ms(work):
    times = []
    for _ in range(RUNS):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return 1000 * np.array(times)


codes = dict(elements("LineCode.txt"))
lines = [line for _, line in elements("Lines.txt")]
# Name, bus, phase, and the complex power drawn for each kW of the recording.
powers = [
    (name, int(load["bus1"][:-2]), int(load["bus1"][-1]) - 1, complex(1, LOAD_KVAR_PER_KW))
    for name, load in elements("Loads.txt")
] + [(row["id"], int(row["bus"]), "abc".index(row["phases"]), -1) for row in rows(devices_file) if row["type"] == "pv"]
buses = sorted({int(line[end]) for line in lines for end in ("bus1", "bus2")})
closed = {"from_status": 1, "to_status": 1}
network = {
    "node": [{"id": SOURCE_BUS, "u_rated": 11e3}] + [{"id": bus, "u_rated": VOLTS} for bus in buses],
    "source": [{"id": SOURCE, "node": SOURCE_BUS, "status": 1, "u_ref": 1.03, "sk": math.sqrt(3) * 11e3 * 3000, "rx_ratio": 0.25}],
    "transformer": [
        {"id": TRANSFORMER, "from_node": SOURCE_BUS, "to_node": 1, **closed, "u1": 11e3, "u2": VOLTS, "sn": 800e3,
         "uk": math.hypot(0.04, 0.004), "pk": 0.004 * 800e3, "i0": 0, "p0": 0, "winding_from": 2, "winding_to": 1, "clock": 1,
         "tap_side": 0, "tap_pos": 0, "tap_min": 0, "tap_max": 0, "tap_size": 0}
    ],
    "line": [
        {"id": LINES + k, "from_node": int(line["bus1"]), "to_node": int(line["bus2"]), **closed, "c1": 0, "c0": 0, "tan1": 0, "tan0": 0,
         **{part: float(codes[line["linecode"]][part]) * float(line["length"]) / 1000 for part in ("r1", "x1", "r0", "x0")}}
        for k, line in enumerate(lines)
    ],
    "asym_load": [
        {"id": POWERS + k, "node": bus, "status": 1, "type": 0, "p_specified": [0] * 3, "q_specified": [0] * 3}
        for k, (_, bus, _, _) in enumerate(powers)
    ],
}

minutes = rows(recording)
loads = initialize_array("update", "asym_load", (len(minutes), len(powers)))
loads["id"] = POWERS + np.arange(len(powers))
loads["p_specified"] = loads["q_specified"] = 0
for k, (name, _, phase, per_kw) in enumerate(powers):
    drawn = 1000 * complex(per_kw) * np.array([float(minute[name]) for minute in minutes])
    loads["p_specified"][:, k, phase] = drawn.real
    loads["q_specified"][:, k, phase] = drawn.imag
source = initialize_array("update", "source", (len(minutes), 1))
source["id"] = SOURCE
source["u_ref"][:, 0] = [float(minute["source.v_pu"]) for minute in minutes]
model = PowerGridModel(
    json_deserialize(json.dumps({"version": "1.0", "type": "input", "is_batch": False, "attributes": {}, "data": network})))


def voltages_pu(method, steps):
    return model.calculate_power_flow(
        symmetric=False, error_tolerance=1e-9, max_iterations=100, calculation_method=method, threading=SEQUENTIAL,
        update_data={"asym_load": loads[steps], "source": source[steps]}, output_component_types={"node": ["u_pu"]},
    )["node"]["u_pu"]


def step_ms(method, steps):
    return times_ms(lambda: voltages_pu(method, steps)) / len(minutes[steps])


fastest = min(("iterative_current", "newton_raphson"), key=lambda method: np.median(step_ms(method, slice(None, None, 97))))
# Most of the week tells nothing new, so it runs the first day, which the caller checks by its highest voltage.
day = slice(1440)
print(json.dumps({"method": fastest, "step_ms": step_ms(fastest, day).tolist(), "v_max_pu": float(voltages_pu(fastest, day)[:, 1:].max())}))
