import type { Rule } from "../rule.ts";
import { blockOccupancy } from "./block-occupancy.ts";
import { driverQualification } from "./driver-qualification.ts";
import { drivingTime } from "./driving-time.ts";
import { overspeed } from "./overspeed.ts";

/** In the order of the manual. */
export const RULES: Rule[] = [overspeed, blockOccupancy, drivingTime, driverQualification];
