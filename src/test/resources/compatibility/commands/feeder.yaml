# Synthetic. The JSON files beside this one are what version 0.1.0 printed for it.
id: lane
network: network.dss
devices: devices.csv
voltage: {min: 0.94, max: 1.05}
timezone: Australia/Sydney
location: {latitude: -33.8, longitude: 151.1}
