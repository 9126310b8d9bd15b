#include "core/parameters/learned.h"
#include "core/parameters/model_table.h"
#include "core/parameters/rows.h"

namespace slamscope::table {
namespace {

bool has_prior(const Parameters& p) { return p[key::map::use_prior] && !p[key::map::prior].empty(); }

std::string why_not_task(std::string_view task, const Parameters& p, const LogTraits& log) {
  if (task == value_text(Task::localization) && !log.has_map && !log.has_grid && !has_prior(p) &&
      !log.simulated) {
    return "localization needs a map, and this log has none";
  }
  if (task == value_text(Task::mapping) && log.lacks_true_headings)
    return "mapping takes the true poses as given, and this log's have no heading";
  return {};
}

std::string why_not_kind(std::string_view kind, const Parameters& p, const LogTraits& log) {
  if (kind == value_text(FilterKind::linear) && (p[key::sensor::kind] != SightingKind::tag ||
                                                 (log.control_kind != ControlKind::relative_pose &&
                                                  log.control_kind != ControlKind::holonomic_velocities))) {
    return "the linear filter is defined for tags seen by a holonomic robot";
  }
  if (kind != value_text(FilterKind::fej) && kind != value_text(FilterKind::invariant)) return {};
  if (sighted(p) == SightingKind::wall) return "it needs landmarks with a position, and a wall has none";
  if (p[key::motion::frame] == ControlFrame::world)
    return "it needs controls that turn with the robot (motion.frame=robot)";
  return {};
}

bool is_unscented(const Parameters& p, const LogTraits& /*log*/) {
  return p[key::filter::kind] == FilterKind::ukf;
}
bool can_learn(const Parameters& p, const LogTraits& /*log*/) {
  return p[key::filter::task] != Task::mapping && p[key::filter::kind] != FilterKind::linear;
}
ParameterSpec learn_row() {
  ParameterSpec spec =
      text(key::filter::learn, "Learn",
           "Calibration that the filter carries as states, and learns as it drives: any of gyro.bias, "
           "motion.distance_scale and motion.turn_scale, separated by commas. Each starts from its "
           "parameter's value.",
           can_learn);
  spec.choices.assign(learnable.begin(), learnable.end());
  spec.why_not = [](std::string_view listed, const Parameters& /*p*/, const LogTraits& log) -> std::string {
    return listed == key::gyro::bias && !log.has_gyro ? "this log has no gyro" : "";
  };
  return spec;
}

bool estimates_pose(const Parameters& p, const LogTraits& /*log*/) {
  return p[key::filter::task] != Task::mapping;
}

}  // namespace

Rows filter_rows() {
  return {
      choice(
          key::filter::task, "Task",
          "What is estimated: pose and map, the pose on a known map, the map from known poses, or the pose "
          "from odometry alone.",
          nullptr, why_not_task),
      choice(key::filter::kind, "Filter",
             "The standard EKF, the iterated EKF, first-estimates Jacobians, the right-invariant EKF, the "
             "unscented filter, or the linear Kalman filter for tags.",
             nullptr, why_not_kind),
      choice(
          key::filter::update, "Update",
          "Sequential takes a frame's sightings in log order and relinearizes after each; batch linearizes "
          "them all at the prediction.",
          uses_sightings),
      choice(key::filter::augment, "Add landmarks",
             "A new landmark with a known id is added at its own place in the log's order, or after all of "
             "the frame's updates.",
             [](const Parameters& p, const LogTraits& log) {
               return builds_map(p, log) && p[key::filter::update] == UpdateOrder::sequential &&
                      p[key::association::method] == AssociationMethod::known;
             }),
      choice(key::filter::algebra, "Algebra",
             "Dense multiplies whole matrices, as a textbook prints the filter. The result is the same, and "
             "far slower on a large map.",
             builds_map),
      learn_row(),
      sigma(key::gyro::bias_sigma, "σ first gyro bias", "rad/s", "0.05", {1e-4, 1},
            "How far the gyro's bias may be off when learning starts.",
            [](const Parameters& p, const LogTraits& log) {
              return can_learn(p, log) && learns(p, key::gyro::bias);
            }),
      number(key::motion::scale_sigma, "σ first scales", "share", "0.1", {0, 0.3}, {1e-3, 0.3}, Scale::log,
             "How far the odometry's scales may be off when learning starts.",
             [](const Parameters& p, const LogTraits& log) {
               return can_learn(p, log) &&
                      (learns(p, key::motion::distance_scale) || learns(p, key::motion::turn_scale));
             }),
      flag(key::filter::drop_repeats, "Drop repeated readings", false,
           "Leave out a sighting, scan, fix or compass reading that is an exact copy of the one before, as "
           "when a logger is faster than its sensor.",
           [](const Parameters& p, const LogTraits& log) {
             return uses_sightings(p, log) || log.has_gps || log.has_compass;
           }),
      integer(
          key::filter::iterations, "Iterations", "5", {1, 100}, {1, 20},
          "The most Gauss-Newton steps in one update.",
          [](const Parameters& p, const LogTraits&) { return p[key::filter::kind] == FilterKind::iterated; }),
      number(key::filter::ukf_alpha, "UKF α", "", "0.75", {1e-3, 2}, {0.01, 1}, Scale::linear,
             "How far the sigma points spread.", is_unscented),
      number(key::filter::ukf_beta, "UKF β", "", "2", {0, 10}, {0, 4}, Scale::linear,
             "Extra weight of the central sigma point in the covariance; 2 suits a Gaussian.", is_unscented),
      number(key::filter::ukf_kappa, "UKF κ", "", "0", {0, 100}, {0, 6}, Scale::linear,
             "Added to the dimension n: the sigma points lie α·√(n + κ) deviations out.", is_unscented),
      choice(key::filter::mistake, "Mistake",
             "Makes one well-known implementation mistake on purpose, to show its symptom."),
      integer(
          key::filter::mistake_form, "Mistake's form", "0", {0, 3}, {0, 3},
          "Some mistakes can be made in several ways, which docs/mathematics.md lists. `check` tries each.",
          [](const Parameters& p, const LogTraits&) { return p[key::filter::mistake] != Mistake::none; }),
  };
}

Rows start_rows() {
  constexpr Range anywhere{-1e9, 1e9};
  return with_role(
      Role::start,
      Rows{
          flag(key::start::find, "Find it on the map", false,
               "Find the start pose from the first sightings. It is on for localization in a log with a map, "
               "but no truth and no start. The pose below then only breaks a tie, or is used if none is "
               "found.",
               [](const Parameters& p, const LogTraits& log) {
                 return uses_sightings(p, log) && estimates_pose(p, log) &&
                        (log.has_map || log.has_grid || has_prior(p));
               }),
          number(key::start::x, "x", "m", "0", anywhere, {-20, 20}, Scale::linear, "The first pose: x."),
          number(key::start::y, "y", "m", "0", anywhere, {-20, 20}, Scale::linear, "The first pose: y."),
          number(key::start::theta, "θ", "rad", "0", {-100, 100}, {-pi, pi}, Scale::linear,
                 "The first pose: heading."),
          with_role(Role::start_noise,
                    sigma(key::start::sigma_xy, "σ position", "m", "0", {1e-3, 10},
                          "Standard deviation of the first position, on each axis.", estimates_pose)),
          with_role(Role::start_noise, sigma(key::start::sigma_theta, "σ heading", "rad", "0", {1e-4, pi},
                                             "Standard deviation of the first heading.", estimates_pose)),
      });
}

Rows debug_rows() {
  return with_role(
      Role::debug,
      Rows{
          text(key::debug::overrides, "Overrides",
               "Decisions made by hand, as \"FRAME SIGHTING drop\", \"FRAME SIGHTING new\" or \"FRAME "
               "SIGHTING "
               "match "
               "LANDMARK\", separated by semicolons. Frames and sightings count from 0."),
          text(key::debug::breakpoints, "Breakpoints",
               "Where playing stops, separated by semicolons: \"frame N\", \"new\", \"discard\", \"wrong\", "
               "\"loop\", "
               "\"landmark ID\", \"nis X\", \"nees X\", \"error X\" or \"outside\". A leading \"off\" "
               "disables "
               "one."),
          text(key::check::allow, "Allowed by the course",
               "Simplifications that `check` takes as right, separated by commas: uncorrelated_landmarks, "
               "turn_before_move, or the name of any mistake."),
      });
}

}  // namespace slamscope::table
