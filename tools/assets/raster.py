"""Noise, and turning arrays into pictures. Every texture made with these tiles seamlessly."""

import numpy as np
from mesh import Array, unit
from numpy.typing import ArrayLike
from PIL import Image


def noise(
    size: int, seed: int, lowest: float, roughness: float = 1.0, stretch: float = 1.0
) -> Array:
    """Fractal noise with a deviation of 1, of `lowest` cycles across and finer. `stretch` draws it out vertically."""
    cycles = np.fft.fftfreq(size, 1 / size)
    frequency = np.hypot(cycles[None], cycles[:, None] * stretch)
    amplitude = (1 - np.exp(-((frequency / lowest) ** 2))) / np.maximum(frequency, lowest) ** (
        2 - roughness * 0.7
    )
    field = np.fft.ifft2(
        np.fft.fft2(np.random.default_rng(seed).normal(size=(size, size))) * amplitude
    ).real
    return field / field.std()


def smoothstep(low: float, high: float, value: ArrayLike) -> Array:
    t = ((np.asarray(value) - low) / (high - low)).clip(0, 1)
    return t * t * (3 - 2 * t)


def mix(a: ArrayLike, b: ArrayLike, share: Array) -> Array:
    return np.asarray(a) * (1 - share[..., None]) + np.asarray(b) * share[..., None]


def picture(codes: Array) -> Image.Image:
    return Image.fromarray(codes.clip(0, 255).round().astype("u1"))


def normal_map(height: Array) -> Image.Image:
    """`height` is in texels."""
    right, down = ((np.roll(height, -1, axis) - np.roll(height, 1, axis)) / 2 for axis in (1, 0))
    return picture(unit(np.stack([-right, down, np.ones_like(height)], -1)) * 127.5 + 127.5)
