#include <cmath>

#include "core/io/bags/streams.h"
#include "core/io/ledger.h"
#include "core/parameters/text.h"

namespace slamscope::bags {

void suggest_motion_noise(Log& log) {
  if (log.control_kind != ControlKind::relative_pose && log.control_kind != ControlKind::increments) return;
  if (log.suggestions.contains("motion.noise") || log.suggestions.contains("motion.sigma_distance")) return;
  Point travel = Point::Zero();  // distance and turn
  Point squares = Point::Zero();
  for (const Frame& frame : log.frames) {
    if (!frame.control) continue;
    const Vector3& u = frame.control->value;
    const Point step = log.control_kind == ControlKind::increments
                           ? Point(u.head<2>().cwiseAbs())
                           : Point(u.head<2>().norm(), std::abs(u.z()));
    travel += frame.control->share * step;
    squares += frame.control->share * step.cwiseAbs2();
  }
  if (squares.maxCoeff() == 0) return;
  // An α goes with a reading's square. Divided by the usual step, it gives the same variance for each metre
  // or radian however often the odometry reports.
  const Point usual = squares.cwiseQuotient(travel.cwiseMax(1e-9)).cwiseMax(1e-3);
  const double slip = traits_of(log).has_gps ? 3 : 1;  // outdoors, on rough ground
  const auto suggest_alpha = [&](const char* name, double sigma, double step) {
    log.suggestions.emplace(name, format_number(std::pow(slip * sigma, 2) / step, 3));
  };
  log.suggestions["motion.noise"] = "proportional";
  suggest_alpha("motion.alpha_distance", 0.05, usual[0]);
  suggest_alpha("motion.alpha_turn_by_distance", 0.05, usual[0]);
  suggest_alpha("motion.alpha_distance_by_turn", 0.02, usual[1]);
  suggest_alpha("motion.alpha_turn", 0.05, usual[1]);
  Ledger::assumed(std::string("Odometry is taken to be off by 5 cm and 3° after a metre, and by 2 cm and 3° "
                              "after a turn of one radian") +
                  (slip > 1 ? "; outdoors, as here, by three times that." : "."));
}

}  // namespace slamscope::bags
