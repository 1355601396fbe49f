"""Writes synthetic networks, and the voltages that power-grid-model 1.9.68 finds for them. Run it in this folder."""
import json

from power_grid_model import PowerGridModel
from power_grid_model.utils import json_deserialize

WYE, WYE_N, DELTA, ZIGZAG_N = 0, 1, 2, 4


def network(transformer, unbalanced):
    def line(id, start, end, ohms, closed=1):
        zero = {"r0": 3 * ohms, "x0": 2 * ohms, "c0": 1e-7, "tan0": 0.0} if unbalanced else {}
        return {"id": id, "from_node": start, "to_node": end, "from_status": 1, "to_status": closed,
                "r1": ohms, "x1": ohms / 2, "c1": 2e-6, "tan1": 0.01, "i_n": 300, **zero}

    def appliance(id, node, type, p, q, status=1):
        return {"id": id, "node": node, "status": status, "type": type, "p_specified": p, "q_specified": q}

    data = {
        "node": [{"id": k, "u_rated": 10500 if k < 3 else 400} for k in range(1, 7)],
        "source": [{"id": 10, "node": 1, "status": 1, "u_ref": 1.03, "sk": 2e8, "rx_ratio": 0.2, "z01_ratio": 2}],
        "line": [line(20, 1, 2, 1.5), line(21, 3, 4, 0.04), line(22, 4, 5, 0.06), line(23, 3, 5, 0.1, closed=0)],
        "link": [{"id": 24, "from_node": 5, "to_node": 6, "from_status": 1, "to_status": 1}],
        "transformer": [{"id": 30, "from_node": 2, "to_node": 3, "from_status": 1, "to_status": 1, "u1": 10750,
                         "u2": 420, "sn": 4e5, "uk": 0.04, "pk": 4500, "i0": 0.003, "p0": 600, "tap_side": 0,
                         "tap_pos": 2, "tap_min": 1, "tap_max": 5, "tap_nom": 3, "tap_size": 250, **transformer}],
        "shunt": [{"id": 40, "node": 4, "status": 1, "g1": 0.002, "b1": 0.05, "g0": 0.01, "b0": 0.02}],
        "sym_load": [appliance(50, 4, 0, 3e4, 9e3), appliance(51, 5, 1, 2e4, 5e3), appliance(52, 6, 2, 1e4, 4e3),
                     appliance(53, 2, 0, 5e5, 1e5), appliance(54, 4, 0, 9e4, 0, status=0)],
        "sym_gen": [appliance(60, 5, 0, 1.5e4, -3e3)],
    }
    if unbalanced:
        data["asym_load"] = [appliance(70, 5, 0, [6e3, 1e3, 0], [2e3, 0, 500])]
        data["asym_gen"] = [appliance(71, 6, 2, [0, 4e3, 1e3], [0, -500, 0])]
    return {"version": "1.0", "type": "input", "is_batch": False, "attributes": {}, "data": data}


def windings(first, second, clock, **more):
    return {"winding_from": first, "winding_to": second, "clock": clock, **more}


CASES = {
    "balanced": network(windings(DELTA, WYE_N, 5, uk_min=0.05, pk_min=5000), False),
    "balanced-zigzag": network(windings(WYE, ZIGZAG_N, 11, tap_side=1, tap_size=5, tap_min=5, tap_max=1), False),
    "dyn11": network(windings(DELTA, WYE_N, 11), True),
    "dyn5-earthing-resistor": network(windings(DELTA, WYE_N, 5, r_grounding_to=0.05, x_grounding_to=0.01), True),
    "yzn5": network(windings(WYE, ZIGZAG_N, 5, r_grounding_to=0.02, x_grounding_to=0.0), True),
    "ynyn10-earthing-reactors": network(windings(WYE_N, WYE_N, 10, r_grounding_from=0.0, x_grounding_from=8.0,
                                                 r_grounding_to=0.0, x_grounding_to=0.02), True),
    "ynyn6": network(windings(WYE_N, WYE_N, 6, tap_side=1, tap_size=5), True),
}

voltages = {}
for name, case in CASES.items():
    text = json.dumps(case)
    with open(name + ".json", "w") as file:
        file.write(text + "\n")
    nodes = PowerGridModel(json_deserialize(text)).calculate_power_flow(
        symmetric="asym_load" not in case["data"], error_tolerance=1e-7, max_iterations=100)["node"]
    voltages[name] = {str(node["id"]): {field: node[field].reshape(-1).round(9).tolist() for field in ("u_pu", "u_angle")}
                      for node in nodes}
with open("voltages.json", "w") as file:
    file.write(json.dumps(voltages) + "\n")
