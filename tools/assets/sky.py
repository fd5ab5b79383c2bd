"""The evening sky, as a panorama with −z in its middle."""

import numpy as np
from mesh import Array, unit
from PIL import Image
from raster import mix, noise, picture, smoothstep

# config/town.toml puts its sun in the same place.
SUN = unit([-0.87, 0.37, 0.32])
WIDTH = 2048


def sample(field: Array, x: Array, y: Array) -> Array:
    """Bilinear and repeating."""
    column, across = np.divmod(x, 1)
    row, down = np.divmod(y, 1)
    corners = [
        field[(row.astype(int) + j) % len(field), (column.astype(int) + i) % len(field)]
        for j, i in np.ndindex(2, 2)
    ]
    upper = corners[0] * (1 - across) + corners[1] * across
    lower = corners[2] * (1 - across) + corners[3] * across
    return upper * (1 - down) + lower * down


def pictures() -> dict[str, Image.Image]:
    longitude, latitude = np.meshgrid(
        (np.arange(WIDTH) + 0.5) / WIDTH * 2 * np.pi - np.pi,
        np.pi / 2 - (np.arange(WIDTH // 2) + 0.5) / WIDTH * 2 * np.pi,
    )
    x = np.cos(latitude) * np.sin(longitude)
    y = np.sin(latitude)
    z = -np.cos(latitude) * np.cos(longitude)
    sunward = (np.stack([x, y, z], -1) @ SUN).clip(-1, 1)
    stops = {
        0.0: (244, 214, 186),
        0.1: (214, 206, 204),
        0.25: (158, 184, 216),
        0.5: (110, 152, 210),
        1.0: (76, 120, 194),
    }
    color = np.stack([np.interp(y, list(stops), channel) for channel in zip(*stops.values())], -1)
    color = mix(color, (255, 226, 176), 0.85 * np.exp((sunward - 1) * 5))

    # Clouds lie on a plane overhead. Comparing with a point nearer the sun tells which side is lit.
    field = noise(1024, 31, 7, 0.62)
    u = 70 * x / (abs(y) + 0.16)
    v = 110 * z / (abs(y) + 0.16)
    density = sample(field, u, v)
    towards_sun = sample(field, u + 5 * SUN[0], v + 5 * SUN[2])
    cloud = mix((196, 184, 200), (255, 232, 206), smoothstep(-0.5, 0.35, density - towards_sun))
    color = mix(color, cloud, 0.92 * smoothstep(0.45, 1.5, density) * smoothstep(0.02, 0.16, y))
    color = mix(color, (255, 250, 232), np.exp((sunward - 1) * 260))

    ridge = 0.018 + 0.009 * noise(WIDTH, 32, 9, -0.3)[0]
    color = mix(color, (196, 184, 186), 0.8 * smoothstep(0.002, -0.002, y - ridge))
    # Below the horizon it stands for the sunlit ground, whose warmth bounces up under eaves and vaults.
    return {"sky.jpg": picture(mix(color, (190, 156, 120), smoothstep(-0.02, -0.2, y)))}
