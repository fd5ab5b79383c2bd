"""The church from outside: a striped front that faces +z, and a ribbed dome behind it."""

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
    NAVE_TOP,
    PORTAL,
    ROSE_HEIGHT,
    ROSE_RADIUS,
    STEPS_TOP,
    THICKNESS,
    along_sides,
)
from furniture import disc
from masonry import Opening, column, cornice, plain_wall, round_holed_wall, wall
from mesh import Array, Mesh

PEAK = 14.9
DOME_AT = (0, 0, -13.0)
DOME_BASE = 18.0
DOME_RADIUS = 5.0


def gables() -> Mesh:
    """What lies under the roofs, at either end."""
    mesh = Mesh().face([(-NAVE, NAVE_TOP, 0), (NAVE, NAVE_TOP, 0), (0, PEAK, 0)])
    for side in (-1, 1):
        corners = [(NAVE, AISLE_TOP), (HALF, AISLE_TOP), (NAVE, AISLE_TOP + 2)]
        mesh.face([(side * x, y, 0) for x, y in corners][::side])
    return mesh


def front() -> Mesh:
    mesh = wall(NAVE, 0, AISLE_TOP, PORTAL, FRONT_THICKNESS).add(gables())
    mesh.add(round_holed_wall(NAVE, AISLE_TOP, NAVE_TOP, ROSE_HEIGHT, ROSE_RADIUS, FRONT_THICKNESS))
    aisle = wall((HALF - NAVE) / 2, 0, AISLE_TOP, FRONT_WINDOW, FRONT_THICKNESS)
    return mesh.add(aisle, (-AISLE_MIDDLE, 0, 0)).add(aisle, (AISLE_MIDDLE, 0, 0))


def back() -> Mesh:
    mesh = gables()
    for x in (-2, 0, 2):
        mesh.add(wall(NAVE / 3, 0, NAVE_TOP, APSE_WINDOW, THICKNESS), (x * NAVE / 3, 0, 0))
    aisle = plain_wall((HALF - NAVE) / 2, 0, AISLE_TOP)
    return mesh.add(aisle, (-AISLE_MIDDLE, 0, 0)).add(aisle, (AISLE_MIDDLE, 0, 0))


def sides() -> Mesh:
    mesh = along_sides(wall(BAY / 2, 0, AISLE_TOP, AISLE_WINDOW, THICKNESS), HALF)
    lit = wall(BAY / 2, AISLE_TOP, NAVE_TOP, CLERESTORY, THICKNESS)
    mesh.add(along_sides(lit, NAVE, CLERESTORY_BAYS))
    blind = [bay for bay in range(BAYS) if bay not in CLERESTORY_BAYS]
    mesh.add(along_sides(plain_wall(BAY / 2, AISLE_TOP, NAVE_TOP), NAVE, blind))
    # The bays stop short of the ends by the end walls' thickness.
    for near, far in ((0, -FRONT_THICKNESS), (THICKNESS - LENGTH, -LENGTH)):
        mesh.box((-HALF, 0, far), (HALF, AISLE_TOP, near), "dubf")
        mesh.box((-NAVE, AISLE_TOP, far), (NAVE, NAVE_TOP, near), "dubf")
    return mesh


def drum() -> Mesh:
    """It stands on the nave's ceiling, and on a buttress at either side."""
    bottom = CEILING + 0.05
    mesh = Mesh().lathe([(DOME_RADIUS, bottom), (DOME_RADIUS, DOME_BASE)], 8, faceted=True)
    reach, half_side = DOME_RADIUS * np.cos(np.pi / 8), DOME_RADIUS * np.sin(np.pi / 8)
    half_base = half_side + reach - NAVE
    plan = [(NAVE, half_base), (reach, half_side), (reach, -half_side), (NAVE, -half_base)]
    buttress = Mesh()
    for (x0, z0), (x1, z1) in zip(plan, plan[1:]):
        buttress.face([(x0, 8, z0), (x1, 8, z1), (x1, bottom, z1), (x0, bottom, z0)])
    return mesh.around(buttress, 2)


def walls() -> Mesh:
    return front().add(back(), (0, 0, -LENGTH), turn=180).add(sides()).add(drum(), DOME_AT)


def dome_profile(lift: float) -> Array:
    """A pointed arch, as at Florence."""
    angles = np.linspace(0, 1.08, 9)
    return np.stack(
        [
            DOME_RADIUS * (1.6 * np.cos(angles) - 0.6) + lift,
            DOME_BASE + DOME_RADIUS * 1.6 * np.sin(angles) + lift,
        ],
        -1,
    )


def raking_cornice(start: tuple[float, float], end: tuple[float, float]) -> Mesh:
    """A beam that follows a gable from one (x, y) to another on its right."""
    beam = Mesh().box((0, -0.12, -0.3), (1, 0.3, 0.32))
    for polygon in beam.polygons:
        polygon[:, 1] += start[1] + polygon[:, 0] * (end[1] - start[1])
        polygon[:, 0] = start[0] + polygon[:, 0] * (end[0] - start[0])
    return beam


