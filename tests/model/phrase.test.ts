import { expect, test } from "vitest";
import { messageIn, noteOf } from "../../model/note.ts";
import { fixed, joinPhrases, phrase } from "../../model/phrase.ts";

test("numbers take each language's decimal mark, and a user's text stays as it is", () => {
  const values = { kmh: 97.5, far: fixed(2, 1), file: "a.b {kmh} $&" };
  expect(phrase("{kmh}, {far}, {file}", "{file}; {far}; {kmh}", values)).toEqual({
    en: "97.5, 2.0, a.b {kmh} $&",
    es: "a.b {kmh} $&; 2,0; 97,5",
  });
});

test("joining passes over what is absent", () => {
  const joined = joinPhrases([phrase("one", "uno"), false, undefined, phrase("two", "dos")], phrase(" and ", " y "));
  expect(joined).toEqual({ en: "one and two", es: "uno y dos" });
});

test("a note with no Spanish is given in English", () => {
  expect(messageIn("es", noteOf("gap", phrase("Gap", "Hueco")))).toBe("Hueco");
  expect(messageIn("es", { kind: "gap", message: "Gap" })).toBe("Gap");
});
