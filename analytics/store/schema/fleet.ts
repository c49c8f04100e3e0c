/** Format 1: what the rules over several runs need. */
export const FLEET = "";
