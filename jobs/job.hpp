// What every job has in common: a request comes in, files are written, and an outcome goes back.
#pragma once

#include <fmt/format.h>

#include <string>
#include <utility>
#include <vector>

#include "io/json.hpp"
#include "io/model_file/reader.hpp"
#include "io/report/report.hpp"
#include "model/progress.hpp"

namespace flextune::jobs {

using io::Json;
using io::Path;

struct Request {
  Path model{};
  /// Data files, each of which adds a test to the model's own.
  std::vector<Path> data{};
  Path out = "out";
  /// Values that replace those of parameters.
  std::vector<std::pair<std::string, double>> set{};
  Progress progress{};
  /// For `[[controller]]`s by name, the law that is added to their terms.
  std::map<std::string, decltype(Controller::callback)> controllers{};
  /// If not empty, it is read in place of the file `model`, and as if it were there.
  std::string model_text{};
};

/// With `is_first_guess`, the free parameters need not be physical yet.
io::ModelFile read_requested(const Request& request, bool is_first_guess = false);

/// Bad input is thrown as InputError. All else is told here.
struct Outcome {
  /// False if the job ran, but did not converge or verify.
  bool succeeded = true;
  /// A short table for a person.
  std::string summary{};
  io::Warnings warnings{};
  /// What `result.json` holds.
  Json result{};
};

/// Rows of cells in columns: the first to the left, the others to the right.
std::string aligned(const io::Report::Table& rows);

/// Whether the file is one of those, under any name.
bool is_among(const Path& file, const std::vector<Path>& files);

/// A job's output folder, and its outcome so far. It never writes over an input.
class Output {
 public:
  /// Makes the folder, tries whether it can be written, and removes an older result from it.
  Output(Path folder, std::vector<Path> inputs);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  /// Unless the job was finished, removes the files that it claimed.
  ~Output();

  [[nodiscard]] const Path& folder() const { return folder_; }
  /// The path for an output file, from which an older one is removed. Throws if that is an input.
  Path claim(const std::string& name) const;  // NOLINT(modernize-use-nodiscard): claiming early is a use.
  void write(const std::string& name, std::string_view content) const {
    io::write_file(claim(name), content);
  }

  [[nodiscard]] Json& result() { return outcome_.result; }
  /// Adds a line to the summary.
  template <class... Args>
  void say(fmt::format_string<Args...> format, Args&&... args) {
    add_line(fmt::format(format, std::forward<Args>(args)...));
  }
  /// Ends the summary with the verdict. The job then writes `report.html`, which leads with that, and holds
  /// all that was said and shown.
  void conclude(const std::string& verdict);
  /// Starts a section of the report.
  void section(const std::string& heading) { report_.sections.push_back({heading}); }
  /// Adds one of the figures of `jobs/report/figures.hpp` to the report.
  void show(Json figure) { report_.sections.back().items.emplace_back(std::move(figure)); }
  /// Adds text to the summary alone.
  void print(const std::string& text) { outcome_.summary += text; }
  void say_table(const std::vector<std::vector<std::string>>& rows);
  /// A warning that was given already is not given again.
  void warn(const std::string& message);
  /// Writes `result.json`, with the warnings in it. A number that is not finite is left out, and fails the
  /// job.
  Outcome finish(bool succeeded = true);

 protected:
  void set_subject(std::string title, std::string file);

 private:
  void add_line(const std::string& line);

  Path folder_;
  std::vector<Path> inputs_;
  mutable std::vector<Path> unfinished_;
  Outcome outcome_;
  io::Report report_;
};

/// An output, and the model that the request names.
class Job : public Output {
 public:
  /// With `is_first_guess`, the free parameters need not be physical yet.
  explicit Job(const Request& request, bool is_first_guess = false);

  [[nodiscard]] const io::ModelFile& file() const { return file_; }
  [[nodiscard]] const Model& model() const { return file_.model; }
  /// The parameters' values.
  [[nodiscard]] VectorXd p() const { return values_of(model().parameters); }
  /// That of the request, for long work. If it says to stop, it goes on saying so, and the job warns of that.
  /// It refers to the job.
  [[nodiscard]] Progress progress();
  [[nodiscard]] bool is_stopped() const { return is_stopped_; }

 private:
  Job(const Request& request, io::ModelFile file);

  io::ModelFile file_;
  Progress progress_;
  bool is_stopped_ = false;
};

}  // namespace flextune::jobs
