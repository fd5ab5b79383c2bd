"""The textures that are drawn: joinery, leaves, cloth, the clock, signs, and test patterns."""

from collections.abc import Callable

import numpy as np
from lettering import write
from PIL import Image, ImageDraw
from raster import noise, picture

Pen = ImageDraw.ImageDraw
GOLD = (222, 172, 72)
CREAM = (238, 228, 204)
INK = (38, 34, 36)
SIGNS = [
    "NEAREST",
    "BILINEAR",
    "BICUBIC",
    "NO MIP-MAPS",
    "MIP-MAPS",
    "Z-BUFFER",
    "TRANSPARENCY",
    "MATERIALS",
]


def drawn(
    size: tuple[int, int], background: tuple[int, ...], paint: Callable[[Pen], object]
) -> Image.Image:
    """`paint` works at four times the size, which smooths the edges."""
    large = Image.new(
        "RGBA" if len(background) == 4 else "RGB", (size[0] * 4, size[1] * 4), background
    )
    paint(ImageDraw.Draw(large))
    return Image.merge(
        large.mode, [band.resize(size, Image.Resampling.BOX) for band in large.split()]
    )


def grained(image: Image.Image) -> Image.Image:
    grain = noise(256, 20, 14, 1.2, stretch=10)[: image.height, : image.width, None]
    return picture(np.asarray(image) * (1 + 0.06 * grain))


def polar(centre: float, radius: float, turns: float) -> tuple[float, float]:
    return centre + radius * np.sin(2 * np.pi * turns), centre - radius * np.cos(2 * np.pi * turns)


def circle(
    pen: Pen,
    at: tuple[float, float],
    radius: float,
    fill: tuple[int, ...] | None,
    outline: tuple[int, ...] | None = None,
    width: int = 0,
) -> None:
    pen.ellipse(
        [at[0] - radius, at[1] - radius, at[0] + radius, at[1] + radius], fill, outline, width
    )


def shutter(pen: Pen) -> None:
    for y in [*range(50, 480, 36), *range(550, 970, 36)]:
        pen.rectangle([36, y, 220, y + 11], (84, 84, 84))
        pen.rectangle([36, y + 12, 220, y + 22], (190, 190, 190))


def window(pen: Pen) -> None:
    for x, y in np.ndindex(2, 3):
        pen.rectangle(
            [36 + x * 234, 36 + y * 324, 242 + x * 234, 338 + y * 324],
            (46 - 9 * y, 58 - 11 * y, 76 - 16 * y),
        )


def door(pen: Pen) -> None:
    pen.line([512, 0, 512, 1024], (40, 24, 14), 10)
    for x, y in np.ndindex(4, 5):
        left = 60 + x * 225 + (x > 1) * 50
        top = 40 + y * 196
        pen.rectangle([left, top, left + 180, top + 156], (104, 64, 36), (62, 36, 20), 12)


def leaves(seed: int, blossom: tuple[int, int, int], blossoms: int, radius: float) -> Image.Image:
    def paint(pen: Pen) -> None:
        random = np.random.default_rng(seed)
        for _ in range(70):
            base = np.array(polar(256, 150 * random.random() ** 0.5, random.random()))
            turn = random.random()
            light = random.uniform(0.6, 1.3)
            outline = [
                base + polar(0, length, turn + swing)
                for length, swing in (
                    (0, 0),
                    (42, 0.08),
                    (72, 0.04),
                    (98, 0),
                    (72, -0.04),
                    (42, -0.08),
                )
            ]
            pen.polygon(
                [tuple(point) for point in outline],
                (int(74 * light), int(116 * light), int(44 * light), 255),
            )
        for _ in range(blossoms):
            centre = polar(256, 190 * random.random() ** 0.5, random.random())
            color = (np.array(blossom) * random.uniform(0.8, 1)).astype(int)
            circle(pen, centre, radius, (*color, 255))

    return drawn((128, 128), (66, 104, 40, 0), paint)


def banner(pen: Pen) -> None:
    """A sun over three hills."""
    pen.rectangle([30, -30, 482, 1490], None, GOLD, 14)
    pen.polygon(
        [
            tuple(np.add(polar(256, 170 if ray % 2 else 92, ray / 32), (0, 300)))
            for ray in range(32)
        ],
        GOLD,
    )
    for x, y in ((256, 900), (180, 1010), (332, 1010)):
        pen.rounded_rectangle(
            [x - 72, y, x + 72, 1180],
            68,
            CREAM,
            (150, 28, 30),
            8,
            corners=(True, True, False, False),
        )


def clock(pen: Pen) -> None:
    circle(pen, (512, 512), 506, CREAM, GOLD, 34)
    circle(pen, (512, 512), 290, (34, 58, 112), GOLD, 16)
    for hour, numeral in enumerate("XII I II III IIII V VI VII VIII IX X XI".split()):
        write(pen, numeral, polar(512, 382, hour / 12), 62 if len(numeral) < 3 else 42, INK)
        circle(pen, polar(512, 215, (hour + 0.5) / 12), 12, GOLD)


def signs(pen: Pen) -> None:
    for row, text in enumerate(SIGNS):
        write(pen, text, (1024, 128 + 256 * row), 130, INK)


def test_card(pen: Pen) -> None:
    """Unlike on every side, so that a flip or a turn shows."""
    for x, y in np.ndindex(8, 8):
        pen.rectangle(
            [x * 128, y * 128, x * 128 + 127, y * 128 + 127],
            (40 + 27 * x, 70 + 18 * (7 - y), 200 - 20 * x) if (x + y) % 2 else CREAM,
        )
    write(pen, "F", (512, 512), 520, INK)


def pictures() -> dict[str, Image.Image]:
    y, x = np.mgrid[:8, :8]
    is_sun = np.hypot(x - 4.5, y - 2.5) < 1.9
    is_hill = y > 4 + (x > 3)
    landscape = np.where(is_hill[..., None], (60, 120, 60), (70, 120, 200))
    little_sun = np.where(is_sun[..., None], (250, 200, 60), landscape)
    return {
        "shutter.png": drawn((64, 256), (235, 235, 235), shutter),
        "window.png": drawn((128, 256), (196, 186, 168), window),
        "door.jpg": grained(drawn((256, 256), (92, 56, 32), door)),
        "lemon-leaves.png": leaves(1, (250, 206, 40), 2, 22),
        "geraniums.png": leaves(2, (232, 40, 52), 16, 26),
        "banner.png": drawn((128, 384), (150, 28, 30), banner),
        "stripes.png": drawn(
            (32, 4), CREAM, lambda pen: pen.rectangle([0, 0, 63, 16], (172, 44, 38))
        ),
        "clock.png": drawn((256, 256), GOLD, clock),
        "signs.png": drawn((512, 512), CREAM, signs),
        "test-card.png": drawn((256, 256), CREAM, test_card),
        "chequer.png": picture(np.kron((x + y) % 2 * 215.0 + 20, np.ones((8, 8)))),
        "little-sun.png": picture(little_sun),
    }
