"""Trees, flowers, hills and birds."""

import numpy as np
from mesh import Array, Mesh, Sway, unit


def foliage(seed: int, count: int, radii: tuple[float, float, float], card: float) -> Mesh:
    """Cards of leaves over an ellipsoid. They take its normals, so that they are lit as one soft mass."""
    mesh = Mesh()
    random = np.random.default_rng(seed)
    for _ in range(count):
        outwards = unit(random.normal(size=3))
        depth = random.uniform(0.6, 1)
        facing = unit(outwards + random.normal(size=3) * 0.45)
        across = unit(np.cross(facing, random.normal(size=3)))
        corners = [
            outwards * radii * depth + card * (across * x + np.cross(facing, across) * y)
            for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        ]
        shade = np.interp(depth, [0.6, 1], [0.55, 1]) * (0.85 + 0.15 * outwards[1])
        mesh.face(
            corners,
            [(0, 0), (1, 0), (1, 1), (0, 1)],
            unit(np.array(corners) / radii + [0, 0.3, 0]),
            shade,
        )
    return mesh


def cypress(rings: int, sides: int) -> Mesh:
    """Ten metres tall."""
    random = np.random.default_rng(3)
    t, angle = np.meshgrid(
        np.linspace(0, 1, rings), np.linspace(0, 2 * np.pi, sides + 1), indexing="ij"
    )
    lumps = random.uniform(0.8, 1.15, (rings, sides))[:, np.arange(sides + 1) % sides]
    radius = 1.15 * np.sin(np.pi * t**0.55).clip(0) ** 0.75 * lumps
    points = np.stack([radius * np.sin(angle), 10 * t, radius * np.cos(angle)], -1)
    return (
        Mesh()
        .sheet(points, np.stack([angle / np.pi * 2, 6 * t], -1))
        .paint(lambda p: np.interp(p[:, 1], [0, 6], [0.6, 1]))
    )


def ground_height(x: Array, z: Array) -> Array:
    distance = np.hypot(x, z)
    rolling = (
        np.sin(x / 47 + 1) * np.cos(z / 61)
        + 0.6 * np.sin(x / 23 - z / 37)
        + 1.5 * np.sin(z / 130 + 2) * np.sin(x / 150)
    )
    return np.interp(distance, [30, 130, 330, 700], [-9, -30, -26, -2]) + rolling * np.interp(
        distance, [35, 200, 700], [0, 6, 13]
    )


def hills() -> Mesh:
    radius, angle = np.meshgrid(
        np.geomspace(700, 18, 30), np.linspace(0, 2 * np.pi, 73), indexing="ij"
    )
    x = radius * np.sin(angle)
    z = radius * np.cos(angle)
    return Mesh().sheet(np.stack([x, ground_height(x, z), z], -1), np.stack([x, z], -1))


def distant_trees() -> Mesh:
    """Rows of cypresses along the lanes to the west, where the terrace looks."""
    mesh = Mesh()
    tree = cypress(6, 5)
    random = np.random.default_rng(8)
    for (x, z), (dx, dz), count in (
        ((-75, 40), (-5, -6), 14),
        ((-150, 90), (-9, 3), 12),
        ((-120, -60), (-7, -5), 10),
        ((-260, 30), (-3, 10), 12),
    ):
        for step in range(count):
            at = np.array([x + dx * step, z + dz * step]) + random.normal(size=2)
            mesh.add(tree, (at[0], ground_height(*at) - 1, at[1]), scale=random.uniform(0.9, 1.4))
    return mesh


def swift() -> Mesh:
    """It flies towards −z."""
    mesh = Mesh().face([(0, 0, -0.2), (-0.05, 0, 0), (0, 0, 0.25), (0.05, 0, 0)])
    for side in (-1, 1):
        wing = [
            [(0.05, 0, 0), (0.025, 0, -0.1), (0.22, 0, -0.12), (0.2, 0, 0)],
            [(0.05, 0, 0), (0.2, 0, 0), (0.038, 0, 0.06)],
            [(0.22, 0, -0.12), (0.5, 0, 0.12), (0.2, 0, 0)],
        ]
        for piece in wing:
            mesh.face(np.array(piece) * [side, 1, 1])
    mesh.sway = Sway(0.45, lambda p: (abs(p[:, :1]) * [0, 0.6, 0], p[:, :1] ** 2 * [0, 0.7, 0]))
    return mesh


def meshes() -> dict[str, Mesh]:
    return {
        "crown": foliage(1, 90, (0.62, 0.62, 0.62), 0.26),
        "flowers": foliage(2, 20, (0.5, 0.13, 0.13), 0.16),
        "cypress": cypress(30, 12),
        "hills": hills(),
        "distant-trees": distant_trees(),
        "swift": swift(),
    }
