import type { Sentence } from "../model/phrase.ts";
import type { Reference } from "../model/reference.ts";
import type { Run } from "../model/run.ts";
import { Journey } from "./journey/journey.ts";
import type { Stretch } from "./kernels/stretches.ts";
import { baliseControlsOf, modeControlsOf } from "./protection/asfa-controls.ts";
import { CONTROL_NAMES, kmhOn } from "./protection/asfa-curves.ts";
import { rulebookFor } from "./rulebooks/resolve.ts";

export interface AsfaCurves {
  /** In km/h at each row; NaN where no control is known. */
  control: Float64Array;
  intervention: Float64Array;
  /** What set them. Several may overlap, and the lowest holds. */
  controls: (Stretch & { name: Sentence })[];
}

/** The curves of ASFA Digital as worked out from its balises, mode and type, for a chart. Undefined without any. */
export function asfaCurvesOf(run: Run, reference: Reference): AsfaCurves | undefined {
  const journey = new Journey(run, reference, rulebookFor(reference, run.samples.time[0]).assumptions);
  const controls = [...modeControlsOf(journey), ...baliseControlsOf(journey)].sort((a, b) => a.from - b.from);
  if (controls.length === 0) return undefined;
  const lowest = (curve: "control" | "intervention") => {
    const kmh = new Float64Array(journey.length).fill(Number.NaN);
    for (const one of controls) {
      for (let row = one.from; row < one.to; row++) {
        const here = kmhOn(one[curve], journey.secondsBetween(one.since, row));
        if (!(kmh[row] <= here)) kmh[row] = here;
      }
    }
    return kmh;
  };
  return {
    control: lowest("control"),
    intervention: lowest("intervention"),
    controls: controls.map(({ from, to, name }) => ({ from, to, name: CONTROL_NAMES[name] })),
  };
}
