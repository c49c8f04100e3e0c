/** One measured ratio, beside its target. */
export interface Figure {
  work: string;
  beside: string;
  value: number;
  unit: string;
  must?: ["at least" | "at most", number];
  aim?: number;
  detail?: string;
}
