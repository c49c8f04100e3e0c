/** Values that mean something only in one channel: a receiver's kinds of fix, the cab, the traction handle, events. */
import { EVENTS } from "../../model/channels.ts";
import { meaningOf } from "./values.ts";
import { fold } from "./words.ts";

/** By how the folded word starts. Most are the position types of NovAtel, u-blox, Android and GPX. */
const FIX_WORDS: [RegExp, string][] = [
  [
    /^(none|no(fix|ne|gps|solution)?$|invalid|void|v$|false|manual|simulat|sin(posicion|senal|fix)|ninguna|invalida)/,
    "none",
  ],
  [
    /^(estimat|estimad|propagat|deadreck|dr$|ins$|inertial|inercial|extrapol|interpol|network|cell|wifi|stale|predict)/,
    "estimated",
  ],
  [
    /^(precis|narrow|wide|l1(int|float)|ionofree|rtk|insrtk|ppp|insppp|psrdiff|inspsrdiff|dgps|dgnss|d[ie]f+erenc?t?ial|waas|sbas|egnos|fixed$|float$|corregida)/,
    "precise",
  ],
  [
    /^(satellite|satelite|single|inspsrsp|gps|gnss|sps|pps|standalone|autonom|[23]d|fix[23]d|fix$|valid|a$|ok$|true|fused)/,
    "satellite",
  ],
];
const GGA_CODES = [
  "none",
  "satellite",
  "precise",
  "satellite",
  "precise",
  "precise",
  "estimated",
  "none",
  "none",
  "precise",
];
/** A fix's type or mode counts otherwise than its quality: 2 and 3 are 2D and 3D, and 1 is no better than reckoning. */
const TYPE_CODES = ["none", "estimated", "satellite", "satellite", "satellite"];

function fixQualityOf(text: string, heading: string): string | undefined {
  if (/^\d(\.0)?$/.test(text))
    return (/type|mode|tipo|modo/.test(fold(heading)) ? TYPE_CODES : GGA_CODES)[Number(text)];
  return FIX_WORDS.find(([start]) => start.test(fold(text)))?.[1];
}

function cabOf(text: string): string | undefined {
  const name = fold(text).replace(/^(cabina|cab)/, "");
  if (/^(0|no|off|inactiva|desconectada|cerrada|sincabina)$/.test(name)) return "none";
  return /^(1|a|i)$/.test(name) ? "1" : /^(2|b|ii)$/.test(name) ? "2" : undefined;
}

/** Which of a channel's `states` a text means. */
export function stateOf(role: string, states: readonly string[], text: string, heading = ""): string | undefined {
  const own = role === "fix_quality" ? fixQualityOf(text, heading) : role === "cab" ? cabOf(text) : undefined;
  return meaningOf(text, states) ?? own;
}

/** A traction handle's position in words: above 0 it asks for power, and below 0 for the electric brake. */
export function tractionOf(text: string): number {
  const [, word, notch = "1"] = /^([a-z]+)(\d{1,3})?$/.exec(fold(text)) ?? [];
  if (/^(id|idle|off|neutral|neutro|coast|coasting|deriva|cero|puntomuerto|n|no|false)$/.test(text && fold(text)))
    return 0;
  if (/^(t|p|n|notch|power|traction|traccion|marcha|on|si|yes|true)$/.test(word ?? "")) return Number(notch);
  return /^(b|f|db|brake|braking|freno|frenado)$/.test(word ?? "") ? -Number(notch) : Number.NaN;
}

const KNOWN_EVENTS = Object.keys(EVENTS);

function knownEvent(text: string): string | undefined {
  const balise = /^(?:bali[sz][ae] )?l ?0?(\d\d?)$/i.exec(text);
  return balise ? `L${balise[1]}` : meaningOf(text, KNOWN_EVENTS);
}

/** An event by the name that rules know. A label of several, such as "L1 - L7" or "L7 y L8", has them joined by "+". */
export function eventOf(text: string): string {
  const whole = knownEvent(text);
  if (whole || text.length > 100) return whole ?? text;
  const parts = text.split(/\s*[-–+/&,]\s*|\s+(?:y|e|and)\s+|(?<=\d) +(?=l\d)/i).map(knownEvent);
  return parts.every(Boolean) ? parts.join("+") : text;
}
