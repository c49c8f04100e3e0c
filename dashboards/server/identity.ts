/** Who is calling, and the routes that log in and out. */

import { type Context, Hono } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { z } from "zod";
import { inLowerCase, TERMS } from "../../model/glossary/terms.ts";
import { phrase } from "../../model/phrase.ts";
import { findAccount, hasAccounts, LOCAL_USER } from "../../store/access/accounts.ts";
import { createAttempts } from "../../store/access/attempts.ts";
import { MOST_PASSWORD_LENGTH, verifyPassword } from "../../store/access/passwords.ts";
import { hasRole, type Role, type User } from "../../store/access/roles.ts";
import { createSessions, SESSION_MS } from "../../store/access/sessions.ts";
import { userOfToken } from "../../store/access/tokens.ts";
import type { Session } from "../api.ts";
import { addressOf, isPrivate, isSecure } from "./guard.ts";
import { Refusal } from "./refusal.ts";
import { bodyOf } from "./request.ts";
import type { Env, Site } from "./route.ts";

const loginSchema = z.strictObject({ name: z.string().trim().max(64), password: z.string().max(MOST_PASSWORD_LENGTH) });
const LOGIN_BYTES = 16 * 1024;
const PROXY_HEADERS = ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip"];

const LOG_IN = phrase("Log in, or send an API token.", "Entre con su usuario y su contraseña.");

const roleNeeded = (role: Role) =>
  phrase(
    "This needs the role of {role}. Ask an admin.",
    "Para esto hace falta el permiso de {role}. Pídalo a quien administre Baliza.",
    { role: inLowerCase(TERMS[role]) },
  );

export interface Identity {
  /** The caller as things stand now, or a refusal. */
  require(c: Context<Env>, role: Role): Promise<User>;
  routes: Hono<Env>;
}

export function createIdentity(site: Site): Identity {
  const { store } = site;
  const sessions = createSessions(store);
  const attempts = createAttempts();
  const secure = isSecure(site);
  const cookie = secure ? "__Host-baliza" : "baliza";
  const cookieOptions = { httpOnly: true, sameSite: "Strict", secure, path: "/" } as const;

  async function identify(c: Context<Env>): Promise<Env["Variables"]["user"]> {
    const [, bearer] = /^Bearer +(\S+)$/i.exec(c.req.header("authorization") ?? "") ?? [];
    if (bearer) return userOfToken(store, bearer);
    const user = await sessions.userOf(getCookie(c, cookie) ?? "");
    if (user) return user;
    // A proxy that nobody declared would make the whole network the local admin.
    const local = isPrivate(site) && !PROXY_HEADERS.some((name) => c.req.header(name));
    return local && !(await hasAccounts(store)) ? LOCAL_USER : undefined;
  }

  async function sessionOf(user: User | undefined): Promise<Session> {
    return { user: user ? { name: user.name, role: user.role } : null, accounts: await hasAccounts(store) };
  }

  async function logIn(c: Context<Env>): Promise<User> {
    const { name, password } = await bodyOf(c, loginSchema, LOGIN_BYTES);
    const account = await findAccount(store, name);
    const attempt = [account?.name ?? name, addressOf(c, site)] as const;
    const waitS = attempts.begin(...attempt);
    if (waitS > 0) {
      const message = phrase(
        "Too many attempts. Try again in {minutes} min.",
        "Demasiados intentos. Vuelva a probar dentro de {minutes} min.",
        { minutes: Math.ceil(waitS / 60) },
      );
      throw new Refusal("too_many", message, { "retry-after": String(waitS) });
    }
    // An unknown name is not logged, since it is often a password typed in the wrong box.
    c.set("subject", account?.name ?? "");
    if (!(await verifyPassword(password, account?.password_hash)) || !account) {
      throw new Refusal(
        "wrong_login",
        phrase("The name or the password is wrong.", "El usuario o la contraseña no son correctos."),
      );
    }
    attempts.succeeded(...attempt);
    sessions.close(getCookie(c, cookie) ?? "");
    setCookie(c, cookie, sessions.open(account), { ...cookieOptions, maxAge: SESSION_MS / 1000 });
    c.set("user", { name: account.name, role: account.role });
    return account;
  }

  return {
    async require(c, role) {
      const user = await identify(c);
      if (!user) throw new Refusal("login_needed", LOG_IN, { "www-authenticate": "Bearer" });
      c.set("user", user);
      if (!hasRole(user, role)) throw new Refusal("role_needed", roleNeeded(role));
      return user;
    },
    routes: new Hono<Env>()
      .get("/api/session", async (c) => c.json(await sessionOf(await identify(c))))
      .post("/api/session", async (c) => c.json(await sessionOf(await logIn(c))))
      .delete("/api/session", async (c) => {
        sessions.close(deleteCookie(c, cookie, cookieOptions) ?? "");
        return c.json(await sessionOf(await identify(c)));
      }),
  };
}
