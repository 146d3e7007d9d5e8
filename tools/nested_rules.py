"""Writes lib/rules/kronrod_table.ts and lib/rules/patterson_table.ts, correctly rounded.

    python3 tools/nested_rules.py [kronrod] [patterson]      # needs mpmath and deno

Both families come from one step (Kronrod 1965, Patterson 1968). Let Q, of degree n, vanish at the
nodes of a rule. The best n + 1 nodes to add are the zeros of the polynomial E of degree n + 1 for
which Q E is orthogonal to every polynomial of degree n. Kronrod takes that step once from a Gauss
rule, and Patterson eight times from the midpoint rule.

Polynomials are lists of coefficients, lowest power first. That basis loses hundreds of digits at
511 points, so the working precision is large, and every rule's exactness is checked.
"""
import subprocess
import sys
from pathlib import Path

from mpmath import mp, mpf

mp.dps = 900
NEGLIGIBLE = mpf(10) ** -60
RULES = Path(__file__).resolve().parent.parent / "lib" / "rules"
KRONROD_SIZES = (15, 21, 31, 41, 51, 61)
PATTERSON_LEVELS = 9


def moment(polynomial, power=0):
    """The integral of x^power times the polynomial over [-1, 1]."""
    return 2 * mp.fsum(c / (k + 1) for k, c in enumerate(polynomial, power) if k % 2 == 0)


def times(p, q):
    return [
        mp.fdot((p[i], q[k - i]) for i in range(max(0, k - len(q) + 1), min(k + 1, len(p))))
        for k in range(len(p) + len(q) - 1)
    ]


def orthogonal(weight, degree):
    """The monic polynomial orthogonal to all lower degrees, for an even or odd `weight`."""
    moments = [moment(weight, k) for k in range(2 * degree)]
    powers = range(degree % 2, degree, 2)
    # The conditions of the other parity hold by symmetry.
    conditions = range((degree + len(weight) - 1) % 2, degree, 2)
    solution = mp.lu_solve(
        mp.matrix([[moments[j + k] for j in powers] for k in conditions]),
        mp.matrix([-moments[degree + k] for k in conditions]),
    )
    polynomial = [mpf(0)] * degree + [mpf(1)]
    for j, c in zip(powers, solution):
        polynomial[j] = c
    return polynomial


def zeros(polynomial, fences):
    """The non-negative zeros, ascending: 0 if the degree is odd, and one between each two fences."""
    descending = polynomial[::-1]
    found = [mpf(0)] if len(polynomial) % 2 == 0 else []
    for low, high in zip(fences, fences[1:]):
        x, step = (low + high) / 2, 1
        positive_above = mp.polyval(descending, high) > 0
        while abs(step) > NEGLIGIBLE**2:
            value, slope = mp.polyval(descending, x, derivative=True)
            low, high = (low, x) if (value > 0) == positive_above else (x, high)
            step = value / slope
            x = x - step if low <= x - step <= high else (low + high) / 2
        found.append(x)
    assert len(found) == len(polynomial) // 2
    return found


def weights(polynomial, nodes, degree):
    """The weights at the non-negative zeros of `polynomial`, checked to be exact to `degree`."""
    result = []
    for x in nodes:
        quotient = [polynomial[-1]]
        for c in polynomial[-2:0:-1]:
            quotient.append(c + x * quotient[-1])
        result.append(moment(quotient[::-1]) / mp.polyval(quotient, x))
    with mp.workdps(80):
        for k in range(0, degree + 1, 2):
            total = mp.fsum((2 if x else 1) * w * x**k for x, w in zip(nodes, result))
            assert abs(total - mpf(2) / (k + 1)) < NEGLIGIBLE
    assert min(result) > 0
    return result


def extend(polynomial, nodes):
    """The node polynomial of the extended rule, and its new non-negative nodes, which interlace."""
    extension = orthogonal(polynomial, len(polynomial))
    return times(polynomial, extension), zeros(extension, nodes + [mpf(1)])


def literal(values):
    return "[" + ", ".join(repr(float(v)).removesuffix(".0") for v in values) + "]"


def gauss_rule(n):
    """Legendre's polynomial and its non-negative zeros."""
    legendre = orthogonal([mpf(1)], n)
    # Bruns's inequality puts one zero between each two of these.
    fences = [mp.cos(k * mp.pi / (n + 0.5)) for k in range(n // 2, -1, -1)]
    return legendre, zeros(legendre, fences)


def kronrod():
    entries = []
    for size in KRONROD_SIZES:
        n = size // 2
        legendre, gauss = gauss_rule(n)
        polynomial, added = extend(legendre, gauss)
        nodes = sorted(gauss + added)
        entries.append(
            f"{size}: {{\nnodes: {literal(nodes)},\n"
            f"weights: {literal(weights(polynomial, nodes, 3 * n + 1))},\n"
            f"gaussWeights: {literal(weights(legendre, gauss, 2 * n - 1))},\n}},\n"
        )
    return (
        "/** The non-negative nodes, ascending, with their weights. Every other one is Gauss's. */\n"
        "export const KRONROD_HALVES: Readonly<Record<number, "
        "Readonly<Record<'nodes' | 'weights' | 'gaussWeights', readonly number[]>>>> = {\n"
        + "".join(entries)
        + "};\n\n"
        + extensions()
    )


def extensions():
    """The rules of 43 and 87 points, which the default method raises the one of 21 to."""
    polynomial, nodes = gauss_rule(10)
    entries = []
    for degree in (31, 65, 131):
        polynomial, added = extend(polynomial, nodes)
        nodes = sorted(nodes + added)
        entries.append(
            f"{{\nnodes: {literal(nodes)},\n"
            f"weights: {literal(weights(polynomial, nodes, degree))},\n}},\n"
        )
    return (
        "/** The same for Patterson's two extensions of the rule of 21 points. */\n"
        "export const EXTENDED_HALVES: readonly "
        "Readonly<Record<'nodes' | 'weights', readonly number[]>>[] = [\n"
        + "".join(entries[1:])
        + "];\n"
    )


def patterson():
    polynomial, nodes = [mpf(0), mpf(1)], [mpf(0)]
    levels = [weights(polynomial, nodes, 1)]
    while len(levels) < PATTERSON_LEVELS:
        polynomial, added = extend(polynomial, sorted(nodes))
        nodes += added
        levels.append(weights(polynomial, nodes, 3 * 2 ** len(levels) - 1))
    return (
        "/** The non-negative nodes: 0, then those that each level adds, ascending. */\n"
        f"export const PATTERSON_NODES: readonly number[] = {literal(nodes)};\n\n"
        "/** For each level, the weights of its non-negative nodes in that order. */\n"
        "export const PATTERSON_WEIGHTS: readonly (readonly number[])[] = [\n"
        + "".join(literal(level) + ",\n" for level in levels)
        + "];\n"
    )


if __name__ == "__main__":
    tables = {"kronrod": kronrod, "patterson": patterson}
    for name in sys.argv[1:] or tables:
        source = "// Written by tools/nested_rules.py. Do not edit.\n\n" + tables[name]()
        path = RULES / f"{name}_table.ts"
        path.write_text(source)
        subprocess.run(["deno", "fmt", "--quiet", str(path)], check=True)
