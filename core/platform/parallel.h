#pragma once

#include <cstddef>
#include <functional>

#include "core/platform/progress.h"

namespace slamscope {

/// Calls `task(i, progress)` for every i below `count`, on up to `threads` threads (0: all the cores that the
/// process may use). The Progress that a task gets only tells it when to stop. If tasks throw, the exception
/// of the lowest i comes out.
void parallel_for(std::size_t count, int threads, const Progress& progress,
                  const std::function<void(std::size_t, const Progress&)>& task);

}  // namespace slamscope
