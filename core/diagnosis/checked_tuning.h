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
  std::vector<std::string> limits;  ///< what the diagnosis could not tell, and what tuning held back from
  Diagnosis verdict;                ///< on the tuned run; never "consistent" while a fault is hidden
  std::vector<Finding> left = {};   ///< findings that calibrating did not apply
  Diagnosis verdict_before = {};
  std::vector<std::pair<std::string, std::string>> tested = {};  ///< as in a FaultReport
};

/// Fits the noise alone, and tests for faults that it may have hidden.
[[nodiscard]] CheckedTuning tune_and_check(const Experiment& experiment, const TuningOptions& options);

/// Applies every sure finding about the robot and its data, and then fits the noise.
[[nodiscard]] CheckedTuning calibrate(const Experiment& experiment, const TuningOptions& options);

/// Those that are surely there, even if under another name, and that large sigmas would cover.
[[nodiscard]] std::vector<Finding> faults_that_can_hide(std::vector<Finding> findings);

/// Makes a verdict own up to faults that its run's sigmas cover.
[[nodiscard]] Diagnosis with_hidden_faults(Diagnosis verdict, const std::vector<Finding>& hidden);

/// The verdict on a run that has these findings, and none of their fixes.
[[nodiscard]] Diagnosis verdict_with(const Run& run, std::vector<Finding> not_applied);

/// The findings of a report that its fixes leave.
[[nodiscard]] std::vector<Finding> not_mended(const FaultReport& report);

}  // namespace slamscope
