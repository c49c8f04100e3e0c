import { randomBytes, type ScryptOptions, scrypt, timingSafeEqual } from "node:crypto";
import { promisify } from "node:util";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { turns } from "../../model/turns.ts";

const LEAST_PASSWORD_LENGTH = 12;
export const MOST_PASSWORD_LENGTH = 1024;

/** scrypt's N, r and p: 32 MB a hash. Each hash records its own, so these can be raised. */
const COST = [2 ** 15, 8, 3];
const KEY_BYTES = 32;

/** One hash at a time: DuckDB's calls share Node's few threads, and a burst of logins would take them all. */
const inTurn = turns();
const stretch = promisify<string, string, number, ScryptOptions, Buffer>(scrypt);

function derive(password: string, salt: string, [N, r, p]: number[]): Promise<Buffer> {
  return inTurn(() => stretch(password.normalize("NFKC"), salt, KEY_BYTES, { N, r, p, maxmem: 256 * N * r }));
}

export async function hashPassword(password: string): Promise<string> {
  if (password.length < LEAST_PASSWORD_LENGTH || password.length > MOST_PASSWORD_LENGTH) {
    const problem = phrase(
      "A password has from {least} to {most} characters",
      "Una contraseña tiene entre {least} y {most} caracteres",
      { least: LEAST_PASSWORD_LENGTH, most: MOST_PASSWORD_LENGTH },
    );
    throw new InputError(problem, phrase("A few words make a good one.", "Unas pocas palabras hacen una buena."));
  }
  const salt = randomBytes(16).toString("hex");
  return ["scrypt", COST, salt, (await derive(password, salt, COST)).toString("hex")].join("$");
}

/** With no hash it takes as long and says no, so that the time does not tell which accounts exist. */
export async function verifyPassword(password: string, hash = `scrypt$${COST}$$`): Promise<boolean> {
  const [, cost, salt, key] = hash.split("$");
  const derived = await derive(password, salt, cost.split(",").map(Number));
  return key.length === 2 * KEY_BYTES && timingSafeEqual(derived, Buffer.from(key, "hex"));
}
