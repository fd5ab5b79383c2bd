"""The bays from which the houses are put together. Each is 3.6 m wide, about x = 0, and faces +z."""

from itertools import pairwise

import numpy as np
from masonry import Opening, column, wall
from mesh import Mesh

HALF_BAY = 1.8
GROUND_FLOOR = 4.8
STOREY = 3.2
PORTICO_DEPTH = 3.6
ROOF_DEPTH = 4.5
ROOF_RISE = 1.9
ARCH = Opening(1.5, 2.75, 2.75, arched=True)
DOOR = Opening(0.95, 0, 2.3, arched=True)
WINDOW = Opening(0.5, 0.85, 2.55)
TALL_WINDOW = Opening(0.62, 0.7, 2.05, arched=True)


def string_course(height: float) -> Mesh:
    return Mesh().moulding(
        [
            (0, height - 0.16),
            (0.05, height - 0.16),
            (0.12, height - 0.04),
            (0.12, height + 0.03),
            (0, height + 0.05),
        ],
        -HALF_BAY,
        HALF_BAY,
    )


def portico() -> Mesh:
    """An arch, the groin vault behind it, and the wall at the back."""
    mesh = wall(HALF_BAY, ARCH.top, GROUND_FLOOR, ARCH, 0.3)
    for side in (-1, 1):
        mesh.box(
            (side * 1.65 - 0.15, ARCH.top - 0.001, -0.3), (side * 1.65 + 0.15, ARCH.top, 0), "lrubf"
        )
    steps = np.array([-1.8, *(1.5 * np.cos(np.linspace(np.pi, 0, 17))), 1.8])
    rise = np.sqrt((1.5**2 - steps**2).clip(0))
    vault = Mesh()
    for i, j in np.ndindex(len(steps) - 1, len(steps) - 1):
        corners = [
            (steps[a], ARCH.top + max(rise[a], rise[b]), min(steps[b] - 1.8, -0.3))
            for a, b in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1))
        ]
        corners = np.roll(corners, int(i + j == len(steps) - 2), 0)
        vault.face(corners[:3]).face(corners[[0, 2, 3]])
    vault.polygons = [polygon for polygon in vault.polygons if np.abs(polygon[0, 3:6]).max() > 0.1]
    back = Mesh().face(
        [
            (-HALF_BAY, 0, -PORTICO_DEPTH),
            (HALF_BAY, 0, -PORTICO_DEPTH),
            (HALF_BAY, GROUND_FLOOR, -PORTICO_DEPTH),
            (-HALF_BAY, GROUND_FLOOR, -PORTICO_DEPTH),
        ]
    )
    return mesh.add(vault).add(back)


def portico_trim() -> Mesh:
    keystone = Mesh().box((-0.13, 4.2, 0), (0.13, 4.62, 0.1), "b")
    floor = Mesh().box((-HALF_BAY, 0, -PORTICO_DEPTH), (HALF_BAY, 0.12, 0.35), "db")
    return ARCH.frame(0.24, 0.05).add(keystone).add(string_course(GROUND_FLOOR)).add(floor)


def door_trim() -> Mesh:
    mesh = (
        DOOR.frame(0.26, 0.06)
        .add(string_course(GROUND_FLOOR))
        .box((-1.25, 0, -0.3), (1.25, 0.12, 0.3), "db")
    )
    for side in (-1, 1):
        mesh.box((side * 1.5 - 0.3, 0, 0), (side * 1.5 + 0.3, 0.75, 0.05), "db")
    return mesh


def storey(window: Opening) -> Mesh:
    return wall(HALF_BAY, 0, STOREY, window, 0.2)


def window_trim(window: Opening) -> Mesh:
    edge = window.half_width + 0.22
    mesh = window.frame(0.13, 0.04).box(
        (-edge, window.bottom - 0.1, -0.2), (edge, window.bottom + 0.005, 0.14), "b"
    )
    if window.arched:
        return mesh.add(column(1.35, 0.05, 6), (0, window.bottom, -0.05)).add(string_course(STOREY))
    return mesh.moulding(
        [(0, 2.72), (0.06, 2.72), (0.16, 2.82), (0.16, 2.86), (0, 2.88)], -edge, edge
    )


