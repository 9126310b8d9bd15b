#pragma once

#include "app/common/feature.h"

namespace slamscope {

/// For main(), and for tests of the whole window. No other part of the program knows which there are.
[[nodiscard]] Features all_features();

}  // namespace slamscope
