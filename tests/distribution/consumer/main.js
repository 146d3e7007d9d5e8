import { survey } from "./survey.js";

console.log(JSON.stringify(await survey(new URL("./integrands.js", import.meta.url))));
