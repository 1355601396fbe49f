# A plant that differs from the twin's model, for: feedertwin replay suburb --plant simulators/rough-plant.yaml
# It names no device, so it fits any feeder. docs/replay.md lists every setting.
seed: 1
impedance_error_pct: 10
source_drift_pu: 0.005
power_noise_pct: 1
voltage_noise_pct: 0.2
unmetered_loads_pct: 20
lost_messages_pct: 5
disobedient_inverters: 1
