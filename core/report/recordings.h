#pragma once

#include <optional>
#include <span>

#include "core/report/examination.h"

namespace slamscope {

/// One parameter over several recordings of a robot.
struct CombinedValue {
  std::string parameter;
  std::vector<std::optional<MeasuredValue>> each =
      {};  ///< in the order given; empty where one did not test it
  /// Of all; or, if it changed, of those since.
  MeasuredValue all = {};
  bool has_changed = false;
  bool is_fault = false;  ///< it surely differs from what the latest log states
  std::string text = {};
};

/// What several recordings of one robot say together.
struct CombinedDiagnosis {
  std::vector<CombinedValue> values;
  /// For the robot as it was last: the values that are faults, and the latest recording's other findings that
  /// hold for its whole drive.
  FaultReport report;
  std::size_t latest = 0;  ///< by their clocks, if all have dates; else the last
};

[[nodiscard]] CombinedDiagnosis combine_recordings(std::span<const Examination> all);

/// Several recordings' values, and the latest recording with those and its own fixes applied.
struct CombinedExamination {
  CombinedDiagnosis diagnosis;
  Examination robot;
};

[[nodiscard]] CombinedExamination examine_together(std::span<const Source> sources,
                                                   std::span<const Examination> recordings);

/// Throws an InputError if two are one log, which would agree with itself.
void refuse_the_same_log_twice(std::span<const Source> sources);

/// Its name, and its day if it has one.
[[nodiscard]] std::string recording_title(const Log& log);
/// "0.938 ± 0.004", with any unit; angles are in degrees.
[[nodiscard]] std::string measured_text(const std::string& parameter, const MeasuredValue& measured);

}  // namespace slamscope
