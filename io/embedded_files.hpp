// Files that are built into the program, by cmake/embed.cmake.
#pragma once

#include <map>
#include <string_view>

namespace flextune::io {

using EmbeddedFiles = std::map<std::string_view, std::string_view>;

/// The report's page, style and scripts.
const EmbeddedFiles& report_files();
/// What `flextune new` writes, as `KIND/FILE`, and the model file's schema.
const EmbeddedFiles& starter_files();

}  // namespace flextune::io
