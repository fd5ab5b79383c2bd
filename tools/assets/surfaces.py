"""The textures that tile: plaster, stone, marble, brick, paving, roofs, wood, water and fields."""

import numpy as np
from mesh import Array
from PIL import Image
from raster import mix, noise, normal_map, picture, smoothstep


def courses(size: int, rows: int, columns: int, seed: int, irregular: float) -> tuple[Array, Array]:
    """Blocks laid in rows: each texel's distance to a joint, in texels, and a random number for its block."""
    random = np.random.default_rng(seed)
    at = np.arange(size) + 0.5
    distance = np.zeros((size, size))
    number = np.zeros((size, size))
    for row, lines in enumerate(np.array_split(np.arange(size), rows)):
        joints = (
            np.sort(
                (np.arange(columns) + row / 2 + random.uniform(-irregular, irregular, columns))
                % columns
            )
            * size
            / columns
        )
        across = abs((at[:, None] - joints + size / 2) % size - size / 2).min(1)
        distance[lines] = np.minimum(
            across, np.minimum(lines - lines[0], lines[-1] - lines)[:, None] + 0.5
        )
        number[lines] = random.random(columns)[np.searchsorted(joints, at) % columns]
    return distance, number


def palette(colors: list[tuple[int, int, int]], number: Array) -> Array:
    return np.stack(
        [np.interp(number, np.linspace(0, 1, len(colors)), channel) for channel in zip(*colors)], -1
    )


def plaster() -> Image.Image:
    tone = (
        230
        + 5.5 * noise(512, 1, 3)
        + 3.5 * noise(512, 2, 9, 0.9, stretch=9)
        + 2 * noise(512, 3, 60, 2)
    )
    return picture(
        mix([1, 1, 1], [0.93, 0.93, 0.96], smoothstep(0.9, 1.5, noise(512, 4, 4, 1.2)))
        * tone[..., None]
    )


def travertine(size: int = 512) -> Array:
    tone = (
        1
        + 0.035 * noise(size, 5, 3)
        + 0.025 * noise(size, 6, 12, 1.2, stretch=5).T
        - 0.14 * smoothstep(1.8, 2.8, noise(size, 7, 70, 2, stretch=3).T)
    )
    return tone[..., None] * [226, 214, 192]


def masonry(
    rows: int,
    columns: int,
    colors: list[tuple[int, int, int]],
    mortar: tuple[int, int, int],
    joint: float,
    irregular: float,
) -> tuple[Image.Image, Image.Image]:
    distance, number = courses(1024, rows, columns, rows, irregular)
    worn = distance + 0.8 * noise(1024, 8, 50, 1.3)
    grain = noise(1024, 9, 40, 1.6)
    tone = (1 + 0.05 * noise(1024, 10, 3) + 0.035 * grain) * (
        0.9 + 0.1 * smoothstep(joint, 4 * joint, worn)
    )
    color = (
        mix(mortar, palette(colors, number), smoothstep(joint * 0.6, joint * 1.4, worn))
        * tone[..., None]
    )
    height = 2.2 * smoothstep(0, 3.2 * joint, worn) + 0.12 * grain + 0.9 * noise(1024, 11, 12, 0.3)
    return picture(color), normal_map(height)


