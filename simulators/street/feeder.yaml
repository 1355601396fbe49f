# The synthetic suburb with cars, home batteries and a network battery, for two synthetic days.
id: street
network: ../suburb/network.dss
devices: devices.csv
voltage: {min: 0.94, max: 1.10}
timezone: Australia/Adelaide
location: {latitude: -34.9, longitude: 138.6}
