/** The browser's files. They hold no data, so they need no login. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import type { Handler } from "hono";
import { getMimeType } from "hono/utils/mime";
import { sha256 } from "../../model/digest.ts";
import { found } from "./refusal.ts";
import type { Env } from "./route.ts";

const FOLDER = fileURLToPath(new URL("../public", import.meta.url));

function assetOf(name: string) {
  const bytes = readFileSync(join(FOLDER, name));
  return {
    bytes,
    packed: gzipSync(bytes),
    type: getMimeType(name) ?? "application/octet-stream",
    tag: `W/"${sha256(bytes)}"`,
  };
}

/** All are read at the start, so no request ever names a path on the disk. */
export function pages(): Handler<Env> {
  const names = existsSync(FOLDER) ? readdirSync(FOLDER, { recursive: true, encoding: "utf8" }) : [];
  const files = names.filter((name) => statSync(join(FOLDER, name)).isFile());
  const assets = new Map(files.map((name) => [`/${name.replaceAll(sep, "/")}`, assetOf(name)]));
  return (c) => {
    // Every view has an address of its own, which the one page reads.
    const isView = !extname(c.req.path) || c.req.header("accept")?.includes("text/html");
    const { bytes, packed, type, tag } = found(
      assets.get(c.req.path) ?? (isView ? assets.get("/index.html") : undefined),
      "file",
    );
    const headers = { "content-type": type, "cache-control": "no-cache", etag: tag, vary: "accept-encoding" };
    if (c.req.header("if-none-match") === tag) return c.body(null, 304, headers);
    const gzip = /\bgzip\b/.test(c.req.header("accept-encoding") ?? "");
    return gzip ? c.body(packed, 200, { ...headers, "content-encoding": "gzip" }) : c.body(bytes, 200, headers);
  };
}
