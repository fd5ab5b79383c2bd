"""The church's coloured glass. A texel's colour is what gets through it, so the lead is black."""

import numpy as np
from ornaments import Pen, circle, drawn, polar
from PIL import Image

LEAD = (14, 13, 14)
RUBY = (236, 52, 48)
SAPPHIRE = (64, 118, 240)
EMERALD = (66, 196, 112)
AMBER = (255, 190, 64)
VIOLET = (176, 92, 214)
PALE = [(250, 240, 208), (226, 238, 232), (255, 226, 170), (208, 224, 248)]


def rose(pen: Pen) -> None:
    for index in range(16):
        outer = ((330, 0), (505, 0), (512, 0.5), (505, 1), (330, 1))
        pen.polygon([polar(512, radius, (index + side - 0.5) / 16) for radius, side in outer], AMBER, LEAD, 8)
    for index in range(16):
        petal = ((140, 0), (370, 0), (445, 0.5), (370, 1), (140, 1))
        color = [SAPPHIRE, RUBY][index % 2]
        pen.polygon([polar(512, radius, (index + side) / 16) for radius, side in petal], color, LEAD, 10)
        circle(pen, polar(512, 335, (index + 0.5) / 16), 34, PALE[index % 2], LEAD, 7)
        circle(pen, polar(512, 456, index / 16), 44, [EMERALD, VIOLET][index % 2], LEAD, 8)
    circle(pen, (512, 512), 150, EMERALD, LEAD, 12)
    circle(pen, (512, 512), 100, AMBER, LEAD, 10)


def lancet(pen: Pen) -> None:
    """Pale lozenges in a coloured border, with three medallions."""
    random = np.random.default_rng(3)
    for row, column in np.ndindex(22, 7):
        x, y = 104 * column + 52 * (row % 2) - 4, 64 * row
        color = PALE[random.integers(len(PALE))]
        pen.polygon([(x - 52, y), (x, y - 64), (x + 52, y), (x, y + 64)], color, LEAD, 3)
    for row, left in np.ndindex(12, 2):
        x = 452 * left
        pen.rectangle([x, 107 * row, x + 60, 107 * row + 107], [RUBY, SAPPHIRE][row % 2], LEAD, 6)
    for index, (ground, leaf) in enumerate(((SAPPHIRE, AMBER), (RUBY, EMERALD), (SAPPHIRE, RUBY))):
        y = 290 + 385 * index
        circle(pen, (256, y), 186, ground, LEAD, 10)
        for quarter in range(4):
            circle(pen, tuple(np.add(polar(0, 88, quarter / 4), (256, y))), 66, leaf, LEAD, 8)
        circle(pen, (256, y), 46, PALE[0], LEAD, 8)


def pictures() -> dict[str, Image.Image]:
    return {
        "rose-window.png": drawn((256, 256), LEAD, rose),
        "lancet.png": drawn((128, 320), LEAD, lancet),
    }
