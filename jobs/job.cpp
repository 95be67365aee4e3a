#include "jobs/job.hpp"

#include <algorithm>

#include "model/printable.hpp"

namespace flextune::jobs {
namespace {

std::vector<Path> inputs_of(const Request& request, const io::ModelFile& file) {
  std::vector<Path> inputs = request.data;
  inputs.push_back(request.model);
  for (const auto& reference : file.files) inputs.push_back(reference.path);
  return inputs;
}

std::size_t display_width(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

}  // namespace

io::ModelFile read_requested(const Request& request, bool is_first_guess) {
  return io::parse_model(request.model_text.empty() ? io::read_model_text(request.model) : request.model_text,
                         request.model, {request.set, request.data, is_first_guess});
}

bool is_among(const Path& file, const std::vector<Path>& files) {
  std::error_code ignored;
  return std::ranges::any_of(
      files, [&](const Path& other) { return std::filesystem::equivalent(file, other, ignored); });
}

Output::Output(Path folder, std::vector<Path> inputs)
    : folder_(std::move(folder)), inputs_(std::move(inputs)) {
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (error || !std::filesystem::is_directory(folder_)) {
    throw InputError(
        {folder_.string()},
        fmt::format("cannot be the output folder ({}); choose another with --out", error.message()));
  }
  // Better now than after an hour's work.
  io::check_writable(claim("result.json"));
  claim("report.html");
  if (!inputs_.empty()) set_subject("", inputs_.front().string());
}

Output::~Output() {
  std::error_code ignored;
  for (const Path& file : unfinished_) std::filesystem::remove(file, ignored);
}

Path Output::claim(const std::string& name) const {
  Path file = folder_ / name;
  if (is_among(file, inputs_))
    throw InputError({file.string()},
                     "is an input, and would be overwritten; choose another folder with --out");
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored))
    throw InputError({file.string()},
                     "is a folder, where a result belongs; move it, or choose another with --out");
  std::filesystem::remove(file, ignored);
  return unfinished_.emplace_back(std::move(file));
}

std::string aligned(const io::Report::Table& rows) {
  std::string text;
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], display_width(row[k]));
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string padding(widths[k] - display_width(row[k]), ' ');
      line += k == 0 ? row[k] + padding : "  " + padding + row[k];
    }
    text += line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

void Output::say_table(const io::Report::Table& rows) {
  print(aligned(rows));
  report_.sections.back().items.emplace_back(rows);
}

void Output::add_line(const std::string& line) {
  print(line + '\n');
  if (!line.empty()) report_.sections.back().items.emplace_back(line);
}

void Output::conclude(const std::string& verdict) {
  print('\n' + verdict + '\n');
  report_.verdict = verdict;
}

void Output::set_subject(std::string title, std::string file) {
  report_.title = title.empty() ? Path(file).filename().string() : std::move(title);
  report_.file = std::move(file);
}

void Output::warn(const std::string& message) {
  std::string shown = printable(message);
  if (std::ranges::count(outcome_.warnings, shown) == 0) outcome_.warnings.push_back(std::move(shown));
}

Outcome Output::finish(bool succeeded) {
  if (const std::vector<std::string> keys = outcome_.result.drop_non_finite(); !keys.empty()) {
    succeeded = false;
    warn(fmt::format(
        "'{}'{} could not be computed, so do not trust the rest; look for numbers in the model or the data "
        "that are far too large or small",
        keys.front(), keys.size() > 1 ? fmt::format(" and {} more results", keys.size() - 1) : ""));
  }
  outcome_.succeeded = succeeded;
  outcome_.summary = printable(outcome_.summary);
  outcome_.result["warnings"] = outcome_.warnings;
  if (!report_.verdict.empty()) {
    report_.succeeded = succeeded;
    report_.warnings = outcome_.warnings;
    write("report.html", io::report_html(report_));
  }
  write("result.json", outcome_.result.text());
  unfinished_.clear();
  return outcome_;
}

Job::Job(const Request& request, bool is_first_guess)
    : Job(request, read_requested(request, is_first_guess)) {}

Job::Job(const Request& request, io::ModelFile file)
    : Output(request.out, inputs_of(request, file)), file_(std::move(file)), progress_(request.progress) {
  set_subject(model().title, request.model.string());
  for (const std::string& warning : file_.warnings) warn(warning);
  std::vector<Controller>& controllers = file_.model.controllers;
  for (const auto& [name, law] : request.controllers) {
    const auto found = std::ranges::find(controllers, name, &Controller::name);
    if (found == controllers.end()) {
      throw InputError(model().source, fmt::format("has no [[controller]] '{}'; {}", name,
                                                   suggestion(name, names_of(controllers))));
    }
    found->callback = law;
  }
}

Progress Job::progress() {
  return [this](std::string_view task, double share) {
    is_stopped_ = is_stopped_ || (progress_ && !progress_(task, share));
    if (is_stopped_) warn("interrupted; the results are those reached so far");
    return !is_stopped_;
  };
}

}  // namespace flextune::jobs
