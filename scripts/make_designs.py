"""Write the sample designs in models/designs. Run it from the project's root.

Each patch is a polynomial z(x, y), at most cubic in each, over the same square,
so one bicubic Bézier patch holds it exactly.
The core is a surface of revolution, stretched.
"""

from __future__ import annotations

import math
from pathlib import Path

FOLDER = Path("models/designs")
HALF_SIDE_MM = 30.0

Polynomial = dict[tuple[int, int], float]
Point = tuple[float, float, float]

# The coefficient of x^i y^j, under (i, j).
PATCHES: dict[str, Polynomial] = {
    "regular": {(1, 0): 0.42, (2, 0): 0.0015, (0, 2): 0.008, (1, 2): 0.00012},
    "extremum": {(1, 0): 0.42, (2, 0): 0.0015, (0, 2): 0.009, (2, 2): -0.000002},
    "one-umbilic": {(1, 0): 0.15, (2, 0): 0.007, (0, 2): 0.007},
    "two-umbilics": {(1, 0): 0.15, (2, 0): 0.0073, (0, 2): 0.007},
}


def blossom(power: int, index: int) -> float:
    """The cubic's control value `index` for the function x ** power over the square."""
    a, b, c = [HALF_SIDE_MM] * index + [-HALF_SIDE_MM] * (3 - index)
    return [1.0, (a + b + c) / 3, (a * b + b * c + c * a) / 3, a * b * c][power]


def patch_text(height: Polynomial) -> str:
    """The .bpt text of a polynomial."""
    lines = ["1", "3 3"]
    for row in range(4):
        for column in range(4):
            z = sum(k * blossom(i, row) * blossom(j, column) for (i, j), k in height.items())
            lines.append(f"{blossom(1, row):g} {blossom(1, column):g} {z:.9g}")
    return "\n".join([*lines, ""])


def core_section() -> list[tuple[float, float]]:
    """Radius and height: a paraboloid of focal length 8, a fillet of radius 5, a flange."""
    focal, rim, fillet, flange = 8.0, 22.0, 5.0, 30.0
    slope = math.atan(rim / (2 * focal))
    top = fillet * (1 - math.cos(slope)) + rim**2 / (4 * focal)
    radii = [rim * ring / 36 for ring in range(1, 37)]
    section = [(radius, top - radius**2 / (4 * focal)) for radius in radii]
    foot = rim + fillet * math.sin(slope)
    for step in range(9, -1, -1):
        angle = slope * step / 10
        section.append((foot - fillet * math.sin(angle), fillet * (1 - math.cos(angle))))
    return [(0.0, top), *section, (flange, 0.0), (flange, -4.0), (0.0, -4.0)]


def core_text() -> str:
    """The OBJ text of the core: a closed solid, 1.25 times as long in X as in Y."""
    around = 96
    apex, *rings, base = core_section()
    points: list[Point] = [(0.0, 0.0, apex[1])]
    for radius, z in rings:
        angles = (math.tau * k / around for k in range(around))
        points += [(1.25 * radius * math.cos(a), radius * math.sin(a), z) for a in angles]
    points.append((0.0, 0.0, base[1]))

    def vertex(ring: int, k: int) -> int:
        return 2 + ring * around + k % around

    faces: list[tuple[int, ...]] = []
    for k in range(around):
        faces.append((1, vertex(0, k), vertex(0, k + 1)))
        for n in range(len(rings) - 1):
            faces.append((vertex(n, k), vertex(n + 1, k), vertex(n + 1, k + 1), vertex(n, k + 1)))
        faces.append((len(points), vertex(len(rings) - 1, k + 1), vertex(len(rings) - 1, k)))
    lines = ["# The core of a mould for a lamp's reflector, from scripts/make_designs.py"]
    lines += ["v " + " ".join(f"{round(mm, 5) + 0.0:.7g}" for mm in point) for point in points]
    lines += ["f " + " ".join(map(str, face)) for face in faces]
    return "\n".join([*lines, ""])


def main() -> None:
    """Write every design."""
    for name, height in PATCHES.items():
        (FOLDER / f"{name}.bpt").write_text(patch_text(height))
    (FOLDER / "reflector.obj").write_text(core_text())


if __name__ == "__main__":
    main()
