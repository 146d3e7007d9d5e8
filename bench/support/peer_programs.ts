// Runs the programs that the benchmarks race against.

const installed = new Map<string, boolean>();

function succeeds(command: string, args: string[]): boolean {
  try {
    return new Deno.Command(command, { args }).outputSync().success;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}

/** Each probe is run once. */
export function isInstalled(command: string, ...probe: string[]): boolean {
  const key = [command, ...probe].join(" ");
  if (!installed.has(key)) installed.set(key, succeeds(command, probe));
  return installed.get(key)!;
}

/** What a command prints. A peer that crashes must not pass for one that is missing. */
export function output(command: string, ...args: string[]): string {
  const { success, stdout } = new Deno.Command(command, { args, stderr: "inherit" }).outputSync();
  if (!success) throw new Error(`${command} failed`);
  return new TextDecoder().decode(stdout);
}

/** What a Python script prints, or undefined without SciPy. */
export function scipyOutput(script: string, ...args: string[]): string | undefined {
  if (!isInstalled("python3", "-c", "import scipy")) return undefined;
  return output("python3", "-c", script, ...args);
}
