# The operators' API. Command and Decision repeat the schemas in docs/messages.md, and a test keeps them the same.
openapi: 3.1.0
info:
  title: feedertwin
  version: "1"
  description: Each feeder's state and decisions, and what an operator may do to it. Any instance answers for all feeders.
security: [{}, {token: []}]
paths:
  /api/v1/feeders:
    get:
      summary: Every feeder, in order of id
      tags: [Feeders]
      responses:
        "200":
          description: The feeders.
          headers:
            Feedertwin-Unreachable:
              description: An instance that did not answer, whose feeders are missing.
              schema: {type: string}
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Feeder"}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/feeders/{id}:
    parameters: [{$ref: "#/components/parameters/Id"}]
    get:
      summary: One feeder, with its devices and the commands last sent
      tags: [Feeders]
      responses:
        "200":
          description: The feeder.
          content: {application/json: {schema: {$ref: "#/components/schemas/Feeder"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/feeders/{id}/decisions:
    parameters: [{$ref: "#/components/parameters/Id"}, {$ref: "#/components/parameters/Limit"}]
    get:
      summary: Recent decisions, newest first
      tags: [Feeders]
      responses:
        "200":
          description: The decisions.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Decision"}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/feeders/{id}/acts:
    parameters: [{$ref: "#/components/parameters/Id"}, {$ref: "#/components/parameters/Limit"}]
    get:
      summary: What operators have done, newest first
      tags: [Operators]
      responses:
        "200":
          description: The acts.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Act"}}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/feeders/{id}/mode:
    parameters: [{$ref: "#/components/parameters/Id"}, {$ref: "#/components/parameters/Operator"}]
    put:
      summary: Set the mode
      description: In shadow mode the twin decides but sends no command. In fallback mode it sends only the fallbacks.
      tags: [Operators]
      security: [{token: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [mode]
              properties: {mode: {enum: [active, shadow, fallback]}}
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/feeders/{id}/overrides/{device}:
    parameters:
      - {$ref: "#/components/parameters/Id"}
      - {name: device, in: path, required: true, schema: {type: string}}
      - {$ref: "#/components/parameters/Operator"}
    put:
      summary: Hold one device at set values until a stated time
      tags: [Operators]
      security: [{token: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Override"}}}
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      summary: End an override early
      tags: [Operators]
      security: [{token: []}]
      responses:
        "200": {$ref: "#/components/responses/Done"}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "Needed for every change, and beyond loopback for reading too."}
  parameters:
    Id: {name: id, in: path, required: true, schema: {type: string}}
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 48}}
    Operator: {name: Feedertwin-Operator, in: header, description: A name to record with the act., schema: {type: string}}
  responses:
    Done:
      description: The act has taken effect and is stored.
      content: {application/json: {schema: {$ref: "#/components/schemas/Act"}}}
    Problem:
      description: 400 a bad request; 401 a missing or wrong token; 403 no token is configured; 404 no such feeder; 503 try again.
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
        overrides: {type: array, items: {$ref: "#/components/schemas/Override"}}
        devices:
          type: array
          description: Not in the list of all feeders.
          items:
            type: object
            properties:
              id: {type: string}
              type: {enum: [pv, svc]}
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
        p_limit_kw: {type: number, description: "Absent for an SVC, or for no limit."}
        q_kvar: {type: number, default: 0}
        until: {type: string, description: "ISO 8601; without an offset, in the feeder's timezone."}
    Act:
      type: object
      required: [at, by, sequence, act]
      properties:
        at: {type: string, format: date-time}
        by: {type: string, description: "The name that the request gave, and its address."}
        sequence: {type: integer, description: That of the decision which it caused.}
        act: {enum: [mode, override, release]}
        mode: {enum: [active, shadow, fallback]}
        device: {type: string}
        p_limit_kw: {type: number}
        q_kvar: {type: number}
        until: {type: string, format: date-time}
    Command:
      type: object
      required: [device, sequence, valid_from, valid_until, q_kvar, fallback, reason]
      properties:
        device: {type: string}
        sequence: {type: integer, minimum: 1}
        valid_from: {type: string, format: date-time}
        valid_until: {type: string, format: date-time}
        p_limit_kw: {type: number, minimum: 0, description: The most active power; absent for an SVC.}
        q_kvar: {type: number, description: Positive to inject.}
        fallback:
          type: object
          required: [q_kvar]
          properties: {p_limit_kw: {type: number, minimum: 0}, q_kvar: {type: number}}
        reason: {type: string, description: For people; its wording may change.}
    Decision:
      type: object
      required: [sequence, valid_from, valid_until, mode, status, v_min_pu, v_max_pu, curtailed_kw, loss_kw, solve_ms, alarms]
      properties:
        sequence: {type: integer, minimum: 1}
        valid_from: {type: string, format: date-time}
        valid_until: {type: string, format: date-time}
        mode: {enum: [active, shadow, fallback]}
        status: {enum: [optimal, feasible, limits-violated, fallback]}
        v_min_pu: {type: [number, "null"]}
        v_max_pu: {type: [number, "null"]}
        curtailed_kw: {type: [number, "null"]}
        loss_kw: {type: [number, "null"]}
        solve_ms: {type: number, minimum: 0}
        alarms:
          type: array
          items:
            type: object
            required: [kind, subject, message]
            properties:
              kind: {type: string, description: Such as stale-telemetry; later releases may add kinds.}
              subject: {type: [string, "null"], description: The device or place; null for the whole feeder.}
              message: {type: string}
