"""Rewrites the tables of constants in lib/numeric/ and lib/special/.

Run from the project's root: python3 tools/special_tables.py (needs mpmath and deno).
"""
import re
import subprocess
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60


def write(path, **tables):
    """Replaces the value of each `const NAME = ...;` in the file."""
    text = Path(path).read_text()
    for name, value in tables.items():
        plain = [float(v) for v in value] if isinstance(value, list) else float(value)
        text, found = re.subn(rf"(const {name} =)[^;]*;", rf"\1 {plain!r};", text)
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


write("lib/numeric/double_double.ts", PI_LOW=low_part(mp.pi), LN2_LOW=low_part(mp.ln2))

log_sqrt_two_pi = mp.log(2 * mp.pi) / 2
write(
    "lib/numeric/gamma.ts",
    RECIPROCAL_GAMMA_EVEN=reciprocal_gamma_part(2),
    RECIPROCAL_GAMMA_ODD=reciprocal_gamma_part(1),
    STIRLING=[mp.bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(8, 0, -1)],
    LOG_SQRT_TWO_PI=[log_sqrt_two_pi, low_part(log_sqrt_two_pi)],
)
