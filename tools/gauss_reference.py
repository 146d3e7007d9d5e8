"""Prints true nodes and weights of randomly drawn Gauss rules, as JSON. Needs mpmath and SciPy.

    python3 tools/gauss_reference.py > tests/data/gauss.json
    python3 tools/gauss_reference.py --rules 60 --families Lobatto Radau > tests/data/gauss_fixed_ends.json
    python3 tools/gauss_reference.py --seed 7 --rules 1200 --least 1 --most 3000 > wide.json

Each rule is { fn, n, options, samples }, and a sample is [index, node, weight]. The method shares
nothing with the library's: Newton's method on each family's own three-term recurrence (DLMF 18.9)
at 90 digits, from an eigenvalue of its Jacobi matrix, with the Christoffel-Darboux weight.
For Lobatto and Radau, the last step of Legendre's recurrence is altered to put zeros at the ends.
"""
import argparse
import decimal
import json
import math
import random
from decimal import Decimal

from mpmath import mp, mpf
from scipy.linalg import eigvalsh_tridiagonal

mp.dps = 90
decimal.setcontext(decimal.Context(prec=mp.dps, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN))
FAMILIES = ("Legendre", "Jacobi", "Exponential", "Laguerre", "Hermite", "Rational")


def jacobi_recurrence(n, a, b):
    """The monic p[k+1] = (x - centers[k]) p[k] - links[k] p[k-1], for (1-x)^a (1+x)^b."""
    s = a + b
    centers = [(b - a) / (s + 2)] + [(b - a) * s / ((2 * k + s) * (2 * k + s + 2)) for k in range(1, n)]
    links = [0] + [
        4 * k * (k + a) * (k + b) / ((2 * k + s) ** 2 * (2 * k + s + 1))
        * (1 if k == 1 else (k + s) / (2 * k + s - 1))
        for k in range(1, n)
    ]
    return centers, links


def standard_rule(family, n, alpha, beta, fixed):
    """The recurrence on the family's standard range, and the integral of its weight function."""
    a, b = Decimal(alpha), Decimal(beta)
    alpha, beta = mpf(alpha), mpf(beta)
    zeros = [Decimal(0)] * n
    if family == "Laguerre":
        return [2 * k + a + 1 for k in range(n)], [k * (k + a) for k in range(n)], mp.gamma(alpha + 1)
    if family == "Hermite":
        return zeros, [(k + a * (k % 2)) / 2 for k in range(n)], mp.gamma((alpha + 1) / 2)
    if family == "Exponential":
        links = [(k + a * (k % 2)) ** 2 / ((2 * k + a) ** 2 - 1) for k in range(1, n)]
        return zeros, [0] + links, 2 / (alpha + 1)
    if family in ("Lobatto", "Radau"):
        centers, links = jacobi_recurrence(n, a, b)
        if family == "Lobatto":
            links[-1] = Decimal(n - 1) / (2 * n - 3)
        else:
            centers[-1] = Decimal(n if fixed == "b" else -n) / (2 * n - 1)
        return centers, links, mpf(2)
    if family == "Rational":
        a, b, alpha, beta = b - a - 2, a, beta - alpha - 2, alpha
    return *jacobi_recurrence(n, a, b), 2 ** (alpha + beta + 1) * mp.beta(alpha + 1, beta + 1)


def standard_node(centers, links, index):
    """The node of this index, and its share of the total weight."""
    # Shifting keeps nodes apart in doubles when they huddle far from 0.
    diagonal = [float(c - centers[0]) for c in centers]
    beside = [math.sqrt(link) for link in links[1:]]
    rough = [0] if not beside else eigvalsh_tridiagonal(diagonal, beside, "i", (index, index))
    x = centers[0] + Decimal(float(rough[0]))
    for _ in range(20):
        p_before, p, slope_before, slope, norm, above = 0, Decimal(1), 0, 0, Decimal(1), 0
        for center, link in zip(centers, links):
            above += p * p_before < 0
            slope_before, slope = slope, p + (x - center) * slope - link * slope_before
            p_before, p = p, (x - center) * p - link * p_before
            norm *= link or 1
        step = p / slope
        x -= step
        if abs(step) < Decimal("1e-60"):
            # Sturm's count proves the index. It skips a sign change at an exact zero.
            assert above == len(centers) - 1 - index or not any(centers) and abs(x) < 1e-50
            return mpf(str(x)), mpf(str(norm / (p_before * slope)))
    raise ArithmeticError("Newton's method did not converge")


