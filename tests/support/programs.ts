// Runs other programs, for tests and benchmarks.
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** No program reports home or looks for updates. */
export const QUIET = {
  NO_COLOR: "1",
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

type Options = Pick<Deno.CommandOptions, "cwd" | "env">;

const LONGEST_RUN_MS = 240_000;

/** Runs a program to its end, and gives its exit code and what it printed. */
export async function run(command: string, args: string[], options: Options = {}) {
  const child = new Deno.Command(command, {
    cwd: ROOT,
    ...options,
    args,
    env: { ...QUIET, ...options.env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const timer = setTimeout(() => child.kill("SIGKILL"), LONGEST_RUN_MS);
  const { code, stdout, stderr } = await child.output();
  clearTimeout(timer);
  const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
  return { code, stdout: text(stdout), output: text(stdout) + text(stderr) };
}

/** The standard output of a program that must succeed. */
export async function outputOf(command: string, args: string[], options?: Options) {
  const { code, stdout, output } = await run(command, args, options);
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} ended with ${code}:\n${output}`);
  return stdout;
}

export function deno(args: string[], options?: Options) {
  return outputOf(Deno.execPath(), args, options);
}

/** A folder outside the checkout, which is removed when it is disposed of. */
export function scratchFolder() {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "quadrille-" }));
  // A browser's last processes may still be writing to it.
  const remove = () => rmSync(path, { recursive: true, force: true, maxRetries: 10 });
  return { path, [Symbol.dispose]: remove };
}
