#pragma once

#include "core/tuning/noise.h"

namespace slamscope::fit {

struct FittedNoise {
  Assignments values;
  int runs = 0;
};

/// The experiment's parameters, with wider sigmas if its filter would otherwise diverge over the whole
/// log.
[[nodiscard]] Parameters noise_that_holds(const Experiment& experiment, const Noise& noise,
                                          const Progress& progress);

/// The sigmas under which the innovations are likeliest, widened where a sensor's errors are correlated.
[[nodiscard]] FittedNoise fit_noise_to_innovations(const Experiment& experiment,
                                                   const std::vector<std::string>& names,
                                                   const Progress& progress);

}  // namespace slamscope::fit
