/**
 * J, Y, I and K of a small whole order at a positive `x`. Orders 0 and 1 are polynomials, and the
 * others recur upward from them where that is stable.
 *
 * Each table has a row for the order `n` = 0 and one for 1. With `u = 1 / x`, and `t = x² / 4` for
 * I and K but `-x² / 4` for J and Y:
 *
 *     near 0   I or J = (x / 2)ⁿ (1 + t SERIES(t))
 *              K or -πY / 2 = n / x + (∓x / 2)ⁿ (SINGULAR_SERIES(t) - (1 + t SERIES(t)) ln x)
 *     beyond   J + iY = √(2u / π) (1 + u² MODULUS) exp(i (x - (2n + 1) π / 4 + u PHASE))
 *              I = √(u / 2π) (1 + u I) exp(x),   K = √(πu / 2) (1 + u K) exp(-x)
 *
 * The modulus and phase follow Harrison (2009). A MIDDLE table is in `u` less the middle of its
 * range, and a FAR one in `u`, or for J and Y in `u²`.
 */
import { sumError } from "../numeric/sum.ts";
import { I, J, K, type Kind, Y } from "./connection.ts";
import { INVERSE_SQRT_TWO_PI, SQRT_HALF_PI } from "./hankel_expansion.ts";

/**
 * A real solution at `x`: its `value` at `order`, and the `next` at `order + 1`. The functions here
 * work in this register, since a double that is passed or returned may cost a fifth of their time.
 */
class RealRun {
  x = NaN;
  order = NaN;
  value = NaN;
  next = NaN;
}

export const realRun = new RealRun();

/** Up to here, the count of eighths of a turn times {@linkcode QUARTER_PI_HEAD} is exact. */
const LARGEST_ARGUMENT = 2 ** 24;
/** Up to here, `exp(±x)` and the unscaled I and K are normal numbers. */
const LARGEST_EXPONENT = 700;

/** Whether `n` is a small whole order, at which nothing overflows or underflows for this `x`. */
export function isSmallWholeOrder(n: number, x: number): boolean {
  return n === (n | 0) && n < 50 && x > (n < 2 ? 1e-300 : 1e-4) && x < LARGEST_ARGUMENT;
}

/** Finds the run's value at an {@linkcode isSmallWholeOrder}, or returns false. */
export function findWholeOrder(kind: Kind, n: number, scaled: boolean): boolean {
  if (kind.modified && !scaled && realRun.x > LARGEST_EXPONENT) return false;
  if (n < 2) {
    findLowOrder(kind, n, scaled);
    return true;
  }
  if (kind === I || (kind === J && realRun.x < n)) return false;
  startWholeRun(kind, scaled);
  recurUpward(n, kind === K ? 1 : -1);
  return true;
}

/** Starts the run at the order 0. */
export function startWholeRun(kind: Kind, scaled: boolean): void {
  findLowOrder(kind, 1, scaled);
  realRun.next = realRun.value;
  findLowOrder(kind, 0, scaled);
  realRun.order = 0;
}

/** The first 26 bits of a number below 1e300 (Veltkamp). */
function head(x: number): number {
  const spread = (2 ** 27 + 1) * x;
  return spread - (spread - x);
}

/**
 * Takes a run of J or Y (`squareSign` -1) or of K (1) to a higher order. Rounding errors would add
 * up, so each value is a head, whose product with a short factor is exact, and a small rest.
 */
export function recurUpward(steps: number, squareSign: number): void {
  const { x, order } = realRun, inverse = 1 / x, xHead = head(x), xRest = x - xHead;
  let low = head(realRun.value), lowRest = realRun.value - low;
  let high = head(realRun.next), highRest = realRun.next - high;
  for (let k = 1; k <= steps; k++) {
    const twice = 2 * (order + k), factor = twice * inverse, short = head(factor);
    const factorRest = (twice - short * xHead - short * xRest) * inverse;
    const product = short * high, sum = product + squareSign * low, next = head(sum);
    const dropped = sum - next + sumError(product, squareSign * low, sum) + factorRest * high;
    const nextRest = factor * highRest + (squareSign * lowRest + dropped);
    low = high, lowRest = highRest;
    high = next, highRest = nextRest;
  }
  realRun.order = order + steps;
  realRun.value = low + lowRest;
  realRun.next = high + highRest;
}

