"""Writes lib/rules/lattice_table.ts, the generating vector of an extensible rank-1 lattice.

    python3 tools/lattice.py      # needs NumPy and deno

The components are chosen one by one (Cools, Kuo and Nuyens 2006). A candidate's merit at 2^m points
is the squared worst-case error in the Korobov space of smoothness 2 with product weights, over
that of the best candidate at this size. The candidate whose worst merit is least wins.

The odd residues of 2^m are ±5^k. The kernel is even, so the errors of all candidates 5^c are a
cyclic correlation over k, which an FFT gives for each power of two that divides the point's index.
"""
import subprocess
from pathlib import Path

import numpy as np

DIMENSIONS = 1000
LEAST_BITS, BITS = 6, 20
TABLE = Path(__file__).resolve().parent.parent / "lib" / "rules" / "lattice_table.ts"


def weight(axis):
    """Falls slowly, since nothing says that a caller's first variables matter most."""
    return 0.5 / (axis + 5)


def kernel(x):
    return 2 * np.pi**2 * (x * x - x + 1 / 6)


def generating_vector():
    powers = np.ones(2 ** (BITS - 2), dtype=np.int64)
    for k in range(1, len(powers)):
        powers[k] = powers[k - 1] * 5 % 2**BITS
    # Level m has the points that the lattice of 2^m adds, in pairs ±5^k / 2^m.
    levels = range(2, BITS + 1)
    values = {m: kernel(powers[: 2 ** (m - 2)] % 2**m / 2**m) for m in levels}
    spectra = {m: np.fft.rfft(values[m]) for m in levels}
    products = {m: np.ones(len(values[m])) for m in levels}
    # The points 0 and 1/2 are the same for every candidate.
    fixed_values, fixed_products = kernel(np.array([0, 0.5])), np.ones(2)
    vector = []
    for axis in range(DIMENSIONS):
        gamma = weight(axis)
        fixed_products *= 1 + gamma * fixed_values
        sums, worst = np.array([(fixed_products - 1).sum()]), np.zeros(1)
        for m in levels:
            size = len(values[m])
            correlation = np.fft.irfft(np.conj(np.fft.rfft(products[m])) * spectra[m], size) \
                if size > 1 else products[m] * values[m]
            sums = np.resize(sums, size) + 2 * ((products[m] - 1).sum() + gamma * correlation)
            worst = np.resize(worst, size)
            if m >= LEAST_BITS:
                worst = np.maximum(worst, sums / sums.min())
        # Ties in the worst merit are common, since it often belongs to a small size.
        merit = np.round(worst + 0.01 * sums / sums.min(), 7)
        best = int(np.argmin(merit)) if axis > 0 else 0
        for m in levels:
            products[m] *= 1 + gamma * np.roll(values[m], -best)
        vector.append(int(min(powers[best], 2**BITS - powers[best])))
    assert len(set(vector)) == DIMENSIONS
    return vector


TABLE.write_text(
    "// Written by tools/lattice.py. Do not edit.\n\n"
    "/** The lattice is good at each power of two up to this one. */\n"
    f"export const LATTICE_BITS = {BITS};\n\n"
    "// deno-fmt-ignore\n"
    "export const GENERATING_VECTOR: readonly number[] = [\n"
    + "".join(
        "  " + " ".join(f"{z}," for z in row) + "\n"
        for vector in [generating_vector()]
        for row in (vector[i : i + 12] for i in range(0, DIMENSIONS, 12))
    )
    + "];\n"
)
subprocess.run(["deno", "fmt", "--quiet", TABLE], check=True)
