"""Linear diffraction by a cylinder on the bed between two walls, as that of an endless row of its images.

The multiple scattering is that of Linton and Evans, J. Fluid Mech. 215 (1990).
"""

import numpy as np
from scipy.special import h1vp, hankel1, jvp  # type: ignore[import-untyped]

ORDERS = np.arange(-4, 5)
# On each side. Their sum converges slowly, so it is faded out.
IMAGES = np.arange(1, 2001)
FADING = np.exp(-((3 * IMAGES / IMAGES[-1]) ** 4))


def diffraction(wavenumber: float, radius: float, width: float | None, upwave: float) -> tuple[float, float, float]:
    """The amplitudes on the front face and on the axis `upwave` of the centre, and a measure of the in-line force.

    The incident amplitude is 1. Without a width the water is open.
    """
    size = wavenumber * radius
    scattering = jvp(ORDERS, size) / h1vp(ORDERS, size)
    places = np.r_[IMAGES, -IMAGES] * width if width else np.empty(0)
    fading = np.r_[FADING, FADING] if width else np.empty(0)

    def images_at(x: float, order: int) -> complex:
        waves = hankel1(order, wavenumber * np.hypot(x, places)) * np.exp(1j * order * np.arctan2(-places, x))
        return complex((fading * waves).sum())

    coupling = np.array([[images_at(0, int(n - m)) for n in ORDERS] for m in ORDERS]) * scattering
    strengths = np.linalg.solve(np.eye(len(ORDERS)) + coupling, -(1j**ORDERS))
    on_wall = -2j / (np.pi * size) * strengths / h1vp(ORDERS, size)
    sources = hankel1(ORDERS, wavenumber * upwave) * (-1.0) ** ORDERS + [images_at(-upwave, int(n)) for n in ORDERS]
    gauge = np.exp(-1j * wavenumber * upwave) + (strengths * scattering * sources).sum()
    return abs((on_wall * (-1.0) ** ORDERS).sum()), abs(gauge), abs(on_wall[np.abs(ORDERS) == 1].sum())
