"""Pictures that several studies draw."""

from typing import Any
from xml.etree import ElementTree

import numpy as np
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

from .fields import Frame, points_of, to_numpy
from .runs import Array, Run


def draw_reference(axes: Any, x: Array, y: Array, label: str) -> None:
    axes.plot(x, y, ".", color="black", markersize=4 if len(x) < 200 else 1.5, label=label, zorder=1)


def draw_phi(axes: Any, frame: Frame, title: str) -> None:
    x, y, _ = frame.points.T
    axes.tripcolor(x, y, frame.triangles, frame["phi"], shading="gouraud", cmap="Blues", vmin=-1, vmax=1.4)
    axes.set(aspect="equal", xticks=[], yticks=[], xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    axes.set_title(title, fontsize="medium")


def draw_surface(flat_axes: Any, run: Run, time: float, size: tuple[float, float, float]) -> Any:
    """Replaces a panel by a view of the free surface in a tank of this size, in which y is up."""
    entries = ElementTree.parse(run.folder / "surface.pvd").iter("DataSet")
    entry = min(entries, key=lambda entry: abs(float(entry.attrib["timestep"]) - time))
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(run.folder / entry.attrib["file"]))
    reader.Update()
    surface = reader.GetOutput()
    triangles = points_of(surface)[to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)[:, ::-1]]
    triangles = triangles[:, :, [0, 2, 1]]
    sides = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    axes = flat_axes.figure.add_subplot(flat_axes.get_subplotspec(), projection="3d", computed_zorder=False)
    flat_axes.remove()
    visible = triangles[np.linalg.norm(sides, axis=1) > 0]
    axes.add_collection3d(Poly3DCollection(visible, facecolors="#5aa9e6", shade=True, antialiased=False))
    length, height, width = size
    axes.set(xlim=(0, length), ylim=(0, width), zlim=(0, height), xticks=[], yticks=[], zticks=[])
    axes.set_box_aspect((length, width, height), zoom=1.1)
    axes.view_init(28, -70)
    axes.set_title(f"t = {float(entry.attrib['timestep']):.3g}", fontsize="medium", y=0.9)
    return axes