def trim() -> Mesh:
    mesh = PORTAL.frame(0.3, 0.1).add(Opening(1.75, 4.2, 4.2, arched=True).frame(0.35, 0.5))
    for step in range(4):
        mesh.box(
            (-HALF - 0.2, step * 0.15, -0.6),
            (HALF + 0.2, (step + 1) * 0.15, 2.6 - step * 0.4),
            "db",
        )
    mesh.moulding(
        [
            (0, AISLE_TOP - 0.45),
            (0.1, AISLE_TOP - 0.45),
            (0.34, AISLE_TOP - 0.1),
            (0.34, AISLE_TOP),
            (0, AISLE_TOP + 0.05),
        ],
        -HALF - 0.2,
        HALF + 0.2,
    )
    mesh.moulding(
        [(0, NAVE_TOP - 0.3), (0.22, NAVE_TOP - 0.1), (0.22, NAVE_TOP), (0, NAVE_TOP)], -NAVE, NAVE
    )
    for side in (-1, 1):
        mesh.add(FRONT_WINDOW.frame(0.2, 0.07), (side * AISLE_MIDDLE, 0, 0)).add(
            column(3.6, 0.19), (side * 1.92, STEPS_TOP, 0.3)
        )
        for x, top in (
            (side * (NAVE - 0.1), NAVE_TOP + 0.7),
            (side * (HALF - 0.2), AISLE_TOP + 0.9),
        ):
            pinnacle = (
                Mesh()
                .block(0.36, 0, top, "d")
                .add(cornice(0.36, top - 0.1, 0.2, 0.1))
                .lathe([(0.5, top), (0, top + 1.5)], 4, faceted=True)
            )
            mesh.add(pinnacle, (x, 0, -0.1))
    # The lower ends overhang, and so do not lie in the side walls.
    for start, end in (
        ((-NAVE - 0.02, NAVE_TOP), (0, PEAK)),
        ((0, PEAK), (NAVE + 0.02, NAVE_TOP)),
        ((-HALF - 0.02, AISLE_TOP), (-NAVE, AISLE_TOP + 2)),
        ((NAVE, AISLE_TOP + 2), (HALF + 0.02, AISLE_TOP)),
    ):
        mesh.add(raking_cornice(start, end))
    mesh.add(
        Mesh().lathe([(1.95, 0), (1.9, 0.2), (1.7, 0.24), (1.5, 0.03)], 32), (0, ROSE_HEIGHT, 0), pitch=90
    )

    rib = Mesh().tube([(0, y, radius) for radius, y in dome_profile(0.03)], 0.17, 4)
    top = dome_profile(0)[-1, 1]
    dome = Mesh().lathe(
        [
            (5, DOME_BASE - 0.5),
            (5.45, DOME_BASE - 0.1),
            (5.45, DOME_BASE + 0.1),
            (4.9, DOME_BASE + 0.2),
        ],
        8,
        faceted=True,
    )
    dome.lathe(
        [
            (1.15, top - 0.2),
            (1.15, top + 0.2),
            (0.7, top + 0.2),
            (0.7, top + 1.8),
            (0.95, top + 1.9),
            (0, top + 3.3),
        ],
        8,
        faceted=True,
    )
    return mesh.add(dome.around(Mesh().add(rib, turn=22.5), 8), DOME_AT)


def roofs() -> Mesh:
    mesh = Mesh().add(Mesh().lathe(dome_profile(0), 8, faceted=True), DOME_AT)
    for side in (-1, 1):
        for (x0, y0), (x1, y1) in (
            ((0, PEAK), (NAVE + 0.4, NAVE_TOP - 0.25)),
            ((NAVE, AISLE_TOP + 2), (HALF + 0.4, AISLE_TOP - 0.2)),
        ):
            mesh.face(
                np.array(
                    [
                        (side * x0, y0, -0.2),
                        (side * x1, y1, -0.2),
                        (side * x1, y1, -LENGTH),
                        (side * x0, y0, -LENGTH),
                    ]
                )[::side]
            )
    return mesh


def lancets() -> Mesh:
    """The coloured glass of all the arched windows."""
    mesh = along_sides(AISLE_WINDOW.pane(-0.12), HALF)
    mesh.add(along_sides(CLERESTORY.pane(-0.12), NAVE, CLERESTORY_BAYS))
    for side in (-1, 1):
        mesh.add(FRONT_WINDOW.pane(-0.28), (side * AISLE_MIDDLE, 0, 0))
    for x in (-2, 0, 2):
        mesh.add(APSE_WINDOW.pane(-0.12), (x * NAVE / 3, 0, -LENGTH), turn=180)
    return mesh


def doors() -> Mesh:
    """Both leaves stand open, against the inside of the wall."""
    width, z = PORTAL.half_width, -FRONT_THICKNESS - 0.1
    mesh = Mesh()
    for left, u in ((width + 0.05, 0.0), (-2 * width - 0.05, 0.5)):
        right = left + width
        mesh.box((left, STEPS_TOP, z), (right, PORTAL.top, z + 0.08), "dbf")
        corners = [(right, STEPS_TOP), (left, STEPS_TOP), (left, PORTAL.top), (right, PORTAL.top)]
        mesh.face([(x, y, z) for x, y in corners], [(u, 0), (u + 0.5, 0), (u + 0.5, 1), (u, 1)])
    return mesh


def meshes() -> dict[str, Mesh]:
    return {
        "church": walls(),
        "church-trim": trim(),
        "church-roof": roofs(),
        "church-door": doors(),
        "church-windows": lancets(),
        "church-rose": Mesh().add(disc(ROSE_RADIUS + 0.02), (0, ROSE_HEIGHT, -0.1), pitch=90),
    }