function findLowOrder(kind: Kind, n: number, scaled: boolean): void {
  const { x } = realRun;
  if (!kind.modified) {
    if (x >= 2) findWave(n, kind === Y ? 2 : 0);
    else if (kind === J) findRegularNearZero(SHORT_SERIES[n], n, -1);
    else findSingularNearZero(n, -1);
  } else if (x >= (kind === I ? 8 : 1)) {
    findScaled(kind, n);
    if (!scaled) realRun.value *= Math.exp(kind === I ? x : -x);
  } else {
    if (kind === I) findRegularNearZero((x < 1 ? SHORT_SERIES : LONG_SERIES)[n], n, 1);
    else findSingularNearZero(n, 1);
    if (scaled) realRun.value *= Math.exp(kind === I ? -x : x);
  }
}

/** The polynomial with these coefficients, highest power first, four at a time (Estrin). */
function estrin(c: readonly number[], t: number): number {
  const square = t * t, fourth = square * square;
  let sum = 0;
  for (let i = 0; i < c.length; i += 4) {
    sum = sum * fourth + ((c[i] * t + c[i + 1]) * square + (c[i + 2] * t + c[i + 3]));
  }
  return sum;
}

/** I (`squareSign` 1) or J (-1). */
function findRegularNearZero(series: readonly number[], n: number, squareSign: number): void {
  const { x } = realRun, t = squareSign * x * x / 4, sum = 1 + t * estrin(series, t);
  realRun.value = n === 0 ? sum : x / 2 * sum;
}

/** K (`squareSign` 1) or Y (-1). */
function findSingularNearZero(n: number, squareSign: number): void {
  const { x } = realRun, t = squareSign * x * x / 4;
  const sum = estrin(SINGULAR_SERIES[n], t) - Math.log(x) * (1 + t * estrin(SHORT_SERIES[n], t));
  const value = n === 0 ? sum : 1 / x - squareSign * x / 2 * sum;
  realRun.value = squareSign > 0 ? value : value * (-2 / Math.PI);
}

/** J (`lag` 0) or Y (2), which lags by as many eighths of a turn. */
function findWave(n: number, lag: number): void {
  const { x } = realRun, u = 1 / x, square = u * u, far = x >= 8, t = far ? square : u - 5 / 16;
  const modulus = 1 + square * estrin((far ? FAR_MODULUS : MIDDLE_MODULUS)[n], t);
  const phase = u * estrin((far ? FAR_PHASE : MIDDLE_PHASE)[n], t);
  // The cosine is ±sin r, with r measured from the nearest zero. The phase's leading term is enough
  // to find that zero, so the processor need not wait for the rest.
  const offset = 2 * n - 1 + lag, roughPhase = (n / 2 - 1 / 8) * u;
  const halfTurns = ((x + roughPhase) * (1 / Math.PI) + (0.5 - offset / 4)) | 0;
  const eighths = 4 * halfTurns + offset;
  const r = x - eighths * QUARTER_PI_HEAD + (phase - eighths * QUARTER_PI_TAIL);
  const sine = r + r * r * r * estrin(SINE, r * r);
  realRun.value = (1 - 2 * (halfTurns & 1)) * Math.sqrt(u * (2 / Math.PI)) * modulus * sine;
}

/** I or K without its exponential. */
function findScaled(kind: Kind, n: number): void {
  const { x } = realRun, u = 1 / x, growing = kind === I, far = x >= (growing ? 16 : 4);
  const table = growing ? (far ? FAR_I : MIDDLE_I) : (far ? FAR_K : MIDDLE_K);
  const tail = estrin(table[n], far ? u : u - (growing ? 3 / 32 : 5 / 8));
  const limit = growing ? INVERSE_SQRT_TWO_PI : SQRT_HALF_PI;
  realRun.value = (limit + limit * u * tail) / Math.sqrt(x);
}

