"""Draws docs/pictures/speed.svg from the first table of docs/performance.md."""

import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
WIDTH = 720
LEFT = 110
LONGEST_BAR = 500
ROW = 50


def first_table() -> list[tuple[str, float, float]]:
    """Each scene's name, with Veduta's milliseconds and llvmpipe's."""
    table = re.search(r"(^\|.*\n)+", (DOCS / "performance.md").read_text(), re.MULTILINE)
    assert table, "docs/performance.md has no table"
    rows = [line.split("|")[1:4] for line in table[0].splitlines()[2:]]
    return [(name.strip(), float(ours), float(theirs)) for name, ours, theirs in rows]


def bar(top: int, length: float, color: str, label: str) -> str:
    rectangle = f'<rect x="{LEFT}" y="{top}" width="{length:.0f}" height="17" fill="{color}"/>'
    text = f'<text x="{LEFT + length + 6:.0f}" y="{top + 13}">{label}</text>'
    return rectangle + text


def main() -> None:
    rows = first_table()
    scale = LONGEST_BAR / max(theirs for _, _, theirs in rows)
    parts = [
        '<rect width="100%" height="100%" fill="white"/>',
        '<text x="12" y="22" font-weight="bold">Milliseconds for a frame; shorter is better</text>',
    ]
    for index, (name, ours, theirs) in enumerate(rows):
        top = 38 + index * ROW
        parts.append(f'<text x="12" y="{top + 22}">{name}</text>')
        parts += [
            bar(top, ours * scale, "#d8642c", f"{ours:.1f} Veduta"),
            bar(top + 19, theirs * scale, "#a8b0b8", f"{theirs:.0f} llvmpipe"),
        ]
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{38 + len(rows) * ROW}"'
        ' font-family="sans-serif" font-size="13">'
    )
    (DOCS / "pictures/speed.svg").write_text("\n".join([opening, *parts, "</svg>\n"]))


main()
