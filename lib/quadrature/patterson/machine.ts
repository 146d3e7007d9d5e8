import type { MachineClass } from "../machine.ts";
import type { Settings } from "../settings.ts";

export function pattersonFor({ method }: Settings): MachineClass {
  throw new RangeError(`method "${method}" is not available yet`);
}
