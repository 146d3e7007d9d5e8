export { Kronrod as Auto } from "../kronrod/machine.ts";
