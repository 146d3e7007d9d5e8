// Prints the errors by region: deno run -R tools/special_accuracy.ts values.json
import { scoreRow } from "../tests/special/reference.ts";

const rows = JSON.parse(Deno.readTextFileSync(Deno.args[0])) as Parameters<typeof scoreRow>[0][];
const scores = rows.map(scoreRow).sort((a, b) => a.error - b.error);
for (const region of new Set(rows.map((row) => row[0]))) {
  const errors = scores.filter((score) => score.region === region).map((score) => score.error);
  const [median, worst] = [errors[errors.length >> 1], errors[errors.length - 1]];
  console.log(`| ${region} | ${median.toExponential(1)} | ${worst.toExponential(1)} |`);
}
for (const { error, report } of scores.slice(-12)) console.log(error.toExponential(1), report);
