# Each alert firing, and then staying quiet: promtool test rules src/test/resources/alerts-test.yaml
rule_files:
  - ../../../dashboards/alerts.yaml
evaluation_interval: 1m
tests:
  - name: FeedertwinDown fires
    interval: 1m
    input_series:
      - {series: 'up{job="feedertwin"}', values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinDown
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical, job: feedertwin}
            exp_annotations:
              summary: feedertwin is not answering Prometheus.
              runbook: docs/operations.md#feedertwindown

  - name: FeedertwinDown is quiet
    interval: 1m
    input_series:
      - {series: 'up{job="feedertwin"}', values: 1x10 0 1x200}
    alert_rule_test:
      - alertname: FeedertwinDown
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinBrokerDisconnected fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_broker_connected{broker="mqtt"}', values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinBrokerDisconnected
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical, broker: mqtt}
            exp_annotations:
              summary: The connection to the mqtt broker is down.
              runbook: docs/operations.md#feedertwinbrokerdisconnected

  - name: FeedertwinBrokerDisconnected is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_broker_connected{broker="mqtt"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinBrokerDisconnected
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinOutsideLimits fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_voltage_headroom_pu{feeder="a"}', values: -0.002x200}
      - {series: 'feedertwin_loading_max_ratio{feeder="a"}', values: 0.5x200}
      - {series: 'feedertwin_voltage_headroom_pu{feeder="restarted"}', values: 0x200}
      - {series: 'feedertwin_alarms{feeder="restarted", kind="limits-violated"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinOutsideLimits
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical, feeder: restarted}
            exp_annotations:
              summary: Feeder restarted is expected to be outside its voltage limits or ratings.
              runbook: docs/operations.md#feedertwinoutsidelimits
          - exp_labels: {severity: critical, feeder: a}
            exp_annotations:
              summary: Feeder a is expected to be outside its voltage limits or ratings.
              runbook: docs/operations.md#feedertwinoutsidelimits

  - name: FeedertwinOutsideLimits is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_voltage_headroom_pu{feeder="a"}', values: -0.00005x200}
      - {series: 'feedertwin_loading_max_ratio{feeder="a"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinOutsideLimits
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinTelemetryStale fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_telemetry_age_seconds{feeder="a"}', values: 3700x200}
      - {series: 'feedertwin_interval_seconds{feeder="a"}', values: 1800x200}
    alert_rule_test:
      - alertname: FeedertwinTelemetryStale
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical, feeder: a}
            exp_annotations:
              summary: Feeder a has sent no usable reading for two intervals.
              runbook: docs/operations.md#feedertwintelemetrystale

  - name: FeedertwinTelemetryStale is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_telemetry_age_seconds{feeder="a"}', values: 1900x200}
      - {series: 'feedertwin_interval_seconds{feeder="a"}', values: 1800x200}
    alert_rule_test:
      - alertname: FeedertwinTelemetryStale
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinNoDecisions fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_decision_age_seconds{feeder="a"}', values: 3700x200}
      - {series: 'feedertwin_telemetry_age_seconds{feeder="a"}', values: 10x200}
      - {series: 'feedertwin_interval_seconds{feeder="a"}', values: 1800x200}
    alert_rule_test:
      - alertname: FeedertwinNoDecisions
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical, feeder: a}
            exp_annotations:
              summary: Feeder a sends readings but gets no decisions.
              runbook: docs/operations.md#feedertwinnodecisions

  - name: FeedertwinNoDecisions is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_decision_age_seconds{feeder="a"}', values: 3700x200}
      - {series: 'feedertwin_telemetry_age_seconds{feeder="a"}', values: 3700x200}
      - {series: 'feedertwin_interval_seconds{feeder="a"}', values: 1800x200}
    alert_rule_test:
      - alertname: FeedertwinNoDecisions
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinOnFallbacks fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_fallback_active{feeder="a"}', values: 1x200}
      - {series: 'feedertwin_mode{feeder="a", mode="fallback"}', values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinOnFallbacks
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, feeder: a}
            exp_annotations:
              summary: Feeder a has been on its fallbacks for an hour, and no operator asked for it.
              runbook: docs/operations.md#feedertwinonfallbacks

  - name: FeedertwinOnFallbacks is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_fallback_active{feeder="a"}', values: 1x200}
      - {series: 'feedertwin_mode{feeder="a", mode="fallback"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinOnFallbacks
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinSolveFailed fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="missed-deadline"}', values: 1x200}
      - {series: 'feedertwin_alarms{feeder="a", kind="model-mismatch"}', values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinSolveFailed
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, feeder: a}
            exp_annotations:
              summary: The last solve for feeder a failed or took too long.
              runbook: docs/operations.md#feedertwinsolvefailed

  - name: FeedertwinSolveFailed is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="missed-deadline"}', values: 0x200}
      - {series: 'feedertwin_alarms{feeder="a", kind="model-mismatch"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinSolveFailed
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinUnsafeFallback fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="unsafe-fallback"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinUnsafeFallback
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, feeder: a}
            exp_annotations:
              summary: The fallbacks of feeder a do not hold its limits at full sun and light load.
              runbook: docs/operations.md#feedertwinunsafefallback

  - name: FeedertwinUnsafeFallback is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="unsafe-fallback"}', values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinUnsafeFallback
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinDisobedientDevice fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_disobedient_devices{feeder="a"}', values: 2x200}
    alert_rule_test:
      - alertname: FeedertwinDisobedientDevice
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, feeder: a}
            exp_annotations:
              summary: A device on feeder a has ignored its commands for an hour.
              runbook: docs/operations.md#feedertwindisobedientdevice

  - name: FeedertwinDisobedientDevice is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_disobedient_devices{feeder="a"}', values: 0x60 1x30 0x100}
    alert_rule_test:
      - alertname: FeedertwinDisobedientDevice
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinMeasuredViolation fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_measured_violations_total{feeder="a"}', values: 0+1x200}
    alert_rule_test:
      - alertname: FeedertwinMeasuredViolation
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical, feeder: a}
            exp_annotations:
              summary: A meter of feeder a has measured a voltage past its limit.
              runbook: docs/operations.md#feedertwinmeasuredviolation

  - name: FeedertwinMeasuredViolation is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_measured_violations_total{feeder="a"}', values: 3x200}
    alert_rule_test:
      - alertname: FeedertwinMeasuredViolation
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinCommandsUndelivered fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="commands-undelivered"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinCommandsUndelivered
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical, feeder: a}
            exp_annotations:
              summary: The broker does not pass on the commands of feeder a.
              runbook: docs/operations.md#feedertwincommandsundelivered

  - name: FeedertwinCommandsUndelivered is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="commands-undelivered"}', values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinCommandsUndelivered
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinGatewayUndelivered fires
    interval: 1m
    input_series:
      - {series: feedertwin_gateway_undelivered_feeders, values: 2x200}
    alert_rule_test:
      - alertname: FeedertwinGatewayUndelivered
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A gateway's MQTT broker does not pass on its commands.
              runbook: docs/operations.md#feedertwingatewayundelivered

  - name: FeedertwinGatewayUndelivered is quiet
    interval: 1m
    input_series:
      - {series: feedertwin_gateway_undelivered_feeders, values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinGatewayUndelivered
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinNeedsAnOperator fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="feeder-changed"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinNeedsAnOperator
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, feeder: a}
            exp_annotations:
              summary: Feeder a has a loosened file, a damaged store or silent meters.
              runbook: docs/operations.md#feedertwinneedsanoperator

  - name: FeedertwinNeedsAnOperator is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="feeder-changed"}', values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinNeedsAnOperator
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinModelMismatch fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="model-mismatch"}', values: 1x200}
    alert_rule_test:
      - alertname: FeedertwinModelMismatch
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, feeder: a}
            exp_annotations:
              summary: The model of feeder a disagrees with its meters, or has buses cut off.
              runbook: docs/operations.md#feedertwinmodelmismatch

  - name: FeedertwinModelMismatch is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_alarms{feeder="a", kind="model-mismatch"}', values: 0x200}
    alert_rule_test:
      - alertname: FeedertwinModelMismatch
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinReadingsRefused fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_readings_total{feeder="a", outcome="accepted"}', values: 0+100x200}
      - {series: 'feedertwin_readings_total{feeder="a", outcome="refused"}', values: 0+20x200}
    alert_rule_test:
      - alertname: FeedertwinReadingsRefused
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, feeder: a}
            exp_annotations:
              summary: Over a tenth of the readings of feeder a are refused or late.
              runbook: docs/operations.md#feedertwinreadingsrefused

  - name: FeedertwinReadingsRefused is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_readings_total{feeder="a", outcome="accepted"}', values: 0+100x200}
      - {series: 'feedertwin_readings_total{feeder="a", outcome="refused"}', values: 0+5x200}
    alert_rule_test:
      - alertname: FeedertwinReadingsRefused
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinSlowCommands fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_command_latency_seconds_bucket{instance="i", le="30"}', values: 0+5x200}
      - {series: 'feedertwin_command_latency_seconds_bucket{instance="i", le="60"}', values: 0+10x200}
      - {series: 'feedertwin_command_latency_seconds_bucket{instance="i", le="+Inf"}', values: 0+10x200}
    alert_rule_test:
      - alertname: FeedertwinSlowCommands
        eval_time: 2h
        exp_alerts:
          - exp_labels: {severity: warning, instance: i}
            exp_annotations:
              summary: Commands from i follow their readings by more than 30 seconds.
              runbook: docs/operations.md#feedertwinslowcommands

  - name: FeedertwinSlowCommands is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_command_latency_seconds_bucket{instance="i", le="30"}', values: 0+10x200}
      - {series: 'feedertwin_command_latency_seconds_bucket{instance="i", le="60"}', values: 0+10x200}
      - {series: 'feedertwin_command_latency_seconds_bucket{instance="i", le="+Inf"}', values: 0+10x200}
    alert_rule_test:
      - alertname: FeedertwinSlowCommands
        eval_time: 2h
        exp_alerts: []

  - name: FeedertwinNotActive fires
    interval: 1m
    input_series:
      - {series: 'feedertwin_mode{feeder="a", mode="active"}', values: 0x1600}
    alert_rule_test:
      - alertname: FeedertwinNotActive
        eval_time: 25h
        exp_alerts:
          - exp_labels: {severity: info, feeder: a}
            exp_annotations:
              summary: Feeder a has been in shadow or fallback mode for a day.
              runbook: docs/operations.md#feedertwinnotactive

  - name: FeedertwinNotActive is quiet
    interval: 1m
    input_series:
      - {series: 'feedertwin_mode{feeder="a", mode="active"}', values: 0x1000 1x600}
    alert_rule_test:
      - alertname: FeedertwinNotActive
        eval_time: 25h
        exp_alerts: []
