#pragma once

#include <cblas.h>

namespace flextune::fem {

/// While it lives, BLAS keeps to the thread that calls it. Its own threads spin between the many small
/// products of elements and of triangular solves, and cost more than they gain.
class SerialBlas {
 public:
  SerialBlas() { openblas_set_num_threads(1); }
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas() { openblas_set_num_threads(threads_); }

 private:
  int threads_ = openblas_get_num_threads();
};

}  // namespace flextune::fem
