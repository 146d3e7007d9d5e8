"""Draws true values of derivatives, spherical functions, logarithms, zeros and small whole orders.

    python3 tools/companion_reference.py COUNT SEED [PART OF A REGION'S NAME] > values.json

tests/data/companions.json is `25 1`. The rows are those of special_reference.py. For a zero, the
argument is its index from 1. Each value is mpmath's, at rising precisions until two agree.
"""
import json
import math
import random
import sys

import mpmath as mp

from special_draws import (
    BESSEL, MODIFIED, REGIONS, VAST_ORDER, anywhere, olver_bessel, order, sign, spread, uniform,
)


def settled(work, nu, z):
    """The list that `work` returns, once its first number no longer changes with the precision."""
    # At a large order and a low precision, mpmath's K can be wrong in the same way twice.
    last, bits = None, 100 if nu >= VAST_ORDER else 100 + int(min(abs(nu), abs(z)))
    while True:
        with mp.workprec(bits):
            values = work()
            if last is not None and values[0] != 0 and abs(values[0] - last) <= 1e-22 * abs(last):
                return values
        last, bits = values[0], 2 * bits


def bessel(name, nu, z):
    """In the upper half-plane, the cut included."""
    if nu > VAST_ORDER / 2:
        with mp.extraprec(600):
            return olver_bessel(name, nu, mp.mpc(z))
    if name == "hankel1":
        return 2 / (1j * mp.pi) * mp.expjpi(-nu / 2) * bessel("besselK", nu, -1j * z)
    if name == "hankel2":
        return 2 * bessel("besselJ", nu, z) - bessel("hankel1", nu, z)
    if nu < 0 and nu == int(nu):
        return bessel(name, -nu, z) * (1 if name in MODIFIED else (-1) ** int(-nu))
    return getattr(mp, name.lower())(nu, z, maxprec=40000)


def value_and_slope(name, nu, z):
    value, above = (bessel(name, mp.fadd(nu, k, exact=True), z) for k in (0, 1))
    return value, nu / z * value + (above if name == "besselI" else -above)


def wave_number(name, nu, z):
    square = 1 + (nu / z) ** 2 if name in MODIFIED else 1 - (nu / z) ** 2
    return abs(square), mp.sqrt(abs(square)) + (mp.cbrt(abs(z)) + 1) / abs(z)


def row_end(value, swing):
    """The value's parts, and its size or, near a zero, the local amplitude."""
    return [float(mp.re(value)), float(mp.im(value)), float(f"{float(max(abs(value), swing / 2)):.3g}")]


def derivative(name, nu, z, scaled):
    if math.copysign(1, z.imag) < 0:
        mirror = {"hankel1": "hankel2", "hankel2": "hankel1"}.get(name, name)
        re, im, scale = derivative(mirror, nu, z.conjugate(), scaled)
        return [re, -im, scale]
    nu, z = mp.mpf(nu), mp.mpc(z)

    def work():
        value, slope = value_and_slope(name, nu, z)
        exponents = {"besselI": -abs(z.real), "besselK": z, "hankel1": -1j * z, "hankel2": 1j * z}
        factor = mp.exp(exponents.get(name, -abs(z.imag))) if scaled else 1
        square, wave = wave_number(name, nu, z)
        return slope * factor, abs(value * factor) * square / wave

    return row_end(*settled(work, nu, z))


def derivative_row(region):
    name = random.choice(BESSEL)
    nu, z = REGIONS[region][1](name)
    real, scaled = isinstance(z, float), region != "edge of range" and random.random() < 0.4
    if z == 0:
        return None
    re, im, scale = derivative(name, nu, complex(z), scaled)
    # Beside a part that overflows, the other may be noise that overflows too.
    if math.isinf(re) and math.isinf(im) and z.real * z.imag == 0:
        return None
    return [name + "Prime", nu, z.real, None if real else z.imag, scaled, re, im, scale]


def whole_order_row(highest):
    name, n, scaled = random.choice(BESSEL[:4]), random.randint(0, highest), random.random() < 0.4
    border = random.choice([1, 2, 4, 8, 16, 700, 2**24, n + 1]) * (1 + sign() * spread(1e-16, 0.1))
    x = random.choice([spread(1e-310, 1e9), spread(1e-5, 1e3), uniform(0, 20 + n), uniform(0, 20 + n), border])

    def work():
        factor = mp.exp({"besselI": -x, "besselK": x}.get(name, 0) * scaled)
        value, slope = value_and_slope(name, mp.mpf(n), mp.mpf(x))
        return value * factor, abs(slope) * factor / wave_number(name, n, mp.mpf(x))[1]

    return [name, n, x, None, scaled, *row_end(*settled(work, n, x))]


def spherical_row(real):
    name, n = random.choice("JY"), int(spread(1, random.choice([4, 60, 400]))) - 1
    size = random.choice([spread(1e-320, 1), spread(0.01, 1000), (n + 1) * uniform(0.5, 2), spread(10, 1e300)])
    z = complex(sign() * size) if real else anywhere(size)
    nu, point = mp.mpf(n) + 0.5, mp.mpc(z.real, abs(z.imag))

    def work():
        value, slope = (mp.sqrt(mp.pi / 2) / mp.sqrt(point) * v for v in value_and_slope("bessel" + name, nu, point))
        return value, abs(slope) / wave_number(name, nu, point)[1]

    re, im, scale = row_end(*settled(work, nu, point))
    if z.imag == 0 or z.real == 0:
        # One part is 0, but for noise that may overflow.
        imaginary = z.real == 0 and (n + (name == "Y")) % 2 == 1
        re, im = (0.0, im) if imaginary else (re, 0.0)
    return ["spherical" + name, n, z.real, None if real else z.imag, False, re, math.copysign(1, z.imag) * im, scale]


