#pragma once

#include "core/diagnosis/inquiry.h"

// Moments at which odometry does not tell how the robot moved. Both kinds are mended by `motion.jumps`.
namespace slamscope::faults {

/// Where the odometry falls silent while the robot is moving. Adds a jump for each to `inquiry.now`.
[[nodiscard]] std::optional<Finding> find_gaps(Inquiry& inquiry);

/// Where the readings stop fitting all at once, and fit again once the pose is let go. Adds each to
/// `inquiry.now`, and returns whether there was any.
bool find_jumps(Inquiry& inquiry, const fit::Trials& trials);

/// Takes out the jumps that a better account has made needless, and reports the rest. `kept` are the jumps
/// that are not in question.
[[nodiscard]] std::optional<Finding> confirm_jumps(Inquiry& inquiry, const fit::Trials& trials,
                                                   const std::string& kept);

/// Lets the pose go wherever one odometry reading is far beyond all the others, as after an encoder's reset.
/// Left in, such a reading misleads the search for other faults. confirm_jumps() has the last word.
void suspect_spikes(Inquiry& inquiry);

}  // namespace slamscope::faults
