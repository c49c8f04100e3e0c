import { testRule } from "../tester.ts";

const braked = (toKmh, more = {}) => ({
  run: {
    speed: { 0: 80, 30: 80, 90: toKmh, 120: toKmh },
    brake: { 0: "released", 30: "emergency", 90: "released" },
    ...more,
  },
});
const service = { brake: { 0: "released", 30: "service" } };

testRule(
  "brake-failure",
  {},
  {
    valid: {
      "losing 0.3 m/s²": braked(15),
      "holding the speed with a light service brake": braked(80, { ...service, brake_pipe: { 0: 5, 30: 4.5 } }),
      "an emergency brake released after 10 s": braked(80, {
        brake: { 0: "released", 30: "emergency", 40: "released" },
      }),
      "at rest": { run: { speed: 0, brake: "emergency" } },
    },
    invalid: {
      "losing 0.05 m/s²": { ...braked(70), finds: { responsible: "equipment", observed: 80, second: 30 } },
      "gaining speed with the pipe at 3.4": { ...braked(90, { ...service, brake_pipe: { 0: 5, 30: 3.4 } }), finds: {} },
      "with only the cylinder to show it": {
        ...braked(80, { brake: undefined, brake_cylinder: { 0: 0, 30: 3.8 } }),
        finds: {},
      },
    },
    lacks: {
      "no brake": { asks: /brake/ },
    },
  },
);