def striped_marble() -> Image.Image:
    distance, number = courses(512, 8, 4, 12, 0.25)
    is_dark = (np.arange(512) // 64 % 4 == 1)[:, None] & (np.arange(512) % 64 < 40)[:, None]
    color = (
        np.where(is_dark[..., None], [0.36, 0.43, 0.42], 1.04)
        * travertine()
        * (0.95 + 0.07 * number[..., None])
    )
    return picture(color * (0.8 + 0.2 * smoothstep(0.3, 1.6, distance))[..., None])


def veined(color: tuple[int, int, int], vein: tuple[int, int, int], seed: int) -> Array:
    """Marble: veins run where a warped noise crosses zero."""
    crossing = abs(noise(512, seed, 3, 0.8) + 0.25 * noise(512, seed + 1, 14, 0.9))
    cloud = 1 + 0.05 * noise(512, seed + 2, 5, 1.1)
    return mix(vein, color, 0.45 + 0.55 * smoothstep(0, 0.3, crossing)) * cloud[..., None]


def inlaid_floor() -> Image.Image:
    """Pale octagons, with small dark squares between them and a red one at every other corner."""
    y, x = (np.mgrid[:512, :512] + 0.5) / 256
    across, down = abs(x % 1 - 0.5), abs(y % 1 - 0.5)
    is_red = ((np.round(x) + np.round(y)) % 2 == 0)[..., None]
    inlay = np.where(is_red, veined((150, 62, 50), (196, 130, 110), 23), veined((44, 66, 58), (120, 140, 126), 26))
    color = mix(veined((218, 210, 196), (176, 170, 164), 20), inlay, smoothstep(0.716, 0.724, across + down))
    joint = np.minimum(0.5 - np.maximum(across, down), abs(across + down - 0.72))
    return picture(color * (0.7 + 0.3 * smoothstep(0, 0.008, joint))[..., None])


def roof_tiles() -> Image.Image:
    y, x = np.mgrid[:512, :512] / 64
    number = np.random.default_rng(13).random((8, 8))[y.astype(int), ((x + 0.5) % 8).astype(int)]
    color = palette([(150, 78, 52), (186, 98, 60), (200, 122, 78), (196, 146, 104)], number)
    curve = 0.72 + 0.28 * abs(np.cos(np.pi * x))
    overlap = 0.7 + 0.3 * smoothstep(0, 0.25, y % 1)
    tone = curve * overlap + 0.04 * noise(512, 14, 6, 1.4)
    return picture(color * tone[..., None])


def fields() -> Image.Image:
    """Each texel belongs to the nearest of some random points."""
    random = np.random.default_rng(15)
    y, x = np.mgrid[:512, :512]
    seeds = random.uniform(0, 512, (60, 2))
    gaps = np.array(
        [abs((x - sx + 256) % 512 - 256) + abs((y - sy + 256) % 512 - 256) for sx, sy in seeds]
    )
    hedges = 1 - smoothstep(1, 4, np.diff(np.sort(gaps, 0)[:2], axis=0)[0] + noise(512, 16, 50))
    crops = palette(
        [(84, 104, 52), (122, 134, 62), (170, 156, 78), (198, 168, 96)],
        random.random(60)[gaps.argmin(0)],
    )
    return picture(
        mix(crops, (52, 72, 40), hedges) * (1 + 0.05 * noise(512, 17, 20, 1.5))[..., None]
    )


def pictures() -> dict[str, Image.Image]:
    brick, _ = masonry(
        32,
        9,
        [(158, 84, 58), (184, 104, 68), (198, 124, 82), (208, 148, 104)],
        (186, 168, 142),
        2.2,
        0.06,
    )
    paving, paving_normals = masonry(
        12,
        7,
        [(150, 136, 122), (174, 154, 132), (184, 168, 146), (190, 160, 134)],
        (104, 94, 82),
        2.0,
        0.3,
    )
    return {
        "plaster.jpg": plaster(),
        "stone.jpg": picture(travertine()),
        "brick.jpg": brick,
        "paving.jpg": paving,
        "paving-normal.jpg": paving_normals,
        "marble.jpg": striped_marble(),
        "inlay.jpg": inlaid_floor(),
        "red-marble.jpg": picture(veined((158, 84, 66), (214, 176, 152), 29)),
        "roof.jpg": roof_tiles(),
        "water-normal.jpg": normal_map(0.8 * noise(256, 18, 14, -1.5)),
        "needles.jpg": picture(
            mix(
                (22, 40, 22),
                (78, 104, 48),
                smoothstep(-1.5, 2, noise(256, 19, 22, 1.4, stretch=2.5)),
            )
        ),
        "fields.jpg": fields(),
    }
