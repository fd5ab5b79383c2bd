"""Capitals drawn as strokes, for the signs. Each digit pair is an (x, y) on a grid 4 wide and 6 high."""

from PIL import ImageDraw

# fmt: off
STROKES = {
    "A": "002640 1232", "B": "0006364544330333424130 3000", "C": "4536160501103041", "D": "00062644422000",
    "E": "46060040 0333", "F": "460600 0333", "G": "45361605011030414323", "H": "0006 4046 0343", "I": "2026 1030 1636",
    "J": "4641301001", "K": "0006 460340", "L": "060040", "M": "0006224640", "N": "00064046", "O": "100105163645413010",
    "P": "00063645443303", "R": "00063645443303 2340", "S": "453616050413334241301001", "T": "0646 2620",
    "U": "060110304146", "V": "062046", "X": "0046 0640", "Y": "062346 2320", "Z": "06460040", "-": "1333", " ": "",
}
# fmt: on


def write(
    draw: ImageDraw.ImageDraw,
    text: str,
    centre: tuple[float, float],
    height: float,
    color: tuple[int, int, int],
) -> None:
    step = height / 6
    left = centre[0] - (len(text) * 6 - 2) * step / 2
    for index, letter in enumerate(text):
        for stroke in STROKES[letter].split():
            points = [
                (left + (index * 6 + int(x)) * step, centre[1] + (3 - int(y)) * step)
                for x, y in zip(stroke[::2], stroke[1::2])
            ]
            draw.line(points, color, round(step * 0.75), "curve")
