#include "io/vtk_series.hpp"

#include <fmt/format.h>
#include <vtkCellData.h>
#include <vtkFloatArray.h>
#include <vtkIntArray.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkStringArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <algorithm>

namespace flextune::io {
namespace {

void add_cells(const Scene& scene, vtkUnstructuredGrid& grid) {
  const vtkNew<vtkIntArray> parts;
  parts->SetName("part");
  grid.Allocate(std::ssize(scene.cells));
  for (const Scene::Cell& cell : scene.cells) {
    const std::vector<vtkIdType> points(cell.points.begin(), cell.points.end());
    const int polygon = points.size() == 3 ? VTK_TRIANGLE : VTK_QUAD;
    grid.InsertNextCell(points.size() == 2 ? VTK_LINE : polygon, std::ssize(points), points.data());
    parts->InsertNextValue(cell.label);
  }
  grid.GetCellData()->AddArray(parts);
  const vtkNew<vtkStringArray> names;
  names->SetName("part_names");
  for (const std::string& label : scene.labels) names->InsertNextValue(label);
  grid.GetFieldData()->AddArray(names);
}

}  // namespace

void write_vtu(const Path& file, const Scene& scene, const VectorXd& offset,
               const std::vector<PointField>& fields) {
  const auto is_drawable = [](const VectorXd& values) { return values.cast<float>().allFinite(); };
  if (!is_drawable(offset) || !std::ranges::all_of(fields, is_drawable, &PointField::second))
    throw std::runtime_error("the motion for " + file.string() + " is not finite");
  const Index count = std::ssize(scene.points);
  const vtkNew<vtkPoints> points;
  // Single precision would lose the small motion of a structure far from the origin.
  if (count > 0 && scene.points.front().position.norm() > 100 * scene.size()) points->SetDataTypeToDouble();
  points->SetNumberOfPoints(count);
  for (Index k = 0; k < count; ++k) {
    const Vector3d position = scene.points[k].position + offset.segment<3>(3 * k);
    points->SetPoint(k, position.data());
  }
  const vtkNew<vtkUnstructuredGrid> grid;
  grid->SetPoints(points);
  add_cells(scene, *grid);
  for (const auto& [name, values] : fields) {
    const vtkNew<vtkFloatArray> field;
    field->SetName(name.c_str());
    field->SetNumberOfComponents(3);
    field->SetNumberOfTuples(count);
    Eigen::Map<Eigen::VectorXf>(field->GetPointer(0), 3 * count) = values.cast<float>();
    grid->GetPointData()->AddArray(field);
  }
  if (!fields.empty()) grid->GetPointData()->SetActiveVectors(fields.front().first.c_str());

  const vtkNew<vtkXMLUnstructuredGridWriter> writer;
  writer->SetInputData(grid);
  writer->SetDataModeToBinary();
  writer->SetCompressorTypeToZLib();
  writer->SetCompressionLevel(1);
  writer->WriteToOutputStringOn();
  if (writer->Write() == 0) throw std::runtime_error("VTK could not encode " + file.string());
  write_file(file, writer->GetOutputString());
}

VtkSeries::VtkSeries(Path folder, std::string name, const Scene& scene, double scale)
    : folder_(std::move(folder)), name_(std::move(name)), scene_(&scene), scale_(scale) {
  std::filesystem::remove(folder_ / (name_ + ".pvd"));
  std::filesystem::create_directories(folder_ / name_);
  for (const auto& entry : std::filesystem::directory_iterator(folder_ / name_)) {
    const std::string file = entry.path().filename().string();
    if (file.starts_with("frame_") && file.ends_with(".vtu")) std::filesystem::remove(entry);
  }
}

void VtkSeries::add(double time, const VectorXd& displacement) {
  const std::string file = fmt::format("{}/frame_{:04}.vtu", name_, count_++);
  write_vtu(folder_ / file, *scene_, scale_ * displacement, {{"displacement", displacement}});
  entries_ += fmt::format("    <DataSet timestep=\"{:.12g}\" file=\"{}\"/>\n", time, file);
}

void VtkSeries::finish() const {
  write_file(folder_ / (name_ + ".pvd"),
             fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                         "  <Collection>\n{}  </Collection>\n</VTKFile>\n",
                         entries_));
}

}  // namespace flextune::io