def log_bessel(name, nu, x):
    """Complex where I is negative. At large orders it is Debye's expansion, DLMF 10.41.3-4."""
    if nu < VAST_ORDER:
        return mp.log(bessel(name, nu, x))
    s, side = mp.hypot(nu, x), 1 if name == "besselI" else -1
    p = nu / s
    u1, u2 = (3 * p - 5 * p**3) / 24, (81 * p**2 - 462 * p**4 + 385 * p**6) / 1152
    u3 = (30375 * p**3 - 369603 * p**5 + 765765 * p**7 - 425425 * p**9) / 414720
    series = 1 + side * u1 / nu + u2 / nu**2 + side * u3 / nu**3
    return side * (s - nu * mp.log((nu + s) / x)) + mp.log(series / mp.sqrt(2 * s * mp.pi**side))


def near_one(name):
    """An order and an argument at which the function is near 1."""
    nu = random.choice([spread(1e-8, 1), order(0, 3), order(0, 80), spread(VAST_ORDER, 1e12)])
    low, high = 1e-9, abs(nu) + 2
    with mp.workprec(120):
        for _ in range(64):
            middle = math.sqrt(low * high)
            value = log_bessel(name, mp.mpf(nu), mp.mpf(middle))
            above = mp.im(value) == 0 and mp.re(value) > 0
            low, high = (low, middle) if above == (name == "besselI") else (middle, high)
    return nu, low * (1 + sign() * spread(1e-12, 0.5) / (1 + abs(nu)))


def any_size(_):
    if random.random() < 0.3:
        nu = spread(VAST_ORDER, random.choice([1e20, 1e305]))
        return nu, random.choice([nu * spread(0.01, 100), spread(1e-323, 1e308)])
    nu = random.choice([0.0, sign() * spread(1e-300, 1), order(0, 3), order(0, 60), order(0, 300)])
    return nu, random.choice([spread(1e-323, 1e308), spread(1e-8, 10), spread(0.1, 3000)])


def logarithm_row(draw):
    name = random.choice(MODIFIED)
    nu, x = draw(name)
    value = settled(lambda: [log_bessel(name, mp.mpf(nu), mp.mpf(x))], nu, x)[0]
    # The scale is at least 1e-13 nu: the logarithm is a difference of terms near nu, good to 27 digits.
    return None if mp.im(value) != 0 else ["logB" + name[1:], nu, x, None, False, *row_end(value, 2e-13 * nu)]


def bessel_zero(name, nu, k):
    """The secant method between two points where Debye's phase is a quarter turn from the zero's."""
    lag = 0.25 if name == "besselJ" else 0.75

    def f(x):
        return mp.re(value_and_slope("besselJ", nu, x)[1] if name == "besselJPrime" else bessel(name, nu, x))

    def at_phase(turns):
        low, high = nu, 2 * nu + 4 * k
        for _ in range(100):
            x = (low + high) / 2
            s = mp.sqrt(x * x - nu * nu)
            low, high = (x, high) if s - nu * mp.atan2(s, nu) < turns * mp.pi else (low, x)
        return low

    ends = at_phase(k - lag - 0.24), at_phase(k - lag + 0.25)
    if name == "besselJPrime" and k == 1 and nu < 1:
        ends = mp.sqrt(nu), 3 * mp.sqrt(nu)
    assert f(ends[0]) * f(ends[1]) < 0
    unit, height = ends[0], f(ends[0])
    return unit * mp.findroot(lambda t: f(unit * t) / height, (1, ends[1] / unit), "anderson", tol=1e-50, verify=False)


def zero_row(first):
    name = random.choice(["besselJ", "besselY", "besselJPrime"] * 2 + ["airyAi", "airyBi"])
    k = random.choice([1, 1, 2]) if first else int(spread(1, random.choice([30, 1e5])))
    nu = abs(order(0, 3)) or 1.0 if first else random.choice([abs(order(1, 60)), spread(1, 1000), spread(VAST_ORDER, 1e20)])
    nu = spread(1e-20, 1) if first and random.random() < 0.2 else nu
    with mp.workprec(200):
        if "airy" in name:
            nu, zero = None, getattr(mp, name.lower() + "zero")(k)
        else:
            zero = bessel_zero(name, mp.mpf(nu), k)
        return [name + "Zeros", nu, k, None, False, *row_end(zero, 0)]


DRAWS = {f"derivative, {region}": (derivative_row, region) for region in REGIONS if "Airy" not in region} | {
    "orders 0 and 1": (whole_order_row, 1),
    "whole orders": (whole_order_row, 49),
    "spherical, real": (spherical_row, True),
    "spherical, complex": (spherical_row, False),
    "logarithm": (logarithm_row, any_size),
    "logarithm near 0": (logarithm_row, near_one),
    "first zeros": (zero_row, True),
    "other zeros": (zero_row, False),
}


def draw_row(region):
    make, argument = DRAWS[region]
    while True:
        row = make(argument)
        # Most draws that are far out of range would test nothing.
        if row and (0 < row[-1] < math.inf or random.random() < 0.1):
            return [region, *row]


if __name__ == "__main__":
    count, seed = map(int, sys.argv[1:3])
    random.seed(seed)
    regions = [region for region in DRAWS if "".join(sys.argv[3:]) in region]
    rows = (draw_row(region) for region in regions for _ in range(count))
    lines = (json.dumps(row, separators=(",", ":")).replace("Infinity", "1e999") for row in rows)
    print("[\n" + ",\n".join(lines) + "\n]")
