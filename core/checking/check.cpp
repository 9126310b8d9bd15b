#include "core/checking/check.h"

#include "core/checking/path/path_check.h"

namespace slamscope {

CheckResult check_estimate(const Experiment& given, const std::vector<TrajectoryRow>& estimate,
                           const Progress& progress) {
  return checking::check_filter(given, {estimate}, progress);
}

}  // namespace slamscope
