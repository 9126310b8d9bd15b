#include "core/platform/parallel.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>
#include <vector>

#include <sched.h>

namespace slamscope {
namespace {

/// Under taskset, or a batch system, that is fewer than the machine has.
unsigned allowed_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

void parallel_for(std::size_t count, int threads, const Progress& progress,
                  const std::function<void(std::size_t, const Progress&)>& task) {
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> done = 0;
  std::mutex failure_mutex;
  std::size_t failed_at = count;
  std::exception_ptr failure;
  const Progress overall([&](double /*fraction of one task*/) {
    progress.report(static_cast<double>(done) / static_cast<double>(count));
    return true;
  });

  const auto work = [&] {
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        task(i, overall);
        ++done;
        overall.report(1);
      } catch (...) {
        next = count;
        const std::lock_guard lock(failure_mutex);
        if (i < failed_at) {
          failed_at = i;
          failure = std::current_exception();
        }
      }
    }
  };
  const std::size_t wanted = threads > 0 ? threads : allowed_cores();
  {
    std::vector<std::jthread> others;
    for (std::size_t i = 1; i < std::min(wanted, count); ++i) others.emplace_back(work);
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace slamscope
