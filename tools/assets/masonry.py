"""Walls, arches and columns. A wall's face is the plane z = 0, and looks towards +z."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from mesh import Array, Mesh


@dataclass
class Opening:
    """A hole about x = 0. An arched one has a semicircle above `top`."""

    half_width: float
    bottom: float
    top: float
    arched: bool = False

    def outline(self, margin: float = 0.0) -> Array:
        """From the bottom right, over the top, to the bottom left."""
        half = self.half_width + margin
        angles = np.linspace(0, np.pi, 17 if self.half_width > 0.9 else 9)
        if self.arched:
            head = [(half * np.cos(a), self.top + half * np.sin(a)) for a in angles]
        else:
            head = [(half, self.top + margin), (-half, self.top + margin)]
        return np.array([(half, self.bottom), *head, (-half, self.bottom)])

    def pane(self, z: float) -> Mesh:
        """What fills it, with the texture stretched over it."""
        outline = self.outline()
        return Mesh().face(
            [(x, y, z) for x, y in outline], (outline - outline.min(0)) / np.ptp(outline, axis=0)
        )

    def frame(self, width: float, depth: float) -> Mesh:
        mesh = Mesh()
        inner = self.outline(-0.005)
        outer = self.outline(width)
        for (a, b), (c, d) in zip(pairwise(inner), pairwise(outer)):
            if not np.allclose(a, b):
                mesh.face([(*a, depth), (*c, depth), (*d, depth), (*b, depth)])
                mesh.face([(*c, depth), (*c, 0), (*d, 0), (*d, depth)])
                mesh.face([(*a, -0.04), (*a, depth), (*b, depth), (*b, -0.04)])
        return mesh


def wall(half_width: float, bottom: float, top: float, hole: Opening, depth: float) -> Mesh:
    """The pieces share whole edges, so that no crack can open between them."""
    mesh = Mesh()
    outline = hole.outline()
    lintel = (outline[:, 1].max() + top) / 2 if hole.arched else hole.top
    xs = [-half_width, -hole.half_width, hole.half_width, half_width]
    ys = sorted({bottom, hole.bottom, hole.top, lintel, top})
    for column, (x0, x1) in enumerate(pairwise(xs)):
        for y0, y1 in pairwise(ys):
            if column != 1 or y1 <= hole.bottom or y0 >= lintel:
                mesh.face([(x0, y0, 0), (x1, y0, 0), (x1, y1, 0), (x0, y1, 0)])
    if hole.arched:
        for a, b in pairwise(outline[1:-1]):
            mesh.face([(*b, 0), (*a, 0), (np.copysign(hole.half_width, a[0] + b[0]), lintel, 0)])
        mesh.face(
            [
                (*outline[len(outline) // 2], 0),
                (hole.half_width, lintel, 0),
                (-hole.half_width, lintel, 0),
            ]
        )
    for a, b in pairwise([*outline, outline[0]] if hole.bottom > bottom else outline):
        if depth and not np.allclose(a, b):
            mesh.face([(*a, -depth), (*a, 0), (*b, 0), (*b, -depth)])
    return mesh


def plain_wall(half_width: float, bottom: float, top: float) -> Mesh:
    left, right = -half_width, half_width
    return Mesh().face([(left, bottom, 0), (right, bottom, 0), (right, top, 0), (left, top, 0)])


def round_holed_wall(
    half_width: float, bottom: float, top: float, height: float, radius: float, depth: float
) -> Mesh:
    """Each quarter of the hole's rim is joined to the nearest corner."""
    angles = np.linspace(0, 2 * np.pi, 33)
    rim = np.stack([radius * np.cos(angles), height + radius * np.sin(angles)], -1)
    corners = [(half_width, top), (-half_width, top), (-half_width, bottom), (half_width, bottom)]
    mesh = Mesh()
    for index, (a, b) in enumerate(pairwise(rim)):
        corner = corners[index // 8]
        mesh.face([(*a, 0), (*corner, 0), (*b, 0)])
        if index % 8 == 0:
            mesh.face([(*a, 0), (*corners[index // 8 - 1], 0), (*corner, 0)])
        if depth:
            mesh.face([(*a, -depth), (*a, 0), (*b, 0), (*b, -depth)])
    return mesh


def column(height: float, radius: float, sides: int = 14) -> Mesh:
    """A Tuscan column."""
    r, h = radius, height
    base = [(1.3 * r, 0.5 * r), (1.38 * r, 0.7 * r), (1.25 * r, 0.95 * r), (1.02 * r, 1.05 * r)]
    shaft = [(r, 0.33 * h), (0.84 * r, h - 1.7 * r)]
    capital = [
        (0.98 * r, h - 1.6 * r),
        (0.85 * r, h - 1.45 * r),
        (0.88 * r, h - 1.05 * r),
        (1.32 * r, h - 0.5 * r),
    ]
    return (
        Mesh()
        .block(1.42 * r, 0, 0.5 * r, "d")
        .lathe(base + shaft + capital, sides)
        .block(1.45 * r, h - 0.5 * r, h)
    )


def cornice(half_width: float, bottom: float, height: float, reach: float) -> Mesh:
    """A stepped moulding round a square."""
    steps = [(0, 0), (0.3, 0), (0.3, 0.3), (0.75, 0.65), (1, 0.65), (1, 0.95), (0, 1)]
    return Mesh().lathe(
        [((half_width + out * reach) * 2**0.5, bottom + up * height) for out, up in steps],
        4,
        faceted=True,
    )
