"""The church: a striped front that faces +z, and a ribbed dome behind it."""

import numpy as np
from masonry import Opening, column, cornice, wall
from mesh import Array, Mesh

HALF = 7.2
NAVE = 3.7
AISLE_TOP = 7.2
NAVE_TOP = 12.4
PEAK = 14.9
LENGTH = 24.0
STEPS_TOP = 0.6
PORTAL = Opening(1.25, STEPS_TOP - 0.02, 4.2, arched=True)
NICHE = Opening(0.6, 2.4, 4.4, arched=True)
DOME_AT = (0, 0, -13.0)
DOME_BASE = 18.0
DOME_RADIUS = 5.0
AISLE_MIDDLE = (HALF + NAVE) / 2


def front() -> Mesh:
    mesh = wall(NAVE, 0, AISLE_TOP, PORTAL, 0.6)
    mesh.face(
        [
            (-NAVE, AISLE_TOP, 0),
            (NAVE, AISLE_TOP, 0),
            (NAVE, NAVE_TOP, 0),
            (0, PEAK, 0),
            (-NAVE, NAVE_TOP, 0),
        ]
    )
    for side in (-1, 1):
        mesh.add(wall((HALF - NAVE) / 2, 0, AISLE_TOP, NICHE, 0.3), (side * AISLE_MIDDLE, 0, 0))
        mesh.face(
            np.array(
                [
                    (side * NAVE, AISLE_TOP, 0),
                    (side * HALF, AISLE_TOP, 0),
                    (side * NAVE, AISLE_TOP + 2, 0),
                ]
            )[::side]
        )
    mesh.box((-HALF, 0, -LENGTH), (HALF, AISLE_TOP, 0), "dfu").box(
        (-NAVE, AISLE_TOP, -LENGTH), (NAVE, NAVE_TOP, 0), "dfu"
    )
    return mesh.add(
        Mesh().lathe([(DOME_RADIUS, NAVE_TOP - 2), (DOME_RADIUS, DOME_BASE)], 8, faceted=True),
        DOME_AT,
    ).weather([0, 2.5], [0.7, 1])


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
        mesh.add(NICHE.frame(0.2, 0.07), (side * AISLE_MIDDLE, 0, 0)).add(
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
        Mesh().lathe([(1.95, 0), (1.9, 0.2), (1.7, 0.24), (1.5, 0.03)], 32), (0, 9.7, 0), pitch=90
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


def meshes() -> dict[str, Mesh]:
    windows = (
        Mesh()
        .add(NICHE.pane(-0.28), (-AISLE_MIDDLE, 0, 0))
        .add(NICHE.pane(-0.28), (AISLE_MIDDLE, 0, 0))
    )
    return {
        "church": front(),
        "church-trim": trim(),
        "church-roof": roofs(),
        "church-door": PORTAL.pane(-0.55),
        "church-windows": windows,
    }
