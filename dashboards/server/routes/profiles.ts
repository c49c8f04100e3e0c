import { z } from "zod";
import { InputError } from "../../../model/errors.ts";
import { phrase } from "../../../model/phrase.ts";
import { profileSchema } from "../../../model/profile.ts";
import { listProfiles, removeProfile, saveProfile } from "../../../store/profiles.ts";
import { bodyOf, text } from "../request.ts";
import { ADMIN, logAlso, REVIEWER, type Route, route } from "../route.ts";

const savedSchema = z.strictObject({ name: text.trim().min(1), profile: profileSchema, signature: text.optional() });

export const PROFILE_ROUTES: Route[] = [
  route("GET /api/profiles", REVIEWER, ({ store }) => listProfiles(store)),

  route("POST /api/profiles", REVIEWER, async ({ c, store, user }) => {
    const { name, profile, signature } = await bodyOf(c, savedSchema);
    logAlso(c, name);
    const namesake = (await listProfiles(store)).find((saved) => saved.name.toLowerCase() === name.toLowerCase());
    if (namesake && (signature ? !namesake.signatures.includes(signature) : namesake.signatures.length > 0)) {
      throw new InputError(
        phrase(
          "The profile {name} is for files with other headings",
          "El perfil {name} es de archivos con otros encabezados",
          { name },
        ),
        phrase("Give another name.", "Indique otro nombre."),
      );
    }
    await saveProfile(store, user.name, { name, profile, signatures: signature ? [signature] : [] });
    return null;
  }),

  route("DELETE /api/profiles/:id", ADMIN, async ({ store, user, id }) => {
    await removeProfile(store, user.name, id);
    return null;
  }),
];
