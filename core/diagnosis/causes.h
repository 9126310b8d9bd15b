#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/diagnosis/sources/motion_source.h"

namespace slamscope::faults {

/// A fault of calibration: one or two terms of one device.
struct Cause {
  std::string_view name;  ///< empty for a term that is fitted, but is no fault of the robot
  Device device;
  std::vector<Term> terms;
  // Sizes are those of the terms, and for a scale those of its logarithm.
  double tolerance;  ///< the σ of a healthy robot; a value is reported from about three of these on
  double typical;    ///< of a robot that has the fault
  double largest;    ///< beyond this, no robot has it, unless the value is another unit
  double rarity;     ///< −log of the odds that a robot has it
  std::string_view title = {};
  std::string_view claim = {};     ///< each "%" takes a term's value
  std::string_view question = {};  ///< what to check
};

[[nodiscard]] std::span<const Cause> causes();

/// The parameter that holds a term, by its name for this source; empty if none does.
[[nodiscard]] std::string parameter_for(const MotionSource& source, Term term, const Log& log);

/// A term as its parameter has it: a bias as it is read, and the scale of a sensor's angles without its sign.
[[nodiscard]] double parameter_value(Device device, const DeviceCalibration& calibration, Term term);

/// What these parameters say of each source.
[[nodiscard]] Calibration stated_calibration(const MotionSources& sources, const Log& log,
                                             const Parameters& parameters);

}  // namespace slamscope::faults
