#!/usr/bin/python3
"""Draw some frames of an animation as one picture, coloured by displacement.

    xvfb-run examples/render.py out/animation.pvd picture.png --times 0 0.1 0.2

It needs Debian's python3-vtk9, and xvfb where there is no display. ParaView opens the same files.
"""

import argparse
from pathlib import Path
from xml.etree import ElementTree

import vtk


def read_frame(series: Path, time: float) -> vtk.vtkUnstructuredGrid:
    entries = ElementTree.parse(series).iter("DataSet")
    nearest = min(entries, key=lambda entry: abs(float(entry.attrib["timestep"]) - time))
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(series.parent / nearest.attrib["file"]))
    reader.Update()
    return reader.GetOutput()


def actor_of(frame: vtk.vtkUnstructuredGrid, largest: float) -> vtk.vtkActor:
    colours = vtk.vtkColorTransferFunction()
    colours.SetVectorModeToMagnitude()
    for share, colour in ((0, (0.25, 0.4, 0.8)), (0.5, (0.3, 0.75, 0.6)), (1, (0.95, 0.6, 0.15))):
        colours.AddRGBPoint(share * largest, *colour)
    mapper = vtk.vtkDataSetMapper()
    mapper.SetInputData(frame)
    mapper.SetScalarModeToUsePointFieldData()
    mapper.SelectColorArray("displacement")
    mapper.SetLookupTable(colours)
    actor = vtk.vtkActor()
    actor.SetMapper(mapper)
    actor.GetProperty().SetLineWidth(2)
    actor.GetProperty().SetAmbient(0.5)
    actor.GetProperty().SetDiffuse(0.55)
    return actor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("series", type=Path, nargs="+", help="each gets a view for each time")
    parser.add_argument("picture")
    parser.add_argument("--times", type=float, nargs="+", required=True)
    parser.add_argument("--overlay", action="store_true", help="draw all times of a series in one view")
    parser.add_argument("--eye", type=float, nargs=3, default=[1, -2, 0.9], help="the direction to look from")
    parser.add_argument("--zoom", type=float, default=1.2)
    parser.add_argument("--size", type=int, nargs=2, default=[900, 320])
    options = parser.parse_args()

    groups = [options.times] if options.overlay else [[time] for time in options.times]
    views = [(times, [read_frame(series, time) for time in times]) for series in options.series for times in groups]
    frames = [frame for _, own in views for frame in own]
    largest = max(frame.GetPointData().GetArray("displacement").GetMaxNorm() for frame in frames)
    bounds = [(max if k % 2 else min)(frame.GetBounds()[k] for frame in frames) for k in range(6)]
    window = vtk.vtkRenderWindow()
    window.SetSize(*options.size)
    for k, (times, own) in enumerate(views):
        renderer = vtk.vtkRenderer()
        renderer.SetViewport(k / len(views), 0, (k + 1) / len(views), 1)
        renderer.SetBackground(1, 1, 1)
        for frame in own:
            renderer.AddActor(actor_of(frame, largest))
        label = vtk.vtkTextActor()
        label.SetInput(f" {times[0]:g} s" if len(times) == 1 else f" {times[0]:g} to {times[-1]:g} s")
        label.GetTextProperty().SetColor(0.2, 0.2, 0.2)
        label.GetTextProperty().SetFontSize(15)
        renderer.AddActor2D(label)
        window.AddRenderer(renderer)
        renderer.GetActiveCamera().SetViewUp(0, 0, 1)
        renderer.GetActiveCamera().SetPosition(*options.eye)
        renderer.ResetCamera(bounds)
        renderer.GetActiveCamera().Zoom(options.zoom)
    window.Render()
    image = vtk.vtkWindowToImageFilter()
    image.SetInput(window)
    writer = vtk.vtkPNGWriter()
    writer.SetFileName(options.picture)
    writer.SetInputConnection(image.GetOutputPort())
    writer.Write()


if __name__ == "__main__":
    main()
