"""Measuring the fields of a run, as VTK's own reader sees them."""

import math
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkContourFilter
from vtkmodules.vtkFiltersGeneral import vtkClipDataSet, vtkDataSetTriangleFilter
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

from .runs import Array, Run

# VTK's type stubs leave most calls untyped.
to_numpy: Any = vtk_to_numpy


def through(algorithm: Any, data: Any) -> Any:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def points_of(data: Any) -> Array:
    return np.array(to_numpy(data.GetPoints().GetData()), dtype=float) if data.GetNumberOfPoints() else np.empty((0, 3))


class Frame:
    """The fields at one time, on triangles or tets."""

    def __init__(self, time: float, path: Path) -> None:
        reader = vtkXMLPUnstructuredGridReader()
        reader.SetFileName(str(path))
        reader.Update()
        self.time = time
        self.grid = through(vtkDataSetTriangleFilter(), reader.GetOutput())
        self.grid.GetPointData().SetActiveScalars("phi")
        self.points = points_of(self.grid)

    def __getitem__(self, name: str) -> Array:
        return np.array(to_numpy(self.grid.GetPointData().GetArray(name)), dtype=float)

    @property
    def triangles(self) -> Any:
        return to_numpy(self.grid.GetCells().GetConnectivityArray()).reshape(-1, 3)

    def contour(self) -> Any:
        contour = vtkContourFilter()
        contour.SetValue(0, 0.0)
        return through(contour, self.grid)

    def interface(self) -> Array:
        """The points at which phi = 0 crosses the edges."""
        return points_of(self.contour())

    def first_fluid(self) -> tuple[Array, Array]:
        """The centres and areas of the pieces of a 2D mesh in which phi > 0."""
        clipped = through(vtkDataSetTriangleFilter(), through(vtkClipDataSet(), self.grid))
        corners = points_of(clipped)[to_numpy(clipped.GetCells().GetConnectivityArray()).reshape(-1, 3)]
        return corners.mean(axis=1), areas(corners)

    def fog(self, thickness: float) -> float:
        """The volume of either fluid that lies in the other, over 5 thicknesses from phi = 0, over that of the first."""
        corners = self.points[self.triangles]
        phi = np.clip(self["phi"], -1, 1)[self.triangles].mean(axis=1)
        mixed = np.flatnonzero(np.abs(phi) < 1 - 1e-6)
        interface = self.interface()
        far = np.ones(mixed.size, dtype=bool)
        centres = corners[mixed].mean(axis=1)
        for chunk in np.array_split(interface, math.ceil(len(interface) / 200) or 1):
            squares = sum((centres[:, None, axis] - chunk[None, :, axis]) ** 2 for axis in (0, 1))
            far &= np.all(squares > (5 * thickness) ** 2, axis=1)
        area = areas(corners)
        return float(((1 - np.abs(phi)) * area)[mixed[far]].sum() / ((1 + phi) * area).sum())


def areas(corners: Array) -> Array:
    return np.asarray(np.abs(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2]) / 2)


def frame_paths(run: Run) -> dict[float, Path]:
    entries = ElementTree.parse(run.folder / "fields.pvd").iter("DataSet")
    return {float(entry.attrib["timestep"]): run.folder / entry.attrib["file"] for entry in entries}


def frame(run: Run, time: float = math.inf) -> Frame:
    """The frame nearest to a time; by default the last."""
    paths = frame_paths(run)
    nearest = min(paths, key=lambda known: abs(known - min(time, max(paths))))
    return Frame(nearest, paths[nearest])


def frames(run: Run) -> list[Frame]:
    return [Frame(time, path) for time, path in frame_paths(run).items()]
