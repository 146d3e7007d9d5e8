"""Draws true values of the special functions, a JSON row a line, for tools/special_accuracy.ts.

    python3 tools/special_reference.py COUNT SEED > values.json    (needs python-flint and mpmath)

tests/data/special.json is `80 1`. A row is [region, function, order, re z, im z, scaled, re, im,
scale]. The order is null for Airy functions and im z is null for a real argument. The scale is
the value's size or, near a zero, the local amplitude. Values are Arb's, except for vast orders,
where Arb is too slow and Olver's expansion in mpmath is exact to 1e-20.
"""
import json
import math
import random
import sys

import mpmath as mp
from flint import acb, arb, ctx

from special_draws import AIRY, MODIFIED, REGIONS, VAST_ORDER, olver_bessel


def arb_bessel(name, nu, z):
    """In the upper half-plane, the cut included."""
    if name in MODIFIED or name in ("besselJ", "besselY"):
        return getattr(z, "bessel_" + name[-1].lower())(nu)
    i = acb(0, 1)
    if name == "hankel1" and z.imag == 0 and z.real > 0:
        # Apart, so that the real part is known even where the imaginary one overflows.
        return z.bessel_j(nu) + i * z.bessel_y(nu)
    if name == "hankel1":
        return 2 / (i * arb.pi()) * (-nu / 2).exp_pi_i() * (-i * z).bessel_k(nu)
    return z.bessel_j(nu) - i * z.bessel_y(nu)


def log_scale(name, z):
    if name in AIRY:
        zeta = 2 * z * z.sqrt() / 3
        return zeta if "Ai" in name else -abs(zeta.real)
    i = acb(0, 1)
    return {"besselI": -abs(z.real), "besselK": z, "hankel1": -i * z, "hankel2": i * z}.get(name, -abs(z.imag))


def value_and_swing(name, nu, z):
    """The value, and its slope over the local wave number."""
    if name in AIRY:
        values = z.airy()
        index = AIRY.index(name)
        wave = 1 + abs(z).sqrt()
        return values[index], abs(values[index ^ 1]) * (abs(z) / wave if index & 1 else 1 / wave)
    if nu >= VAST_ORDER:
        mp.mp.prec = ctx.prec + 600
        point = mp.mpc(float(z.real), float(z.imag))
        pair = (olver_bessel(name, mp.mpf(nu) - k, point) for k in (0, 1))
        value, below = (acb(mp.nstr(v.real, 40), mp.nstr(v.imag, 40)) for v in pair)
    else:
        value, below = (arb_bessel(name, acb(nu) - k, z) for k in (0, 1))
    slope = (-below if name == "besselK" else below) - nu / z * value
    square = 1 + (nu / z) ** 2 if name in MODIFIED else 1 - (nu / z) ** 2
    return value, abs(slope) / (abs(square.mid()).sqrt() + abs(z).root(3) / abs(z) + 1 / abs(z))


def rounded(x):
    if abs(x) > arb(2) ** 1030:
        return math.inf if x > 0 else -math.inf
    if abs(x.mid()) < arb(2) ** -1080:
        return 0.0
    return float(x.mid().str(30, radius=False))


def true_value(name, nu, z, scaled):
    if math.copysign(1, z.imag) < 0:
        mirror = {"hankel1": "hankel2", "hankel2": "hankel1"}.get(name, name)
        re, im, scale = true_value(mirror, nu, z.conjugate(), scaled)
        return re, -im, scale
    ctx.prec = 128
    while True:
        point = acb(z.real, z.imag)
        value, swing = value_and_swing(name, nu, point)
        factor = acb(log_scale(name, point)).exp() if scaled else acb(1)
        value, swing = value * factor, swing * abs(factor)
        if value.rel_accuracy_bits() > 70 and swing.rad() < abs(value) / 100:
            scale = rounded(abs(value).max(swing / 2))
            return rounded(value.real), rounded(value.imag), float(f"{scale:.3g}")
        ctx.prec *= 2


def draw_row(region):
    names, draw = REGIONS[region]
    while True:
        name = random.choice(names)
        nu, z = draw(name)
        real = isinstance(z, float)
        scaled = region != "edge of range" and random.random() < 0.4
        if real and scaled and z < 0 and "Ai" in name:
            continue
        re, im, scale = true_value(name, nu, complex(z), scaled)
        # Most draws that are far out of range would test nothing.
        if 0 < scale < math.inf or random.random() < 0.1:
            return [region, name, nu, z.real, None if real else z.imag, scaled, re, im, scale]


if __name__ == "__main__":
    count, seed = map(int, sys.argv[1:])
    random.seed(seed)
    rows = (draw_row(region) for region in REGIONS for _ in range(count))
    lines = (json.dumps(row, separators=(",", ":")).replace("Infinity", "1e999") for row in rows)
    print("[\n" + ",\n".join(lines) + "\n]")
