# Prometheus rules. Each alert's remedy is in docs/operations.md, under its name.
groups:
  - name: feedertwin
    rules:
      - alert: FeedertwinDown
        expr: up{job="feedertwin"} == 0 or absent(up{job="feedertwin"})
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: feedertwin is not answering Prometheus.
          runbook: docs/operations.md#feedertwindown

      - alert: FeedertwinBrokerDisconnected
        expr: feedertwin_broker_connected == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: The connection to the {{ $labels.broker }} broker is down.
          runbook: docs/operations.md#feedertwinbrokerdisconnected

      - alert: FeedertwinOutsideLimits
        # Of these three, only the alarm is known between a restart and the next decision.
        expr: >-
          count by (feeder) (feedertwin_voltage_headroom_pu < -0.0001 or feedertwin_loading_max_ratio > 1.001
          or feedertwin_alarms{kind="limits-violated"} > 0)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Feeder {{ $labels.feeder }} is expected to be outside its voltage limits or ratings.
          runbook: docs/operations.md#feedertwinoutsidelimits

      - alert: FeedertwinTelemetryStale
        expr: min by (feeder) (feedertwin_telemetry_age_seconds) > 2 * max by (feeder) (feedertwin_interval_seconds)
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Feeder {{ $labels.feeder }} has sent no usable reading for two intervals.
          runbook: docs/operations.md#feedertwintelemetrystale

      - alert: FeedertwinNoDecisions
        expr: >-
          min by (feeder) (feedertwin_decision_age_seconds) > 2 * max by (feeder) (feedertwin_interval_seconds)
          and min by (feeder) (feedertwin_telemetry_age_seconds) < 2 * max by (feeder) (feedertwin_interval_seconds)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Feeder {{ $labels.feeder }} sends readings but gets no decisions.
          runbook: docs/operations.md#feedertwinnodecisions

      - alert: FeedertwinOnFallbacks
        expr: max by (feeder) (feedertwin_fallback_active) == 1 unless on (feeder) feedertwin_mode{mode="fallback"} == 1
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: Feeder {{ $labels.feeder }} has been on its fallbacks for an hour, and no operator asked for it.
          runbook: docs/operations.md#feedertwinonfallbacks

      - alert: FeedertwinSolveFailed
        expr: max by (feeder) (feedertwin_alarms{kind=~"solve-failed|missed-deadline"}) > 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: The last solve for feeder {{ $labels.feeder }} failed or took too long.
          runbook: docs/operations.md#feedertwinsolvefailed

      - alert: FeedertwinUnsafeFallback
        expr: max by (feeder) (feedertwin_alarms{kind="unsafe-fallback"}) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The fallbacks of feeder {{ $labels.feeder }} do not hold its limits at full sun and light load.
          runbook: docs/operations.md#feedertwinunsafefallback

      - alert: FeedertwinDisobedientDevice
        expr: max by (feeder) (feedertwin_disobedient_devices) > 0
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: A device on feeder {{ $labels.feeder }} has ignored its commands for an hour.
          runbook: docs/operations.md#feedertwindisobedientdevice

      - alert: FeedertwinMeasuredViolation
        expr: sum by (feeder) (increase(feedertwin_measured_violations_total[1h])) > 0
        labels:
          severity: critical
        annotations:
          summary: A meter of feeder {{ $labels.feeder }} has measured a voltage past its limit.
          runbook: docs/operations.md#feedertwinmeasuredviolation

      - alert: FeedertwinCommandsUndelivered
        expr: max by (feeder) (feedertwin_alarms{kind="commands-undelivered"}) > 0
        labels:
          severity: critical
        annotations:
          summary: The broker does not pass on the commands of feeder {{ $labels.feeder }}.
          runbook: docs/operations.md#feedertwincommandsundelivered

      - alert: FeedertwinGatewayUndelivered
        expr: feedertwin_gateway_undelivered_feeders > 0
        labels:
          severity: critical
        annotations:
          summary: A gateway's MQTT broker does not pass on its commands.
          runbook: docs/operations.md#feedertwingatewayundelivered

      - alert: FeedertwinNeedsAnOperator
        expr: max by (feeder) (feedertwin_alarms{kind=~"feeder-changed|store-damaged|missing-meters"}) > 0
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: Feeder {{ $labels.feeder }} has a loosened file, a damaged store or silent meters.
          runbook: docs/operations.md#feedertwinneedsanoperator

      - alert: FeedertwinModelMismatch
        expr: max by (feeder) (feedertwin_alarms{kind=~"model-mismatch|isolated-buses"}) > 0
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: The model of feeder {{ $labels.feeder }} disagrees with its meters, or has buses cut off.
          runbook: docs/operations.md#feedertwinmodelmismatch

      - alert: FeedertwinReadingsRefused
        expr: >-
          sum by (feeder) (rate(feedertwin_readings_total{outcome=~"refused|late"}[1h]))
          > 0.1 * sum by (feeder) (rate(feedertwin_readings_total[1h]))
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: Over a tenth of the readings of feeder {{ $labels.feeder }} are refused or late.
          runbook: docs/operations.md#feedertwinreadingsrefused

      - alert: FeedertwinSlowCommands
        expr: histogram_quantile(0.95, sum by (instance, le) (rate(feedertwin_command_latency_seconds_bucket[1h]))) > 30
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: Commands from {{ $labels.instance }} follow their readings by more than 30 seconds.
          runbook: docs/operations.md#feedertwinslowcommands

      - alert: FeedertwinNotActive
        expr: max by (feeder) (feedertwin_mode{mode="active"}) == 0
        for: 1d
        labels:
          severity: info
        annotations:
          summary: Feeder {{ $labels.feeder }} has been in shadow or fallback mode for a day.
          runbook: docs/operations.md#feedertwinnotactive
