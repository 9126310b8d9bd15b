#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/platform/progress.h"

namespace slamscope {

struct ChildBudget {
  std::size_t memory = 0;  ///< beyond what this process already has [bytes]
  unsigned seconds = 0;    ///< of processor time
};

/// Runs `work` in a forked process and returns its result: empty if it threw, crashed or went over its
/// budget. This is for libraries that trust their input, or that keep global state.
[[nodiscard]] std::optional<std::string> run_in_child(const std::function<std::string()>& work,
                                                      ChildBudget budget, const Progress& progress);

}  // namespace slamscope
