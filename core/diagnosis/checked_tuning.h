#pragma once

#include "core/diagnosis/findings.h"
#include "core/metrics/verdict.h"
#include "core/tuning/tuning.h"

namespace slamscope {

/// A tuning, and whether its sigmas describe noise or only cover a fault.
struct CheckedTuning {
  Tuning tuning;
  std::vector<Finding> applied;     ///< faults that were mended before the noise was fitted
  std::vector<Finding> hidden;      ///< faults that are still there, under the new sigmas
  std::vector<std::string> limits;  ///< of the diagnosis that was applied
  Diagnosis verdict;                ///< on the tuned run; never "consistent" while a fault is hidden
};

/// Fits the noise alone, and tests for faults that it may have hidden.
[[nodiscard]] CheckedTuning tune_and_check(const Experiment& experiment, const TuningOptions& options);

/// Applies every finding about the robot and its data, and then fits the noise.
[[nodiscard]] CheckedTuning calibrate(const Experiment& experiment, const TuningOptions& options);

/// Those that are surely there, even if under another name, and that large sigmas would cover.
[[nodiscard]] std::vector<Finding> faults_that_can_hide(std::vector<Finding> findings);

/// Makes a verdict own up to faults that its run's sigmas cover.
[[nodiscard]] Diagnosis with_hidden_faults(Diagnosis verdict, const std::vector<Finding>& hidden);

}  // namespace slamscope
