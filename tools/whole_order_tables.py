"""Rewrites the polynomials for J, Y, I and K of orders 0 and 1 in lib/special/whole_orders.ts.

Run from the project's root: python3 tools/whole_order_tables.py (needs mpmath and deno).
That file's head says what each table stands for. Each is a Chebyshev interpolant, as short as its
tolerance allows, with a length that is a multiple of 4.
"""
import mpmath as mp

from special_tables import write

# A fifth of the spacing of the doubles just below 1.
TOLERANCE = 2e-17
PIECES = 20


def fit(f, low, high, share, center=0, lengths=range(4, 40, 4)):
    """f(center + t) in powers of t, where f counts for at most `share` of a value."""
    interval = [mp.mpf(low) - center, mp.mpf(high) - center]
    checks = [(t, f(center + t)) for t in mp.linspace(*interval, 40)[1:]]
    for length in lengths:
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


def wave_row(n, piece):
    """Eight terms of the modulus and eight of the phase, for u from piece / 40 to the next."""
    low, middle, high = ((piece + k) / mp.mpf(2 * PIECES) for k in (0, 0.5, 1))
    return [
        c
        for f, share in ((modulus, high**2), (phase, high))
        for c in fit(lambda square: f(n, mp.sqrt(square)), low**2, high**2, share, middle**2, [8])
    ]


def growing(n, u):
    return (mp.besseli(n, 1 / u) * mp.exp(-1 / u) * mp.sqrt(2 * mp.pi / u) - 1) / u


def decaying(n, u):
    return (mp.besselk(n, 1 / u) * mp.exp(1 / u) * mp.sqrt(2 / (mp.pi * u)) - 1) / u


def tables(n):
    def between(f, near, far):
        return fit(lambda u: f(n, u), 1 / far, 1 / near, 1 / near, (1 / near + 1 / far) / 2)

    def beyond(f, near):
        return fit(lambda u: f(n, u), 0, 1 / near, 1 / near)

    return {
        "SHORT_SERIES": fit(lambda t: regular_series(n, t), -1, 0.25, 4),
        "LONG_SERIES": fit(lambda t: regular_series(n, t), 0, 16, 16),
        "SINGULAR_SERIES": fit(lambda t: singular_series(n, t), -1, 0.25, 2),
        "WAVE": [wave_row(n, piece) for piece in range(PIECES)],
        "MIDDLE_I": between(growing, 8, 16),
        "FAR_I": beyond(growing, 16),
        "MIDDLE_K": between(decaying, 1, 4),
        "FAR_K": beyond(decaying, 4),
    }


def four_a_line(value, depth=1):
    if not isinstance(value, list):
        return repr(float(value))
    step = 1 if isinstance(value[0], list) else 4
    items = [four_a_line(item, depth + 1) + "," for item in value]
    lines = ["  " * depth + " ".join(items[i : i + step]) for i in range(0, len(items), step)]
    return "\n".join(["[", *lines, "  " * (depth - 1) + "]"])


mp.mp.dps = 40
zero, one = tables(0), tables(1)
quarter_pi_head = mp.floor(mp.pi / 4 * 2**28) / 2**28
write(
    "lib/special/whole_orders.ts",
    layout=four_a_line,
    **{name: [zero[name], one[name]] for name in zero},
    SINE=fit(lambda square: (mp.sinc(mp.sqrt(square)) - 1) / square, 0, 2.56, 1, lengths=[8]),
    QUARTER_PI_HEAD=quarter_pi_head,
    QUARTER_PI_TAIL=mp.pi / 4 - quarter_pi_head,
)
