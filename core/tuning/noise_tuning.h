#pragma once

#include "core/tuning/noise.h"
#include "core/tuning/widening.h"

namespace slamscope::fit {

struct FittedNoise {
  Assignments values;
  int runs = 0;
  /// The parameters under which the innovations are likeliest, before any sigma is widened.
  Parameters scatter;
  Trials frozen;  ///< that they were fitted on
  Widening widening;
};

/// The sigmas under which the innovations are likeliest, widened where a sensor's errors are correlated.
[[nodiscard]] FittedNoise fit_noise_to_innovations(const Experiment& experiment,
                                                   const std::vector<std::string>& names,
                                                   const Progress& progress);

}  // namespace slamscope::fit
