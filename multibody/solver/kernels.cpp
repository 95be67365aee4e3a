#include "multibody/solver/kernels.hpp"

namespace flextune::multibody {
namespace {

FLEXTUNE_KERNEL void outer_products(const double* a, const double* b, double* c, Index rows, Index columns,
                                    Index count) {
  for (Index j = 0; j < columns; ++j, c += rows) {
    for (Index k = 0; k < count; ++k) {
      const double factor = b[j + k * columns];
      if (factor == 0) continue;
      const double* column = a + k * rows;
      Index i = 0;
      for (; i + 4 <= rows; i += 4) lanes(c + i) += factor * lanes(column + i);
      for (; i < rows; ++i) c[i] += factor * column[i];
    }
  }
}

FLEXTUNE_KERNEL void product_16(const double* a, const double* b, double* c, Index inner, Index columns) {
  for (Index j = 0; j < columns; ++j, b += inner, c += 16) {
    Lanes c0 = lanes(c);
    Lanes c1 = lanes(c + 4);
    Lanes c2 = lanes(c + 8);
    Lanes c3 = lanes(c + 12);
    for (Index k = 0; k < inner; ++k) {
      const double* column = a + 16 * k;
      c0 += b[k] * lanes(column);
      c1 += b[k] * lanes(column + 4);
      c2 += b[k] * lanes(column + 8);
      c3 += b[k] * lanes(column + 12);
    }
    lanes(c) = c0;
    lanes(c + 4) = c1;
    lanes(c + 8) = c2;
    lanes(c + 12) = c3;
  }
}

}  // namespace

void add_outer_products(const MatrixXd& a, const MatrixXd& b, MatrixXd& c) {
  outer_products(a.data(), b.data(), c.data(), a.rows(), b.rows(), a.cols());
}

void add_product_16(const double* a, const double* b, double* c, int inner, int columns) {
  product_16(a, b, c, inner, columns);
}

}  // namespace flextune::multibody
