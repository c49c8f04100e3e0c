import { order, testRule } from "../tester.ts";

const mode = (asfa_mode, regime) => ({ run: { asfa_mode, regime } });
testRule(
  "asfa-mode",
  { rulebook: "rcf", line: { signals: [{ id: "105", pk: 10.5, direction: "increasing", intermediate: true }] } },
  {
    valid: {
      "BTS on a line of BA, with the notification": {
        ...mode("BTS", undefined),
        line: { default_regime: "BA" },
        orders: [order("movement_authority")],
      },
      "a short movement in MBRA": { run: { asfa_mode: "MBRA" } },
      "BTS under degraded BT": mode("BTS", "BT_DEGRADED"),
      "normal under BTV": mode("CONV", "BTV"),
      "normal under degraded BT, short of the signal": { run: { ...mode("CONV", "BT_DEGRADED").run, seconds: 49 } },
      "MBRA while shunting": { run: { asfa_mode: "MBRA", movement: "shunting" } },
      "analogue and off under degraded BT": { run: { asfa_selector: 1, asfa: "off", regime: "BT_DEGRADED" } },
    },
    invalid: {
      "MBRA for 4 km": { run: { asfa_mode: "MBRA", seconds: 400 }, finds: { cause: "mbra", kind: "advisory" } },
      "normal past an intermediate signal": { ...mode("CONV", "BT_DEGRADED"), finds: { cause: "degraded-bt" } },
      "analogue and on past one": {
        run: { asfa_selector: 1, asfa: "on", regime: "BT_DEGRADED" },
        finds: { cause: "degraded-bt" },
      },
      "BTS under BTV": { ...mode("BTS", "BTV"), finds: { cause: "bts" } },
      "MBRA as a train": { run: { asfa_mode: "MBRA", movement: "normal" }, finds: { cause: "mbra" } },
    },
    lacks: {
      "no mode": { asks: /asfa_mode/ },
      "no regime": { ...mode("BTS", undefined), asks: /regime/ },
      "no signals": { ...mode("CONV", "BT_DEGRADED"), line: { signals: [] }, asks: /intermediate/ },
    },
  },
);
