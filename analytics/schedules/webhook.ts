import { createHmac } from "node:crypto";
import { InputError, messageOf } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import { readSetting } from "../../store/core/settings.ts";
import type { Store } from "../../store/core/store.ts";
import type { Schedule } from "./schedule.ts";

const TIMEOUT_MS = 20_000;
const CHECK_IT = phrase("Check its address, and that it is running.", "Compruebe su dirección y que está en marcha.");

/** The webhook was reached, and did not take what it was sent. */
export class Declined extends InputError {}

export interface Posting {
  event: string;
  /** The same each time that this is sent. */
  subject: string;
  payload: object;
}

export async function post(store: Store, schedule: Schedule, posting: Posting, signal?: AbortSignal): Promise<void> {
  const { name, webhook = "", secret } = schedule;
  const { event, subject, payload } = posting;
  const simulated = Boolean(await readSetting(store, "simulated"));
  const body = JSON.stringify({ format: 1, event, schedule: name, simulated, [event]: payload });
  const response = await fetch(webhook, {
    method: "POST",
    body,
    // A redirect would send the report somewhere that nobody chose.
    redirect: "manual",
    signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...(signal ? [signal] : [])]),
    headers: {
      "content-type": "application/json",
      "idempotency-key": `${name}/${event}/${subject}`,
      ...(secret && { "x-baliza-signature": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}` }),
    },
  }).catch((failure) => {
    const cause = messageOf(failure.cause ?? failure) || messageOf(failure);
    throw new InputError(
      phrase("the webhook cannot be reached ({cause})", "el webhook no responde", { cause }),
      CHECK_IT,
    );
  });
  await response.body?.cancel();
  if (response.ok) return;
  const { status } = response;
  throw new Declined(phrase("the webhook answered {status}", "el webhook respondió {status}", { status }), CHECK_IT);
}
