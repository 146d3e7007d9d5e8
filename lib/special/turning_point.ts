/**
 * Olver's uniform expansion beside the turning point (DLMF 10.20.4). With `t = ν^(2/3) ζ`, J is
 * `A(ζ) Ai(t) / ν^(1/3) + B(ζ) Ai′(t) / ν^(5/3)`, and Y is the same with `-Bi` for Ai.
 */
import { modulus } from "../numeric/complex.ts";
import { polynomial } from "../numeric/gamma.ts";
import { MutableComplex } from "../numeric/mutable_complex.ts";
import { airyPoint } from "./airy_point.ts";
import {
  AI,
  type AirySolution,
  BI,
  BI_MINUS_I_AI,
  complexAiry,
  realAiry,
} from "./airy_solutions.ts";
import { distance } from "./debye_expansion.ts";
import type { Pair, PairTerm } from "./pair.ts";

// Written by tools/special_tables.py: the Taylor coefficients in ζ of Olver's A_k and B_k, times
// (4ζ / (1 - z²))^(1/4). The highest k comes first, and in each row the highest power.
const OLVER_A = [[
  -0.0009372107756571607,
  -0.00038765663307928507,
  0.0004805827453639869,
  0.00047649483252244854,
], [
  -3.1148337378620717e-06,
  -1.4426661671103787e-06,
  9.618288323248838e-06,
  2.4387194230230107e-05,
  1.1691409639121039e-05,
  -6.098767434768266e-05,
  -0.0001444357017919176,
  -7.009571617619592e-05,
  0.00025216564271886743,
  0.0005179700412636868,
  0.00023816683621542695,
  -0.0003831649221818676,
  -0.00044627911896437346,
], [
  4.628539965442334e-09,
  1.6838813767095046e-09,
  -2.26196460359649e-08,
  -6.357778202138464e-08,
  -2.4653133204495143e-08,
  2.886525824275543e-07,
  7.99703874784555e-07,
  3.318968801008276e-07,
  -3.2724561335284673e-06,
  -8.848838807073107e-06,
  -3.9403996554624306e-06,
  3.088008245353267e-05,
  7.981245617985963e-05,
  3.8056283988527243e-05,
  -0.00021008168863759262,
  -0.0004915725874467899,
  -0.00025211555100864455,
  0.0006032305986367611,
  0.000874052011612862,
], [
  1.6469223803302687e-11,
  4.774134818364288e-11,
  1.0326712646131496e-11,
  -3.1118911146995196e-10,
  -9.016125067647591e-10,
  -2.1049523121718833e-10,
  5.730039120542853e-09,
  1.6576929026229752e-08,
  4.2124758031102705e-09,
  -1.0182790614276094e-07,
  -2.9357565604657874e-07,
  -8.197831637701646e-08,
  1.718410276418384e-06,
  4.917320241914747e-06,
  1.5272660789185847e-06,
  -2.6720378166366608e-05,
  -7.524497849918229e-05,
  -2.683174906241288e-05,
  0.0003569853406267972,
  0.0009750164918726966,
  0.0005065798672892189,
  -0.002733044733044733,
  -0.005599649110643881,
], [
  -6.186232831010269e-15,
  -1.607681653553408e-14,
  5.4982691945963496e-15,
  1.509905634016323e-13,
  3.900075673754802e-13,
  -1.4727062811805787e-13,
  -3.7301511168150184e-12,
  -9.56145720507938e-12,
  4.054200150019428e-12,
  9.360746356394287e-11,
  2.3754898857892363e-10,
  -1.1582676745605077e-10,
  -2.3993332052814287e-09,
  -6.0044875533414816e-09,
  3.4894701838555376e-09,
  6.339526909958307e-08,
  1.5533576025831417e-07,
  -1.1402786896104924e-07,
  -1.7568372831164108e-06,
  -4.152863669380106e-06,
  4.267389986326112e-06,
  5.309569600734067e-05,
  0.0001168117300959819,
  -0.00020673367061132874,
  -0.0019683982683982686,
  -0.00355977693462361,
  0.020409442096733992,
  0.2,
  1.2599210498948732,
]];
const OLVER_B = [[
  -4.843450604051513e-05,
  -0.00011570381071929656,
  -5.587238137824557e-05,
  0.00022005043182550922,
  0.0004763394216663853,
  0.00022198536334192259,
  -0.0005717246246320718,
  -0.001050652693606635,
  -0.0005979809525406158,
], [
  1.777959417871665e-07,
  4.865102434610393e-07,
  2.0973200383137252e-07,
  -1.853312325548292e-06,
  -4.951018591506067e-06,
  -2.249390101629615e-06,
  1.632340340456626e-05,
  4.189907571732706e-05,
  1.9916089609103527e-05,
  -0.00011037307493908919,
  -0.00026328827922177144,
  -0.00012775146760526145,
  0.0004720639305016957,
  0.0010063077784490278,
  0.0006957448793883694,
], [
  -1.7325442570092497e-10,
  -4.988734454619518e-10,
  -1.4907434630316766e-10,
  2.8341540615716676e-09,
  8.128872530959847e-09,
  2.6050798795277892e-09,
  -4.4104674745130634e-08,
  -1.2568854337941183e-07,
  -4.3479077580641936e-08,
  6.405252200891558e-07,
  1.8052854098813988e-06,
  6.784879241469294e-07,
  -8.404316704446672e-06,
  -2.3215597709993584e-05,
  -9.537173364662102e-06,
  9.378842190100364e-05,
  0.0002493491526292728,
  0.00011348576419244575,
  -0.0007906904897156998,
  -0.002054975325519637,
  -0.0018808473514407092,
], [
  2.091365301127851e-13,
  1.648272276229874e-14,
  -1.5877666029670652e-12,
  -4.568924168162057e-12,
  -3.8004033123998447e-13,
  3.458883548111196e-11,
  9.963345636477892e-11,
  8.747831389208833e-12,
  -7.518724506033002e-10,
  -2.1677863298407822e-09,
  -1.9985480740327232e-10,
  1.6304651053766595e-08,
  4.703616998677768e-08,
  4.464718096514053e-09,
  -3.528596308945335e-07,
  -1.0176070080274454e-06,
  -9.370176912003052e-08,
  7.644932412762338e-06,
  2.2011043374766855e-05,
  1.636733455455812e-06,
  -0.00016848615801076785,
  -0.0004873213334618719,
  -1.6487444127922407e-05,
  0.004193362193362193,
  0.014799072649558827,
  0.022677157885259994,
]];

