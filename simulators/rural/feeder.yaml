# A synthetic 22 kV line with a regulator and a capacitor that take commands, and a synthetic week.
id: rural
network: network.dss
devices: devices.csv
commanded: [regulator, bank]
voltage: {min: 0.95, max: 1.05}
timezone: Australia/Adelaide
location: {latitude: -34.9, longitude: 138.6}
