#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/math/chi_square.h"
#include "core/run/run.h"

// What a verdict is drawn from.
namespace slamscope {

/// The mean of a series that should average 1, and its 95% interval by the means of ten stretches.
struct MeanRatio {
  double value = 0;
  Interval band;
};

/// The innovations of one kind of reading.
struct InnovationFigures {
  std::string source;  ///< a stream's name, "GPS", "compass" or "gyro"; empty for a log's only stream
  int size = 0;
  MeanRatio nis;
  std::string largest;  ///< the reading's number that strays most, and least
  std::string smallest;
  std::optional<double> correlation;  ///< with the one before from the same landmark
  double correlation_factor = 1;      ///< how many tell as much as one independent reading
  /// The two sides of the comparison may share their errors, so small or correlated innovations prove
  /// nothing.
  bool may_share_errors = false;
};

/// For each kind of which there are enough: each stream, fixes, compass, gyro.
[[nodiscard]] std::vector<InnovationFigures> innovation_figures(const Run& run);

struct PoseFigures {
  MeanRatio nees;
  bool excess_is_sideways = false;
  double median_ratio = 1;  ///< of the NEES to its expected value
};

[[nodiscard]] std::optional<PoseFigures> pose_figures(const Run& run);

/// A right filter's corrections are random. If they can be foretold from odometry, this says how, as a
/// clause.
[[nodiscard]] std::optional<std::string> pattern_in_corrections(const Run& run);

}  // namespace slamscope
