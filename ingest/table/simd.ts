/**
 * The loops over a table's bytes, in WebAssembly with SIMD (assembly/cells.ts). Each function gives undefined
 * where it does not apply, and its caller then takes the plain path, which gives the same result.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { type DateBothWays, parseStamp } from "../cells/stamp.ts";
import { MAX_LINE_BYTES } from "../limits.ts";
import type { Grid } from "./grid.ts";

type Part = "BYTES" | "STARTS" | "FIRST_CELL" | "ROWS" | "RESULT" | "SECOND_RESULT" | "HAS";

interface Kernels extends Record<Part | "END" | "MOST_BYTES" | "MOST_CELLS" | "MOST_ROWS", { value: number }> {
  findCells(size: number, separator: number, longestLine: number): number;
  readNumbers(rows: number, column: number, plusIsMark: boolean): void;
  numberTexts(rows: number, column: number): number;
  renumber(rows: number): void;
  readStamps(rows: number, column: number): number;
}

interface Workspace {
  kernels: Kernels;
  buffer: ArrayBuffer;
  /** What the memory holds now. A grid is known by its `firstCell`, so that its text is not kept alive. */
  grid?: Uint32Array;
  rows?: Uint32Array;
  /** Whether a date read since this was last cleared has two readings. */
  ambiguous?: boolean;
}

const PAGE_BYTES = 2 ** 16;

/** Smaller tables are not worth loading it for. Tests and benchmarks move this, to compare the two paths. */
export const SIMD = { fromBytes: 2 ** 14 };

function start(): Workspace | null {
  let module: WebAssembly.Module;
  try {
    const manifest = createRequire(import.meta.url).resolve("baliza/package.json");
    module = new WebAssembly.Module(readFileSync(manifest.replace(/package\.json$/, "dist/cells.wasm")));
  } catch {
    // The source was not built, or this processor or this Node has no SIMD.
    return null;
  }
  let last: DateBothWays | undefined;
  function readDate(at: number): number {
    const { date, clockMs } =
      parseStamp(Buffer.from(memory.buffer, kernels.BYTES.value + at, 10).toString("latin1")) ?? {};
    if (!date || clockMs !== undefined) return Number.NEGATIVE_INFINITY;
    last = date;
    own.ambiguous ||= date.dmy !== date.mdy;
    return date.dmy;
  }
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1024 });
  const imports = { env: { memory }, cells: { readDate, monthFirstDate: () => last?.mdy } };
  const kernels = new WebAssembly.Instance(module, imports).exports as unknown as Kernels;
  memory.grow(Math.ceil(kernels.END.value / PAGE_BYTES));
  const own: Workspace = { kernels, buffer: memory.buffer };
  return own;
}

let workspace: Workspace | null | undefined;

function workspaceFor(bytes: Buffer): Workspace | undefined {
  if (bytes.length < SIMD.fromBytes) return undefined;
  if (workspace === undefined) workspace = start();
  return workspace && bytes.length <= workspace.kernels.MOST_BYTES.value ? workspace : undefined;
}

function view<V>(
  { kernels, buffer }: Workspace,
  part: Part,
  Kind: new (buffer: ArrayBuffer, at: number, length: number) => V,
  length: number,
): V {
  return new Kind(buffer, kernels[part].value, length);
}

/** The workspace with this table in it. Reading is synchronous, so one serves all tables. */
function holding(grid: Grid, rows: Uint32Array): Workspace | undefined {
  const space = workspaceFor(grid.bytes);
  const cells = grid.firstCell[grid.rows];
  if (!space || cells >= space.kernels.MOST_CELLS.value || grid.rows >= space.kernels.MOST_ROWS.value) return undefined;
  const { starts } = grid;
  if (space.grid !== grid.firstCell) {
    view(space, "BYTES", Uint8Array, grid.bytes.length).set(grid.bytes);
    view(space, "STARTS", Uint32Array, cells + 1).set(starts.subarray(0, cells + 1));
    view(space, "FIRST_CELL", Uint32Array, grid.rows + 1).set(grid.firstCell.subarray(0, grid.rows + 1));
    space.grid = grid.firstCell;
  }
  if (space.rows !== rows) {
    view(space, "ROWS", Uint32Array, rows.length).set(rows);
    space.rows = rows;
  }
  return space;
}

