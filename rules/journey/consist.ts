import { perObject } from "../../model/cache.ts";
import type { Train } from "../../model/train.ts";

export type Vehicle = NonNullable<Train["vehicles"]>[number];

/** A train document with its totals, which follow from the vehicles when all of them give theirs. */
export interface Consist extends Train {
  lengthM: number | undefined;
  locomotives: number | undefined;
  slowestVehicleKmh: number | undefined;
}

export const isUnbraked = ({ brake }: Vehicle) => brake === "isolated" || brake === "none";

function total(vehicles: Vehicle[], of: (vehicle: Vehicle) => number | undefined): number | undefined {
  const sum = vehicles.reduce((sum, vehicle) => sum + (of(vehicle) ?? Number.NaN), 0);
  return vehicles.length > 0 && !Number.isNaN(sum) ? Math.round(sum * 1e6) / 1e6 : undefined;
}

export const consistOf = perObject((train: Train): Consist => {
  const vehicles = train.vehicles ?? [];
  const mass = total(vehicles, (vehicle) => vehicle.mass);
  const brakedMass = total(vehicles, (vehicle) => (isUnbraked(vehicle) ? 0 : vehicle.braked_mass));
  const speeds = vehicles.flatMap((vehicle) => vehicle.max_speed ?? []);
  return {
    ...train,
    lengthM: total(vehicles, (vehicle) => vehicle.length) ?? train.length,
    axles: total(vehicles, (vehicle) => vehicle.axles) ?? train.axles,
    brake_percentage:
      mass && brakedMass !== undefined ? Math.round((1e8 * brakedMass) / mass) / 1e6 : train.brake_percentage,
    locomotives: total(vehicles, ({ kind, towed }) => Number(kind === "locomotive" && !towed)),
    slowestVehicleKmh: speeds.length > 0 ? Math.min(...speeds) : undefined,
  };
});

export const isAuxiliary = ({ auxiliary, special_vehicle }: Train): boolean => Boolean(auxiliary || special_vehicle);