def shutters(angle: float) -> Mesh:
    """Both leaves, swung out by `angle` degrees."""
    mesh = Mesh()
    leaf = Mesh()
    for z, order in ((0.02, 1), (-0.02, -1)):
        leaf.face(
            np.array([(0, 0.87, z), (0.5, 0.87, z), (0.5, 2.54, z), (0, 2.54, z)])[::order],
            np.array([(0, 0), (1, 0), (1, 1), (0, 1)])[::order],
        )
    leaf.box((0, 0.87, -0.02), (0.5, 2.54, 0.02), "bfl")
    return mesh.add(leaf, (-0.51, 0, 0.07), turn=-angle).add(
        leaf, (0.51, 0, 0.07), turn=180 + angle
    )


def roof() -> Mesh:
    """Rows of curved tiles, from the eaves to the ridge and down again."""
    x = np.linspace(-HALF_BAY, HALF_BAY, 12 * 4 + 1)
    wave = 0.05 * np.cos(x / 0.3 * 2 * np.pi)
    rows = np.array(
        [
            np.stack([x, wave + y, np.full_like(x, z)], -1)
            for y, z in ((-0.12, 0.85), (ROOF_RISE, -ROOF_DEPTH))
        ]
    )
    slope = Mesh().sheet(rows, np.stack([rows[..., 0], -rows[..., 2]], -1))
    for left, right in zip(rows[0], rows[0, 1:]):
        slope.face([(left[0], -0.2, 0.85), (right[0], -0.2, 0.85), right, left])
    return Mesh().add(slope).add(slope, (0, 0, -2 * ROOF_DEPTH), turn=180)


def eaves() -> Mesh:
    mesh = Mesh().moulding([(0, 0.09), (0.84, -0.22), (0.84, -0.17), (0, 0.14)], -HALF_BAY, HALF_BAY)
    for x in np.arange(-1.5, 1.8, 0.6):
        mesh.moulding([(0, -0.2), (0.72, -0.3), (0.72, -0.17), (0, 0.1)], x - 0.05, x + 0.05)
    return mesh


def gable() -> Mesh:
    """A house's left end wall, with the eaves at y = 0. It reaches far enough down for any house.

    Both faces stand a little off x = 0, where the bays end and a neighbour's wall may be.
    """
    outside = -0.01
    inside = 0.02
    outline = [
        (-2 * ROOF_DEPTH, -16),
        (0, -16),
        (0, 0.1),
        (-ROOF_DEPTH, ROOF_RISE - 0.05),
        (-2 * ROOF_DEPTH, 0.1),
    ]
    mesh = Mesh().face([(outside, y, z) for z, y in outline])
    for (z0, y0), (z1, y1) in pairwise([*outline[1:], outline[0]]):
        mesh.face([(outside, y0, z0), (0, y0, z0), (0, y1, z1), (outside, y1, z1)])
    return mesh.face([(inside, y, z) for z, y in reversed(outline)])


def chimney() -> Mesh:
    return (
        Mesh()
        .block(0.28, 0, 1.9)
        .block(0.36, 1.9, 2)
        .block(0.2, 2, 2.25)
        .lathe([(0, 2.25), (0.6, 2.25), (0, 2.55)], 4, faceted=True)
    )


def meshes() -> dict[str, Mesh]:
    return {
        "portico": portico(),
        "portico-trim": portico_trim(),
        "column": column(ARCH.top, 0.215),
        "doorway": wall(HALF_BAY, 0, GROUND_FLOOR, DOOR, 0.3),
        "door-trim": door_trim(),
        "door": DOOR.pane(-0.28),
        "storey": storey(WINDOW),
        "window-trim": window_trim(WINDOW),
        "window": WINDOW.pane(-0.18),
        "noble-storey": storey(TALL_WINDOW),
        "tall-window-trim": window_trim(TALL_WINDOW),
        "tall-window": TALL_WINDOW.pane(-0.18),
        "shutters-open": shutters(168),
        "shutters-ajar": shutters(28),
        "roof": roof(),
        "eaves": eaves(),
        "gable": gable(),
        "chimney": chimney(),
    }
