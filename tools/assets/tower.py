"""The bell tower, about the y axis, with its door towards +z and a stair that winds round a central pier."""

import numpy as np
from masonry import Opening, column, cornice, wall
from mesh import Mesh

HALF = 3.0
THICKNESS = 0.4
STAIR_WIDTH = 1.3
FLIGHTS = 11
STEPS = 9
RISE = 0.19
SLAB = 0.25
FLIGHT = STEPS * RISE
BELFRY = FLIGHTS * FLIGHT
EAVES = BELFRY + 4.6
INNER = HALF - THICKNESS
PIER = INNER - STAIR_WIDTH
DOOR = Opening(0.7, 0, 2.0, arched=True)
ARCH = Opening(0.95, BELFRY + 1.0, BELFRY + 2.9, arched=True)


def thick_wall(half_width: float, bottom: float, top: float, hole: Opening) -> Mesh:
    inside = wall(half_width, bottom, top, hole, 0)
    return (
        Mesh()
        .add(wall(half_width, bottom, top, hole, THICKNESS), (0, 0, HALF))
        .add(inside, (0, 0, INNER), turn=180)
    )


def slit(bottom: float) -> Opening:
    return Opening(0.22, bottom + 2.2, bottom + 3.3, arched=True)


def brickwork() -> Mesh:
    levels = np.linspace(0, BELFRY, 5)
    side = Mesh().add(Mesh().block(0.42, 0, EAVES, "du"), (HALF - 0.3, 0, HALF - 0.3))
    for bottom, top in zip(levels[1:], levels[2:]):
        side.add(thick_wall(HALF, bottom, top, slit(bottom)))
    for x in (-1.15, 1.15):
        side.add(thick_wall(1.15, BELFRY, EAVES, ARCH), (x, 0, 0))
    for x in np.linspace(-2, 2, 9):
        side.box((x - 0.1, BELFRY - 0.75, HALF), (x + 0.1, BELFRY - 0.3, HALF + 0.16), "bu")
    mesh = (
        Mesh()
        .around(side)
        .add(Mesh().block(PIER, 0, BELFRY - SLAB, "du"))
    )
    for turn in (0, 90, 180, 270):
        mesh.add(thick_wall(HALF, 0, levels[1], slit(0) if turn else DOOR), turn=turn)
    return mesh.box((-HALF, EAVES - 0.2, -HALF), (HALF, EAVES, HALF), "lrbfu")


def stairs() -> Mesh:
    """The first flight starts at the corner to the right of the door. The last side of the belfry is its well."""
    flight = Mesh()
    tread = 2 * PIER / STEPS
    for step in range(STEPS):
        flight.box(
            (PIER, step * RISE - 0.1, PIER - (step + 1) * tread),
            (INNER, (step + 1) * RISE, PIER - step * tread),
            "lr",
        )
    flight.box((PIER, FLIGHT - SLAB, -INNER), (INNER, FLIGHT, -PIER))
    mesh = Mesh()
    floor = Mesh().box((-INNER, BELFRY - SLAB, -INNER), (PIER, BELFRY, PIER))
    for index in range(FLIGHTS):
        mesh.add(flight, (0, index * FLIGHT, 0), turn=90 * index)
    return mesh.add(floor, turn=90 * (FLIGHTS - 1))


def trim() -> Mesh:
    side = Mesh().add(column(1.9, 0.13, 10), (0, ARCH.bottom, HALF - 0.05))
    for x in (-1.15, 1.15):
        side.add(ARCH.frame(0.16, 0.05), (x, 0, HALF))
    side.box((-2.3, ARCH.bottom - 0.1, INNER - 0.04), (2.3, ARCH.bottom + 0.01, HALF + 0.1))
    mesh = Mesh().around(side).add(DOOR.frame(0.3, 0.08), (0, 0, HALF))
    for height in np.linspace(0, BELFRY, 5)[1:-1]:
        mesh.add(cornice(HALF, height - 0.15, 0.28, 0.2))
    return mesh.add(cornice(HALF, BELFRY - 0.35, 0.5, 0.45)).add(
        cornice(HALF, EAVES - 0.3, 0.6, 0.6)
    )


def bell() -> Mesh:
    profile = [
        (0, -0.3),
        (0.5, -1.05),
        (0.62, -1.05),
        (0.5, -0.85),
        (0.38, -0.55),
        (0.33, -0.22),
        (0.2, -0.08),
        (0.05, -0.05),
        (0.05, 1.0),
    ]
    return Mesh().add(Mesh().lathe(profile, 20), (0, EAVES - 1.2, 0))


def meshes() -> dict[str, Mesh]:
    spire = Mesh().lathe(
        [(4.9, EAVES + 0.28), (3.6, EAVES + 1.0), (0, EAVES + 6.2)], 4, faceted=True
    )
    return {
        "tower": brickwork(),
        "tower-stairs": stairs(),
        "tower-trim": trim(),
        "tower-roof": spire,
        "bell": bell(),
    }
