"""The measures that the church's outside and its inside share. Its front is at z = 0, and faces +z."""

from collections.abc import Iterable

from masonry import Opening
from mesh import Mesh

HALF = 7.2
NAVE = 3.7
AISLE_MIDDLE = (HALF + NAVE) / 2
LENGTH = 24.0
THICKNESS = 0.3
FRONT_THICKNESS = 0.6

STEPS_TOP = 0.6
AISLE_TOP = 7.2
CEILING = 12.2
NAVE_TOP = 12.4

BAYS = 6
BAY = (LENGTH - FRONT_THICKNESS - THICKNESS) / BAYS
CLERESTORY_BAYS = (0, 1, 4, 5)  # The dome stands over the others.

PORTAL = Opening(1.25, STEPS_TOP - 0.02, 4.2, arched=True)
FRONT_WINDOW = Opening(0.8, 2.2, 4.9, arched=True)
AISLE_WINDOW = Opening(0.7, 2.6, 5.0, arched=True)
CLERESTORY = Opening(0.85, 9.4, 10.9, arched=True)
APSE_WINDOW = Opening(0.75, 4.2, 8.6, arched=True)
ROSE_HEIGHT = 9.7
ROSE_RADIUS = 1.5


def bay_middle(bay: float) -> float:
    return -FRONT_THICKNESS - (bay + 0.5) * BAY


def along_sides(piece: Mesh, x: float, bays: Iterable[float] = range(BAYS), inwards: bool = False) -> Mesh:
    """Sets a piece that faces +z in each bay, at x and at −x. It faces away from the nave's middle, or towards it."""
    mesh = Mesh()
    for bay in bays:
        for side in (-1, 1):
            mesh.add(piece, (side * x, 0, bay_middle(bay)), turn=side * (-90 if inwards else 90))
    return mesh
