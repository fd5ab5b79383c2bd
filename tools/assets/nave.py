"""The church from inside: white walls, grey arches on marble columns, pews, an altar and candles."""

import numpy as np
from church_plan import (
    AISLE_MIDDLE,
    AISLE_TOP,
    AISLE_WINDOW,
    APSE_WINDOW,
    BAY,
    BAYS,
    CEILING,
    CLERESTORY,
    CLERESTORY_BAYS,
    FRONT_THICKNESS,
    FRONT_WINDOW,
    HALF,
    LENGTH,
    NAVE,
    PORTAL,
    ROSE_HEIGHT,
    ROSE_RADIUS,
    STEPS_TOP,
    THICKNESS,
    along_sides,
)
from masonry import Opening, column, plain_wall, round_holed_wall, wall
from mesh import Mesh

FLOOR = STEPS_TOP
NEAR = -FRONT_THICKNESS
FAR = THICKNESS - LENGTH
SIDE = HALF - THICKNESS
ARCADE = NAVE - THICKNESS
AISLE_CEILING = AISLE_TOP - 0.1
SPRING = 5.0
ARCH = Opening(BAY / 2 - 0.3, SPRING, SPRING, arched=True)
PIERS = [bay - 0.5 for bay in range(BAYS + 1)]
DAIS = FLOOR + 0.45

Point = tuple[float, float, float]


def on_end_walls(near: Mesh, far: Mesh) -> Mesh:
    return Mesh().add(near, (0, 0, NEAR), turn=180).add(far, (0, 0, FAR))


def walls() -> Mesh:
    near = wall(NAVE, 0, AISLE_TOP, PORTAL, 0)
    near.add(round_holed_wall(NAVE, AISLE_TOP, CEILING, ROSE_HEIGHT, ROSE_RADIUS, 0))
    far = Mesh()
    for x in (-2, 0, 2):
        far.add(wall(NAVE / 3, 0, CEILING, APSE_WINDOW, 0), (x * NAVE / 3, 0, 0))
    for x in (-AISLE_MIDDLE, AISLE_MIDDLE):
        near.add(wall((HALF - NAVE) / 2, 0, AISLE_TOP, FRONT_WINDOW, 0), (x, 0, 0))
        far.add(plain_wall((HALF - NAVE) / 2, 0, AISLE_TOP), (x, 0, 0))
    mesh = on_end_walls(near, far)

    mesh.add(along_sides(wall(BAY / 2, 0, AISLE_TOP, AISLE_WINDOW, 0), SIDE, inwards=True))
    mesh.add(along_sides(wall(BAY / 2, SPRING, AISLE_TOP, ARCH, THICKNESS), ARCADE, inwards=True))
    mesh.add(along_sides(wall(BAY / 2, SPRING, AISLE_TOP, ARCH, 0), NAVE))
    for bay in range(BAYS):
        upper = plain_wall(BAY / 2, AISLE_TOP, CEILING)
        if bay in CLERESTORY_BAYS:
            upper = wall(BAY / 2, AISLE_TOP, CEILING, CLERESTORY, 0)
        mesh.add(along_sides(upper, ARCADE, [bay], inwards=True))

    for left, right in ((-SIDE, -NAVE), (NAVE, SIDE)):
        mesh.box((left, AISLE_CEILING, FAR), (right, AISLE_TOP, NEAR), "lrubf")
    return mesh


def ceiling() -> Mesh:
    return Mesh().box((-ARCADE, CEILING, FAR), (ARCADE, CEILING + 0.1, NEAR), "lrubf")


def coffers() -> Mesh:
    """The beams under the nave's ceiling."""
    mesh = Mesh()
    for x in np.linspace(-ARCADE, ARCADE, 5)[1:-1]:
        mesh.box((x - 0.11, CEILING - 0.2, FAR), (x + 0.11, CEILING, NEAR), "ubf")
    for z in np.linspace(FAR, NEAR, 2 * BAYS + 1)[1:-1]:
        mesh.box((-ARCADE, CEILING - 0.24, z - 0.13), (ARCADE, CEILING, z + 0.13), "ulr")
    return mesh


def trim() -> Mesh:
    """The grey stone: arches, cornices, frames and the blocks that the arches spring from."""
    ledge = [(0, 0), (0.08, 0), (0.24, 0.3), (0.24, 0.42), (0, 0.44)]
    mesh = along_sides(ARCH.frame(0.28, 0.05), ARCADE, inwards=True)
    cornice = Mesh().moulding(ledge, -BAY * BAYS / 2, BAY * BAYS / 2)
    for height in (AISLE_TOP, CEILING - 0.44):
        mesh.add(along_sides(cornice, ARCADE, [(BAYS - 1) / 2], inwards=True), (0, height, 0))
    mesh.add(along_sides(CLERESTORY.frame(0.14, 0.04), ARCADE, CLERESTORY_BAYS, inwards=True))
    mesh.add(along_sides(AISLE_WINDOW.frame(0.18, 0.05), SIDE, inwards=True))
    impost = Mesh().block(0.36, SPRING - 0.42, SPRING - 0.1, "u").block(0.44, SPRING - 0.1, SPRING + 0.01)
    mesh.add(along_sides(impost, NAVE - THICKNESS / 2, PIERS))
    pilaster = Mesh().box((-0.25, FLOOR, 0), (0.25, AISLE_CEILING, 0.1), "dub")
    mesh.add(along_sides(pilaster, SIDE, PIERS, inwards=True))
    rib = Mesh().box((-0.2, AISLE_CEILING - 0.2, 0.1), (0.2, AISLE_CEILING, SIDE - NAVE), "ubf")
    mesh.add(along_sides(rib, SIDE, PIERS[1:-1], inwards=True))

    rim = Mesh().lathe([(1.85, 0), (1.8, 0.1), (1.6, 0.12), (ROSE_RADIUS, 0)], 32)
    near = Mesh().add(rim, (0, ROSE_HEIGHT, 0), pitch=90)
    far = Mesh()
    for x in (-2, 0, 2):
        far.add(APSE_WINDOW.frame(0.2, 0.06), (x * NAVE / 3, 0, 0))
    for x in (-AISLE_MIDDLE, AISLE_MIDDLE):
        near.add(FRONT_WINDOW.frame(0.18, 0.05), (x, 0, 0))
    return mesh.add(on_end_walls(near, far))


