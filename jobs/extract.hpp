#pragma once

#include <optional>

#include "jobs/job.hpp"

namespace flextune::jobs {

struct ExtractOptions {
  /// Keeps only so many modes: those that explain most of the responses.
  std::optional<int> count{};
  /// The band, in Hz. By default, all that the responses cover.
  std::optional<double> from_hz{};
  std::optional<double> to_hz{};
  /// The highest order of the polynomial fit.
  std::optional<int> order{};
  /// Samples in each averaged block of a record.
  std::optional<int> block{};
  /// Which of the model's tests, from 1. By default, its first of responses or records.
  std::optional<int> test{};
  /// Without a model: the columns of a record that are inputs, with commas between.
  std::string inputs{};
};

/// Modes from a model's responses or records, or from data files alone. Writes them to `modes.csv` and
/// `modes.unv`, the responses that records gave to `responses.*`, and the fit to `fitted.*`. It fails if
/// it finds no mode, or fewer than `count`.
Outcome extract(const Request& request, const ExtractOptions& options = {});

}  // namespace flextune::jobs
