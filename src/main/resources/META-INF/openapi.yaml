# What the routes share; Quarkus adds the routes themselves from the resources.
# Command and Decision repeat the schemas in docs/messages.md, and a test keeps them the same.
openapi: 3.1.0
info:
  title: feedertwin
  version: "1"
  description: Each feeder's state and decisions, and what an operator may do to it. Any instance answers for all feeders.
security: [{}, {token: []}]
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "Needed for every change, and beyond loopback for reading too."}
  parameters:
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 48}}
    Operator: {name: Feedertwin-Operator, in: header, description: A name to record with the act., schema: {type: string}}
  responses:
    Done:
      description: The act has taken effect and is stored.
      content: {application/json: {schema: {$ref: "#/components/schemas/Act"}}}
    Problem:
      description: 400 a bad request; 401 a missing or wrong token; 403 no token is configured, or a viewer's; 404 no such feeder; 503 try again.
      content:
        application/json:
          schema: {type: object, required: [error], properties: {error: {type: string}}}
  schemas:
    Feeder:
      type: object
      required: [id, mode, sequence, clock, interval_minutes, timezone, newest_reading, problem, voltage, decision, overrides]
      properties:
        id: {type: string}
        mode: {enum: [active, shadow, fallback]}
        sequence: {type: integer, description: That of the latest decision; 0 before the first.}
        clock: {enum: [wall, event]}
        interval_minutes: {type: number}
        timezone: {type: string}
        newest_reading: {type: [string, "null"], format: date-time, description: The end of the newest reading taken.}
        problem: {type: [string, "null"], description: Why the feeder's changed file was not taken up.}
        voltage: {type: object, properties: {min: {type: number}, max: {type: number}}}
        decision: {oneOf: [{$ref: "#/components/schemas/Decision"}, {type: "null"}]}
        host_alarms: {type: array, description: Those of the store and the broker; the next decision repeats them., items: {$ref: "#/components/schemas/Decision/properties/alarms/items"}}
        overrides: {type: array, items: {$ref: "#/components/schemas/Override"}}
        devices:
          type: array
          description: Not in the list of all feeders.
          items:
            type: object
            properties:
              id: {type: string}
              type: {enum: [pv, svc, battery, ev]}
              bus: {type: string}
              kva: {type: number}
              kvar: {type: number}
        commands: {type: array, description: Not in the list of all feeders., items: {$ref: "#/components/schemas/Command"}}
    Override:
      type: object
      required: [until]
      anyOf: [{required: [p_limit_kw]}, {required: [q_kvar]}]
      properties:
        device: {type: string, readOnly: true}
        p_limit_kw: {type: number, description: Absent to leave it to the twin.}
        q_kvar: {type: number, description: Likewise.}
        until: {type: string, description: "ISO 8601; without an offset, in the feeder's timezone."}
    Feeders: {type: array, items: {$ref: "#/components/schemas/Feeder"}}
    Decisions: {type: array, items: {$ref: "#/components/schemas/Decision"}}
    Acts: {type: array, items: {$ref: "#/components/schemas/Act"}}
    Mode: {type: object, required: [mode], properties: {mode: {enum: [active, shadow, fallback]}}}
    ActRequest:
      type: object
      required: [act]
      properties:
        act: {enum: [mode, override, release, acknowledge, reset]}
        by: {type: string, description: "The operator's name. Once recorded, it has the request's address too."}
        reason: {type: string, maxLength: 500}
        mode: {enum: [active, shadow, fallback]}
        device: {type: string}
        p_limit_kw: {type: number}
        q_kvar: {type: number}
        until: {type: string}
        kind: {type: string, description: Of the alarm to acknowledge.}
        subject: {type: [string, "null"]}
    Act:
      allOf: [{$ref: "#/components/schemas/ActRequest"}]
      type: object
      required: [at, by, sequence]
      properties:
        at: {type: string, format: date-time}
        sequence: {type: integer, description: That of the decision which it caused.}
    Score:
      type: object
      required: [intervals, violations, measured_violations, voltages, voltage_error_pu, worst_voltage_error_pu, shadow]
      properties:
        intervals: {type: integer}
        violations: {type: integer, description: "Intervals in which a meter, or the estimated state, was past a limit."}
        measured_violations: {type: integer}
        voltages: {type: integer, description: How many were measured.}
        voltage_error_pu: {type: [number, "null"], description: The root mean square of measured less predicted.}
        worst_voltage_error_pu: {type: [number, "null"]}
        shadow:
          type: object
          description: The intervals whose commands were withheld, and what those would have done beside what happened.
          properties:
            intervals: {type: integer}
            violations: {type: integer}
            prevented: {type: integer}
            caused: {type: integer}
            curtailed_kwh: {type: number}
            loss_kwh: {type: number}
    Command:
      type: "object"
      required: ["device", "sequence", "valid_from", "valid_until", "fallback", "reason"]
      properties:
        device: {"type": "string"}
        sequence: {"type": "integer", "minimum": 1}
        valid_from: {"type": "string", "format": "date-time"}
        valid_until: {"type": "string", "format": "date-time"}
        p_limit_kw: {"type": "number", "minimum": 0, "description": "The most active power; absent for an SVC."}
        q_kvar: {"type": "number", "description": "Positive to inject. Absent only if the device does not accept it."}
        export_limit_kw: {"type": "number", "minimum": 0}
        volt_watt: {"type": "array", "minItems": 2, "maxItems": 2, "items": {"type": "array", "items": {"type": "number"}}}
        volt_var: {"type": "array", "minItems": 4, "maxItems": 4, "items": {"type": "array", "items": {"type": "number"}}}
        response_s: {"type": "number", "minimum": 1, "maximum": 60}
        p_kw: {"type": "number", "description": "A battery's setpoint, positive to discharge."}
        import_limit_kw: {"type": "number", "minimum": 0}
        tap: {"type": "integer"}
        steps: {"type": "array", "items": {"type": "boolean"}}
        local: {"type": "boolean"}
        fallback: {"type": "object", "description": "It may have any of the command's settings.", "properties": {"p_limit_kw": {"type": "number", "minimum": 0}, "q_kvar": {"type": "number"}}}
        reason: {"type": "string", "description": "For people; its wording may change."}
    Decision:
      type: "object"
      required: ["sequence", "valid_from", "valid_until", "mode", "status", "v_min_pu", "v_max_pu", "curtailed_kw", "loss_kw", "solve_ms", "alarms"]
      properties:
        sequence: {"type": "integer", "minimum": 1}
        valid_from: {"type": "string", "format": "date-time"}
        valid_until: {"type": "string", "format": "date-time"}
        mode: {"enum": ["active", "shadow", "fallback"]}
        status: {"enum": ["optimal", "feasible", "limits-violated", "fallback"]}
        v_min_pu: {"type": ["number", "null"]}
        v_max_pu: {"type": ["number", "null"]}
        curtailed_kw: {"type": ["number", "null"]}
        loss_kw: {"type": ["number", "null"]}
        solve_ms: {"type": "number", "minimum": 0}
        alarms: {"type": "array", "items": {"type": "object", "required": ["kind", "subject", "message"], "properties": {"kind": {"type": "string", "description": "Such as stale-telemetry; later releases may add kinds."}, "subject": {"type": ["string", "null"], "description": "The device or place; null for the whole feeder."}, "message": {"type": "string"}, "acknowledged": {"type": "boolean", "description": "Present once an operator has seen it."}}}}
