#include "core/sim/unlinking.h"

#include "core/parameters/twins.h"
#include "core/sim/simulate.h"

namespace slamscope {

Assignments keeping_the_log(const Parameters& before, const Assignments& values) {
  Parameters after = before;
  after.apply(values);
  const auto turns_off = [&](Key<bool> link) { return before[link] && !after[link]; };
  if (turns_off(table::noise_link)) return overlay(unlink_simulator(before), values);
  if (turns_off(table::robot_link)) return overlay(table::unlink(before, table::robot_link), values);
  return values;
}

}  // namespace slamscope
