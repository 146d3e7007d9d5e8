"""What special_reference.py and companion_reference.py share: regions, and values at vast orders."""
import cmath
import math
import random

import mpmath as mp

BESSEL = ["besselJ", "besselY", "besselI", "besselK", "hankel1", "hankel2"]
AIRY = ["airyAi", "airyAiPrime", "airyBi", "airyBiPrime"]
MODIFIED = ["besselI", "besselK"]
VAST_ORDER = 1e5
uniform = random.uniform


def spread(low, high):
    return math.exp(uniform(math.log(low), math.log(high)))


def sign():
    return random.choice([-1, 1])


def anywhere(size):
    """Any direction, with a share on the axes and just beside them."""
    kind = random.random()
    if kind < 0.65:
        return cmath.rect(size, uniform(-math.pi, math.pi))
    offset = sign() * (0.0 if kind < 0.85 else size * spread(1e-17, 0.1))
    return random.choice([complex(sign() * size, offset), complex(offset, sign() * size)])


def order(low, high):
    """Either sign, with a share of whole and half orders and of orders just beside them."""
    nu, kind = uniform(low, high), random.random()
    if kind < 0.4:
        nu = round(2 * nu) / 2 + (kind < 0.2) * sign() * spread(1e-15, 1e-2)
    return nu if random.random() < 0.7 else -nu


def turning(name, nu, widths):
    offset = abs(nu) ** (1 / 3) * anywhere(uniform(0, widths))
    z = complex(sign() * (abs(nu) + offset.real), offset.imag)
    return nu, complex(z.imag, z.real) if name in MODIFIED else z


def large_order(_):
    nu = order(50, random.choice([100, 400]))
    return nu, anywhere(abs(nu) * spread(0.02, abs(nu)))


def range_edge(name):
    """Results within some powers of ten of overflow or underflow."""
    if random.random() < 0.5:
        nu = order(1, 140)
        log_half = (math.lgamma(abs(nu) + 0.5) - uniform(695, 745)) / abs(nu)
        return nu, anywhere(2 * math.exp(max(log_half, -744)))
    z = complex(sign() * uniform(700, 745), random.choice([0.0, uniform(-500, 500)]))
    return order(0, 60), z if name in MODIFIED else complex(z.imag, z.real)


def vast_order(name):
    nu = spread(VAST_ORDER, 1e15)
    if random.random() < 0.5:
        z = complex(nu + nu ** (1 / 3) * uniform(-30, 30), nu ** (1 / 3) * uniform(-20, 20))
    else:
        z = complex(nu * spread(1.001, nu), uniform(-50, 50))
    z = z if random.random() < 0.6 else complex(z.real, 0)
    return nu, complex(z.imag, z.real) if name in MODIFIED else z


def real_argument(_):
    return order(0, random.choice([2, 12, 60, 200])), spread(0.01, 2000)


def airy_ray(size):
    return cmath.rect(size, random.randint(-3, 3) * math.pi / 3 + sign() * spread(1e-3, 30) / size**1.5)


REGIONS = {
    "tiny argument": (BESSEL, lambda _: (order(0, 3), anywhere(spread(1e-322, 1e-3)))),
    "ascending series": (BESSEL, lambda _: (order(0, random.choice([2, 50])), anywhere(uniform(0, 2.2)))),
    "recurrence": (BESSEL, lambda _: (order(0, random.choice([3, 50])), anywhere(spread(1.1, 95)))),
    "large argument": (BESSEL, lambda _: (order(0, random.choice([7, 40])), anywhere(spread(20, 1e5)))),
    "vast argument": (BESSEL, lambda _: (order(0, 100), anywhere(spread(1e5, random.choice([1e20, 1e308]))))),
    "large order": (BESSEL, large_order),
    "turning point": (BESSEL, lambda name: turning(name, order(50, random.choice([60, 900])), 11)),
    "vast order": (BESSEL, vast_order),
    "edge of range": (BESSEL, range_edge),
    "real argument": (BESSEL, real_argument),
    "Airy small": (AIRY, lambda _: (None, anywhere(uniform(0, 2.5)))),
    "Airy middle": (AIRY, lambda _: (None, random.choice([anywhere, airy_ray])(uniform(1.3, 11)))),
    "Airy large": (AIRY, lambda _: (None, random.choice([anywhere, airy_ray])(spread(9, 1e9)))),
    "Airy vast": (AIRY, lambda _: (None, anywhere(spread(1e9, random.choice([1e20, 1e308]))))),
    "Airy real": (AIRY, lambda _: (None, sign() * spread(0.01, random.choice([12, 120, 1e30])))),
}


def olver_bessel(name, nu, z):
    """DLMF 10.20.4-6 through A_1 and B_1, for J, Y and H with Re z > 0, and I and K with Im z > 0."""
    if name == "besselI":
        return mp.expjpi(nu / 2) * olver_bessel("besselJ", nu, -1j * z)
    if name == "besselK":
        return -0.5j * mp.pi * mp.expjpi(-nu / 2) * olver_bessel("hankel2", nu, -1j * z)
    t = mp.sqrt(1 - (z / nu) ** 2)
    zeta = t * t * mp.cbrt(1.5 * (mp.log((1 + t) * nu / z) - t) / t**3) ** 2
    root = t * mp.sqrt(zeta / (t * t))
    p, q = 1 / t, 1.5 / root**3
    u1, u2 = (3 * p - 5 * p**3) / 24, (81 * p**2 - 462 * p**4 + 385 * p**6) / 1152
    u3 = (30375 * p**3 - 369603 * p**5 + 765765 * p**7 - 425425 * p**9) / 414720
    a = 1 + (u2 - q * u1 * 7 / 72 - q**2 * 455 / 10368) / nu**2
    b1 = u3 + q * u2 * 5 / 72 + q**2 * u1 * 385 / 10368 + q**3 * 85085 / 2239488
    b = -(u1 + q * 5 / 72 + b1 / nu**2) / root
    x = mp.cbrt(nu) ** 2 * zeta
    j, y = (a * f(x) + b * f(x, derivative=1) / mp.cbrt(nu) ** 4 for f in (mp.airyai, mp.airybi))
    factor = mp.root(4 * zeta / (t * t), 4) / mp.cbrt(nu)
    return factor * {"besselJ": j, "besselY": -y, "hankel1": j - 1j * y, "hankel2": j + 1j * y}[name]
