#include "multibody/solver/skyline.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "multibody/solver/kernels.hpp"
#include "multibody/solver/ordering.hpp"

namespace flextune::multibody {
namespace {

/// So many rows are eliminated together, interleaved, so that each entry of the factors is loaded once.
constexpr Index panel = 8;

struct Profile {
  Index size;
  const int* first;
  const Index* origins;
};

/// Row j of the panel `w` loses the sum over k in [from, j) of factors[k] times its row k.
[[gnu::always_inline]] inline void eliminate(const double* factors, Index from, Index j, double* w) {
  Lanes low = lanes(w + panel * j);
  Lanes high = lanes(w + panel * j + 4);
  Lanes other_low{};
  Lanes other_high{};
  Index k = from;
  if ((j - k) % 2 == 1) {
    other_low -= factors[k] * lanes(w + panel * k);
    other_high -= factors[k] * lanes(w + panel * k + 4);
    ++k;
  }
  for (; k < j; k += 2) {
    low -= factors[k] * lanes(w + panel * k);
    high -= factors[k] * lanes(w + panel * k + 4);
    other_low -= factors[k + 1] * lanes(w + panel * k + panel);
    other_high -= factors[k + 1] * lanes(w + panel * k + panel + 4);
  }
  lanes(w + panel * j) = low + other_low;
  lanes(w + panel * j + 4) = high + other_high;
}

/// Interleaves the rows from `begin` on, each from column `from`.
void load_panel(const Profile& profile, const double* triangle, Index begin, Index from, double* w) {
  const Index end = std::min(begin + panel, profile.size);
  std::fill(w + panel * from, w + panel * end, 0.0);
  for (Index i = begin; i < end; ++i) {
    for (Index k = profile.first[i]; k <= i; ++k) w[panel * k + i - begin] = triangle[profile.origins[i] + k];
  }
}

/// Crout's method. `rows` and `columns` are panels. For a symmetric matrix they are the same, as are `lower`
/// and `upper`.
FLEXTUNE_KERNEL void decompose(const Profile& profile, double* lower, double* upper, double* inverse_pivots,
                               double negligible, double* rows, double* columns) {
  const bool is_symmetric = lower == upper;
  for (Index begin = 0; begin < profile.size; begin += panel) {
    const Index end = std::min(begin + panel, profile.size);
    const Index from = *std::min_element(profile.first + begin, profile.first + end);
    load_panel(profile, lower, begin, from, rows);
    if (!is_symmetric) load_panel(profile, upper, begin, from, columns);
    for (Index j = from; j < end; ++j) {
      double* l = lower + profile.origins[j];
      double* u = upper + profile.origins[j];
      const Index first = std::max<Index>(from, profile.first[j]);
      if (j >= begin) {
        for (Index k = first; k < j; ++k) l[k] = rows[panel * k + j - begin] * inverse_pivots[k];
        for (Index k = first; k < j && !is_symmetric; ++k) {
          u[k] = columns[panel * k + j - begin] * inverse_pivots[k];
        }
      }
      eliminate(u, first, j, rows);
      if (!is_symmetric) eliminate(l, first, j, columns);
      if (j < begin) continue;
      const double pivot = rows[panel * j + j - begin];
      inverse_pivots[j] = std::abs(pivot) <= negligible ? 0 : 1 / pivot;
    }
  }
}

FLEXTUNE_KERNEL void substitute(const Profile& profile, const double* lower, const double* upper,
                                const double* inverse_pivots, double* x) {
  for (Index i = 0; i < profile.size; ++i) {
    const double* row = lower + profile.origins[i];
    // The newest entries of x go singly: a wide load would have to wait until they are stored.
    Lanes sums{};
    Lanes other_sums{};
    Index k = profile.first[i];
    for (; k + 10 <= i; k += 8) {
      sums += lanes(row + k) * lanes(x + k);
      other_sums += lanes(row + k + 4) * lanes(x + k + 4);
    }
    sums += other_sums;
    double sum = x[i] - ((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; k < i; ++k) sum -= row[k] * x[k];
    x[i] = sum;
  }
  for (Index i = 0; i < profile.size; ++i) x[i] *= inverse_pivots[i];
  for (Index i = profile.size - 1; i > 0; --i) {
    const double* column = upper + profile.origins[i];
    const double known = x[i];
    const Index first = profile.first[i];
    // Wide steps start at multiples of 4, so that each loads just what an earlier one stored.
    Index k = i;
    for (; k > first && k % 4 != 0; --k) x[k - 1] -= known * column[k - 1];
    for (; k - 4 >= first; k -= 4) lanes(x + k - 4) -= known * lanes(column + k - 4);
    for (; k > first; --k) x[k - 1] -= known * column[k - 1];
  }
}

Graph graph_of(const SparseMatrix& pattern, const std::vector<Footprint>& supports) {
  std::vector<std::vector<const Footprint*>> memberships(pattern.cols());
  for (const Footprint& support : supports) {
    for (const Index member : support) memberships[member].push_back(&support);
  }
  Graph graph(pattern.cols());
  std::vector<Index> last_seen_by(pattern.cols(), -1);
  for (Index unknown = 0; unknown < pattern.cols(); ++unknown) {
    const auto couple = [&](Index other) {
      if (std::exchange(last_seen_by[other], unknown) != unknown)
        graph[unknown].push_back(static_cast<int>(other));
    };
    for (SparseMatrix::InnerIterator entry(pattern, unknown); entry; ++entry) couple(entry.row());
    for (const Footprint* support : memberships[unknown]) std::ranges::for_each(*support, couple);
  }
  return graph;
}

}  // namespace

Skyline::Skyline(const SparseMatrix& pattern, const std::vector<Footprint>& supports, bool is_symmetric)
    : is_symmetric_(is_symmetric), inverse_pivots_(pattern.cols()), work_(2 * panel * pattern.cols()) {
  const Graph graph = graph_of(pattern, supports);
  places_ = narrow_order(graph);
  first_ = first_columns(graph, places_);
  Index count = 0;
  for (Index i = 0; i < pattern.cols(); ++i) {
    origins_.push_back(count - first_[i]);
    count += i + 1 - first_[i];
  }
  lower_.resize(count);
  if (!is_symmetric) upper_.resize(count);
}

void Skyline::set_zero() {
  std::ranges::fill(lower_, 0.0);
  std::ranges::fill(upper_, 0.0);
}

void Skyline::add(Index row, Index column, double value) {
  const int i = places_[row];
  const int j = places_[column];
  if (j <= i) {
    lower_[origins_[i] + j] += value;
  } else if (!is_symmetric_) {
    upper_[origins_[j] + i] += value;
  }
}

template <class Entry>
void Skyline::add_block(const Footprint& support, const Entry& entry) {
  for (Index a = 0; a < std::ssize(support); ++a) {
    const int place = places_[support[a]];
    for (Index b = 0; b <= a; ++b) {
      const int other = places_[support[b]];
      const Index at = origins_[std::max(place, other)] + std::min(place, other);
      if (is_symmetric_) {
        lower_[at] += entry(b, a);
      } else {
        (other <= place ? lower_ : upper_)[at] += entry(a, b);
        if (b < a) (other <= place ? upper_ : lower_)[at] += entry(b, a);
      }
    }
  }
}

void Skyline::add(const Footprint& support, double factor, const MatrixXd& block) {
  add_block(support, [&](Index a, Index b) { return factor * block(a, b); });
}

void Skyline::add_outer(const Footprint& support, double factor, const double* x) {
  add_block(support, [&](Index a, Index b) { return factor * x[a] * x[b]; });
}

double Skyline::largest_diagonal() const {
  double largest = 0;
  for (Index i = 0; i < std::ssize(origins_); ++i)
    largest = std::max(largest, std::abs(lower_[origins_[i] + i]));
  return largest;
}

void Skyline::factorize(double negligible) {
  const Profile profile{std::ssize(first_), first_.data(), origins_.data()};
  decompose(profile, lower_.data(), (is_symmetric_ ? lower_ : upper_).data(), inverse_pivots_.data(),
            negligible, work_.data(), work_.data() + (is_symmetric_ ? 0 : panel * profile.size));
}

void Skyline::solve(double* b) const {
  const Profile profile{std::ssize(first_), first_.data(), origins_.data()};
  for (Index k = 0; k < profile.size; ++k) work_[places_[k]] = b[k];
  substitute(profile, lower_.data(), (is_symmetric_ ? lower_ : upper_).data(), inverse_pivots_.data(),
             work_.data());
  for (Index k = 0; k < profile.size; ++k) b[k] = work_[places_[k]];
}

}  // namespace flextune::multibody
