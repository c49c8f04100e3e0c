import { expect, test } from "vitest";
import { addAccount, findAccount } from "../../../store/access/accounts.ts";
import { createAttempts } from "../../../store/access/attempts.ts";
import { hashPassword, verifyPassword } from "../../../store/access/passwords.ts";
import { pseudonymsOf } from "../../../store/access/pseudonyms.ts";
import { createSessions, SESSION_MS } from "../../../store/access/sessions.ts";
import { createToken, userOfToken } from "../../../store/access/tokens.ts";
import { openStore } from "../../../store/open.ts";
import { scratch } from "../../support/cli.ts";
import { PASSWORD } from "../../support/server.ts";
import { newStore } from "../../support/store.ts";

test("a password is salted, and is the same however its accents were typed", async () => {
  const hash = await hashPassword("señal de vía libre");
  expect(hash).not.toBe(await hashPassword("señal de vía libre"));
  expect(await verifyPassword("señal de vía libre".normalize("NFD"), hash)).toBe(true);
  expect(await verifyPassword("senal de via libre", hash)).toBe(false);
  expect(await verifyPassword("")).toBe(false);
  await expect(hashPassword("short")).rejects.toThrow("from 12");
});

test("five wrong attempts stop one address for a quarter of an hour, and no other", () => {
  let nowMs = 0;
  const attempts = createAttempts(() => nowMs);
  expect(Array.from({ length: 6 }, () => attempts.begin("a", "here"))).toEqual([0, 0, 0, 0, 0, 900]);
  expect([attempts.begin("A", "here"), attempts.begin("a", "there")]).toEqual([900, 0]);
  nowMs = 900_000;
  expect(attempts.begin("a", "here")).toBe(0);
});

test("one address cannot try name after name, and good logins never count", () => {
  const attempts = createAttempts(() => 0);
  for (let i = 0; i < 200; i++) {
    expect(attempts.begin("a", "here")).toBe(0);
    attempts.succeeded("a", "here");
  }
  expect(Array.from({ length: 40 }, (_, i) => attempts.begin(`name-${i}`, "here")).indexOf(900)).toBe(30);
});

test("sessions and tokens expire", async () => {
  const store = await newStore();
  await addAccount(store, "test", { name: "a", role: "viewer" }, PASSWORD);
  let nowMs = 0;
  const sessions = createSessions(store, () => nowMs);
  const cookie = sessions.open(await findAccount(store, "a"));
  expect(await sessions.userOf(cookie)).toEqual({ name: "a", role: "viewer" });
  nowMs = SESSION_MS;
  expect(await sessions.userOf(cookie)).toBeUndefined();

  const { secret, expires_at } = await createToken(store, "test", "A", { days: 1 });
  expect(await userOfToken(store, secret)).toMatchObject({ name: "a" });
  expect(await userOfToken(store, secret, new Date(expires_at))).toBeUndefined();
});

test("a pseudonym lasts as long as its store, and no other store has it", async () => {
  async function pseudonymIn(folder) {
    const store = await openStore(folder, { create: true });
    return pseudonymsOf(store)
      .then((pseudonym) => pseudonym("D-017"))
      .finally(store.close);
  }
  const folder = scratch();
  const first = await pseudonymIn(folder);
  expect(await pseudonymIn(folder)).toBe(first);
  expect(await pseudonymIn(scratch())).not.toBe(first);
});
