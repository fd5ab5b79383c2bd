"""The sexton of the example game: a jointed figure with four clips. He faces −z, and stands on y = 0."""

from collections.abc import Callable
from typing import Any

import numpy as np
from glb import Document, add_primitive
from mesh import Array, Mesh

COAT = (0.05, 0.09, 0.2)
TROUSERS = (0.07, 0.06, 0.055)
SKIN = (0.72, 0.42, 0.28)
HAIR = (0.7, 0.7, 0.68)
SCARF = (0.6, 0.05, 0.03)
LEATHER = (0.03, 0.018, 0.012)

Point = tuple[float, float, float]
# For phases from 0 to 2π, a joint's turn about x and then about z, in degrees.
Motion = Callable[[Array], tuple[Any, Any]]


def turned(profile: list[tuple[float, float]], color: Point, sides: int = 12) -> Mesh:
    return Mesh().lathe(profile, sides).paint(lambda points: np.tile(color, (len(points), 1)))


def ball(radius: float, color: Point, sides: int = 12) -> Mesh:
    angles = np.linspace(0, np.pi, sides // 2 + 1)
    return turned([(radius * np.sin(angle), -radius * np.cos(angle)) for angle in angles], color, sides)


def limb(length: float, top: float, bottom: float, color: Point) -> Mesh:
    """It hangs from its joint."""
    profile = [(0, -length - bottom * 0.6), (bottom, -length), (top, 0), (0, top * 0.8)]
    return turned(profile, color, 8)


def head() -> Mesh:
    mesh = Mesh().add(ball(0.115, SKIN), (0, 0.13, 0)).add(ball(0.026, SKIN, 6), (0, 0.125, -0.115))
    mesh.add(ball(0.085, HAIR, 8), (0, 0.055, -0.05))
    for x in (-0.042, 0.042):
        mesh.add(ball(0.013, LEATHER, 6), (x, 0.16, -0.1))
    return mesh.add(turned([(0, 0.19), (0.2, 0.19), (0.2, 0.2), (0.11, 0.21), (0.1, 0.3), (0, 0.32)], LEATHER))


def body() -> Mesh:
    coat = turned([(0, -0.3), (0.23, -0.3), (0.19, 0.05), (0.2, 0.3), (0.17, 0.48), (0.06, 0.55), (0, 0.55)], COAT)
    for height in (0.05, 0.18, 0.31):
        coat.add(ball(0.016, (0.8, 0.55, 0.15), 6), (0, height, -0.195))
    return coat.add(turned([(0.08, 0.5), (0.11, 0.54), (0.06, 0.6)], SCARF))


def joints() -> dict[str, tuple[str | None, Point, Mesh]]:
    """Each with its parent, its place in that, and its mesh."""
    boot = Mesh().box((-0.055, -0.45, -0.17), (0.055, -0.37, 0.06)).paint(lambda p: np.tile(LEATHER, (len(p), 1)))
    all_joints: dict[str, tuple[str | None, Point, Mesh]] = {
        "body": (None, (0, 0.88, 0), body()),
        "head": ("body", (0, 0.56, 0), head()),
    }
    for side, x in (("left", -1), ("right", 1)):
        forearm = limb(0.25, 0.05, 0.042, COAT).add(ball(0.048, SKIN, 8), (0, -0.3, 0))
        all_joints[f"{side} arm"] = ("body", (0.23 * x, 0.44, 0), limb(0.28, 0.062, 0.05, COAT))
        all_joints[f"{side} forearm"] = (f"{side} arm", (0, -0.28, 0), forearm)
        all_joints[f"{side} thigh"] = (None, (0.09 * x, 0.88, 0), limb(0.43, 0.08, 0.06, TROUSERS))
        all_joints[f"{side} shin"] = (f"{side} thigh", (0, -0.43, 0), limb(0.38, 0.06, 0.045, TROUSERS).add(boot))
    return all_joints


def raised(phase: Array) -> Array:
    """From 0 up to 1, and down again at the end."""
    return np.minimum(1, 2.2 * np.sin(phase / 2))


CLIPS: dict[str, tuple[float, dict[str, Motion]]] = {
    "idle": (
        4.0,
        {
            "body": lambda t: (np.sin(t), 0),
            "head": lambda t: (2 * np.sin(2 * t), 3 * np.sin(t)),
            "left arm": lambda t: (2 * np.sin(t), -5),
            "right arm": lambda t: (-2 * np.sin(t), 5),
        },
    ),
    "walk": (
        1.05,
        {
            "body": lambda t: (-4, 2 * np.sin(t)),
            "left thigh": lambda t: (5 + 24 * np.sin(t), 0),
            "right thigh": lambda t: (5 - 24 * np.sin(t), 0),
            "left shin": lambda t: (-22 - 20 * np.cos(t + 0.5), 0),
            "right shin": lambda t: (-22 + 20 * np.cos(t + 0.5), 0),
            "left arm": lambda t: (-22 * np.sin(t), -6),
            "right arm": lambda t: (22 * np.sin(t), 6),
            "left forearm": lambda t: (20 - 10 * np.sin(t), 0),
            "right forearm": lambda t: (20 + 10 * np.sin(t), 0),
        },
    ),
    "wave": (
        1.8,
        {
            "head": lambda t: (0, -8 * raised(t)),
            "right arm": lambda t: (0, 5 + 105 * raised(t)),
            "right forearm": lambda t: (0, (55 + 28 * np.sin(4 * t)) * raised(t)),
        },
    ),
    "cheer": (
        0.7,
        {
            "body": lambda t: (4, 5 * np.sin(t)),
            "head": lambda t: (14, 0),
            "left arm": lambda t: (0, -150 + 14 * np.sin(t)),
            "right arm": lambda t: (0, 150 + 14 * np.sin(t)),
        },
    ),
}


def quaternions(about_x: Array, about_z: Array) -> Array:
    half_x, half_z = np.radians(about_x) / 2, np.radians(about_z) / 2
    sin_x, cos_x, sin_z, cos_z = np.sin(half_x), np.cos(half_x), np.sin(half_z), np.cos(half_z)
    return np.stack([cos_z * sin_x, sin_z * sin_x, sin_z * cos_x, cos_z * cos_x], -1)


def animation(document: Document, name: str, nodes: list[str]) -> dict[str, Any]:
    seconds, motions = CLIPS[name]
    phases = np.linspace(0, 2 * np.pi, 33)
    times = document.add_accessor((phases / (2 * np.pi) * seconds).astype("f4"))
    samplers: list[dict[str, int]] = []
    channels = []
    for joint, motion in motions.items():
        about_x, about_z, _ = np.broadcast_arrays(*motion(phases), phases)
        channels.append({"sampler": len(samplers), "target": {"node": nodes.index(joint), "path": "rotation"}})
        samplers.append({"input": times, "output": document.add_accessor(quaternions(about_x, about_z).astype("f4"))})
    return {"name": name, "samplers": samplers, "channels": channels}


def glb() -> bytes:
    document = Document()
    all_joints = joints()
    names = list(all_joints)

    def children_of(parent: str | None) -> list[int]:
        return [index for index, name in enumerate(names) if all_joints[name][0] == parent]

    nodes, meshes = [], []
    for name, (_, place, mesh) in all_joints.items():
        node: dict[str, Any] = {"name": name, "translation": place, "mesh": len(meshes)}
        if children_of(name):
            node["children"] = children_of(name)
        nodes.append(node)
        meshes.append({"primitives": [{**add_primitive(document, mesh), "material": 0}]})
    document.json.update(
        nodes=nodes,
        meshes=meshes,
        materials=[{"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.8}}],
        scenes=[{"nodes": children_of(None)}],
        animations=[animation(document, name, names) for name in CLIPS],
    )
    return document.to_glb()
