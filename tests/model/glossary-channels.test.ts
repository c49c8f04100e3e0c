import { expect, test } from "vitest";
import { ASPECTS, CODE_CHANNELS, EVENTS } from "../../model/channels.ts";
import { channelInText, channelName, eventName, valueName } from "../../model/glossary/channels.ts";
import { ROLES } from "../../model/profile.ts";

test("every role, value, event and aspect has a Spanish name that is no code name", () => {
  expect(ROLES.filter((role) => channelName(role).es === role)).toEqual([]);
  const lists = Object.entries({ ...CODE_CHANNELS, event: Object.keys(EVENTS), aspect: ASPECTS });
  const unnamed = lists.flatMap(([channel, values]) =>
    values.filter((value) => /[a-z_]/.test(value) && valueName(channel, value).es === value),
  );
  // These are Spanish words as they stand.
  expect(unnamed).toEqual(["normal", "preanuncio", "parada"]);
});

test("a name fits inside a sentence, and a label of several events names each", () => {
  expect([channelInText("brake_pipe").es, channelInText("asfa_mode").en]).toEqual([
    "tubería de freno (TFA)",
    "ASFA mode",
  ]);
  expect(["L8+override", "unknown:cab_limit", "constructor"].map((event) => eventName(event).es)).toEqual([
    "L8+rebase",
    "deja de conocerse: velocidad límite en cabina",
    "constructor",
  ]);
});
