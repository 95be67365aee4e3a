#pragma once

#include <string>
#include <utility>
#include <vector>

#include "io/model_file/table.hpp"
#include "model/model.hpp"

namespace flextune::io {

/// The newest `format` of model file that can be read.
inline constexpr int model_format = 1;

struct ReadOptions {
  /// Values that replace those of parameters.
  std::vector<std::pair<std::string, double>> set{};
  /// Data files, each of which adds a test.
  std::vector<Path> data{};
  /// Whether the free parameters are about to be fitted.
  bool is_first_guess = false;
};

/// A model, and what it takes to write its file again.
struct ModelFile {
  Model model{};
  Warnings warnings{};
  Path path{};
  std::string text{};
  /// Where each parameter's value starts in the text, and what is written there.
  std::vector<std::pair<std::size_t, double>> values{};
  std::vector<Document::FileReference> files{};
};

/// Throws InputError if the file is too large to be a model.
std::string read_model_text(const Path& file);

/// Reads and checks a model, as if it were in `file`, and all that it refers to. Throws InputError.
ModelFile parse_model(std::string text, const Path& file, const ReadOptions& options = {});

/// The user's own text with the values `p`, and with file references that resolve from `folder`.
std::string updated_text(const ModelFile& file, const VectorXd& p, const Path& folder);

}  // namespace flextune::io
