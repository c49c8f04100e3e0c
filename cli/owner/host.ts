import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { finished } from "node:stream/promises";
import type { Store } from "../../store/core/store.ts";
import type { Context } from "../command.ts";
import { runProgram } from "../program.ts";
import { FRAME, frames, frameWriter, type Owner, ownerFile, type Request, send } from "./wire.ts";

async function runFor(socket: Socket, request: Request, rest: Omit<Context, "out" | "err" | keyof Request>) {
  const [out, err] = [frameWriter(socket, FRAME.out), frameWriter(socket, FRAME.err)];
  const code = await runProgram(request.argv, {
    ...rest,
    out,
    err,
    cwd: request.cwd,
    interactive: request.interactive,
  });
  await Promise.all([out, err].map((stream) => finished(stream.end())));
  send(socket, FRAME.exit, String(code));
  socket.end();
}

async function answer(socket: Socket, store: Store, token: string, closing: AbortSignal): Promise<void> {
  const leaving = new AbortController();
  const leave = (): void => leaving.abort();
  let giveInput = (_bytes: Uint8Array): void => {};
  const input = new Promise<Uint8Array>((resolve) => {
    giveInput = resolve;
  });
  let running: Promise<void> | undefined;
  let trusted = false;
  // A command under way is asked to stop; a caller that has asked for nothing is just dropped.
  const close = (): unknown => (running ? leave() : socket.destroy());
  closing.addEventListener("abort", close);
  try {
    for await (const [type, body] of frames(socket, token.length)) {
      if (!trusted) {
        trusted = body.length === token.length && timingSafeEqual(body, Buffer.from(token));
        if (!trusted) break;
      } else if (type === FRAME.request) {
        running ??= runFor(socket, JSON.parse(body.toString()), {
          signal: leaving.signal,
          store: async () => store,
          readInput() {
            send(socket, FRAME.wantInput);
            return input;
          },
        });
      } else if (type === FRAME.input) giveInput(body);
      else if (type === FRAME.stop) leave();
    }
  } finally {
    closing.removeEventListener("abort", close);
    leave();
    giveInput(new Uint8Array());
    await running;
  }
}

/** Runs other processes' commands on an open store. Gives the function that stops doing so. */
export async function hostCommands(store: Store): Promise<() => Promise<void>> {
  const token = randomBytes(32).toString("hex");
  const closing = new AbortController();
  const answers = new Set<Promise<unknown>>();
  const server = createServer({ noDelay: true }, (socket) => {
    // A caller that goes away is no fault of the owner's.
    socket.on("error", () => {});
    const answered = answer(socket, store, token, closing.signal)
      .catch(() => {})
      .finally(() => answers.delete(answered));
    answers.add(answered);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const owner: Owner = { pid: process.pid, port: (server.address() as AddressInfo).port, token };
  writeFileSync(ownerFile(store.folder), JSON.stringify(owner), { mode: 0o600 });
  return async () => {
    rmSync(ownerFile(store.folder), { force: true });
    server.close();
    closing.abort();
    await Promise.all(answers);
  };
}
