"""Writing a mesh as a GLB with no material: the scene file chooses that."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from mesh import COLOR, NORMAL, POSITION, UV, Array, Mesh, Sway, unit
from numpy.typing import NDArray

COMPONENT_TYPES = {"uint8": 5121, "uint16": 5123, "float32": 5126}


class Document:
    """A glTF document, with the one buffer that holds its arrays."""

    def __init__(self) -> None:
        self.json: dict[str, Any] = {
            "asset": {"version": "2.0"},
            "accessors": [],
            "bufferViews": [],
        }
        self.binary = bytearray()

    def add_accessor(self, values: NDArray[np.generic], **extra: object) -> int:
        views = self.json["bufferViews"]
        views.append({"buffer": 0, "byteOffset": len(self.binary), "byteLength": values.nbytes})
        padding = bytes(-values.nbytes % 4)
        self.binary.extend(values.tobytes() + padding)

        width = values.shape[1] if values.ndim > 1 else 1
        rows = values.reshape(-1, width)
        accessors = self.json["accessors"]
        accessors.append(
            {
                "bufferView": len(views) - 1,
                "count": len(values),
                "componentType": COMPONENT_TYPES[values.dtype.name],
                "type": f"VEC{width}" if width > 1 else "SCALAR",
                "min": rows.min(0).tolist(),
                "max": rows.max(0).tolist(),
                **extra,
            }
        )
        return len(accessors) - 1

    def to_glb(self) -> bytes:
        """A 12-byte header, then a chunk of JSON and a chunk of data, each after its length."""
        self.json["buffers"] = [{"byteLength": len(self.binary)}]
        text = json.dumps(self.json, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.binary), b"BIN\0") + self.binary
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def triangle_corners(mesh: Mesh) -> Array:
    """Each polygon as a fan of triangles."""
    triangles = []
    for polygon in mesh.polygons:
        for last in range(2, len(polygon)):
            triangles.append(polygon[[0, last - 1, last]])
    return np.concatenate(triangles)


def add_attributes(document: Document, vertices: Array) -> dict[str, int]:
    # In glTF, v runs down the picture.
    uvs = vertices[:, UV] * [1, -1] + [0, 1]
    attributes = {
        "POSITION": document.add_accessor(vertices[:, POSITION].astype("f4")),
        "NORMAL": document.add_accessor(unit(vertices[:, NORMAL]).astype("f4")),
        "TEXCOORD_0": document.add_accessor(uvs.astype("f4")),
    }
    if vertices[:, COLOR].min() < 1:
        levels = (vertices[:, COLOR].clip(0, 1) * 255).round().astype("u1")
        attributes["COLOR_0"] = document.add_accessor(levels, normalized=True)
    return attributes


def add_sway_animation(document: Document, sway: Sway) -> None:
    """Takes the weights of two morph targets round a circle."""
    phases = np.linspace(0, 2 * np.pi, 25)
    times = phases / (2 * np.pi) * sway.seconds
    weights = np.stack([np.cos(phases), np.sin(phases)], -1).ravel()
    sampler = {
        "input": document.add_accessor(times.astype("f4")),
        "output": document.add_accessor(weights.astype("f4")),
    }
    channel = {"sampler": 0, "target": {"node": 0, "path": "weights"}}
    document.json["animations"] = [{"name": "sway", "samplers": [sampler], "channels": [channel]}]


def add_primitive(document: Document, mesh: Mesh) -> dict[str, Any]:
    # Equal corners become one vertex. Adding zero turns -0.0 into 0.0.
    corners = triangle_corners(mesh).round(4) + 0.0
    vertices, indices = np.unique(corners, axis=0, return_inverse=True)

    primitive: dict[str, Any] = {
        "attributes": add_attributes(document, vertices),
        "indices": document.add_accessor(indices.ravel().astype("u2")),
    }
    if mesh.sway:
        primitive["targets"] = [
            {"POSITION": document.add_accessor(offsets.astype("f4"))}
            for offsets in mesh.sway.offsets(vertices[:, POSITION])
        ]
        add_sway_animation(document, mesh.sway)
    return primitive


def write_glb(path: Path, mesh: Mesh) -> None:
    document = Document()
    document.json["meshes"] = [{"primitives": [add_primitive(document, mesh)]}]
    document.json["nodes"] = [{"mesh": 0}]
    document.json["scenes"] = [{"nodes": [0]}]
    path.write_bytes(document.to_glb())