def columns() -> Mesh:
    shaft = Mesh().add(column(SPRING - 0.42 - FLOOR, 0.27, 24), (0, FLOOR, 0))
    return along_sides(shaft, NAVE - THICKNESS / 2, PIERS)


def altar() -> Mesh:
    """With its three steps."""
    mesh = Mesh()
    for step in range(3):
        half = 2.9 - 0.3 * step
        low = FLOOR + 0.15 * step
        mesh.box((-half, low, FAR), (half, low + 0.15, FAR + 4.2 - 0.4 * step), "db")
    mesh.box((-1.2, DAIS, FAR + 0.9), (1.2, DAIS + 0.92, FAR + 1.7), "du")
    mesh.box((-1.4, DAIS + 0.92, FAR + 0.8), (1.4, DAIS + 1.04, FAR + 1.85))
    for x in (-1.1, 1.1):
        mesh.add(column(0.92, 0.06, 10), (x, DAIS, FAR + 1.74))
    return mesh


def pew() -> Mesh:
    """It faces the altar."""
    mesh = Mesh().box((-0.95, 0.42, -0.22), (0.95, 0.47, 0.2), "lr")
    mesh.box((-0.95, 0.55, 0.2), (0.95, 0.88, 0.24), "lr")
    for x in (-1.0, 0.95):
        mesh.box((x, 0, -0.24), (x + 0.05, 0.6, 0.27), "d")
        mesh.box((x, 0.6, 0.1), (x + 0.05, 0.94, 0.27), "d")
    return mesh


def chandelier_cups() -> list[Point]:
    cups = []
    for radius, height, count in ((0.85, 0.0, 12), (0.45, 0.42, 6)):
        for angle in np.arange(count) * 2 * np.pi / count:
            cups.append((radius * np.sin(angle), height, radius * np.cos(angle)))
    return cups


def chandelier() -> Mesh:
    """It hangs 6.4 m below its hook."""
    stem = [(0, -0.5), (0.13, -0.38), (0.13, -0.28), (0.03, -0.16), (0.07, 0.2), (0.015, 0.6), (0.012, 6.4)]
    mesh = Mesh().lathe(stem, 10)
    for x, y, z in chandelier_cups():
        arm = [(x * out, y + rise, z * out) for out, rise in ((0, -0.1), (0.4, -0.25), (0.8, -0.22), (1, 0))]
        mesh.tube(arm, 0.014, 4).add(Mesh().lathe([(0, -0.02), (0.035, 0.02), (0, 0.02)], 6), (x, y, z))
    return mesh


def candlestick() -> Mesh:
    """Its cup is at the origin, half a metre above its foot."""
    profile = [(0.1, -0.5), (0.03, -0.44), (0.018, -0.3), (0.04, -0.24), (0.016, -0.16), (0.06, 0), (0, 0)]
    return Mesh().lathe(profile, 10)


def candle_stand_cups() -> list[Point]:
    return [(0.16 * x, 0.1 * row, -0.13 * row) for row in range(3) for x in np.arange(-3, 4) - row % 2 / 2 + 0.25]


def candle_stand() -> Mesh:
    """Three shelves, the lowest at the origin and a metre above the floor."""
    mesh = Mesh()
    for row in range(3):
        mesh.box((-0.6, 0.1 * row - 0.02, -0.13 * row - 0.05), (0.6, 0.1 * row, -0.13 * row + 0.05))
    for x in (-0.6, 0.6):
        mesh.tube([(x, -1, 0.08), (x, -0.01, 0.03), (x, 0.19, -0.28), (x, -1, -0.34)], 0.014, 4)
    return mesh


def candles(cups: list[Point], height: float) -> tuple[Mesh, Mesh]:
    """The wax and the flames. No two have burnt down alike."""
    random = np.random.default_rng(len(cups))
    flame = Mesh().lathe([(0, 0.01), (0.013, 0.032), (0, 0.085)], 5)
    wax, flames = Mesh(), Mesh()
    for x, y, z in cups:
        top = height * random.uniform(0.7, 1)
        wax.add(Mesh().lathe([(0.018, 0), (0.018, top), (0, top)], 6), (x, y, z))
        flames.add(flame, (x, y + top, z))
    return wax, flames


def meshes() -> dict[str, Mesh]:
    floor = Mesh().box((-SIDE, 0, FAR), (SIDE, FLOOR, NEAR), "lrdbf")
    all_meshes = {
        "nave": walls(),
        "nave-ceiling": ceiling(),
        "nave-coffers": coffers(),
        "nave-trim": trim(),
        "nave-columns": columns(),
        "nave-floor": floor,
        "altar": altar(),
        "pew": pew(),
        "chandelier": chandelier(),
        "candlestick": candlestick(),
        "candle-stand": candle_stand(),
    }
    for name, cups, height in (
        ("chandelier", chandelier_cups(), 0.26),
        ("candlestick", [(0.0, 0.0, 0.0)], 0.45),
        ("candle-stand", candle_stand_cups(), 0.16),
    ):
        all_meshes[f"{name}-wax"], all_meshes[f"{name}-flames"] = candles(cups, height)
    return all_meshes
