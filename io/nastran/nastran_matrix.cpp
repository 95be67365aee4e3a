#include "io/nastran/nastran_matrix.hpp"

namespace flextune::io {

std::vector<NastranMatrix> read_nastran(const Path& file) {
  const std::string bytes = read_bytes(file);
  if (std::string_view(bytes).substr(0, 32).find("%%") != std::string_view::npos) return {};
  std::vector<NastranMatrix> matrices = parse_binary_op4(bytes, file);
  if (!matrices.empty()) return matrices;
  const std::string text = decode(bytes, detect_encoding(bytes), file);
  matrices = parse_text_op4(text, file);
  return matrices.empty() ? parse_dmig(text, file) : matrices;
}

}  // namespace flextune::io
