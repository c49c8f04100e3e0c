import type { Context } from "hono";
import { type Arrival, createUploads } from "../../../analytics/uploads/uploads.ts";
import { InputError } from "../../../model/errors.ts";
import { found } from "../refusal.ts";
import { bytesOf, chunksOf, queryOf, text } from "../request.ts";
import { REVIEWER, type Route, route, type Site } from "../route.ts";

async function arrivalOf(c: Context, mostBytes: number): Promise<Arrival> {
  const { name, line } = queryOf(c, { name: text, line: text });
  const type = c.req.header("content-type") ?? "";
  if (!/^multipart\/form-data\b/i.test(type)) return { name: name ?? "upload", line, content: chunksOf(c, mostBytes) };

  const body = new Response(await bytesOf(c, mostBytes), { headers: { "content-type": type } });
  const form = await body.formData().catch(() => undefined);
  const [file, profile] = [form?.get("file"), form?.get("profile")];
  if (!file || typeof file === "string") throw new InputError("The form has no file", "Send it in the field `file`.");
  const profileBytes = profile ? new Uint8Array(await new Blob([profile]).arrayBuffer()) : undefined;
  return {
    name: name ?? (file.name.slice(0, 300) || "upload"),
    line,
    content: [new Uint8Array(await file.arrayBuffer())],
    profile: profileBytes && { name: "profile", bytes: profileBytes },
  };
}

export function uploadRoutes({ store, maxUploadBytes }: Site): Route[] {
  const uploads = createUploads(store);
  return [
    route("POST /api/uploads", REVIEWER, async ({ c, user }) =>
      uploads.preview(user.name, await arrivalOf(c, maxUploadBytes)),
    ),

    route("POST /api/uploads/:id/accept", REVIEWER, async ({ user, id }) =>
      found(await uploads.accept(user.name, id), "upload, or it waited too long", "Upload the file again."),
    ),

    route("DELETE /api/uploads/:id", REVIEWER, async ({ user, id }) => {
      await uploads.discard(user.name, id);
      return null;
    }),
  ];
}
