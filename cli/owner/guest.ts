import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { InputError } from "../../model/errors.ts";
import { phrase } from "../../model/phrase.ts";
import type { Context } from "../command.ts";
import { FRAME, frames, type Owner, ownerFile, type Request, send } from "./wire.ts";

/** A connection to the store's owner, or undefined when none is answering. */
export async function reachOwner(folder: string): Promise<Socket | undefined> {
  try {
    const { port, token }: Owner = JSON.parse(readFileSync(ownerFile(folder), "utf8"));
    const socket = connect({ port, host: "127.0.0.1", noDelay: true });
    await once(socket, "connect");
    send(socket, FRAME.token, token);
    return socket;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EACCES") return undefined;
    throw new InputError(
      phrase("another user's process owns this store", "un proceso de otro usuario se encarga de este almacén"),
      phrase("Run the command as that user.", "Ejecute la orden como ese usuario."),
      { file: folder },
    );
  }
}

/** Has the owner run a command line, relays what it prints, and gives its exit code. */
export async function runAsGuest(socket: Socket, argv: string[], context: Context): Promise<number> {
  const request: Request = { argv, cwd: context.cwd, interactive: context.interactive };
  send(socket, FRAME.request, JSON.stringify(request));
  context.signal.addEventListener("abort", () => send(socket, FRAME.stop));
  try {
    for await (const [type, body] of frames(socket)) {
      if (type === FRAME.exit) return Number(body.toString());
      if (type === FRAME.wantInput) send(socket, FRAME.input, await context.readInput());
      else await new Promise((written) => context[type === FRAME.out ? "out" : "err"].write(body, written));
    }
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
  }
  throw new InputError(
    phrase(
      "The process that owns the store stopped before the command ended",
      "El proceso que se encarga del almacén se detuvo antes de que terminara la orden",
    ),
    phrase("Run the command again.", "Repita la orden."),
  );
}
