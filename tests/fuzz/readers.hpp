// Each reader of a file format, as something to throw bytes at.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace flextune::fuzz {

/// Reads in a scratch folder, which holds the good inputs for models to refer to.
class Readers {
 public:
  /// `inputs` has a folder for each reader. The names of the files that are good start with `good`.
  explicit Readers(const std::filesystem::path& inputs);
  Readers(const Readers&) = delete;
  Readers& operator=(const Readers&) = delete;
  ~Readers();

  /// Reads the bytes as the program would. False if they are refused as bad input. Any other exception is a
  /// fault, and so is a result that breaks a reader's promise, which is thrown as std::logic_error.
  [[nodiscard]] bool accepts(const std::string& reader, std::string_view bytes) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace flextune::fuzz
