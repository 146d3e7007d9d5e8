// Serving processes on loopback, for tests and benchmarks. Each ends when it is disposed of.
import { QUIET, scratchFolder } from "./programs.ts";
import { tool } from "./tools.ts";

export interface Server extends AsyncDisposable {
  url: string;
  stop(): Promise<void>;
}

/** Starts a program, and gives what it has logged so far and a way to end it. */
export function start(command: string, args: string[]) {
  const stdio = { stdin: "null", stdout: "null", stderr: "piped" } as const;
  const child = new Deno.Command(command, { args, env: QUIET, ...stdio }).spawn();
  const reader = child.stderr.pipeThrough(new TextDecoderStream()).getReader();
  const program = {
    log: "",
    isRunning: true,
    async [Symbol.asyncDispose]() {
      if (program.isRunning) child.kill("SIGKILL");
      await Promise.all([ended, reader.cancel()]);
    },
  };
  const ended: Promise<unknown> = child.status.then(() => program.isRunning = false);
  (async () => {
    for (let part; !(part = await reader.read()).done;) program.log += part.value;
  })();
  return program;
}

function freePort(): number {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  listener.close();
  return listener.addr.port;
}

/** Starts `command` with the arguments for a free port, and waits until it answers there. */
export async function startServer(
  command: string,
  argsFor: (port: number) => string[],
): Promise<Server> {
  const port = freePort(), url = `http://127.0.0.1:${port}/`;
  const program = start(command, argsFor(port)), stop = program[Symbol.asyncDispose];
  for (let tries = 0; tries < 1200 && program.isRunning; tries++) {
    try {
      await (await fetch(url, { method: "HEAD" })).body?.cancel();
      return { url, stop, [Symbol.asyncDispose]: stop };
    } catch {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
  await stop();
  throw new Error(`${command} did not come up:\n${program.log}`);
}

export function denoServe(module: URL, ...flags: string[]): Promise<Server> {
  const argsFor = (
    port: number,
  ) => ["serve", ...flags, "--host=127.0.0.1", `--port=${port}`, `${module}`];
  return startServer(Deno.execPath(), argsFor);
}

/** Serves the text of a bundle on workerd, which may reach nothing but loopback. */
export async function workerd(bundle: string, flags: string[] = []): Promise<Server> {
  using folder = scratchFolder();
  const config = `${folder.path}/config.capnp`;
  Deno.writeTextFileSync(`${folder.path}/main.js`, bundle);
  Deno.writeTextFileSync(
    config,
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "main", worker = (
          modules = [(name = "main.js", esModule = embed "main.js")],
          compatibilityDate = "2025-10-01",
          compatibilityFlags = ${JSON.stringify(flags)},
        )),
        (name = "internet", network = (allow = ["127.0.0.1/32"])),
      ],
      sockets = [(name = "http", http = (), service = "main")],
    );`,
  );
  const argsFor = (port: number) => ["serve", config, `--socket-addr=http=127.0.0.1:${port}`];
  return await startServer(await tool("workerd"), argsFor);
}

/** A server in this process. */
export function serve(handler: Deno.ServeHandler): Server {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  const stop = () => server.shutdown();
  return { url: `http://127.0.0.1:${server.addr.port}/`, stop, [Symbol.asyncDispose]: stop };
}
