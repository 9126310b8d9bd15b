#include "core/experiment/landmark_limit.h"

#include <algorithm>
#include <fstream>
#include <unordered_set>

#include <sys/resource.h>
#include <unistd.h>

#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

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
    if (std::getline(std::ifstream(file), line)) bytes = std::min(bytes, parse_number(line).value_or(bytes));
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

std::size_t landmark_limit(const Log& log, const Parameters& parameters, int landmark_size, double allowed) {
  const std::size_t asked = parameters[key::map::max_landmarks];
  if (parameters[key::filter::task] != Task::slam && parameters[key::filter::task] != Task::mapping)
    return asked;
  // A triangle of doubles, three times over while it moves to a larger block; the dense algebra holds several
  // whole matrices.
  const double per_entry = parameters[key::filter::algebra] == Algebra::dense ? 48 : 12;
  const auto bytes_for = [&](std::size_t landmarks) {
    return per_entry * std::pow(static_cast<double>(landmarks) * landmark_size, 2);
  };
  if (bytes_for(asked) <= allowed) return asked;

  const auto fitting = static_cast<std::size_t>(std::sqrt(allowed / bytes_for(1)));
  std::unordered_set<int> ids;
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) ids.insert(sighting.id);
  }
  if (ids.size() <= fitting) return fitting;
  throw InputError("a map of this log's " + std::to_string(ids.size()) + " landmarks needs about " +
                   format_number(bytes_for(ids.size()) / 1e9, 2) + " GB of memory, and only " +
                   format_number(allowed / 1e9, 2) + " GB may be used here, which holds " +
                   std::to_string(fitting));
}

}  // namespace slamscope
