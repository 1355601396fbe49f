# The published 33-bus feeder. Its solar farms, SVCs, site and days are synthetic.
id: ieee33
network: branches.csv
base_kv: 12.66
devices: devices.csv
voltage: {min: 0.95, max: 1.05}
timezone: America/Los_Angeles
location: {latitude: 36.7, longitude: -119.8}