class ScannedGrid implements Grid {
  readonly quoted = true;

  constructor(
    readonly bytes: Buffer,
    readonly rows: number,
    readonly firstCell: Uint32Array,
    public lines: Uint32Array,
    private readonly findStarts: () => Uint32Array,
  ) {}

  get starts(): Uint32Array {
    return this.findStarts();
  }
}

function findCells(space: Workspace, bytes: Buffer, separator: number): number {
  const text = view(space, "BYTES", Uint8Array, bytes.length + 1);
  text.set(bytes);
  text[bytes.length] = 10;
  space.grid = undefined;
  return space.kernels.findCells(bytes.length + Number(bytes.at(-1) !== 10), separator, MAX_LINE_BYTES);
}

/** For text with no quotes. Its `starts` stay in the workspace, since copying them takes longer than finding them again. */
export function simdGrid(bytes: Buffer, separator: number): Grid | undefined {
  const space = workspaceFor(bytes);
  const rows = space && bytes.length > 0 && !bytes.includes(34) ? findCells(space, bytes, separator) : -1;
  if (!space || rows < 0) return undefined;
  const firstCell = view(space, "FIRST_CELL", Uint32Array, rows + 1).slice();
  const lines = view(space, "RESULT", Uint32Array, rows + 1).slice();
  const shared = view(space, "STARTS", Uint32Array, firstCell[rows] + 1);
  const grid = new ScannedGrid(bytes, rows, firstCell, lines, () => {
    if (space.grid !== firstCell) findCells(space, bytes, separator);
    space.grid = firstCell;
    return shared;
  });
  space.grid = firstCell;
  return grid;
}

export function simdNumbers(grid: Grid, rows: Uint32Array, column: number, plusIsMark: boolean) {
  const space = holding(grid, rows);
  if (!space) return undefined;
  space.kernels.readNumbers(rows.length, column, plusIsMark);
  const [places, unusual, doubtful] = view(space, "SECOND_RESULT", Int32Array, 3);
  return { values: view(space, "RESULT", Float64Array, rows.length).slice(), places, unusual, doubtful };
}

/** The code of each cell, to be copied at once. `codeAt` is asked once for each different text, with the first of `rows` that has it. */
export function simdCodes(
  grid: Grid,
  rows: Uint32Array,
  column: number,
  codeAt: (i: number) => number,
): Uint32Array | undefined {
  const space = holding(grid, rows);
  const texts = space?.kernels.numberTexts(rows.length, column) ?? -1;
  if (!space || texts < 0) return undefined;
  const codes = [0, ...view(space, "SECOND_RESULT", Uint32Array, texts).map(codeAt)];
  if (codes.some((code, k) => code !== k)) {
    view(space, "SECOND_RESULT", Uint32Array, codes.length).set(codes);
    space.kernels.renumber(rows.length);
  }
  return view(space, "RESULT", Uint32Array, rows.length);
}

export function simdStamps(grid: Grid, rows: Uint32Array, column: number) {
  const space = holding(grid, rows);
  if (!space) return undefined;
  space.ambiguous = false;
  const left = space.kernels.readStamps(rows.length, column);
  const dmy = view(space, "RESULT", Float64Array, rows.length).slice();
  const mdy = space.ambiguous ? view(space, "SECOND_RESULT", Float64Array, rows.length).slice() : dmy;
  return { stamps: { has: view(space, "HAS", Uint8Array, rows.length).slice(), dmy, mdy }, left };
}
