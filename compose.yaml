# The whole system on one machine, to try it out: simulator - Mosquitto - gateway - Kafka - twin, and monitoring.
# The brokers admit anyone, so every port is published on loopback alone. docs/deployment.md says more.
#
#   FEEDERTWIN_TOKEN=a-word-of-your-own docker compose up --build
name: feedertwin

x-feedertwin: &feedertwin
  build: .
  read_only: true
  tmpfs: ["/tmp:exec,mode=1777"]
  mem_limit: 1g

services:
  mosquitto:
    image: eclipse-mosquitto:2
    configs:
      - {source: mosquitto, target: /mosquitto/config/mosquitto.conf}
    ports: ["127.0.0.1:1883:1883"]

  kafka:
    image: apache/kafka:4.1.2
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      # Transactions want three brokers unless told otherwise.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"

  twin:
    <<: *feedertwin
    command: [serve, suburb, --kafka, "kafka:9092", --clock, event]
    environment:
      FEEDERTWIN_HTTP_HOST: 0.0.0.0
      FEEDERTWIN_HTTP_PORT: "8080"
      FEEDERTWIN_TOKEN: ${FEEDERTWIN_TOKEN:?choose a token for the live page}
    ports: ["127.0.0.1:8080:8080"]
    depends_on: [kafka]

  gateway:
    <<: *feedertwin
    command: [gateway, --mqtt, "mqtt://mosquitto:1883", --kafka, "kafka:9092"]
    environment:
      FEEDERTWIN_HTTP_HOST: 0.0.0.0
      FEEDERTWIN_HTTP_PORT: "8080"
    depends_on: [kafka, mosquitto]

  simulator:
    <<: *feedertwin
    # Half an hour every five seconds.
    command: [simulate, suburb, --mqtt, "mqtt://mosquitto:1883", --speed, "360", --wait, "300"]
    depends_on: [gateway, twin]

  prometheus:
    image: prom/prometheus:v3.5.0
    configs:
      - {source: prometheus, target: /etc/prometheus/prometheus.yml}
    volumes:
      - ./dashboards/alerts.yaml:/etc/prometheus/alerts.yaml:ro
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    volumes:
      - ./dashboards/provisioning:/etc/grafana/provisioning:ro
      - ./dashboards/grafana:/var/lib/grafana/dashboards:ro
    ports: ["127.0.0.1:3000:3000"]
    depends_on: [prometheus]

configs:
  mosquitto:
    content: |
      listener 1883
      allow_anonymous true
      max_queued_messages 1000000
      max_inflight_messages 1000
      set_tcp_nodelay true
  prometheus:
    content: |
      global:
        scrape_interval: 5s
        evaluation_interval: 5s
      rule_files: [alerts.yaml]
      scrape_configs:
        - job_name: feedertwin
          metrics_path: /q/metrics
          static_configs:
            - targets: ["twin:8080", "gateway:8080"]
