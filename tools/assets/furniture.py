"""What stands in the square: the fountain, lamps, cloth, tables and the like."""

import numpy as np
from mesh import Array, Mesh, Sway


def fountain() -> Mesh:
    basin = [
        (4.2, 0),
        (4.2, 0.15),
        (3.75, 0.15),
        (3.75, 0.3),
        (3.3, 0.3),
        (3.3, 0.42),
        (3.2, 0.48),
        (3.2, 0.92),
        (3.34, 1.0),
        (3.34, 1.1),
        (2.9, 1.1),
        (2.9, 0.5),
    ]
    stem = [
        (0.7, 0.5),
        (0.7, 1.05),
        (0.45, 1.2),
        (0.34, 1.4),
        (0.46, 1.65),
        (0.3, 1.95),
        (0.36, 2.05),
    ]
    bowl = [(0.9, 2.15), (1.38, 2.38), (1.5, 2.55), (1.56, 2.6), (1.44, 2.62), (1.38, 2.5)]
    upper = [
        (0.34, 2.5),
        (0.3, 2.75),
        (0.17, 2.95),
        (0.25, 3.2),
        (0.15, 3.45),
        (0.45, 3.55),
        (0.72, 3.72),
        (0.78, 3.82),
        (0.1, 3.8),
        (0.12, 4.0),
        (0, 4.05),
    ]
    mesh = Mesh().lathe(basin, 8, faceted=True).lathe(stem + bowl, 28).lathe(upper, 20)
    post = (
        Mesh()
        .block(0.17, 0.3, 1.16, "d")
        .lathe([(0.06, 1.16), (0.14, 1.26), (0.14, 1.36), (0, 1.45)], 8)
    )
    return mesh.around(Mesh().add(Mesh().add(post, (0, 0, 3.16)), turn=22.5), 8)


def disc(radius: float, height: float = 0.0, sides: int = 32) -> Mesh:
    """It faces up, and shows the whole of a texture."""
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    around = np.stack([np.cos(angles), np.sin(angles)], -1)
    return Mesh().face([(radius * x, height, -radius * y) for x, y in around], around / 2 + 0.5)


def falling_water() -> Mesh:
    mesh = Mesh()
    fall = np.linspace(1, 0, 7)
    for radius, top, bottom, count in ((1.56, 2.59, 0.9, 16), (0.78, 3.8, 2.55, 8)):
        stream = Mesh().tube(
            [(0, top - (top - bottom) * t**2, radius + 0.3 * (top - bottom) * t) for t in fall],
            0.018 + 0.012 * fall,
            4,
        )
        mesh.around(stream, count)

    def ripple(points: Array) -> tuple[Array, Array]:
        phase = (points[:, 1] * 9 + points[:, 0] * 5)[:, None]
        return 0.012 * np.cos(phase) * [1, 0, 1], 0.012 * np.sin(phase) * [1, 0, 1]

    mesh.sway = Sway(0.5, ripple)
    return mesh


def lantern() -> Mesh:
    """The ironwork round a flame at the origin."""
    bar = Mesh().tube([(0.085, -0.2, 0.085), (0.16, 0.18, 0.16)], 0.011, 4)
    cap = [(0.25, 0.17), (0.26, 0.2), (0.09, 0.34), (0.05, 0.42), (0, 0.5)]
    return (
        Mesh()
        .around(bar)
        .lathe(cap, 4, faceted=True)
        .lathe([(0, -0.28), (0.14, -0.21), (0.13, -0.19)], 4, faceted=True)
    )


def lamp_post() -> Mesh:
    profile = [
        (0.2, 0),
        (0.2, 0.12),
        (0.13, 0.22),
        (0.11, 0.8),
        (0.14, 0.86),
        (0.06, 1.0),
        (0.04, 2.9),
        (0.08, 2.98),
        (0.03, 3.08),
        (0.03, 3.25),
    ]
    return Mesh().lathe(profile, 10).tube([(-0.3, 2.8, 0), (0.3, 2.8, 0)], 0.015)


def balustrade() -> Mesh:
    """3.6 m long, with a pier at its left end, above a wall that holds up the terrace."""
    mesh = (
        Mesh()
        .box((-1.58, -14, -0.2), (1.8, 0.16, 0.2), "lrd")
        .box((-1.58, 0.88, -0.17), (1.8, 1.02, 0.17), "lr")
    )
    baluster = Mesh().lathe(
        [(0.08, 0.16), (0.05, 0.24), (0.1, 0.4), (0.045, 0.72), (0.08, 0.88)], 6
    )
    for x in np.linspace(-1.35, 1.35, 9):
        mesh.add(baluster, (x, 0, 0))
    return mesh.add(Mesh().block(0.24, -14, 1.1, "du").block(0.29, 1.1, 1.2), (-1.8, 0, 0))


