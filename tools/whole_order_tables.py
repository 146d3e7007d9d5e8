"""Rewrites the polynomials for J, Y, I and K of orders 0 and 1 in lib/special/whole_orders.ts.

Run from the project's root: python3 tools/whole_order_tables.py (needs mpmath and deno).
That file's head says what each table stands for. Each is a Chebyshev interpolant, as short as its
tolerance allows, with a length that is a multiple of 4.
"""
import mpmath as mp

from special_tables import write

# An eighth of the spacing of the doubles just below 1.
TOLERANCE = mp.mpf(2) ** -56


def fit(f, low, high, share, center=0):
    """f(center + t) in powers of t, where f counts for at most `share` of a value."""
    interval = [mp.mpf(low) - center, mp.mpf(high) - center]
    checks = [(t, f(center + t)) for t in mp.linspace(*interval, 200)[1:]]
    for length in range(4, 40, 4):
        coefficients = mp.chebyfit(lambda t: f(center + t), interval, length)
        if max(abs(mp.polyval(coefficients, t) - value) for t, value in checks) * share < TOLERANCE:
            return coefficients
    raise ValueError("no fit")


def regular_series(n, t):
    """At t = x^2 / 4 for I, and at t = -x^2 / 4 for J."""
    return (mp.hyp0f1(n + 1, t) - 1) / t if t else mp.mpf(1) / (n + 1)


def singular_series(n, t):
    """What K and Y hold beside their logarithm and their pole (DLMF 10.8.1, 10.31.1)."""
    return mp.fsum(
        (mp.psi(0, k + 1) + mp.psi(0, n + k + 1) + 2 * mp.ln2) / 2 * t**k / (mp.fac(k) * mp.fac(n + k))
        for k in range(25)
    )


def hankel_ratio(n, x):
    """H1 over its leading term at infinity."""
    return mp.hankel1(n, x) * mp.sqrt(mp.pi * x / 2) * mp.expj((2 * n + 1) * mp.pi / 4 - x)


def modulus(n, u):
    return (abs(hankel_ratio(n, 1 / u)) - 1) / u**2


def phase(n, u):
    return mp.arg(hankel_ratio(n, 1 / u)) / u


def growing(n, u):
    return (mp.besseli(n, 1 / u) * mp.exp(-1 / u) * mp.sqrt(2 * mp.pi / u) - 1) / u


def decaying(n, u):
    return (mp.besselk(n, 1 / u) * mp.exp(1 / u) * mp.sqrt(2 / (mp.pi * u)) - 1) / u


def tables(n):
    def in_inverse(f, near, far, power):
        return fit(lambda u: f(n, u), 1 / far, 1 / near, near**-power, (1 / near + 1 / far) / 2)

    def beyond(f, near, power, step):
        return fit(lambda v: f(n, mp.root(v, step)), 0, near**-step, near**-power)

    return {
        "SHORT_SERIES": fit(lambda t: regular_series(n, t), -1, 0.25, 4),
        "LONG_SERIES": fit(lambda t: regular_series(n, t), 0, 16, 16),
        "SINGULAR_SERIES": fit(lambda t: singular_series(n, t), -1, 0.25, 2),
        "MIDDLE_MODULUS": in_inverse(modulus, 2, 8, 2),
        "MIDDLE_PHASE": in_inverse(phase, 2, 8, 1),
        "FAR_MODULUS": beyond(modulus, 8, 2, 2),
        "FAR_PHASE": beyond(phase, 8, 1, 2),
        "MIDDLE_I": in_inverse(growing, 8, 16, 1),
        "FAR_I": beyond(growing, 16, 1, 1),
        "MIDDLE_K": in_inverse(decaying, 1, 4, 1),
        "FAR_K": beyond(decaying, 4, 1, 1),
    }


mp.mp.dps = 50
zero, one = tables(0), tables(1)
quarter_pi_head = mp.floor(mp.pi / 4 * 2**28) / 2**28
write(
    "lib/special/whole_orders.ts",
    **{name: [zero[name], one[name]] for name in zero},
    SINE=fit(lambda square: (mp.sinc(mp.sqrt(square)) - 1) / square, 0, 2.56, 1),
    QUARTER_PI_HEAD=quarter_pi_head,
    QUARTER_PI_TAIL=mp.pi / 4 - quarter_pi_head,
)