// The rest is written by tools/whole_order_tables.py.
const QUARTER_PI_HEAD = 0.7853981629014015;
const QUARTER_PI_TAIL = 4.960467898402702e-10;
/** `sin r = r + r³ SINE(r²)` for `|r| ≤ 1.6`. */
const SINE = [
  2.72848526429958e-15,
  -7.643728492315687e-13,
  1.605896959588758e-10,
  -2.5052107495717588e-08,
  2.755731921819272e-06,
  -0.00019841269841251312,
  0.00833333333333331,
  -0.16666666666666666,
];
const SHORT_SERIES = [[
  4.2439207419853994e-18,
  6.274028128238212e-16,
  7.594040226111115e-14,
  7.59405835533592e-12,
  6.151187326782425e-10,
  3.936759889141784e-08,
  1.9290123456790145e-06,
  6.944444444444444e-05,
  0.001736111111111111,
  0.027777777777777776,
  0.25,
  1.0,
], [
  3.270769168918224e-19,
  5.2285994048742156e-17,
  6.903676460549345e-15,
  7.594058376053642e-13,
  6.834652585313837e-11,
  4.920949861426726e-09,
  2.7557319223985904e-07,
  1.1574074074074073e-05,
  0.00034722222222222224,
  0.006944444444444444,
  0.08333333333333333,
  0.5,
]];
const LONG_SERIES = [[
  3.548836657975522e-27,
  5.062353740472856e-25,
  1.3440225063774028e-22,
  2.5722398177811744e-20,
  4.359498405380122e-18,
  6.275948796822122e-16,
  7.594070019494474e-14,
  7.594057685381156e-12,
  6.151187361364193e-10,
  3.936759887993035e-08,
  1.929012345705309e-06,
  6.944444444440493e-05,
  0.001736111111111147,
  0.027777777777777762,
  0.25,
  1.0,
], [
  2.037850369395233e-28,
  3.225202860362286e-26,
  8.926111154793565e-24,
  1.8384424828664606e-21,
  3.353212008562119e-19,
  5.2299955491802355e-17,
  6.9036957952589725e-15,
  7.594058023571055e-13,
  6.834652604146068e-11,
  4.920949860801085e-09,
  2.755731922412906e-07,
  1.1574074074071924e-05,
  0.0003472222222222242,
  0.006944444444444443,
  0.08333333333333333,
  0.5,
]];
const SINGULAR_SERIES = [[
  1.905943755276803e-15,
  2.3112014986918345e-13,
  2.236364227746384e-11,
  1.7431164488735117e-09,
  1.0663850539003397e-07,
  4.949713571877045e-06,
  0.00016661561451331675,
  0.0038181681406106696,
  0.054146245805326274,
  0.4039828789146031,
  1.1159315156584124,
  0.11593151565841245,
], [
  1.613432258571562e-16,
  2.1326167644647503e-14,
  2.274336691675787e-12,
  1.9747663595019946e-10,
  1.3637372540093325e-08,
  7.267857382849508e-07,
  2.8733775258392202e-05,
  0.0007983558503443562,
  0.014404617006887124,
  0.14854984852708994,
  0.6829657578292062,
  0.6159315156584124,
]];
const MIDDLE_MODULUS = [[
  1968.0812171237833,
  -424.62649420350516,
  -403.15187552164844,
  215.89357143985407,
  -73.13741600019584,
  32.03048030252874,
  -11.70008175053043,
  1.6373356455665367,
  1.6211989652621515,
  -1.9410690543769467,
  1.3614874125989918,
  -0.7105995331136683,
  0.2490526041589504,
  0.0013034404264132974,
  -0.09617126056944315,
  0.09935669058294117,
  -0.05976430256103665,
  0.008703438608111472,
  0.0350709625330592,
  -0.055263032541828225,
], [
  -65209.22390317916,
  39187.816263251945,
  -6028.28398428351,
  431.30679523697717,
  -373.6766169156744,
  -109.66825750280952,
  251.2953979157491,
  -178.7361891863075,
  97.8673669044991,
  -45.39472150481954,
  16.796060452514133,
  -3.6225220953706923,
  -1.1855540012661496,
  2.158807801985606,
  -1.7294550034615024,
  1.0145488585382192,
  -0.4292747712101189,
  0.06480362030902956,
  0.1100528840896857,
  -0.15451212415763352,
  0.11888586907643585,
  -0.035796904342130786,
  -0.07352084939491595,
  0.17311660332435758,
]];
const MIDDLE_PHASE = [[
  583.322027658896,
  -214.61386778515484,
  -46.56024451787949,
  38.11028989896607,
  -15.861383341864176,
  9.295667360358133,
  -4.740001301939789,
  1.6974322679730074,
  -0.24108785610114483,
  -0.279866487558264,
  0.3561939537767558,
  -0.26407772299255355,
  0.14060486664896504,
  -0.04156472299996872,
  -0.018770618190085468,
  0.043705314311494936,
  -0.04133402036138178,
  0.017978958559885374,
  0.027121780497114698,
  -0.11990283077308629,
], [
  -722.6233505006711,
  286.6991537165001,
  39.35662570385681,
  -39.760446947404105,
  17.61248610237286,
  -11.4120928060619,
  6.405294931762671,
  -2.6810577609584647,
  0.6996584974278531,
  0.14698740768934968,
  -0.3921850560318421,
  0.36441914645573614,
  -0.24307718930805808,
  0.11217818652349924,
  -0.003631371316488534,
  -0.07176504860564996,
  0.10312702812687424,
  -0.06665951527808212,
  -0.07595226774571598,
  0.36138201955463095,
]];
const FAR_MODULUS = [[
  6.340721796546984e+18,
  -8.615993130170367e+17,
  5.4375859735804424e+16,
  -2131768536480166.2,
  58927439017644.08,
  -1249380360681.6736,
  22001124413.034554,
  -354493338.450776,
  5906667.507093673,
  -115859.73654332651,
  2966.7730965830165,
  -106.88492702292216,
  5.848697997679233,
  -0.5428466789802104,
  0.10351562499987228,
  -0.06249999999999999,
], [
  -7.011927380331643e+18,
  9.533159191875037e+17,
  -6.020926141264837e+16,
  2363045612812211.5,
  -65429780551159.99,
  1390968254337.0198,
  -24604340089.573956,
  399444859.38384354,
  -6737993.289694774,
  134649.27117805797,
  -3541.7993189725826,
  132.75977316143832,
  -7.739952267201804,
  0.8052978507850977,
  -0.1933593749998596,
  0.1875,
]];
const FAR_PHASE = [[
  6.504471257747621e+17,
  -8.886058962040744e+16,
  5649995682363886.0,
  -223902368674502.53,
  6290476772037.532,
  -136812557268.89276,
  2510305114.4614773,
  -43193641.20929256,
  794026.5474999181,
  -17772.934501673506,
  535.5098369925296,
  -23.47494886730859,
  1.6380657320205139,
  -0.20957031243190002,
  0.06510416666665436,
  -0.125,
], [
  -7.237858847688908e+17,
  9.89430635762299e+16,
  -6296759399791728.0,
  249866132321474.53,
  -7034462687205.137,
  153510356109.1903,
  -2832813314.3618608,
  49219424.355545655,
  -919304.9511430359,
  21085.305081678332,
  -659.0409188973891,
  30.62381438411011,
  -2.3693976776531116,
  0.3708984374247354,
  -0.1640624999999864,
  0.375,
]];
const MIDDLE_I = [[
  -54950937535.253365,
  5053888816.534644,
  490560529.8238377,
  -74763437.27110638,
  -2932542.7234609486,
  768465.5984596969,
  31054.709774990595,
  -6740.5616095552305,
  -647.1282671506528,
  12.774320049216925,
  8.24785850320745,
  1.4505119817776297,
  0.32441756558561846,
  0.12559581046974344,
  0.08810296158886055,
  0.1323514633855386,
], [
  55079769111.82136,
  -5423164055.011501,
  -477529904.9167673,
  79504297.6969042,
  2702153.2539803884,
  -819069.8359361415,
  -29311.6636340609,
  7360.579419113732,
  671.4017889964846,
  -17.190305746471598,
  -9.295832068827915,
  -1.6636840617802984,
  -0.394268433175926,
  -0.16797591205400936,
  -0.14154075661671894,
  -0.38703480358889236,
]];
const FAR_I = [[
  -2700378338.663491,
  1290458729.6695924,
  -265789776.9327569,
  31914106.714170277,
  -2492386.588958847,
  135154.2744464009,
  -5034.32967235875,
  165.0990795965175,
  3.3274686583083715,
  1.7653923654201356,
  0.5721491562364138,
  0.22711014052171163,
  0.11215209183226256,
  0.07324218751472224,
  0.07031249999998906,
  0.125,
], [
  2731291789.4481416,
  -1310789814.5889797,
  270630569.743098,
  -32552511.15986257,
  2545127.35297835,
  -138196.57474034323,
  5140.926151501605,
  -171.28498356831773,
  -4.071261766614988,
  -2.032117258330044,
  -0.6762316062909433,
  -0.27757863877307637,
  -0.14419554866791096,
  -0.10253906251509422,
  -0.1171874999999888,
  -0.375,
]];
const MIDDLE_K = [[
  0.005910093645529262,
  -0.005307947453185905,
  -0.000182165899900666,
  9.34184716339612e-05,
  0.0018253753641928687,
  -0.001708206832871964,
  0.0012265820735515758,
  -0.0011991148392189327,
  0.0012407928867848716,
  -0.0012424321892469772,
  0.0012603078394454665,
  -0.001307805819691156,
  0.001385793859484007,
  -0.0015029240250000625,
  0.0016742565579842266,
  -0.0019240096523045682,
  0.002293386625914168,
  -0.00285633617237758,
  0.003754806513590011,
  -0.005286304531787883,
  0.008152100756833905,
  -0.014301859210527925,
  0.030713299303763944,
  -0.09670394850618586,
], [
  -0.006670420721514222,
  0.006007432548556583,
  0.00017438479308783754,
  -7.505386269432655e-05,
  -0.0020906362070917893,
  0.001964503163712686,
  -0.0014273470909209383,
  0.0014023336895011152,
  -0.001456566181744324,
  0.0014674664579809888,
  -0.001499106620461105,
  0.0015676625876444325,
  -0.0016757941771686523,
  0.0018359401001795078,
  -0.002069582638218353,
  0.002411976600818077,
  -0.002924482832913718,
  0.003720548799237891,
  -0.005026734488552524,
  0.0073443221881376855,
  -0.01195128501332494,
  0.022871991087107336,
  -0.05833060873675607,
  0.3246334823097977,
]];
const FAR_K = [[
  163846.03603936284,
  -437316.67922473885,
  547871.9728554846,
  -429555.84853203234,
  237514.8312591255,
  -99236.46615071474,
  32936.77812032097,
  -9082.327982092678,
  2183.5900784374458,
  -484.43813319792275,
  105.74461740918315,
  -24.163926237744416,
  6.065569103456687,
  -1.7274801193343856,
  0.5724962544396535,
  -0.22710792893604093,
  0.11215209897622153,
  -0.07324218749705866,
  0.07031249999999453,
  -0.125,
], [
  -177165.0688898553,
  473012.7321427175,
  -592831.130546157,
  465055.9442743893,
  -257333.88609481548,
  107629.50493019549,
  -35776.94917214271,
  9888.052506948741,
  -2385.5506845102595,
  532.0053267254423,
  -117.00657126223012,
  27.015941543347704,
  -6.874800964514518,
  1.9932655764188334,
  -0.6765870286082969,
  0.277576368208328,
  -0.1441955559590903,
  0.10253906249683366,
  -0.11718749999999412,
  0.375,
]];