def billow(
    seconds: float,
    direction: tuple[float, float, float],
    freedom: Array,
    wavenumber: tuple[float, float, float],
) -> Sway:
    """A wave that runs through cloth. How far a point moves is `freedom` dotted with (x, y, z, 1)."""

    def offsets(points: Array) -> tuple[Array, Array]:
        reach = points @ freedom[:3] + freedom[3]
        phase = points @ wavenumber
        return (reach * np.cos(phase))[:, None] * direction, (reach * np.sin(phase))[
            :, None
        ] * direction

    return Sway(seconds, offsets)


def banner() -> Mesh:
    """It hangs from y = 0 and ends in a point."""
    x, y = np.meshgrid(np.linspace(-0.55, 0.55, 9), np.linspace(-3.0, 0, 13))
    mesh = Mesh().sheet(np.stack([x, y * (1 - 0.25 * abs(x)), -0.025 * y * np.sin(x * 11)], -1))
    mesh.sway = billow(3.4, (0.4, 0, 1), np.array([0, -0.035, 0, 0]), (1.5, 1.6, 0))
    return mesh


def bunting() -> Mesh:
    """A sagging line of pennants from x = 0 to x = 20."""
    colors = np.array([(0.75, 0.06, 0.04), (0.95, 0.9, 0.8), (0.05, 0.3, 0.14), (0.95, 0.55, 0.06)])

    def line(x: float) -> Array:
        return np.array([x, -1.5 * (1 - (x / 10 - 1) ** 2), 0])

    mesh = (
        Mesh()
        .tube([line(x) for x in np.linspace(0, 20, 15)], 0.008, 3)
        .paint(lambda p: np.full(len(p), 0.1))
    )
    for index, x in enumerate(np.arange(0.5, 19.5, 0.5)):
        pennant = Mesh().face(
            [line(x), line(x + 0.16) - [0, 0.42, 0.1 * np.sin(index * 2.1)], line(x + 0.32)]
        )
        mesh.add(pennant.paint(lambda p: np.tile(colors[index % 4], (len(p), 1))))
    return mesh


def parasol() -> Mesh:
    return Mesh().lathe([(1.5, 2.1), (1.5, 2.28), (0.8, 2.56), (0, 2.95)], 8, faceted=True)


def cafe_table() -> Mesh:
    """With three chairs, and the parasol's pole."""
    chair = Mesh().box((-0.2, 0.43, -0.2), (0.2, 0.46, 0.2))
    for x in (-0.18, 0.18):
        chair.tube([(x, 0, -0.2), (x, 0.44, -0.17)], 0.016, 4).tube(
            [(x, 0, 0.22), (x, 0.44, 0.18), (x, 0.9, 0.24)], 0.016, 4
        )
    chair.box((-0.2, 0.78, 0.215), (0.2, 0.88, 0.24)).box((-0.2, 0.6, 0.195), (0.2, 0.67, 0.22))
    table = Mesh().lathe(
        [
            (0.28, 0),
            (0.04, 0.07),
            (0.03, 0.7),
            (0.48, 0.71),
            (0.48, 0.75),
            (0.022, 0.75),
            (0.022, 3.05),
            (0, 3.1),
        ],
        14,
    )
    return table.around(Mesh().add(chair, (0, 0, 0.72)), 3)


def awning() -> Mesh:
    """It slopes from a wall at z = 0, and has a valance."""
    x, t = np.meshgrid(np.linspace(-1.6, 1.6, 9), np.array([1.0, 1.0, 0.66, 0.33, 0.0]))
    y = (
        3.55
        - 0.75 * t
        - 0.12 * np.sin(np.pi * t) * np.cos(x * 0.9)
        - 0.25 * (np.arange(5) == 0)[:, None]
    )
    return Mesh().sheet(np.stack([x, y, 1.9 * t], -1))


def paving_bands() -> Mesh:
    """Pale stone set into the square: a ring about the fountain, and rays."""
    ray = Mesh().face([(-0.16, 0, 6.2), (-0.16, 0, 13.0), (0.16, 0, 13.0), (0.16, 0, 6.2)])
    return (
        Mesh()
        .lathe([(6.25, 0), (5.85, 0)], 48)
        .lathe([(13.4, 0), (12.95, 0)], 64)
        .around(Mesh().add(ray, (0, -0.003, 0)), 8)
    )


def meshes() -> dict[str, Mesh]:
    pot = Mesh().lathe(
        [
            (0.24, 0),
            (0.26, 0.06),
            (0.39, 0.5),
            (0.45, 0.54),
            (0.45, 0.62),
            (0.37, 0.62),
            (0.36, 0.54),
            (0, 0.54),
        ],
        14,
    )
    return {
        "fountain": fountain(),
        "water": disc(3.0, 0.92).add(disc(1.43, 2.57)),
        "falling-water": falling_water(),
        "disc": Mesh().add(disc(1.0), pitch=90),
        "lantern": lantern(),
        "lantern-glass": Mesh().lathe([(0.115, -0.2), (0.22, 0.18)], 4, faceted=True),
        "lamp-post": lamp_post(),
        "balustrade": balustrade(),
        "banner": banner(),
        "bunting": bunting(),
        "parasol": parasol(),
        "cafe-table": cafe_table(),
        "awning": awning(),
        "pot": pot,
        "paving-bands": paving_bands(),
    }
