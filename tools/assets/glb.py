"""Writing a mesh as a GLB with no material: the scene file chooses that."""

import json
import struct
from pathlib import Path

import numpy as np
from mesh import COLOR, NORMAL, POSITION, UV, Mesh, unit
from numpy.typing import NDArray

COMPONENT_TYPES = {"uint8": 5121, "uint16": 5123, "float32": 5126}


def write_glb(path: Path, mesh: Mesh) -> None:
    corners = np.concatenate([polygon[[0, k - 1, k]] for polygon in mesh.polygons for k in range(2, len(polygon))])
    vertices, indices = np.unique(corners.round(4) + 0.0, axis=0, return_inverse=True)
    binary, document = bytearray(), {"asset": {"version": "2.0"}, "accessors": [], "bufferViews": []}

    def accessor(values: NDArray[np.generic], **extra: object) -> int:
        width = values.shape[1] if values.ndim > 1 else 1
        document["bufferViews"].append({"buffer": 0, "byteOffset": len(binary), "byteLength": values.nbytes})
        binary.extend(values.tobytes() + bytes(-values.nbytes % 4))
        bounds = {"min": values.reshape(-1, width).min(0).tolist(), "max": values.reshape(-1, width).max(0).tolist()}
        kind = {"componentType": COMPONENT_TYPES[values.dtype.name], "type": f"VEC{width}" if width > 1 else "SCALAR"}
        document["accessors"].append({"bufferView": len(document["accessors"]), "count": len(values), **kind, **bounds, **extra})
        return len(document["accessors"]) - 1

    attributes = {
        "POSITION": accessor(vertices[:, POSITION].astype("f4")),
        "NORMAL": accessor(unit(vertices[:, NORMAL]).astype("f4")),
        "TEXCOORD_0": accessor((vertices[:, UV] * [1, -1] + [0, 1]).astype("f4")),
    }
    if vertices[:, COLOR].min() < 1:
        attributes["COLOR_0"] = accessor((vertices[:, COLOR].clip(0, 1) * 255).round().astype("u1"), normalized=True)
    primitive = {"attributes": attributes, "indices": accessor(indices.ravel().astype("u2"))}
    if mesh.sway:
        primitive["targets"] = [{"POSITION": accessor(offsets.astype("f4"))} for offsets in mesh.sway.offsets(vertices[:, POSITION])]
        phases = np.linspace(0, 2 * np.pi, 25)
        times, weights = phases / (2 * np.pi) * mesh.sway.seconds, np.stack([np.cos(phases), np.sin(phases)], -1).ravel()
        sampler = {"input": accessor(times.astype("f4")), "output": accessor(weights.astype("f4"))}
        document["animations"] = [{"name": "sway", "samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": 0, "path": "weights"}}]}]
    document |= {"meshes": [{"primitives": [primitive]}], "nodes": [{"mesh": 0}], "scenes": [{"nodes": [0]}], "buffers": [{"byteLength": len(binary)}]}

    text = json.dumps(document, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN\0") + binary
    path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
