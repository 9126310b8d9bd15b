#include "core/parameters/model_table.h"
#include "core/parameters/table.h"

namespace slamscope::table {
namespace {

bool has_prior(const Parameters& p) { return p.flag("map.use_prior") && !p.text("map.prior").empty(); }

std::string why_not_task(std::string_view task, const Parameters& p, const LogTraits& log) {
  if (task == "localization" && !log.has_map && !has_prior(p) && !log.simulated) {
    return "localization needs a map, and this log has none";
  }
  if (task == "mapping" && log.lacks_true_headings)
    return "mapping takes the true poses as given, and this log's have no heading";
  return {};
}

std::string why_not_kind(std::string_view kind, const Parameters& p, const LogTraits& log) {
  if (kind == "linear" &&
      (!p.is("sensor.kind", "tag") || (log.control_kind != ControlKind::relative_pose &&
                                       log.control_kind != ControlKind::holonomic_velocities))) {
    return "the linear filter is defined for tags seen by a holonomic robot";
  }
  if (kind != "fej" && kind != "invariant") return {};
  if (sighted(p) == SightingKind::wall)
    return "it is defined for landmarks with a position, which a wall lacks";
  if (p.is("motion.frame", "world"))
    return "it needs controls that turn with the robot (motion.frame = robot)";
  return {};
}

bool is_unscented(const Parameters& p, const LogTraits& /*log*/) { return p.is("filter.kind", "ukf"); }
bool estimates_pose(const Parameters& p, const LogTraits& /*log*/) { return !p.is("filter.task", "mapping"); }

}  // namespace

Rows filter_rows() {
  return {
      choice(
          "filter.task", "Task", {"slam", "localization", "mapping", "odometry"},
          "What is estimated: pose and map, the pose on a known map, the map from known poses, or the pose "
          "from odometry alone.",
          nullptr, why_not_task),
      choice("filter.kind", "Filter", {"ekf", "iterated", "fej", "invariant", "ukf", "linear"},
             "The standard EKF, the iterated EKF, first-estimates Jacobians, the right-invariant EKF, the "
             "unscented filter, or the linear Kalman filter for tags.",
             nullptr, why_not_kind),
      choice(
          "filter.update", "Update", {"sequential", "batch"},
          "Sequential takes a frame's sightings in log order and relinearizes after each; batch linearizes "
          "them all at the prediction.",
          uses_sightings),
      choice("filter.augment", "Add landmarks", {"in_order", "last"},
             "A new landmark with a known id is added at its own place in the log's order, or after all of "
             "the frame's updates.",
             [](const Parameters& p, const LogTraits& log) {
               return builds_map(p, log) && p.is("filter.update", "sequential") &&
                      p.is("association.method", "known");
             }),
      choice("filter.algebra", "Algebra", {"fast", "dense"},
             "Dense multiplies whole matrices, as a textbook prints the filter. The result is the same, and "
             "far slower on a large map.",
             builds_map),
      flag("filter.drop_repeats", "Drop repeated readings", false,
           "Leave out a sighting, scan, fix or compass reading that is an exact copy of the one before, as "
           "when a logger is faster than its sensor.",
           [](const Parameters& p, const LogTraits& log) {
             return uses_sightings(p, log) || log.has_gps || log.has_compass;
           }),
      integer("filter.iterations", "Iterations", "5", {1, 100}, {1, 20},
              "The most Gauss-Newton steps in one update.",
              [](const Parameters& p, const LogTraits&) { return p.is("filter.kind", "iterated"); }),
      number("filter.ukf_alpha", "UKF α", "", "0.75", {1e-3, 2}, {0.01, 1}, Scale::linear,
             "How far the sigma points spread.", is_unscented),
      number("filter.ukf_beta", "UKF β", "", "2", {0, 10}, {0, 4}, Scale::linear,
             "Extra weight of the central sigma point in the covariance; 2 suits a Gaussian.", is_unscented),
      number("filter.ukf_kappa", "UKF κ", "", "0", {0, 100}, {0, 6}, Scale::linear,
             "Added to the dimension n: the sigma points lie α·√(n + κ) deviations out.", is_unscented),
      choice("filter.mistake", "Mistake",
             {"none", "no_angle_wrap", "no_cross_covariance_predict", "no_pose_term_in_new_landmark",
              "jacobian_after_move", "bearing_jacobian_sign", "sigma_as_variance", "noise_without_dt",
              "no_sensor_offset"},
             "Makes one well-known implementation mistake on purpose, to show its symptom."),
      integer(
          "filter.mistake_form", "Mistake's form", "0", {0, 3}, {0, 3},
          "Some mistakes can be made in several ways, which docs/mathematics.md lists. `check` tries each.",
          [](const Parameters& p, const LogTraits&) { return !p.is("filter.mistake", "none"); }),
  };
}

Rows start_rows() {
  constexpr Range anywhere{-1e9, 1e9};
  return {
      flag("start.find", "Find it on the map", false,
           "Find the first pose from the first sightings. It is on for localization in a log that has a map, "
           "and neither truth nor a start. The pose below then only settles a tie, or stands in where none "
           "is found.",
           [](const Parameters& p, const LogTraits& log) {
             return uses_sightings(p, log) && estimates_pose(p, log) && (log.has_map || has_prior(p));
           }),
      number("start.x", "x", "m", "0", anywhere, {-20, 20}, Scale::linear, "The first pose: x."),
      number("start.y", "y", "m", "0", anywhere, {-20, 20}, Scale::linear, "The first pose: y."),
      number("start.theta", "θ", "rad", "0", {-100, 100}, {-pi, pi}, Scale::linear,
             "The first pose: heading."),
      sigma("start.sigma_xy", "σ position", "m", "0", {1e-3, 10},
            "Standard deviation of the first position, on each axis.", estimates_pose),
      sigma("start.sigma_theta", "σ heading", "rad", "0", {1e-4, pi},
            "Standard deviation of the first heading.", estimates_pose),
  };
}

Rows debug_rows() {
  return {
      text("debug.overrides", "Overrides",
           "Decisions made by hand, as \"FRAME SIGHTING drop\", \"FRAME SIGHTING new\" or \"FRAME SIGHTING "
           "match "
           "LANDMARK\", separated by semicolons. Frames and sightings count from 0."),
      text("debug.breakpoints", "Breakpoints",
           "Where playing stops, separated by semicolons: \"frame N\", \"new\", \"discard\", \"wrong\", "
           "\"loop\", "
           "\"landmark ID\", \"nis X\", \"nees X\", \"error X\" or \"outside\". A leading \"off\" disables "
           "one."),
  };
}

}  // namespace slamscope::table
