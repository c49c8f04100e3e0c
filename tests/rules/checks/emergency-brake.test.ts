import { testRule } from "../tester.ts";

testRule(
  "emergency-brake",
  {},
  {
    valid: {
      "a service brake": { run: { brake: "service" } },
      "at rest": { run: { speed: 0, brake: "emergency" } },
    },
    invalid: {
      "by itself it blames nobody": {
        run: {
          speed: { 0: 72, 30: 72, 50: 0, 60: 0 },
          brake: { 0: "released", 30: "emergency" },
          brake_origin: "driver",
          horn: { 0: "off", 27: "on", 29: "off" },
        },
        finds: { kind: "advisory", responsible: "undetermined", details: { horn: true, deceleration_ms2: 1 } },
      },
      "to a stop": {
        run: {
          speed: { 0: 72, 30: 72, 50: 0, 60: 0 },
          brake: { 0: "released", 30: "emergency" },
          brake_origin: "passenger",
        },
        finds: { kind: "advisory", observed: 72, details: { origin: "passenger", stopping_distance_m: 200 } },
      },
      "released before the stop": {
        run: { brake: { 0: "released", 30: "emergency", 35: "released" } },
        finds: { kind: "advisory", second: 30 },
      },
    },
    lacks: {
      "no brake": { asks: /brake/ },
    },
  },
);
