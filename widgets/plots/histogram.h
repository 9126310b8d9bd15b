#pragma once

#include "core/math/chi_square.h"
#include "widgets/plots/trace.h"

namespace slamscope {

/// The traces of a panel in bins of one width, as densities.
struct Histogram {
  Histogram() = default;
  Histogram(const PlotPanel& panel, double begin, double end);

  /// What the panel expects; else the normal with the first trace's mean and sigma.
  [[nodiscard]] double expected_at(double value) const;
  [[nodiscard]] QString expected_name() const;

  Interval range{0, 1};
  std::vector<std::vector<double>> densities;  ///< for each trace
  double highest = 1;
  double outside = 0;  ///< the share of the first trace beyond `range`
  Distribution expected;
  double mean = 0;
  double sigma = 1;
};

}  // namespace slamscope
