// Serving processes on loopback, for tests and benchmarks. Each ends when it is disposed of.

function freePort() {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  listener.close();
  return listener.addr.port;
}

/** Starts `command` with the arguments for a free port, and waits until it answers there. */
export async function startServer(command, argsFor) {
  const port = freePort(), url = `http://127.0.0.1:${port}/`;
  const child = new Deno.Command(command, {
    args: argsFor(port),
    stdin: "null",
    stdout: "null",
    stderr: "piped",
  }).spawn();
  const log = new Response(child.stderr).text();
  let isRunning = true;
  const ended = child.status.then(() => isRunning = false);
  const stop = async () => {
    if (isRunning) child.kill("SIGKILL");
    await Promise.all([ended, log]);
  };
  for (let tries = 0; tries < 600 && isRunning; tries++) {
    try {
      await (await fetch(url, { method: "HEAD" })).body?.cancel();
      return { url, stop, [Symbol.asyncDispose]: stop };
    } catch {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
  await stop();
  throw new Error(`${command} did not come up:\n${await log}`);
}

export function denoServe(module, ...flags) {
  const argsFor = (port) => ["serve", ...flags, "--host=127.0.0.1", `--port=${port}`, `${module}`];
  return startServer(Deno.execPath(), argsFor);
}
