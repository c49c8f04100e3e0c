import { z } from "zod";
import type { Arrival, Uploads } from "../../../analytics/uploads/uploads.ts";
import { MOST_FILES_EACH } from "../../../analytics/uploads/waiting.ts";
import { profileSchema } from "../../../model/profile.ts";
import { bodyOf, chunksOf, MB, queryOf, text } from "../request.ts";
import { type Call, logAlso, REVIEWER, type Route, route, type Site } from "../route.ts";

const howToRead = z
  .strictObject({
    line: text,
    profile: z.union([z.string(), profileSchema]),
    particulars: profileSchema.omit({ files: true }),
  })
  .partial();
const readSchema = howToRead.extend({ detail: z.boolean().optional() });
const storeSchema = z.strictObject({ files: z.array(howToRead.extend({ id: text })).max(MOST_FILES_EACH) });
const discardSchema = z.strictObject({ ids: z.array(text).max(MOST_FILES_EACH) });

export function uploadRoutes({ maxUploadBytes, watcher }: Site, uploads: Uploads): Route[] {
  const arrivalOf = ({ c }: Call, name?: string): Arrival => ({ name, content: chunksOf(c, maxUploadBytes) });
  return [
    route("POST /api/files", REVIEWER, async (call) => {
      const files = await uploads.receive(call.user.name, arrivalOf(call, queryOf(call.c, { name: text }).name));
      logAlso(call.c, files.map(({ id }) => id).join(" "));
      return files;
    }),

    route("POST /api/files/:id/read", REVIEWER, async ({ c, user, id, signal }) =>
      uploads.read(user.name, id, await bodyOf(c, readSchema), signal),
    ),

    route("POST /api/files/store", REVIEWER, async ({ c, user }) => {
      const stored = await uploads.keep(user.name, (await bodyOf(c, storeSchema, 4 * MB)).files);
      logAlso(c, stored.flatMap(({ id, runs }) => [id, ...runs.map((run) => run.id)]).join(" "));
      return stored;
    }),

    route("POST /api/files/discard", REVIEWER, async ({ c, user }) => {
      await uploads.discard(user.name, (await bodyOf(c, discardSchema)).ids);
      return null;
    }),

    route("GET /api/watch", REVIEWER, async () => watcher?.status() ?? null),

    route("POST /api/uploads", REVIEWER, (call) => {
      const { name, line } = queryOf(call.c, { name: text, line: text });
      const type = call.c.req.header("content-type") ?? "";
      const form = /^multipart\/form-data\b/i.test(type) ? type : undefined;
      return uploads.preview(call.user.name, { ...arrivalOf(call, name), form }, line);
    }),

    route("POST /api/uploads/:id/accept", REVIEWER, ({ user, id }) => uploads.accept(user.name, id)),

    route("DELETE /api/uploads/:id", REVIEWER, async ({ user, id }) => {
      await uploads.discard(user.name, [id]);
      return null;
    }),
  ];
}
