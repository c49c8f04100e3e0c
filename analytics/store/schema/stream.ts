/** Format 1: the state of the stream. */
export const STREAM = "";
