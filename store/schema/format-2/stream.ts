export const STREAM_2 = ``;
