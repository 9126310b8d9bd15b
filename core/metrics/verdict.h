#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/math/chi_square.h"
#include "core/run/run.h"

namespace slamscope {

enum class Verdict {
  unknown,
  consistent,
  overconfident,
  cautious,
  hides_a_fault,  ///< the sigmas are large enough, but they cover something systematic
  lost,           ///< the scans contradict the map
};

[[nodiscard]] std::string_view describe(Verdict verdict);

/// Whether the filter's errors are as large as it believes. It says what the run shows, and leaves the cause
/// to `slamscope diagnose`, which tests it.
struct Diagnosis {
  Verdict verdict = Verdict::unknown;
  std::string explanation;           ///< one plain sentence
  std::optional<double> nees_ratio;  ///< mean NEES over its degrees of freedom; 1 is right
  std::optional<double> nis_ratio;   ///< likewise: of the sightings, or else the fixes, or else the compass
  /// Between successive innovations of one landmark; 0 is right.
  std::optional<double> autocorrelation;
  /// One run is one sample. This is where, at 95%, the ratio that decided would lie over many runs.
  std::optional<Interval> ratio_band = std::nullopt;
  bool sure = false;                                ///< every ratio in that band gives this verdict
  std::optional<double> lost_since = std::nullopt;  ///< on the clock of the log's frames [s]
  std::string advice = {};                          ///< what to do, as one sentence; may be empty
  std::string details = {};                         ///< the figures behind the verdict; may be empty
};

/// With `use_truth` off, it judges from the innovations alone.
[[nodiscard]] Diagnosis diagnose(const Run& run, bool use_truth = true);

}  // namespace slamscope
