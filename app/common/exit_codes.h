#pragma once

namespace slamscope {

inline constexpr int exit_filter_failed = 1;
inline constexpr int exit_bad_input = 2;

}  // namespace slamscope
