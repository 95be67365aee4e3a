// libFuzzer's entry, for the reader that $FLEXTUNE_READER names. scripts/fuzz runs it.
#include <cstdint>
#include <cstdlib>

#include "tests/fuzz/readers.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): the name is libFuzzer's.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const flextune::fuzz::Readers readers("tests/fuzz/inputs");
  const char* reader = std::getenv("FLEXTUNE_READER");
  static_cast<void>(
      readers.accepts(reader == nullptr ? "model" : reader, {reinterpret_cast<const char*>(data), size}));
  return 0;
}
