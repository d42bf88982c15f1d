"""Opens the first frame of each series named on the command line with VTK's own readers, and describes it as JSON."""

import json
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLPUnstructuredGridReader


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
        "points": [grid.GetPoint(point) for point in points],
        "arrays": {array.GetName(): [array.GetTuple(point) for point in points] for array in arrays},
    }


def corners(cell: Any) -> frozenset[tuple[float, ...]]:
    return frozenset(cell.GetPoints().GetPoint(corner) for corner in range(cell.GetNumberOfPoints()))


if __name__ == "__main__":
    json.dump([describe(Path(name)) for name in sys.argv[1:]], sys.stdout)
