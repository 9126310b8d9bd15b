#pragma once

#include <span>
#include <string_view>

namespace slamscope {

struct MistakeInfo {
  std::string_view name;     ///< the value of `filter.mistake`
  std::string_view what;     ///< a sentence on the mistake
  std::string_view symptom;  ///< a sentence on how it shows
  int forms = 1;             ///< ways to make it, chosen by `filter.mistake_form`
};

[[nodiscard]] std::span<const MistakeInfo> known_mistakes();

/// Null for "none".
[[nodiscard]] const MistakeInfo* find_mistake(std::string_view name);

}  // namespace slamscope
