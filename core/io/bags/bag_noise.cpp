#include <algorithm>

#include "core/experiment/survey/scan_suggestions.h"
#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/parameters/keys.h"

namespace slamscope::bags {

void suggest_motion_noise(Log& log) {
  if (log.control_kind != ControlKind::relative_pose && log.control_kind != ControlKind::increments) return;
  if (log.suggestions.contains(key::motion::noise) || log.suggestions.contains(key::motion::sigma_distance))
    return;
  if (needs_scan_survey(log)) return;  // which measures it
  const auto moves = [](const Frame& frame) { return frame.control && !frame.control->value.isZero(0); };
  if (std::ranges::none_of(log.frames, moves)) return;
  const double slip = traits_of(log).has_gps ? 3 : 1;  // outdoors, on rough ground
  suggest_drift(log, {slip * 0.05, slip * 0.02, slip * 0.05, slip * 0.05});
  Ledger::assumed(std::string("Odometry is taken to be off by 5 cm and 3° after a metre, and by 2 cm and 3° "
                              "after a turn of one radian") +
                  (slip > 1 ? "; outdoors, as here, by three times that." : "."));
}

}  // namespace slamscope::bags
