"""A small modelling kit. Units are metres, and texture coordinates are too unless they are given."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# The columns of a polygon's array, which has a row for each corner.
POSITION = slice(0, 3)
NORMAL = slice(3, 6)
UV = slice(6, 8)
COLOR = slice(8, 12)


def unit(vector: ArrayLike) -> Array:
    return np.asarray(vector, float) / np.maximum(
        np.linalg.norm(vector, axis=-1, keepdims=True), 1e-12
    )


@dataclass
class Sway:
    """A looping motion: each point moves by cos(phase) times its first offset plus sin(phase) times its second."""

    seconds: float
    offsets: Callable[[Array], tuple[Array, Array]]


@dataclass
class Mesh:
    polygons: list[Array] = field(default_factory=list)
    sway: Sway | None = None

    def face(
        self,
        points: ArrayLike,
        uvs: ArrayLike | None = None,
        normals: ArrayLike | None = None,
        shade: ArrayLike = 1.0,
    ) -> Mesh:
        """Adds a convex polygon, wound counter-clockwise."""
        corners = np.asarray(points, float)
        flat = unit(np.cross(corners - corners[0], np.roll(corners, -1, 0) - corners[0]).sum(0))
        if uvs is None:
            across = (
                unit(np.cross([0, 1, 0], flat)) if abs(flat[1]) < 0.95 else np.array([1.0, 0, 0])
            )
            uvs = np.stack([corners @ across, corners @ np.cross(flat, across)], -1)
        polygon = np.ones((len(corners), 12))
        polygon[:, POSITION] = corners
        polygon[:, NORMAL] = flat if normals is None else normals
        polygon[:, UV] = uvs
        polygon[:, 8:11] = np.reshape(shade, (-1, 1))
        self.polygons.append(polygon)
        return self

    def box(self, low: Sequence[float], high: Sequence[float], without: str = "") -> Mesh:
        """`without` leaves out faces by letter: left, right, down, up, back, front."""
        x0, y0, z0 = low
        x1, y1, z1 = high
        faces = {
            "l": [(x0, y0, z0), (x0, y0, z1), (x0, y1, z1), (x0, y1, z0)],
            "r": [(x1, y0, z1), (x1, y0, z0), (x1, y1, z0), (x1, y1, z1)],
            "d": [(x0, y0, z0), (x1, y0, z0), (x1, y0, z1), (x0, y0, z1)],
            "u": [(x0, y1, z1), (x1, y1, z1), (x1, y1, z0), (x0, y1, z0)],
            "b": [(x1, y0, z0), (x0, y0, z0), (x0, y1, z0), (x1, y1, z0)],
            "f": [(x0, y0, z1), (x1, y0, z1), (x1, y1, z1), (x0, y1, z1)],
        }
        for letter, points in faces.items():
            if letter not in without:
                self.face(points)
        return self

    def block(self, half_width: float, bottom: float, top: float, without: str = "") -> Mesh:
        """A square box about the y axis."""
        return self.box((-half_width, bottom, -half_width), (half_width, top, half_width), without)

    def sheet(self, points: Array, uvs: Array | None = None, normals: Array | None = None) -> Mesh:
        """Adds a smooth surface through a grid of points, whose rows run up and whose columns run right."""
        if normals is None:
            normals = unit(np.cross(np.gradient(points, axis=1), np.gradient(points, axis=0)))
        rows, columns = points.shape[:2]
        if uvs is None:
            uvs = np.stack(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows)), -1)
        for row, column in np.ndindex(rows - 1, columns - 1):
            corners = ([row, row, row + 1, row + 1], [column, column + 1, column + 1, column])
            self.face(points[corners], uvs[corners], normals[corners])
        return self

    def lathe(self, profile: ArrayLike, sides: int, faceted: bool = False) -> Mesh:
        """Turns (radius, y) points about y. Listed upwards, they face outwards; sharp corners stay sharp."""
        points = np.asarray(profile, float)
        steps = np.diff(points, axis=0)
        outwards = unit(steps[:, ::-1] * [1, -1])
        along = np.concatenate([[0], np.linalg.norm(steps, axis=1).cumsum()])
        angles = (np.arange(sides + 1) + 0.5) * 2 * np.pi / sides

        def turned(pair: Array, angle: float) -> tuple[float, float, float]:
            return pair[0] * np.sin(angle), pair[1], pair[0] * np.cos(angle)

        def normal(step: int, neighbour: int) -> Array:
            is_smooth = 0 <= neighbour < len(steps) and outwards[step] @ outwards[neighbour] > 0.7
            return unit(outwards[step] + outwards[neighbour]) if is_smooth else outwards[step]

        for step in range(len(steps)):
            for left, right in pairwise(angles):
                corners = [
                    (step, left, step - 1),
                    (step, right, step - 1),
                    (step + 1, right, step + 1),
                    (step + 1, left, step + 1),
                ]
                uvs = [(angle * points[:, 0].max(), along[ring]) for ring, angle, _ in corners]
                normals = [
                    turned(normal(step, other), (left + right) / 2 if faceted else angle)
                    for _, angle, other in corners
                ]
                positions = [turned(points[ring], angle) for ring, angle, _ in corners]
                self.face(positions, uvs, normals)
        return self

    def tube(self, path: ArrayLike, radius: ArrayLike, sides: int = 5) -> Mesh:
        centres = np.asarray(path, float)
        ahead = unit(np.gradient(centres, axis=0))
        across = unit(np.cross(ahead, np.eye(3)[np.abs(ahead).max(0).argmin()]))
        angles = np.linspace(0, 2 * np.pi, sides + 1)[None, :, None]
        normals = across[:, None] * np.cos(angles) + np.cross(ahead, across)[:, None] * np.sin(
            angles
        )
        return self.sheet(
            centres[:, None] + normals * np.reshape(radius, (-1, 1, 1)), normals=normals
        )

    def moulding(self, profile: Sequence[tuple[float, float]], left: float, right: float) -> Mesh:
        """Runs (z, y) points, listed upwards, along x, and closes the ends."""
        for (z0, y0), (z1, y1) in pairwise(profile):
            self.face([(left, y0, z0), (right, y0, z0), (right, y1, z1), (left, y1, z1)])
        return self.face([(left, y, z) for z, y in profile]).face(
            [(right, y, z) for z, y in reversed(profile)]
        )

    def add(
        self,
        other: Mesh,
        at: ArrayLike = (0, 0, 0),
        turn: float = 0.0,
        pitch: float = 0.0,
        scale: float = 1.0,
    ) -> Mesh:
        """Adds a copy, pitched about x and then turned about y, in degrees."""
        sy, sx = np.sin(np.radians([turn, pitch]))
        cy, cx = np.cos(np.radians([turn, pitch]))
        about_y = np.array([[cy, 0, sy], [0, 1, 0], [-sy, 0, cy]])
        about_x = np.array([[1, 0, 0], [0, cx, -sx], [0, sx, cx]])
        rotation = about_y @ about_x
        for polygon in map(np.copy, other.polygons):
            polygon[:, POSITION] = polygon[:, POSITION] @ rotation.T * scale + at
            polygon[:, NORMAL] = polygon[:, NORMAL] @ rotation.T
            self.polygons.append(polygon)
        return self

    def around(self, side: Mesh, count: int = 4) -> Mesh:
        for index in range(count):
            self.add(side, turn=360 * index / count)
        return self

    def paint(self, color: Callable[[Array], ArrayLike]) -> Mesh:
        """Multiplies the colours by a function of the positions, which gives one channel, three or four."""
        for polygon in self.polygons:
            factors = np.reshape(color(polygon[:, POSITION]), (len(polygon), -1))
            polygon[:, 8 : 8 + max(factors.shape[1], 3)] *= factors
        return self
