"""Writes the constants of the vector kernels, compiler/wasm/kernels/tables.ts.

Run from the project's root: python3 tools/kernel_tables.py (needs mpmath and deno).
"""
import subprocess
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60
PATH = "compiler/wasm/kernels/tables.ts"
EXP_STEPS, LOG_STEPS, SINE_STEPS = 128, 128, 512


def split(value, bits):
    """A head of so many significant bits, and the rest."""
    with mp.workprec(bits):
        head = +value
    return [head, value - head]


def split_at(value, unit):
    """A head that is a multiple of the unit, and the rest."""
    head = mp.nint(value / unit) * unit
    return [head, value - head]


def fit(coefficient, interval, length):
    """The Chebyshev interpolant of a power series, lowest power first."""
    series = [coefficient(n) for n in range(120)][::-1]
    return mp.chebyfit(lambda t: mp.polyval(series, t), interval, length)[::-1]


def literal(value):
    if isinstance(value, list):
        return "[" + ", ".join(map(literal, value)) + "]"
    return repr(float(value)).removesuffix(".0")


def exp_row(j):
    power = mp.mpf(2) ** (mp.mpf(j) / EXP_STEPS)
    head, rest = split(power, 53)
    return [head, rest / head]


# The margins allow for the low part of an exponent, and for a step that was rounded the other way.
exp_reach = 1.02 * mp.ln2 / (2 * EXP_STEPS)
log_reach = mp.sqrt(2) / (2 * LOG_STEPS)
sine_reach = 1.001 * mp.pi / SINE_STEPS
log_unit = mp.mpf(2) ** -42
first_log_row = int(mp.nint(LOG_STEPS / mp.sqrt(2)))
log_rows = range(first_log_row, int(mp.nint(LOG_STEPS * mp.sqrt(2))) + 1)

TABLES = [
    ("EXP_STEPS", "Steps to a doubling.", EXP_STEPS),
    ("EXP_STEP", "ln 2 / EXP_STEPS, as a head of 34 bits and the rest.",
     split(mp.ln2 / EXP_STEPS, 34)),
    ("EXP_SERIES", "(e^r - 1 - r) / r² over half a step, in powers of r.",
     fit(lambda n: 1 / mp.factorial(n + 2), [-exp_reach, exp_reach], 4)),
    ("EXP_TABLE", "For each step j: 2^(j / EXP_STEPS) rounded, and the relative error of that.",
     sum(map(exp_row, range(EXP_STEPS)), [])),
    ("LOG_STEPS", "Reciprocals are rounded to multiples of 1 / LOG_STEPS.", LOG_STEPS),
    ("FIRST_LOG_ROW", "The multiple nearest to 1 / √2.", first_log_row),
    ("LN2", "ln 2, as a multiple of 2^-42 and the rest.", split_at(mp.ln2, log_unit)),
    ("LOG_SERIES", "(log(1 + r) - r) / r² for |r| up to √2 / (2 LOG_STEPS), in powers of r.",
     fit(lambda n: mp.mpf(-1) ** (n + 1) / (n + 2), [-log_reach, log_reach], 6)),
    ("LOG_TABLE", "From FIRST_LOG_ROW on: log(LOG_STEPS / j), as a multiple of 2^-42 and the rest.",
     sum((split_at(mp.log(mp.mpf(LOG_STEPS) / j), log_unit) for j in log_rows), [])),
    ("LOG2_E", "1 / ln 2, as a head of 26 bits and the rest.", split(1 / mp.ln2, 26)),
    ("LOG10_E", "1 / ln 10, likewise.", split(1 / mp.ln10, 26)),
    ("THIRD", "1 / 3, likewise.", split(mp.mpf(1) / 3, 26)),
    ("SINE_STEPS", "Steps to a full turn.", SINE_STEPS),
    ("SINE_STEP", "2π / SINE_STEPS, as a head of 25 bits and the rest.",
     split(2 * mp.pi / SINE_STEPS, 25)),
    ("SINE_SERIES", "(sin r - r) / r³ over half a step, in powers of r².",
     fit(lambda n: (-1) ** (n + 1) / mp.factorial(2 * n + 3), [0, sine_reach**2], 2)),
    ("COSINE_SERIES", "(cos r - 1) / r², likewise.",
     fit(lambda n: (-1) ** (n + 1) / mp.factorial(2 * n + 2), [0, sine_reach**2], 2)),
    ("QUARTER_SINE", "The sine at each step from 0 to π / 2.",
     [mp.sinpi(mp.mpf(2 * j) / SINE_STEPS) for j in range(SINE_STEPS // 4 + 1)]),
    ("QUARTER_PI", "π / 4, as a head of 50 bits and the rest.", split(mp.pi / 4, 50)),
    ("ARCTANGENT_SERIES", "(atan z - z) / z³ for |z| up to 1/2, in powers of z².",
     fit(lambda n: mp.mpf(-1) ** (n + 1) / (2 * n + 3), [0, 0.25], 13)),
]

text = "// Written by tools/kernel_tables.py.\n"
for name, comment, value in TABLES:
    is_long = isinstance(value, list) and len(value) > 2
    if is_long:
        rows = "".join(f"  {literal(value[i:i + 4])[1:-1]},\n" for i in range(0, len(value), 4))
        text += f"\n/** {comment} */\n// deno-fmt-ignore\nexport const {name}: number[] = [\n{rows}];\n"
    else:
        kind = ": number[]" if isinstance(value, list) else ""
        text += f"\n/** {comment} */\nexport const {name}{kind} = {literal(value)};\n"
Path(PATH).write_text(text)
subprocess.run(["deno", "fmt", "--quiet", PATH], check=True)
