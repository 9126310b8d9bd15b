#pragma once

#include "core/diagnosis/comparison/comparison.h"
#include "core/diagnosis/findings.h"

namespace slamscope::faults {

/// What a source reads in each of its windows, against what the wheels say that it should.
[[nodiscard]] std::vector<Point> source_against_wheels(const Comparison& comparison, std::size_t source,
                                                       Quantity quantity, const Calibration& calibration);
/// Labels for that plot, with no points.
[[nodiscard]] Evidence plot_of(const Comparison& comparison, std::size_t source, Quantity quantity);

/// How the windows fare under one calibration, beside the best.
struct Contrast {
  std::array<double, 2> loss_by_half = {};  ///< in the rows' cost
  std::size_t source = 0;                   ///< and the quantity, that lose most
  Quantity quantity = Quantity::length;
  double error = 0;  ///< their usual one [m] or [rad]
  double best_error = 0;
  /// Whether the best is the better where the two differ most, as a turn scale must be in the sharpest turns.
  bool wins_where_it_matters = true;

  [[nodiscard]] double loss() const { return loss_by_half[0] + loss_by_half[1]; }
};

/// Each row keeps the σ that it has under `now`.
[[nodiscard]] Contrast contrast(const Comparison& comparison, const Calibration& worse,
                                const Calibration& better);

}  // namespace slamscope::faults
