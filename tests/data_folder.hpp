// Reads a test's data from a text, through a model file.
#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "io/model_file/reader.hpp"
#include "tests/scratch_folder.hpp"

namespace flextune {

class DataFolder : public ScratchFolder {
 public:
  /// The model, with one test of the file `data` that has these further keys.
  [[nodiscard]] io::ModelFile read(const std::string& model, std::string_view data,
                                   const std::string& keys = {}) const {
    write("data", std::string(data));
    return io::parse_model(model + "\n[[test]]\nfile = 'data'\n" + keys, *this / "model.toml");
  }
  /// The message with which that is refused.
  [[nodiscard]] std::string fault(const std::string& model, std::string_view data,
                                  const std::string& keys = {}) const {
    try {
      static_cast<void>(read(model, data, keys));
    } catch (const InputError& error) {
      return error.what();
    }
    return "no fault";
  }
};

template <class Kind>
Kind first_test(const io::ModelFile& file) {
  return std::get<Kind>(file.model.tests.at(0).data);
}

}  // namespace flextune
