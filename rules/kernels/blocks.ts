export { CHUNK_BITS as BLOCK_BITS, CHUNK_ROWS as BLOCK_ROWS, highestOfSteps } from "./chunks.ts";
