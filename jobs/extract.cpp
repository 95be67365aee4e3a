#include "jobs/extract.hpp"

#include <algorithm>
#include <cmath>

#include "io/model_file/tests.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/frf_table.hpp"
#include "io/universal/writer.hpp"
#include "jobs/data_request.hpp"
#include "jobs/mode_results.hpp"
#include "jobs/report/figures.hpp"
#include "jobs/response_files.hpp"
#include "updating/extraction/extract_modes.hpp"
#include "updating/extraction/spectra.hpp"

namespace flextune::jobs {
namespace {

bool has_responses(const Test& test) {
  return std::holds_alternative<FrfTest>(test.data) || std::holds_alternative<RecordTest>(test.data);
}

const Test& chosen_test(const Model& model, const ExtractOptions& options, Output& output) {
  if (options.test > std::ssize(model.tests)) {
    throw InputError(model.source, fmt::format("there are {} tests, not {}; lower --test", model.tests.size(),
                                               options.test.value_or(0)));
  }
  const auto test = options.test ? model.tests.begin() + *options.test - 1
                                 : std::ranges::find_if(model.tests, has_responses);
  if (test == model.tests.end() || !has_responses(*test)) {
    throw InputError(model.source,
                     "there are no frequency responses or records to extract modes from; name a file of the "
                     "kind 'frf' or 'record'");
  }
  if (!options.test && std::ranges::count_if(model.tests, has_responses) > 1) {
    output.warn(fmt::format("only {} is used; choose another test with --test", test->source.file));
  }
  return *test;
}

extraction::Spectra spectra_of(const RecordTest& records, const Source& source, const ExtractOptions& options,
                               Output& output) {
  extraction::Spectra spectra =
      extraction::estimate_responses(records, source, {options.block, options.from_hz, options.to_hz});
  output.say("{} from {} blocks of {} samples, {}",
             records.inputs.empty() ? "Spectra of free decays" : "H1 responses", spectra.averages,
             spectra.block,
             spectra.is_windowed ? "overlapped by half under a Hann window" : "each a whole transient");
  output.result()["spectra"] = Json::Object{{"averages", spectra.averages},
                                            {"block", spectra.block},
                                            {"window", spectra.is_windowed ? "hann" : "none"}};
  for (const std::string& warning : spectra.warnings) output.warn(warning);
  return spectra;
}

/// What lies in the band, of the responses that have the structure's poles and a phase.
FrfTest usable_part(FrfTest frf, const Source& source, const ExtractOptions& options, Output& output) {
  const VectorXd all = frf.frequencies_hz;
  const Index first = std::ranges::lower_bound(all, options.from_hz.value_or(0)) - all.begin();
  const Index count = std::max<Index>(
      0, std::ranges::upper_bound(all, options.to_hz.value_or(INFINITY)) - all.begin() - first);
  frf.frequencies_hz = all.segment(first, count);
  for (MeasuredResponse& response : frf.responses) {
    response.values = response.values.segment(first, count).eval();
    if (response.coherence) response.coherence = response.coherence->segment(first, count).eval();
  }
  const auto dropped = std::erase_if(
      frf.responses, [](const MeasuredResponse& one) { return one.is_amplitude || one.relative_to; });
  if (frf.responses.empty()) {
    throw InputError(source,
                     "amplitudes, and ratios of two sensors, do not give a structure's modes; fit them with "
                     "'flextune update', or give complex responses to a force or a base");
  }
  if (dropped > 0)
    output.warn(fmt::format("{} responses are amplitudes or ratios of sensors, and are left out", dropped));
  return frf;
}

void report_fit(const FrfTest& measured, const extraction::ExtractedModes& found,
                const std::vector<std::string>& sensors, Output& output) {
  double worst = 0;
  Json errors = Json::Array{};
  for (std::size_t k = 0; k < measured.responses.size(); ++k) {
    const VectorXcd& values = measured.responses[k].values;
    const VectorXd ones = VectorXd::Ones(values.size());
    const double error = extraction::weighted(values - found.fitted.responses[k].values, ones).norm() /
                         extraction::weighted(values, ones).norm();
    worst = std::max(worst, error);
    errors.push_back(Json::Object{{"name", io::response_name(measured, measured.responses[k], sensors)},
                                  {"error", error}});
  }
  const std::array band{measured.frequencies_hz[0], measured.frequencies_hz.maxCoeff()};
  output.conclude(
      fmt::format("From {:g} to {:g} Hz, the {} modes found fit each of {} responses to {:.2g} % or better.",
                  band[0], band[1], found.found, measured.responses.size(), 100 * worst));
  if (worst > 0.5)
    output.warn(
        "the modes explain little of some responses; lay fitted.csv over them, and narrow the band with "
        "--from and --to");
  Json diagram = Json::Array{};
  for (const auto& [order, pole, is_stable] : found.diagram) {
    diagram.push_back(Json::Object{{"order", order},
                                   {"frequency_hz", pole.frequency_hz()},
                                   {"damping_ratio", pole.damping_ratio()},
                                   {"stable", is_stable}});
  }
  Json& result = output.result();
  result["found"] = found.found;
  result["significance"] = found.significance;
  result["band_hz"] = Json::Array{band[0], band[1]};
  result["responses"] = std::move(errors);
  result["stabilisation"] = std::move(diagram);
}

/// A Hann window is a line and a half wide, and widens a peak that is not several times that.
void warn_of_leakage(const std::vector<MeasuredMode>& modes, const VectorXd& lines_hz, Output& output) {
  const auto narrow = std::ranges::find_if(modes, [&](const MeasuredMode& mode) {
    return 2 * mode.damping_ratio.value_or(0) * mode.frequency_hz < 3 * (lines_hz[1] - lines_hz[0]);
  });
  if (narrow == modes.end()) return;
  output.warn(
      fmt::format("the peak at {:.4g} Hz is under three lines wide, so the window makes its damping too "
                  "high; raise --block",
                  narrow->frequency_hz));
}

/// Makes each entry of a shape read its sensor's quantity, and the largest entry 1.
void scale_shapes(const Model& model, extraction::ExtractedModes& found) {
  for (MeasuredMode& mode : found.modes) {
    const double damping = mode.damping_ratio.value_or(0);
    const Complex pole = two_pi * mode.frequency_hz * Complex(-damping, std::sqrt(1 - damping * damping));
    for (Index k = 0; k < mode.shape.size() && found.is_at_forces; ++k) {
      mode.shape[k] *= std::pow(pole, static_cast<int>(model.sensors[mode.sensors[k]].quantity));
    }
    mode.shape = scaled_to_peak(mode.shape);
  }
}

/// The poles of each order, over the logarithm of the responses' summed power.
void show_stabilisation(const FrfTest& measured, const extraction::ExtractedModes& found, Output& output) {
  std::array<std::vector<double>, 2> hz;
  std::array<std::vector<double>, 2> orders;
  double top = 1;
  for (const auto& [order, pole, is_stable] : found.diagram) {
    hz[is_stable ? 0 : 1].push_back(pole.frequency_hz());
    top = std::max(top, orders[is_stable ? 0 : 1].emplace_back(order));
  }
  Eigen::ArrayXd power = Eigen::ArrayXd::Constant(measured.frequencies_hz.size(), 1e-300);
  for (const MeasuredResponse& response : measured.responses)
    power += response.values.array().isNaN().select(0, response.values.array().abs2());
  power = (power / power.maxCoeff()).log10().max(-5);
  const auto dots = [&](const char* name, int k) {
    return Curve{name, Eigen::Map<VectorXd>(hz[k].data(), std::ssize(hz[k])),
                 Eigen::Map<VectorXd>(orders[k].data(), std::ssize(hz[k])), "dots"};
  };
  output.show(curves_figure("Stabilisation diagram", "frequency, Hz", "order",
                            {dots("stable", 0),
                             dots("not stable", 1),
                             {"summed power", measured.frequencies_hz, top * (1 + power / 5)}}));
}

Outcome extract_from(const Model& model, const ExtractOptions& options, Output& output) {
  for (const char* name : {"modes.csv", "modes.unv", "fitted.csv", "fitted.unv"}) output.claim(name);
  const Test& test = chosen_test(model, options, output);
  const auto* records = std::get_if<RecordTest>(&test.data);
  const bool is_free_decay = records != nullptr && records->inputs.empty();
  const extraction::Spectra spectra =
      records != nullptr ? spectra_of(*records, test.source, options, output) : extraction::Spectra{};
  FrfTest measured = records != nullptr ? spectra.responses : std::get<FrfTest>(test.data);
  if (records != nullptr && !is_free_decay) write_responses(output, "responses", measured, model);
  measured = usable_part(std::move(measured), test.source, options, output);

  extraction::ExtractedModes found =
      extraction::extract_modes(measured, test.source, {options.count, options.order});
  scale_shapes(model, found);
  const std::vector<std::string> sensors = names_of(model.sensors);
  report_modes(output, found.modes, sensors, "modes.csv");
  output.write("modes.unv",
               io::universal::modes_text(found.modes, model.sensors, values_of(model.parameters)));
  if (!is_free_decay) write_responses(output, "fitted", found.fitted, model);
  show_stabilisation(measured, found, output);
  report_fit(measured, found, sensors, output);
  output.section("Responses");
  show_responses(output, measured, found.fitted, "fitted", sensors);
  if (spectra.is_windowed) warn_of_leakage(found.modes, spectra.responses.frequencies_hz, output);
  const bool is_enough = found.found >= options.count.value_or(1);
  if (!is_enough)
    output.warn(
        fmt::format("{} modes stand out of the noise; change the band with --from and --to, or raise --order",
                    found.found));
  return output.finish(is_enough);
}

}  // namespace

Outcome extract(const Request& request, const ExtractOptions& options) {
  if (options.from_hz && options.to_hz && *options.from_hz >= *options.to_hz)
    throw InputError("--from must be below --to");
  if (names_model(request)) {
    if (!options.inputs.empty())
      throw InputError("--input is for a record without a model; describe the inputs in the [[test]]");
    Job job(request, true);
    return extract_from(job.model(), options, job);
  }
  const std::vector<Path> files = data_files(request);
  Output output(request.out, files);
  io::MeasurementTable table = io::read_data_files(files, {io::TestKind::frf, io::TestKind::record});
  // Few rows of real and imaginary parts would pass for modes.
  if (table.roles.size() == 1 && table.roles.contains(io::Role::frequency) && !table.channels.empty() &&
      table.channels[0].form == io::TableChannel::Form::complex) {
    table.stated_kind = io::TestKind::frf;
  }
  const io::Draft draft = io::bare_test(std::move(table), io::split_cells(options.inputs, ','));
  for (const std::string& warning : draft.warnings) output.warn(warning);
  return extract_from(draft.model, options, output);
}

}  // namespace flextune::jobs
