#!/usr/bin/python3
"""Make the meshes in this folder with Gmsh. Needs: scripts/install-packages meshes"""
import math
import subprocess
import tempfile
from pathlib import Path

import shapefile
from shapely.geometry import Polygon

HERE = Path(__file__).resolve().parent
# Natural Earth's 1:50m land polygons (public domain), as Debian's libmagics++-data has them.
LAND = "/usr/share/magics/50m/ne_50m_land.shp"

Point = tuple[float, float]


def polar_stereographic(longitude: float, latitude: float) -> Point:
    """In km, on a sphere, true to scale at 71 degrees south."""
    radius = 6371 * (1 + math.sin(math.radians(71))) * math.tan(math.radians(45 + latitude / 2))
    return radius * math.sin(math.radians(longitude)), radius * math.cos(math.radians(longitude))


def antarctic_coast() -> list[Point]:
    """The mainland without its ice shelves, and without inlets under 6 km wide."""
    rings = []
    for shape in shapefile.Reader(LAND).shapes():
        for start, end in zip(shape.parts, [*shape.parts[1:], len(shape.points)]):
            ring = shape.points[start:end]
            if max(latitude for _, latitude in ring) < -60:
                # The map closes the continent along the date line and the pole.
                rings.append([polar_stereographic(lon, lat) for lon, lat in ring
                              if abs(lon) < 179.99 and lat > -89])
    land = Polygon(max(rings, key=len)).buffer(3).buffer(-6).buffer(3)
    mainland = max(getattr(land, "geoms", [land]), key=lambda part: part.area)
    return [(round(x, 2), round(y, 2)) for x, y in mainland.simplify(2).exterior.coords[:-1]]


def polygon(corners: list[Point], sides: dict[str, str]) -> str:
    count = len(corners)
    lines = [f"Point({i + 1}) = {{{x!r}, {y!r}, 0}};" for i, (x, y) in enumerate(corners)]
    lines += [f"Line({i + 1}) = {{{i + 1}, {(i + 1) % count + 1}}};" for i in range(count)]
    lines += [f"Curve Loop(1) = {{1:{count}}};", "Plane Surface(1) = {1};",
              'Physical Surface("domain") = {1};']
    lines += [f'Physical Curve("{name}") = {{{curves}}};' for name, curves in sides.items()]
    return "\n".join(lines) + "\n"


def mesh(name: str, dimension: int, script: str, size: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "shape.geo"
        source.write_text(script)
        subprocess.run(["gmsh", str(source), f"-{dimension}", "-clmax", str(size), "-v", "2",
                        "-format", "msh41", "-o", str(HERE / f"{name}.msh")], check=True)


def main() -> None:
    sides = {"bottom": "1", "right": "2", "top": "3", "left": "4"}
    mesh("square", 2, polygon([(0, 0), (1, 0), (1, 1), (0, 1)], sides), 0.025)

    along, across = math.cos(math.pi / 8), math.sin(math.pi / 8)
    corners = [(0, 0), (along, across), (along + across, along + across), (across, along)]
    mesh("parallelogram", 2, polygon(corners, sides), 0.025)

    faces = ["left", "right", "front", "back", "bottom", "top"]
    cube = 'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 1, 1, 1};\n'
    cube += 'Physical Volume("domain") = {1};\n'
    cube += "".join(f'Physical Surface("{name}") = {{{i + 1}}};\n' for i, name in enumerate(faces))
    mesh("cube", 3, cube, 0.1)

    coast = antarctic_coast()
    grading = ("Field[1] = Distance; Field[1].PointsList = {1:%d};\n" % len(coast)
               + 'Field[2] = MathEval; Field[2].F = "14 + 0.3 * F1"; Background Field = 2;\n'
               + "Mesh.MeshSizeExtendFromBoundary = 0;\n")
    mesh("antarctica", 2, polygon(coast, {"coast": f"1:{len(coast)}"}) + grading, 44)


if __name__ == "__main__":
    main()
