# A synthetic low-voltage suburb: the streets, the customers and their week are all made up.
id: suburb
network: network.dss
devices: devices.csv
voltage: {min: 0.94, max: 1.10}   # 230 V, -6 % and +10 %
timezone: Australia/Adelaide
location: {latitude: -34.9, longitude: 138.6}
