"""Makes everything in assets/. Run `scripts/assets`, or `python3 tools/assets` with numpy and Pillow."""

from pathlib import Path

import church
import furniture
import glass
import houses
import nature
import nave
import ornaments
import sexton
import sky
import surfaces
import tower
from glb import write_glb

ASSETS = Path(__file__).resolve().parents[2] / "assets"


def main() -> None:
    for folder in ("meshes", "textures"):
        (ASSETS / folder).mkdir(parents=True, exist_ok=True)
    for module in (houses, tower, church, nave, furniture, nature):
        for name, mesh in module.meshes().items():
            write_glb(ASSETS / "meshes" / f"{name}.glb", mesh)
    (ASSETS / "meshes" / "sexton.glb").write_bytes(sexton.glb())
    for module in (surfaces, ornaments, glass, sky):
        for name, picture in module.pictures().items():
            picture.save(ASSETS / "textures" / name, quality=86, optimize=True)


main()