const zeta = new MutableComplex(), row = new MutableComplex();
const valueFactor = new MutableComplex(), slopeFactor = new MutableComplex();

function sumRows(rows: readonly number[][], pair: Pair, out: MutableComplex): MutableComplex {
  const step = 1 / pair.order / pair.order;
  out.set(0, 0);
  for (let k = 0; k < rows.length; k++) {
    if (zeta.im === 0) row.set(polynomial(rows[k], zeta.re), 0);
    else row.copy(zeta).polynomial(rows[k]);
    out.scale(step).add(row);
  }
  return out;
}

const rowSlope = new MutableComplex(), valueSlope = new MutableComplex();
const slopeSlope = new MutableComplex();

/** The derivative by ζ of {@linkcode sumRows}. */
function sumRowSlopes(rows: readonly number[][], pair: Pair, out: MutableComplex): MutableComplex {
  out.set(0, 0);
  for (const coefficients of rows) {
    const degree = coefficients.length - 1;
    rowSlope.set(0, 0);
    for (let i = 0; i < degree; i++) rowSlope.multiply(zeta).re += (degree - i) * coefficients[i];
    out.scale(1 / pair.order / pair.order).add(rowSlope);
  }
  return out;
}

/** Applies `w d/dw` to the expansion. That is `-2 / φ² d/dζ`, where φ is the row of `A₀`. */
function differentiateFactors(pair: Pair): void {
  const { order } = pair, cubeRoot = Math.cbrt(order), stretch = order / cubeRoot;
  sumRowSlopes(OLVER_A, pair, valueSlope).scale(1 / cubeRoot);
  sumRowSlopes(OLVER_B, pair, slopeSlope).scale(cubeRoot / order / order);
  // Ai″(t) = t Ai(t)
  valueSlope.add(slopeFactor.multiply(airyPoint.z).scale(stretch));
  slopeSlope.add(valueFactor.scale(stretch));
  row.copy(zeta).polynomial(OLVER_A[OLVER_A.length - 1]).multiply(row).scale(-0.5);
  valueFactor.copy(valueSlope).divide(row);
  slopeFactor.copy(slopeSlope).divide(row);
}

/** Finds the factors of Ai and Ai′ at the Airy point. */
function findFactors(pair: Pair): void {
  const cubeRoot = Math.cbrt(pair.order);
  zeta.copy(airyPoint.z).scale(cubeRoot / pair.order);
  sumRows(OLVER_A, pair, valueFactor).scale(1 / cubeRoot);
  sumRows(OLVER_B, pair, slopeFactor).scale(cubeRoot / pair.order / pair.order);
  if (pair.derivative) differentiateFactors(pair);
  pair.reset();
}

function combine(solution: AirySolution, term: PairTerm): MutableComplex {
  term.value.copy(complexAiry(solution, false, false)).multiply(valueFactor);
  return term.value.add(complexAiry(solution, true, false).multiply(slopeFactor));
}

/** Follows `findExponent`. The Airy functions' exponent `2 t^(3/2) / 3` is `-ξ`. */
export function turningPointExpansion(pair: Pair): void {
  const { z, root, exponent } = airyPoint;
  exponent.copy(distance);
  const re = exponent.re.scale(-1).hi, im = exponent.im.scale(-1).hi;
  // Its angle runs from 0 to 3π/2, give or take rounding.
  const angle = Math.atan2(im, re) / Math.PI, turns = angle < -0.25 ? angle + 2 : angle;
  root.set(turns / 3, 0).halfTurns().scale(Math.cbrt(1.5 * modulus(re, im)));
  z.copy(root).multiply(root);
  airyPoint.locate();
  findFactors(pair);
  // I(w) = exp(iπν/2) J(-iw), and K(w) = -(iπ/2) exp(-iπν/2) H2(-iw).
  row.set(pair.order / 2, 0).halfTurns();
  if (pair.regular.needed) combine(AI, pair.regular).multiply(row);
  row.conjugate().scale(Math.PI / 2);
  if (pair.singular.needed) combine(BI_MINUS_I_AI, pair.singular).multiply(row);
}

function combineReal(solution: AirySolution, term: PairTerm): MutableComplex {
  const value = realAiry(solution, false, false).re * valueFactor.re;
  return term.value.set(value + realAiry(solution, true, false).re * slopeFactor.re, 0);
}

/** Follows `findRealExponent`. */
export function realTurningPointExpansion(pair: Pair): void {
  const { z, root, exponent } = airyPoint, oscillating = pair.size > pair.order;
  exponent.copy(distance).re.scale(-1);
  root.re = Math.cbrt(1.5 * (exponent.re.hi + exponent.im.hi));
  z.set((oscillating ? -root.re : root.re) * root.re, 0);
  airyPoint.locate();
  findFactors(pair);
  if (pair.regular.needed) combineReal(AI, pair.regular);
  if (pair.singular.needed) combineReal(BI, pair.singular).scale(-1);
}
