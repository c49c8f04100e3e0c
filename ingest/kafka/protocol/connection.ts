/**
 * A short connection of our own to one broker, since node-rdkafka cannot ask for a topic's id or settings.
 * It follows librdkafka's settings for TLS with PEM files, and for SASL by PLAIN or SCRAM.
 */
import { createHash, createHmac, pbkdf2Sync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, isIP, type Socket } from "node:net";
import { connect as connectSecurely } from "node:tls";
import { Answer, int16, int32, text } from "./wire.ts";

type Settings = Record<string, string>;
export type Ask = (api: { key: number; version: number }, ...body: Buffer[]) => Promise<Answer>;

const SASL_HANDSHAKE = { key: 17, version: 1 };
const SASL_AUTHENTICATE = { key: 36, version: 0 };
const PATIENCE_MS = 5000;
const MOST_ANSWER_BYTES = 2 ** 20;
const MOST_SCRAM_ROUNDS = 16_384;

function dial(broker: string, settings: Settings, secure: boolean): Socket {
  const url = new URL(`kafka://${broker.trim().replace(/^\w+:\/\//, "")}`);
  const address = { host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port || 9092) };
  if (!secure) return connect(address);
  const pem = (name: string): Buffer | string | undefined =>
    settings[`ssl.${name}.location`] ? readFileSync(settings[`ssl.${name}.location`]) : settings[`ssl.${name}.pem`];
  return connectSecurely({
    ...address,
    servername: isIP(address.host) ? undefined : address.host,
    ...{ ca: pem("ca"), cert: pem("certificate"), key: pem("key"), passphrase: settings["ssl.key.password"] },
  });
}

function asker(socket: Socket): Ask {
  const chunks = socket[Symbol.asyncIterator]();
  return async ({ key, version }, ...body) => {
    const request = Buffer.concat([int16(key), int16(version), int32(0), text("baliza"), ...body]);
    socket.write(Buffer.concat([int32(request.length), request]));
    for (let got = Buffer.alloc(0); got.length < MOST_ANSWER_BYTES; ) {
      const { value, done } = await chunks.next();
      if (done) break;
      got = Buffer.concat([got, value]);
      // Its size, and the number of the request.
      if (got.length >= 8 && got.length >= 4 + got.readInt32BE()) return new Answer(got.subarray(8));
    }
    throw new Error("the broker gave no answer");
  };
}

/** RFC 5802. */
async function scram(say: (words: string) => Promise<string>, hash: string, user: string, password: string) {
  const nonce = randomUUID();
  const first = `n=${user.replaceAll("=", "=3D").replaceAll(",", "=2C")},r=${nonce}`;
  const challenge = await say(`n,,${first}`);
  const { r, s, i } = Object.fromEntries(challenge.split(",").map((field) => [field[0], field.slice(2)]));
  if (!r?.startsWith(nonce) || !(Number(i) <= MOST_SCRAM_ROUNDS)) throw new Error("the SCRAM challenge is not valid");
  const sign = (key: Buffer, words: string): Buffer => createHmac(hash, key).update(words).digest();
  const salted = pbkdf2Sync(password, Buffer.from(s, "base64"), Number(i), hash === "sha256" ? 32 : 64, hash);
  const [clientKey, last] = [sign(salted, "Client Key"), `c=biws,r=${r}`];
  const exchange = `${first},${challenge},${last}`;
  const signature = sign(createHash(hash).update(clientKey).digest(), exchange);
  const proof = Buffer.from(clientKey.map((byte, at) => byte ^ signature[at])).toString("base64");
  const verdict = await say(`${last},p=${proof}`);
  if (verdict !== `v=${sign(sign(salted, "Server Key"), exchange).toString("base64")}`) {
    throw new Error("the broker does not know the password");
  }
}

async function logIn(ask: Ask, settings: Settings): Promise<void> {
  const mechanism = settings["sasl.mechanism"] ?? settings["sasl.mechanisms"] ?? "GSSAPI";
  const [user = "", password = ""] = [settings["sasl.username"], settings["sasl.password"]];
  if (!/^(PLAIN|SCRAM-SHA-(256|512))$/.test(mechanism)) throw new Error(`Baliza cannot ask with ${mechanism}`);
  if ((await ask(SASL_HANDSHAKE, text(mechanism))).int16() !== 0) throw new Error(`the broker has no ${mechanism}`);
  const say = async (words: string): Promise<string> => {
    const answer = await ask(SASL_AUTHENTICATE, int32(Buffer.byteLength(words)), Buffer.from(words));
    const [failed, why] = [answer.int16(), answer.text()];
    if (failed) throw new Error(why);
    return answer.bytes(answer.int32()).toString();
  };
  if (mechanism === "PLAIN") await say(`\0${user}\0${password}`);
  else await scram(say, `sha${mechanism.slice(-3)}`, user, password);
}

/** `work` asks one question at a time. */
export async function withBroker<T>(broker: string, settings: Settings, work: (ask: Ask) => Promise<T>): Promise<T> {
  const protocol = (settings["security.protocol"] ?? "plaintext").toLowerCase();
  const secure = protocol.endsWith("ssl");
  const socket = dial(broker, settings, secure).on("error", () => {});
  const timer = setTimeout(() => socket.destroy(new Error("the broker took too long")), PATIENCE_MS);
  try {
    await once(socket, secure ? "secureConnect" : "connect");
    const ask = asker(socket);
    if (protocol.startsWith("sasl")) await logIn(ask, settings);
    return await work(ask);
  } finally {
    clearTimeout(timer);
    socket.destroy();
  }
}
