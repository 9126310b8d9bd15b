#include "core/platform/memory.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include <sys/resource.h>
#include <unistd.h>

namespace slamscope {
namespace {

/// The machine's memory, or less in a container or a batch job.
double memory_of_this_group() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  std::string line;
  std::getline(std::ifstream("/proc/self/cgroup"), line);
  std::vector<std::filesystem::path> files = {"/sys/fs/cgroup/memory/memory.limit_in_bytes",
                                              "/sys/fs/cgroup/memory.max"};
  for (std::filesystem::path group = line.starts_with("0::/") ? line.substr(4) : "";
       group.has_relative_path(); group = group.parent_path())
    files.push_back("/sys/fs/cgroup" / group / "memory.max");
  for (const auto& file : files) {
    if (double limit = 0; std::ifstream(file) >> limit) bytes = std::min(bytes, limit);  // or it says "max"
  }
  return bytes;
}

}  // namespace

double allowed_memory() {
  static const double of_the_group = memory_of_this_group();
  double bytes = of_the_group;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  return bytes;
}

}  // namespace slamscope
