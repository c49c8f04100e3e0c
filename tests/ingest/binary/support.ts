/** Writes simulated recorder files, from the layouts in the manual. */
import { readBinary } from "../../../ingest/binary/binary.ts";
import { START } from "../assemble/support.ts";

export const read = (bytes, profile = {}, line = undefined) =>
  readBinary(bytes, "log", { profile, lineOf: () => line });

function sealed(block) {
  block.writeUInt16LE(
    block.subarray(2, -2).reduce((sum, byte) => sum + byte, 0),
    block.length - 2,
  );
  return block;
}

/** Records are { t, code, value, metres, speed, vc, vif }. */
export function clsFile(records) {
  const header = Buffer.alloc(40, 1);
  header.writeUInt16LE(0x5ace);
  const blocks = records.map(
    ({ t, code = 0xff10, value = 0, metres = 0, speed = 0, vc = 160, vif = 165, sequence }, i) => {
      const block = Buffer.alloc(30);
      const ms = START + Math.round(t * 1000);
      for (const [at, word] of [
        [0, 0xdcba],
        [6, code],
        [12, ms % 1000],
        [22, speed],
        [24, vc],
        [26, vif],
      ])
        block.writeUInt16LE(word, at);
      for (const [at, long] of [
        [2, sequence ?? i + 1],
        [8, Math.floor(ms / 1000)],
        [14, metres],
        [18, value],
      ])
        block.writeInt32LE(long, at);
      return sealed(block);
    },
  );
  return Buffer.concat([sealed(header), ...blocks]);
}

const VARIABLES = new Map([
  [0xff03, "Encendido"],
  [0xff04, "Apagado"],
  [0xff10, "Velocidad real"],
  [0xff13, "Tipo de tren"],
  [0xff14, "Modo de funcionamiento"],
  [0xff20, "Freno de emergencia"],
  [0xff52, "Pulsador anuncio parada cab 1"],
  [0xff55, "Pulsador anuncio precaución cab 2"],
  [0xff5e, "Pulsador rebase autorizado cab 1"],
  [0xff62, "Pulsador alarma cab 1"],
  [0xfff0, "Baliza recibida"],
]);

export function twinText(records) {
  const lines = records.map(({ t, code = 0xff10, value = 0, metres = 0, speed = 0, vc = 160, vif = 165 }, i) => {
    const local = new Date(START + Math.round(t * 1000)).toLocaleString("sv-SE", { timeZone: "Europe/Madrid" });
    const ms = String(Math.round(t * 1000) % 1000).padStart(3, "0");
    const day = local.slice(0, 10).split("-").reverse().join("/");
    return [i + 1, day, `${local.slice(11)}.${ms}`, VARIABLES.get(code), value, speed, vc, vif, `${metres} m`, ""].join(
      ";",
    );
  });
  return ["NP;FECHA;HORA;VARIABLE;VALOR;VEL.REAL;VEL.CONT;VEL.IF;DISTANCIA", ...lines, ""].join("\r\n");
}

const bits = (width, value) => value.toString(2).padStart(width, "0");
const fields = (pairs) => pairs.map(([width, value]) => bits(width, value)).join("");
const position = (group, metres) =>
  fields([
    [2, 1],
    [10, 352],
    [14, group],
    [15, metres],
    [2, 1],
    [2, 1],
    [15, 5],
    [15, 5],
  ]);

/** `body` is a list of [width, value]. With `solr`, the group is an LRBG that differs from it. */
export function etcsMessage({
  t,
  id = 1,
  speed = 0,
  group = 1,
  metres = 0,
  level = 3,
  mode = 0,
  body = [],
  engine = 4012,
  year,
  solr,
  baseline3,
}) {
  const at = new Date(START + Math.round(t * 1000));
  const date = [
    [7, year ?? at.getUTCFullYear() % 100],
    [4, at.getUTCMonth() + 1],
    [5, at.getUTCDate()],
  ];
  const time = [
    [5, at.getUTCHours()],
    [6, at.getUTCMinutes()],
    [6, at.getUTCSeconds()],
    [5, at.getUTCMilliseconds() / 50],
  ];
  const place = solr
    ? position(solr, 9) + bits(2, 2) + position(group, metres)
    : position(group, metres) + (baseline3 ? "" : bits(2, 1));
  const driver = [..."D-017".padEnd(16, "\0")].map((letter) => [8, letter.charCodeAt(0)]);
  const unit = [
    [24, engine],
    [7, 0x21],
    [3, level],
    [baseline3 ? 4 : 5, mode],
  ];
  const rest = fields([...date, ...time]) + place + fields([[10, speed || 1023], ...driver, ...unit, ...body]);
  const length = Math.ceil((19 + rest.length) / 8);
  return Buffer.from(
    (bits(8, id) + bits(11, length) + rest)
      .padEnd(length * 8, "0")
      .match(/.{8}/g)
      .map((byte) => Number.parseInt(byte, 2)),
  );
}

export const etcsFile = (messages) => Buffer.concat(messages.map(etcsMessage));
export const permitted = (kmh, status = 0) => ({
  id: 20,
  body: [
    [2, 0],
    [3, status],
    [10, kmh],
    [10, 1023],
    [10, 1023],
    [15, 32_767],
    [10, 1023],
    [4, 0],
  ],
});

/** Two minutes at 72 km/h past a balise group every 500 m. */
export const etcsJourney = () =>
  Array.from({ length: 25 }, (_, k) => ({
    t: 5 * k,
    speed: 72,
    group: 1 + Math.floor(k / 5),
    metres: 30 + 100 * (k % 5),
  }));

export const asfaJourney = () => [
  { t: 0, code: 0xff03, value: 1 },
  { t: 1, code: 0xff13, value: 6 },
  { t: 2, code: 0xff14, value: 1 },
  { t: 42, value: 72, speed: 72, metres: 400 },
  { t: 342.25, code: 0xfff0, value: 1, speed: 72, metres: 6005 },
  { t: 343.5, code: 0xff52, value: 1, speed: 72, metres: 25 },
  { t: 344, code: 0xff52, value: 0, speed: 72, metres: 10 },
  { t: 400, code: 0xfff0, value: 12, speed: 72, metres: 1120 },
  { t: 401, code: 0xff62, value: 1, speed: 72, metres: 20 },
  { t: 420, code: 0xff55, value: 1, speed: 72, metres: 380 },
  { t: 430, code: 0xff5e, value: 1, speed: 72, metres: 200 },
  { t: 435, code: 0xff20, value: 1, speed: 72, metres: 100 },
  { t: 455, speed: 0, metres: 200 },
  { t: 470, code: 0xff04, value: 1, vc: 0, vif: 0 },
];
