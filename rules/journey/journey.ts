import type { CodeChannelName } from "../../model/channels.ts";
import type { Step } from "../kernels/stretches.ts";
import { movementSteps, propellingSteps } from "./shunting.ts";
import { regimeSteps, trackSteps } from "./states.ts";
import { Witness } from "./witness.ts";

/** A run as the rules see it: what was recorded, completed by the orders and the line. */
export class Journey extends Witness {
  protected override findSteps(channel: CodeChannelName | "track"): Step[] {
    const recorded = super.findSteps(channel);
    if (channel === "track") return trackSteps(this, recorded);
    if (channel === "movement") return movementSteps(this, recorded);
    if (channel === "propelling") return propellingSteps(this, recorded);
    return channel === "regime" ? regimeSteps(this, recorded) : recorded;
  }
}
