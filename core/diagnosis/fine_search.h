#pragma once

#include "core/diagnosis/selection.h"

namespace slamscope::faults {

/// A suspect that has passed every test.
struct Conviction {
  Suspect suspect;
  std::vector<double> sigmas;  ///< of its parameters' values
  std::vector<Alternative> alternatives;
  double gain = 0;    ///< in log likelihood, over the best fit of the other causes alone
  bool clear = true;  ///< it stands well clear of chance
};

struct FineResult {
  bool concluded = false;
  std::vector<Conviction> convictions;
  std::vector<std::string> untestable;  ///< causes of which the log could not show even a typical size
  std::vector<double> noise_sigmas;     ///< of the logarithms of the noise parameters
  double dispersion = 1;                ///< readings that tell as much as one independent reading
};

enum class Care {
  explore,  ///< a few steps, which follow any hint
  convict,  ///< until it settles, and then drops what does not hold up
};

/// Fits the causes that come in any size, together with the noise, and keeps the fewest that explain the log.
FineResult search_fine_faults(Inquiry& inquiry, fit::Length length, Care care, const Progress& progress);

}  // namespace slamscope::faults
