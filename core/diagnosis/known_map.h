#pragma once

#include "core/diagnosis/inquiry.h"

// A given map is the only ruler that a robot without GPS has, but it may itself be wrong. So where the sensor
// can build a map, the search begins without the given one, and the two are then compared.
namespace slamscope::faults {

/// Chooses the task with which the search begins. Returns whether a given map is being held back.
bool hold_back_the_map(Inquiry& inquiry);

/// Lays the built map on the given one. That shows a mirror, a scale and swapped ids; if it fits, the search
/// goes on in localization.
void bring_in_the_map(Inquiry& inquiry, FaultReport& report, const Progress& progress);

}  // namespace slamscope::faults
