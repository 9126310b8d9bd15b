#pragma once

#include "core/diagnosis/fine_search.h"

namespace slamscope::faults {

/// Whether the sigmas are far from the stated ones, and whether a sensor's errors last.
void report_noise(const Inquiry& inquiry, const FineResult& fine, const fit::Trials& trials,
                  FaultReport& report);

}  // namespace slamscope::faults
