// The inner loops. Each is compiled for several instruction sets, and the loader picks the processor's own.
#pragma once

#include "model/algebra.hpp"

#if defined(__x86_64__) && !defined(__clang__)
#define FLEXTUNE_KERNEL __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define FLEXTUNE_KERNEL
#endif

namespace flextune::multibody {

/// Four numbers that the processor treats at once. It may lie anywhere in an array of doubles.
using Lanes = double __attribute__((vector_size(32), aligned(8), may_alias));

// NOLINTBEGIN(cppcoreguidelines-pro-type-reinterpret-cast,readability-non-const-parameter): Lanes may alias.
inline const Lanes& lanes(const double* first) { return *reinterpret_cast<const Lanes*>(first); }
inline Lanes& lanes(double* first) { return *reinterpret_cast<Lanes*>(first); }
// NOLINTEND(cppcoreguidelines-pro-type-reinterpret-cast,readability-non-const-parameter)

/// C += A B^T.
void add_outer_products(const MatrixXd& a, const MatrixXd& b, MatrixXd& c);

/// C += A B, where A and C have 16 rows and B has `inner`. All are stored by columns.
void add_product_16(const double* a, const double* b, double* c, int inner, int columns);

}  // namespace flextune::multibody
