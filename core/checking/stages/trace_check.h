#pragma once

#include "core/checking/report.h"
#include "core/io/traces/trace_file.h"

namespace slamscope::checking {
namespace stages {
struct Analysis;
}

struct CheckedTrace {
  CheckReport report;
  std::shared_ptr<const stages::Analysis> analysis;
};

/// Checks each stage of a recorded filter. Throws an InputError if its x is not a pose and landmarks.
[[nodiscard]] CheckedTrace check_trace(const Experiment& experiment, traces::Trace trace,
                                       const Progress& progress = {});

}  // namespace slamscope::checking
