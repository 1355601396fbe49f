# The synthetic suburb with inverters that take curves, and two synthetic days of passing clouds at one minute.
id: clouds
network: ../suburb/network.dss
devices: devices.csv
voltage: {min: 0.94, max: 1.10}   # 230 V, -6 % and +10 %
timezone: Australia/Adelaide
location: {latitude: -34.9, longitude: 138.6}
