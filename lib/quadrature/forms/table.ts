/** Every form by its name. One that is listed here runs on the pool and over HTTP. */
import { checkChoice } from "../../numeric/arguments.ts";
import type { Form } from "../engine/form.ts";
import { BOX, BOX_VECTOR } from "./box.ts";
import { COMPLEX } from "./complex.ts";
import { SCALAR, VECTOR } from "./line.ts";

const FORMS = { scalar: SCALAR, vector: VECTOR, complex: COMPLEX, box: BOX, boxVector: BOX_VECTOR };

export type FormName = keyof typeof FORMS;

/** The form of a name, which may come from the network. */
export function formNamed(name: unknown): Form {
  return FORMS[checkChoice("problem.form", name, Object.keys(FORMS) as FormName[])];
}
