#pragma once

#include "core/diagnosis/comparison/joint_fit.h"
#include "core/diagnosis/findings.h"

namespace slamscope::faults {

/// The fewest causes that make the sources agree, fitted.
struct CalibrationFit {
  Suspects suspects;
  Accused accused;
  Linearization cost;
};

/// Chooses and fits in turn, and drops a cause whose value is within chance of the stated one.
void choose_causes(Comparison& comparison, CalibrationFit& fit, const Progress& progress);

/// A finding for each cause, sure if it has earned that, and an `unexplained` one for each source whose
/// errors still do not look like noise. Also fills in what was measured, and what could not be.
void report_calibration(const Comparison& comparison, const CalibrationFit& fit, const Experiment& experiment,
                        FaultReport& report, std::size_t first_finding);

/// That the wheels and a source disagree, with their plot. `how` ends the sentence.
[[nodiscard]] Finding disagreement(const Comparison& comparison, std::size_t source, Quantity quantity,
                                   const std::string& how);

}  // namespace slamscope::faults
