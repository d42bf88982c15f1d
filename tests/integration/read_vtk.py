"""Opens the first frame of each series named on the command line with VTK's own readers, and describes it as JSON."""

import json
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import vtkPartitionedDataSet
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter
from vtkmodules.vtkFiltersParallelDIY2 import vtkGhostCellsGenerator
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader


def describe(series: Path) -> dict[str, Any]:
    complaints = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(complaints)
    frame = series.parent / ElementTree.parse(series).findall(".//DataSet")[0].attrib["file"]
    reader: Any = vtkXMLPolyDataReader() if frame.suffix == ".vtp" else vtkXMLPUnstructuredGridReader()
    reader.SetFileName(str(frame))
    measure: Any = vtkCellSizeFilter()
    measure.SetInputConnection(reader.GetOutputPort())
    measure.Update()
    grid = measure.GetOutput()

    cells, points = range(grid.GetNumberOfCells()), range(grid.GetNumberOfPoints())
    measures = [grid.GetCellData().GetArray(name) for name in ("Length", "Area", "Volume")]
    sizes = [sum(array.GetValue(cell) for array in measures) for cell in cells]
    arrays = [grid.GetPointData().GetArray(index) for index in range(grid.GetPointData().GetNumberOfArrays())]
    return {
        "complaints": complaints.GetOutput(),
        "cells": len(cells),
        "distinct_cells": len({corners(grid.GetCell(cell)) for cell in cells}),
        "size": sum(sizes),
        "least_size": min(sizes),
        "outer_size": outer_size(frame) if frame.suffix == ".pvtu" else None,
        "points": [grid.GetPoint(point) for point in points],
        "arrays": {array.GetName(): [array.GetTuple(point) for point in points] for array in arrays},
    }


def outer_size(frame: Path) -> float:
    """The area of the surface that is seen once the pieces have ghost cells, which VTK finds by their global ids."""
    pieces = vtkPartitionedDataSet()
    for index, piece in enumerate(ElementTree.parse(frame).findall(".//Piece")):
        reader: Any = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(frame.parent / piece.attrib["Source"]))
        reader.Update()
        assert reader.GetOutput().GetPointData().GetGlobalIds() or not reader.GetOutput().GetNumberOfPoints()
        pieces.SetPartition(index, reader.GetOutput())
    ghosts: Any = vtkGhostCellsGenerator()
    ghosts.BuildIfRequiredOff()
    joined, area = through(ghosts, pieces), 0.0
    for index in range(joined.GetNumberOfPartitions()):
        surface = through(vtkGeometryFilter(), joined.GetPartition(index))
        surface.RemoveGhostCells()
        areas = through(vtkCellSizeFilter(), surface).GetCellData().GetArray("Area")
        area += sum(areas.GetValue(cell) for cell in range(surface.GetNumberOfCells()))
    return area


def through(algorithm: Any, data: Any) -> Any:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutputDataObject(0)


def corners(cell: Any) -> frozenset[tuple[float, ...]]:
    return frozenset(cell.GetPoints().GetPoint(corner) for corner in range(cell.GetNumberOfPoints()))


if __name__ == "__main__":
    json.dump([describe(Path(name)) for name in sys.argv[1:]], sys.stdout)
