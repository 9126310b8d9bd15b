#pragma once

#include <memory>

#include "core/filter/variant.h"

namespace slamscope {

/// The three things that make a filter out of a State.
struct FilterParts {
  std::shared_ptr<const MotionModel> motion;
  std::shared_ptr<const SensorModel> sensor;
  VariantPointer variant;
};

/// The correct filter for these parameters, whatever `filter.mistake` says.
[[nodiscard]] FilterParts make_filter_parts(ControlKind kind, const Parameters& parameters);

}  // namespace slamscope
