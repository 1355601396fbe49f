"""Writes estimate.json, a synthetic street with noisy sensors, and estimated.json, power-grid-model's estimate of it.

With two numbers, of nodes and of loads, it only times a three-phase estimate of a generated feeder of that size.
"""
import json
import sys
import time
from pathlib import Path

import numpy as np
from power_grid_model import PowerGridModel
from power_grid_model.utils import json_deserialize

VOLTS = 400.0


def feeder(nodes, loads, metres):
    random = np.random.default_rng(1)
    km = metres / 1000
    data = {
        "node": [{"id": n, "u_rated": VOLTS} for n in range(nodes)],
        "line": [
            {"id": 100_000 + n, "from_node": max(0, n - int(random.integers(1, 4))), "to_node": n, "from_status": 1, "to_status": 1,
             "r1": 0.3 * km, "x1": 0.08 * km, "c1": 0, "tan1": 0}
            for n in range(1, nodes)
        ],
        "source": [{"id": 200_000, "node": 0, "status": 1, "u_ref": 1.0, "sk": 1e12}],
        "sym_load": [
            {"id": 300_000 + k, "node": (k + 1) * (nodes - 1) // loads, "status": 1, "type": 0,
             "p_specified": round(random.uniform(2e3, 8e3)), "q_specified": 1e3}
            for k in range(loads)
        ],
    }
    truth = model(data).calculate_power_flow()["node"]["u"]
    data["sym_voltage_sensor"] = [
        {"id": 400_000 + k, "measured_object": load["node"], "u_sigma": 0.002 * VOLTS,
         "u_measured": round(1.01 * truth[load["node"]] * random.normal(1, 0.002), 3)}
        for k, load in enumerate(data["sym_load"])
    ]
    data["sym_power_sensor"] = [
        {"id": 500_000 + k, "measured_object": load["id"], "measured_terminal_type": 4, "power_sigma": 0.01 * load["p_specified"],
         "p_measured": round(load["p_specified"] * random.normal(1, 0.01)), "q_measured": 1e3}
        for k, load in enumerate(data["sym_load"])
    ]
    return data


def document(data):
    return json.dumps({"version": "1.0", "type": "input", "is_batch": False, "attributes": {}, "data": data})


def model(data):
    return PowerGridModel(json_deserialize(document(data)))


if len(sys.argv) == 3:
    data = feeder(int(sys.argv[1]), int(sys.argv[2]), 0.002)
    for line in data["line"]:
        line.update(r0=3 * line["r1"], x0=3 * line["x1"], c0=0, tan0=0)
    built = model(data)
    times = []
    for _ in range(21):
        began = time.perf_counter()
        built.calculate_state_estimation(symmetric=False, error_tolerance=1e-6)
        times.append(time.perf_counter() - began)
    print(f"{1000 * np.median(times):.1f} ms")
else:
    data = feeder(30, 20, 30)
    estimate = model(data).calculate_state_estimation(calculation_method="newton_raphson")["node"]
    here = Path(__file__).parent
    (here / "estimate.json").write_text(document(data) + "\n")
    (here / "estimated.json").write_text(json.dumps({str(node["id"]): round(node["u_pu"], 6) for node in estimate}) + "\n")
