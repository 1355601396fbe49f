# Synthetic: two homes on a weak line, whose inverters must be curtailed in full sun.
id: lane
network: network.csv
base_kv: 0.4
devices: devices.csv
voltage: {min: 0.94, max: 1.06}
