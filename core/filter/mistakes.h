#pragma once

#include "core/filter/filter_parts.h"

// The known mistakes, as wrappers: the correct filter holds no trace of them.
namespace slamscope {

/// The parameters as a filter with `filter.mistake` would misread them.
[[nodiscard]] Parameters misread_parameters(Parameters parameters);

/// The parts with `filter.mistake` wrapped around them.
[[nodiscard]] FilterParts with_mistake(FilterParts parts, ControlKind kind, const Parameters& parameters);

}  // namespace slamscope
