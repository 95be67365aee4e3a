#include "fem/shell_mesh.hpp"

#include <dlfcn.h>

#include <stdexcept>
#include <string>

namespace flextune::fem {
namespace {

using EntryPoint = decltype(&flextune_assemble_shell);

/// The loader finds the module through the program's run path. It stays open for good.
EntryPoint open_mesher() {
  void* module = dlopen("libflextune_mesher.so", RTLD_LAZY | RTLD_LOCAL);
  void* symbol = module == nullptr ? nullptr : dlsym(module, "flextune_assemble_shell");
  if (symbol == nullptr) {
    throw std::runtime_error(std::string("cannot load the mesher, which belongs beside the program: ") +
                             dlerror());
  }
  return reinterpret_cast<EntryPoint>(symbol);
}

}  // namespace

ShellMatrices assemble_shell(const PanelMesh& mesh) {
  static const EntryPoint entry_point = open_mesher();
  ShellMatrices matrices;
  entry_point(mesh, matrices);
  return matrices;
}

}  // namespace flextune::fem
