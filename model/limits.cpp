#include "model/limits.hpp"

#include <fmt/format.h>

namespace flextune {

void Limit::check(long count, const Source& source) const {
  if (count > most)
    throw InputError(source,
                     fmt::format("there are {} {}, and the limit is {}; {}", count, what, most, cure));
}

}  // namespace flextune
