apiVersion: v2
name: feedertwin
description: A real-time controller and digital twin for electricity distribution feeders
type: application
version: 0.1.0
appVersion: "0.1.0"
kubeVersion: ">=1.25.0-0"
