"""Rewrites the tables of constants in lib/numeric/ and lib/special/.

Run from the project's root: python3 tools/special_tables.py (needs mpmath and deno).
"""
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60


def literal(value):
    if isinstance(value, list):
        return "[" + ", ".join(map(literal, value)) + "]"
    return repr(float(value))


def write(path, layout=literal, **tables):
    """Replaces the value of each `const NAME = ...;` in the file."""
    text = Path(path).read_text()
    for name, value in tables.items():
        text, found = re.subn(rf"(const {name} =)[^;]*;", rf"\1 {layout(value)};", text)
        assert found == 1, name
    Path(path).write_text(text)
    subprocess.run(["deno", "fmt", "--quiet", path], check=True)


def low_part(value):
    return value - float(value)


def fit(f, interval, tolerance):
    """The shortest Chebyshev interpolant within the tolerance, highest power first."""
    for length in range(2, 40):
        coefficients, error = mp.chebyfit(f, interval, length, error=True)
        if error < tolerance:
            return coefficients
    raise ValueError("no fit")


def reciprocal_gamma_part(parity):
    series = mp.taylor(mp.rgamma, 1, 40)[parity::2]
    return fit(lambda square: mp.polyval(series[::-1], square), [0, 0.25], 5e-18)


def trigonometric_tail(first_power):
    """Six coefficients in r^2 for what is left of sin r or cos r from this power on."""
    series = [(-1) ** (n // 2) / mp.factorial(n) for n in range(first_power, 40, 2)]
    return mp.chebyfit(lambda square: mp.polyval(series[::-1], square), [0, 0.63], 6)


def debye_polynomials(count):
    """U_k(p) as {power: coefficient}, by DLMF 10.41.9."""
    polynomials = [{0: mp.mpf(1)}]
    while len(polynomials) < count:
        following = defaultdict(mp.mpf)
        for m, c in polynomials[-1].items():
            following[m + 1] += c * (mp.mpf(m) / 2 + mp.mpf(1) / (8 * (m + 1)))
            following[m + 3] -= c * (mp.mpf(m) / 2 + mp.mpf(5) / (8 * (m + 3)))
        polynomials.append(following)
    return polynomials


def olver_coefficient(zeta, index, polynomials):
    """A_k (index 2k) or B_k (index 2k + 1) of DLMF 10.20.10-11, times (4 zeta / (1 - z^2))^(1/4)."""
    root = mp.sqrt(zeta)
    theta = mp.findroot(lambda t: t - mp.tanh(t) - 2 * root**3 / 3, mp.cbrt(2) * root)
    p = 1 / mp.tanh(theta)
    total = 0
    for j in range(index + 1):
        u = mp.fprod(range(2 * j + 1, 6 * j, 2)) / (216**j * mp.factorial(j))  # DLMF 9.7.2
        airy = u if index % 2 else u * (6 * j + 1) / (1 - 6 * j)
        debye = sum(c * p**m for m, c in polynomials[index - j].items())
        total += (1.5 / root**3) ** j * airy * debye
    return mp.sqrt(2 * root * p) * (-total / root if index % 2 else total)


def olver_table(parity):
    """Taylor coefficients by Cauchy's integral, as many as orders from 50 need for |xi| < 24."""
    least_order, points, radius = 50, 64, mp.mpf(1) / 4
    reach = (1.5 * 24 / least_order) ** (2 / 3)
    polynomials = debye_polynomials(12)
    circle = [radius * mp.expjpi(mp.mpf(2 * n + 1) / points) for n in range(points)]
    rows = []
    for index in range(parity, 12, 2):
        values = [olver_coefficient(zeta, index, polynomials) for zeta in circle]
        row = [sum(v / zeta**n for v, zeta in zip(values, circle)).real / points for n in range(40)]
        while row and abs(row[-1]) * reach ** (len(row) - 1) < 1e-17 * least_order**index:
            row.pop()
        if row:
            rows.append(row[::-1])
    return rows[::-1]


if __name__ == "__main__":
    write("lib/numeric/double_double.ts", PI_LOW=low_part(mp.pi), LN2_LOW=low_part(mp.ln2))

    log_sqrt_two_pi = mp.log(2 * mp.pi) / 2
    write(
        "lib/numeric/gamma.ts",
        RECIPROCAL_GAMMA_EVEN=reciprocal_gamma_part(2),
        RECIPROCAL_GAMMA_ODD=reciprocal_gamma_part(1),
        STIRLING=[mp.bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(8, 0, -1)],
        LOG_SQRT_TWO_PI=[log_sqrt_two_pi, low_part(log_sqrt_two_pi)],
    )
    write("lib/numeric/mutable_complex.ts", SINE=trigonometric_tail(3), COSINE=trigonometric_tail(4))
    write("lib/special/ascending_series.ts", EULER_GAMMA=mp.euler)
    write(
        "lib/special/hankel_expansion.ts",
        SQRT_HALF_PI=mp.sqrt(mp.pi / 2),
        INVERSE_SQRT_TWO_PI=1 / mp.sqrt(2 * mp.pi),
    )
    write(
        "lib/special/airy_solutions.ts",
        AI_AT_ZERO=mp.airyai(0),
        AI_SLOPE_AT_ZERO=mp.airyai(0, derivative=1),
        BI_AT_ZERO=mp.airybi(0),
        BI_SLOPE_AT_ZERO=mp.airybi(0, derivative=1),
        INVERSE_SQRT_3=1 / mp.sqrt(3),
        INVERSE_PI_SQRT_3=1 / (mp.pi * mp.sqrt(3)),
    )
    write("lib/special/turning_point.ts", OLVER_A=olver_table(0), OLVER_B=olver_table(1))
