/** Limits that follow from the situation: the regime, shunting and traction. A rulebook gives them as one table. */

import { perObject, remember } from "../../model/cache.ts";
import { joinPhrases, phrase, type Sentence } from "../../model/phrase.ts";
import type { Journey } from "../journey/journey.ts";
import { hauledOf } from "../journey/undriven.ts";
import type { Assumptions } from "../journey/witness.ts";
import { overlay, stretchAt, subtract, withValue } from "../kernels/stretches.ts";
import { IN_DOCUMENT } from "../needs.ts";
import type { Ceiling } from "./ceiling.ts";
import { IN_CAB, OF_THE_CAB, SOURCES } from "./facts.ts";
import { FACTS, type Fact, type OverspeedFigures, type Situation } from "./figures.ts";
import { lowerInZones } from "./pieces.ts";

type Known = Partial<Record<Fact, string>>;

/** The limit that holds whatever the unknown facts were, and the lowest that might. */
interface Bounds {
  sure: Situation | undefined;
  lowestKmh: number;
  hangsOn: Fact[];
}

const fromDocument = (field: keyof typeof IN_DOCUMENT) =>
  phrase("{what} in the train document", "{what}, en el documento del tren", { what: IN_DOCUMENT[field] });

const TO_SUPPLY: Partial<Record<Fact, Sentence>> = {
  regime: phrase(
    "the regime (a regime channel or order, or default_regime)",
    "el bloqueo (en el registro, en un telefonema o como bloqueo habitual de la línea)",
  ),
  track: phrase(
    "the track (a track channel or order, or default_track, with preferred_track)",
    "la vía (en el registro, en un telefonema o como vía habitual de la línea, junto con su vía preferente)",
  ),
  asfa: phrase("the state of ASFA (an asfa channel)", "el estado del ASFA en el registro"),
  protection: phrase(
    "the protection system (a protection or asfa channel)",
    "el sistema de protección o el estado del ASFA en el registro",
  ),
  propelling: phrase("whether it was propelling (a propelling channel)", "si iba empujando"),
  light: phrase(
    "whether it was day (the line's location; twilight is left open)",
    "si era de día (la situación geográfica de la línea; en el crepúsculo no se decide)",
  ),
  alone: fromDocument("crew"),
  kind: fromDocument("kind"),
  propelling_equipment: fromDocument("propelling_equipment"),
};

const kmhOf = (situation: Situation | undefined) => situation?.kmh ?? Number.POSITIVE_INFINITY;

function candidates(fact: Fact, known: Known, { unrecorded }: Assumptions): readonly string[] {
  if (known[fact] === IN_CAB) return ["ERTMS_L2", "ERTMS_L1", "LZB"];
  if (fact === "regime" || (fact === "propelling" && known.movement !== "shunting")) return unrecorded[fact];
  return FACTS[fact];
}

function boundsOf(table: Situation[], known: Known, reading: Assumptions): Bounds {
  const isOpen = (fact: Fact) => known[fact] === undefined || known[fact] === IN_CAB;
  const factsOf = ({ when }: Situation) => Object.keys(when) as Fact[];
  const possible = table.filter((row) =>
    factsOf(row).every((fact) => isOpen(fact) || row.when[fact]?.includes(known[fact] as string)),
  );
  const open = possible.flatMap(factsOf).find(isOpen);
  if (!open) {
    const sure = possible.toSorted((a, b) => a.kmh - b.kmh).at(0);
    return { sure, lowestKmh: kmhOf(sure), hangsOn: [] };
  }
  const cases = candidates(open, known, reading).map((value) =>
    boundsOf(possible, { ...known, [open]: value }, reading),
  );
  const matters = cases.some((one) => one.lowestKmh !== cases[0].lowestKmh || kmhOf(one.sure) !== kmhOf(cases[0].sure));
  return {
    sure: cases.reduce((best, one) => (kmhOf(one.sure) > kmhOf(best.sure) ? one : best)).sure,
    lowestKmh: Math.min(...cases.map((one) => one.lowestKmh)),
    hangsOn: [...new Set([...(matters ? [open] : []), ...cases.flatMap((one) => one.hangsOn)])],
  };
}

function missingOf({ lowestKmh, hangsOn }: Bounds): Sentence {
  const what = joinPhrases(
    hangsOn.map((fact) => TO_SUPPLY[fact]),
    "; ",
  );
  return phrase(
    "Above {lowestKmh} km/h the limit depends on what is not known. Supply {what}.",
    "Por encima de {lowestKmh} km/h el límite depende de datos que faltan. Aporte {what}.",
    { lowestKmh, what },
  );
}

const prepared = perObject(({ limits = {} }: OverspeedFigures) => {
  const table = Object.values(limits);
  const facts = [...new Set(table.flatMap(({ when }) => Object.keys(when) as Fact[]))];
  return { table, facts, answers: new Map<string, Bounds & { missing: Sentence }>() };
});

export function situationLimits(run: Journey, ceiling: Ceiling, figures: OverspeedFigures): void {
  const { table, facts, answers } = prepared(figures);
  if (table.length === 0) return;
  const answer = (values: (string | undefined)[]) =>
    remember(answers, values.join(), () => {
      const bounds = boundsOf(table, Object.fromEntries(facts.map((fact, i) => [fact, values[i]])), run.assumptions);
      return { ...bounds, missing: missingOf(bounds) };
    });
  const hauled = hauledOf(run);
  const elsewhere = withValue<string>(hauled, undefined);
  const columns = facts.map((fact) => {
    const steps = SOURCES[fact](run);
    return hauled.length > 0 && OF_THE_CAB.includes(fact) ? overlay(steps, elsewhere) : steps;
  });
  const longM = figures.night_in_tunnels_over_m;
  const tunnels =
    longM === undefined
      ? []
      : run.line.tunnels.filter(({ from, to }) => Math.round(Math.abs(to - from) * 1e4) > longM * 10);
  for (let from = 0; from < run.length; ) {
    const steps = columns.map((column) => stretchAt(column, from));
    const stretch = { from, to: Math.min(run.length, ...steps.map((step) => step?.to ?? run.length)) };
    const values = steps.map((step) => step?.value);
    const { sure, lowestKmh, missing } = answer(values);
    if (sure) ceiling.during(stretch, sure);
    if (lowestKmh < kmhOf(sure)) ceiling.unknownAbove(subtract([stretch], hauled), lowestKmh, missing);
    const dark = tunnels.length > 0 && answer(values.map((value, i) => (facts[i] === "light" ? "night" : value))).sure;
    if (dark && dark.kmh < kmhOf(sure)) {
      lowerInZones(
        run,
        ceiling,
        stretch,
        tunnels.map(({ from, to, name }) => ({ from, to, limit: { ...dark, source: name } })),
      );
    }
    from = stretch.to;
  }
}
