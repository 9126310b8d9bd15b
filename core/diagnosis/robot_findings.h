#pragma once

#include "core/diagnosis/fine_search.h"

namespace slamscope::faults {

/// A finding for each way in which the best account departs from what the user says of the robot. A mirror or
/// a unit that does not pay in both halves of the log is taken back.
void report_robot_faults(Inquiry& inquiry, const FineResult& fine, const fit::Trials& trials,
                         FaultReport& report);

/// A sensor that is turned and a robot that crabs differ only in what is called its heading. If the stated
/// start's heading is the sensor's on the map, the account becomes that of a robot that crabs. Returns
/// whether it has.
bool let_the_start_decide(Inquiry& inquiry, const Progress& progress);

/// Whether the filter is told a start that the map, the fixes or the compass contradict.
[[nodiscard]] std::optional<Finding> test_the_start(const Inquiry& inquiry, const Parameters& users,
                                                    const Progress& progress);

}  // namespace slamscope::faults
