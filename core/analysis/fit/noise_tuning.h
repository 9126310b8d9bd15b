#pragma once

#include "core/analysis/fit/noise.h"

namespace slamscope::fit {

struct FittedNoise {
  Assignments values;
  int runs = 0;
};

/// The sigmas under which the innovations are likeliest, widened where a sensor's errors last.
[[nodiscard]] FittedNoise fit_noise_to_innovations(const Experiment& experiment,
                                                   const std::vector<std::string>& names,
                                                   const Progress& progress);

}  // namespace slamscope::fit
