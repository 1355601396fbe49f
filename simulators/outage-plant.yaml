# A perfect plant whose communications fail for six sunny hours of every day, leaving its devices on their fallbacks:
# feedertwin replay suburb --plant simulators/outage-plant.yaml
outages:
  - {start: "10:00", hours: 6}