def carry(family, o, z):
    """The caller's x for a standard z, the weight's scale factor, and the weight function at x."""
    alpha, beta = o.get("alpha", 0), o.get("beta", 0)
    if family == "Laguerre":
        x, unit = o["origin"] + z / o["rate"], 1 / abs(o["rate"])
        scale = unit ** (alpha + 1) * mp.exp(-o["rate"] * o["origin"])
        return x, scale, (z * unit) ** alpha * mp.exp(-o["rate"] * x)
    if family == "Hermite":
        unit = 1 / mp.sqrt(o["rate"])
        return o["center"] + z * unit, unit ** (alpha + 1), abs(z * unit) ** alpha * mp.exp(-z * z)
    if family == "Rational":
        gap = o["origin"] + o["shift"]
        x = o["origin"] + gap * (1 + z) / (1 - z)
        scale = abs(gap) ** (alpha - beta + 1) * 2 ** (1 - beta)
        return x, scale, abs(x - o["origin"]) ** alpha / abs(x + o["shift"]) ** beta
    radius = (o["b"] - o["a"]) / 2
    x, scale = o["a"] + radius * (1 + z), radius ** (alpha + beta + 1)
    if family == "Exponential":
        return x, scale, abs(radius * z) ** alpha
    return x, scale, (radius * (1 - z)) ** alpha * (radius * (1 + z)) ** beta


def reference(family, n, options, indices):
    centers, links, mass = standard_rule(family, n, options.get("alpha", 0), options.get("beta", 0), options.get("fixed"))
    exact = {name: mpf(value) for name, value in options.items() if name != "fixed"}
    leftward = options.get("rate", options.get("origin", 0) + options.get("shift", 0)) < 0
    samples = []
    for index in indices:
        z, share = standard_node(centers, links, n - 1 - index if leftward else index)
        x, scale, density = carry(family, exact, z if abs(z) > 1e-50 else mpf(0))
        weight = mass * share * scale / (density if options.get("adjusted") else 1)
        if 1e-307 < weight < 1e308:
            samples.append([index, float(x), float(weight)])
    return {"fn": "gauss" + family, "n": n, "options": options, "samples": samples}


def log_uniform(low, high):
    return float(f"{math.exp(random.uniform(math.log(low), math.log(high))):.3g}")


def draw_exponent():
    return random.choice([
        0,
        round(random.uniform(-0.99, 5), 2),
        round(random.uniform(-0.99, 5), 2),
        -1 + log_uniform(2e-16, 0.01),
        log_uniform(5, 200),
        log_uniform(200, 1e4),
        log_uniform(1e4, 4e11),
    ])


def draw_options(family, n):
    alpha, beta, size = draw_exponent(), draw_exponent(), log_uniform(0.1, 10)
    place, side = random.choice([0, round(random.uniform(-3, 3), 2)]), random.choice([-1, 1])
    interval = random.choice([{"a": -1, "b": 1}, {"a": place, "b": place + size}])
    if family in ("Legendre", "Lobatto"):
        return interval
    if family == "Radau":
        return interval | {"fixed": random.choice("ab")}
    indeterminate = family in ("Exponential", "Hermite") and n % 2 == 1 and alpha != 0
    options = {"alpha": alpha, "adjusted": not indeterminate and random.random() < 0.5}
    # With a large exponent, only these scales keep normal weights within the range of doubles.
    large = alpha > 200 and not options["adjusted"]
    if family == "Jacobi":
        return options | {"beta": alpha * random.choice([1, 1 + 1e-6]) if large else beta} | interval
    if family == "Exponential":
        return options | interval
    if family == "Laguerre":
        return options | {"origin": 0 if large else place, "rate": side * (alpha / math.e if large else size)}
    if family == "Hermite":
        return options | {"center": place, "rate": alpha / (2 * math.e) if large else size}
    beta = max(alpha + 2 + beta, math.nextafter(alpha + 1, math.inf))
    return options | {"beta": beta, "origin": place, "shift": side * size - place}


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    for name, default in {"seed": 1, "rules": 240, "least": 1, "most": 20000}.items():
        parser.add_argument("--" + name, type=int, default=default)
    parser.add_argument("--families", nargs="+", default=FAMILIES)
    parser.add_argument("--samples", type=int, default=1, help="random nodes in a rule, beside its ends and middle")
    arguments = parser.parse_args()
    random.seed(arguments.seed)
    lines = []
    while len(lines) < arguments.rules:
        family = arguments.families[len(lines) % len(arguments.families)]
        n = int(log_uniform(arguments.least, arguments.most)) + (family == "Lobatto")
        indices = {0, min(1, n - 1), (n - 1) // 2, n // 2, n - 1} | {random.randrange(n) for _ in range(arguments.samples)}
        rule = reference(family, n, draw_options(family, n), sorted(indices))
        if rule["samples"]:
            lines.append(json.dumps(rule, separators=(",", ":")))
    print("[\n" + ",\n".join(lines) + "\n]")
