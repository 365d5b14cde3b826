"""Check the programs of `cuspmill plan` against OpenCAMLib's drop-cutter.

    pip install opencamlib
    python scripts/compare_opencamlib.py target/release/cuspmill

Run it from the project's root. For each cutter it plans a raster on the sample core, and asks:

- Do the heights agree? OpenCAMLib drops the cutter at the end of each move.
- Does any move gouge? It drops a cutter that is smaller all round by the tolerance, at points
  along the moves. That one must never come to rest higher than the program has it.

The exit status is 1 if either answer is wrong.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from random import Random

from opencamlib import ocl

DESIGN = Path("models/designs/reflector.obj")
SCALLOP_MM, TOLERANCE_MM = 0.02, 0.002
DIAMETER_MM, LENGTH_MM = 6.0, 100.0
CORNERS_MM = {"ball:6": 3.0, "bull:6,r=2": 2.0, "flat:6": 0.0}
SAMPLES = 3000
# The program has four decimals, and a slope magnifies the rounding of X and Y.
AGREEMENT_MM = 2e-4

Point = tuple[float, float, float]


def read_surface(path: Path) -> ocl.STLSurf:
    """An OBJ file's faces, each as a fan of triangles from its first vertex."""
    rows = [line.split() for line in path.read_text().splitlines()]
    points = [ocl.Point(*map(float, row[1:])) for row in rows if row[0] == "v"]
    surface = ocl.STLSurf()
    for face in ([points[int(word) - 1] for word in row[1:]] for row in rows if row[0] == "f"):
        for second, third in pairwise(face[1:]):
            surface.addTriangle(ocl.Triangle(face[0], second, third))
    return surface


def planned_moves(binary: str, tool: str) -> list[tuple[Point, Point]]:
    """The feed moves of a raster."""
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "finish.nc")
        command = [binary, "plan", str(DESIGN), "--tool", tool, "--strategy", "raster"]
        command += ["--scallop", str(SCALLOP_MM), "--tolerance", str(TOLERANCE_MM)]
        subprocess.run([*command, "-o", str(program)], check=True, capture_output=True)
        lines = program.read_text().splitlines()
    moves, place = [], (0.0, 0.0, 0.0)
    for line in (line for line in lines if line.startswith(("G0 ", "G1 "))):
        words = dict(re.findall(r"([XYZ])(\S+)", line))
        x, y, z = (float(words.get(axis, old)) for axis, old in zip("XYZ", place, strict=True))
        if line.startswith("G1"):
            moves.append((place, (x, y, z)))
        place = (x, y, z)
    return moves


def make_cutter(corner_mm: float, smaller_mm: float) -> ocl.MillingCutter:
    """The cutter with that corner radius, less a skin all round."""
    diameter = DIAMETER_MM - 2 * smaller_mm
    if corner_mm == 0:
        return ocl.CylCutter(diameter, LENGTH_MM)
    if corner_mm == DIAMETER_MM / 2:
        return ocl.BallCutter(diameter, LENGTH_MM)
    return ocl.BullCutter(diameter, corner_mm - smaller_mm, LENGTH_MM)


def clearances(surface: ocl.STLSurf, cutter: ocl.MillingCutter, tips: list[Point]) -> list[float]:
    """How far each tip is above where OpenCAMLib rests the cutter, the least first."""
    batch = ocl.BatchDropCutter()
    batch.setSTL(surface)
    batch.setCutter(cutter)
    for x, y, _ in tips:
        batch.appendPoint(ocl.CLPoint(x, y, -LENGTH_MM))
    batch.run()
    return sorted(tip[2] - rest.z for tip, rest in zip(tips, batch.getCLPoints(), strict=True))


def between(start: Point, end: Point, share: float) -> Point:
    """The point that far along a move."""
    x, y, z = (a + share * (b - a) for a, b in zip(start, end, strict=True))
    return x, y, z


def main() -> int:
    """Print a row for each cutter."""
    surface, random, rows, is_sound = read_surface(DESIGN), Random(1), [], True
    for tool, corner_mm in CORNERS_MM.items():
        moves = random.sample(planned_moves(sys.argv[1], tool), SAMPLES)
        ends = clearances(surface, make_cutter(corner_mm, 0), [end for _, end in moves])
        differences = sorted(map(abs, ends))
        median, agreeing = differences[SAMPLES // 2], sum(mm <= AGREEMENT_MM for mm in differences)
        along = [between(start, end, random.random()) for start, end in moves]
        inner = clearances(surface, make_cutter(corner_mm, TOLERANCE_MM), along)
        gouges = sum(mm + TOLERANCE_MM < 0 for mm in inner)
        rows.append(f"{tool:<12}{1e3 * median:>12.3f}{agreeing / SAMPLES:>16.1%}{gouges:>10}")
        is_sound &= median <= AGREEMENT_MM and gouges == 0
    print(f"\nCutter         Median µm   Within {1e3 * AGREEMENT_MM:g} µm    Gouges", *rows, sep="\n")
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
