/** Format 1: legal holds and retention. */
export const CUSTODY = "";
