import { survey } from "./survey.js";

const report = await survey(new URL("./integrands.js", location.href)).catch(String);
await fetch("./report", { method: "POST", body: JSON.stringify(report) });
