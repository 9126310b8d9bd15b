#include "core/checking/path/problem.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/checking/path/replay/own_filter.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/settings.h"
#include "core/checking/path/units.h"
#include "core/experiment/conditioning.h"
#include "core/experiment/sensing.h"
#include "core/experiment/single_stream.h"
#include "core/log/excerpts.h"
#include "core/models/kinematics.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"

namespace slamscope::checking {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

Experiment ready_for_replays(Experiment experiment) {
  experiment.parameters.set(key::filter::mistake, Mistake::none);
  experiment = conditioned(std::move(experiment));
  if (Parameters& p = experiment.parameters; p[key::start::find]) {
    const Setup setup(experiment);
    p.set(key::start::find, false);
    p.set(key::start::x, setup.start.x());
    p.set(key::start::y, setup.start.y());
    p.set(key::start::theta, setup.start.z());
    p.set(key::start::sigma_xy, std::sqrt(setup.start_covariance(0, 0)));
    p.set(key::start::sigma_theta, std::sqrt(setup.start_covariance(2, 2)));
  }
  return experiment;
}

bool is_textbook_filter(const Experiment& experiment) {
  const Parameters& p = experiment.parameters;
  const LogTraits& traits = experiment.traits;
  const bool localizes = p[key::filter::task] == Task::localization;
  const bool reads_half =
      p[key::sensor::kind] == SightingKind::range || p[key::sensor::kind] == SightingKind::bearing;
  const bool has_alphas = traits.control_kind == ControlKind::increments ||
                          traits.control_kind == ControlKind::velocities ||
                          traits.control_kind == ControlKind::turn_move_turn;
  return !fuses_more(experiment) && !experiment.sensor && !experiment.motion &&
         p[key::filter::kind] == FilterKind::ekf && (localizes || p[key::filter::task] == Task::slam) &&
         p[key::motion::model] == "standard" &&
         (p[key::sensor::kind] == SightingKind::range_bearing || (localizes && reads_half)) &&
         !traits.has_scans && p[key::motion::frame] == ControlFrame::robot &&
         (has_alphas || p[key::motion::noise] != MotionNoise::proportional) &&
         !(traits.has_gps && p[key::gps::enabled]) && !(traits.has_compass && p[key::compass::enabled]) &&
         !p[key::association::robust] && !p[key::association::gate_known] && p[key::map::confirm] == 1 &&
         p[key::debug::overrides].empty() && p[key::motion::jumps].empty() &&
         (p[key::map::prior].empty() || !p[key::map::use_prior]);
}

void gather_frames(PathProblem& problem) {
  std::size_t end = 0;
  for (const Pairing& pairing : problem.pairings) end = std::max(end, pairing.rows.back().frame + 1);
  Experiment unlimited = problem.experiment;
  unlimited.parameters.apply({assign(key::sensor::max_range, 1e9), {key::sensor::fov, "360deg"}});
  const Setup setup(unlimited);
  Sensing sensing(setup);
  double covered = 0;  // of the current reading
  for (const Frame& frame : problem.log().frames) {
    Moment moment;
    if (frame.control) {
      if (covered == 0) problem.readings.push_back(*frame.control);
      covered += frame.control->share;
      moment = {static_cast<int>(problem.readings.size()) - 1, frame.control->share, covered > 1 - 1e-9};
      if (moment.ends_reading) covered = 0;
    }
    if (problem.moments.size() == end) break;  // one reading further, for a filter that takes the next
    moment.first_sighting = problem.sightings.size();
    if (!frame.scan) {
      sensing.sense(setup, frame);
      problem.sightings.insert(problem.sightings.end(), sensing.sightings().begin(),
                               sensing.sightings().end());
    }
    moment.end_sighting = problem.sightings.size();
    problem.has_split_readings |= frame.control && !moment.ends_reading && !frame.sightings.empty();
    problem.moments.push_back(moment);
  }
}

void describe_controls(PathProblem& problem) {
  const ControlKind kind = problem.log().control_kind;
  const Parameters& p = problem.experiment.parameters;
  problem.kinematics = make_motion_model(kind, p);
  const std::vector<Quantity> quantities = problem.kinematics->control_quantities();
  problem.control_size = static_cast<int>(std::min<std::size_t>(quantities.size(), 3));
  for (int i = 0; i < problem.control_size; ++i)
    problem.control_is_angle[i] = quantities[i].unit.starts_with("rad");
  problem.has_rates = is_per_second(kind);
  problem.has_arcs =
      kind == ControlKind::increments || kind == ControlKind::velocities || kind == ControlKind::wheels;
  if (const double period = odometry_period(problem.log()); period > 0) problem.period = period;
  for (const Control& reading : problem.readings)
    problem.has_uneven_period |=
        reading.duration > 0 && std::abs(reading.duration / problem.period - 1) > 1e-5;
  problem.has_logged_control_noise =
      problem.experiment.traits.has_control_noise && p[key::motion::use_log_noise];
  problem.has_logged_sighting_noise =
      problem.experiment.traits.has_sighting_noise && p[key::sensor::use_log_noise];
}

/// The kinds of motion noise that the parameters do not use start out about as large as the one that they do.
void match_other_noises(PathProblem& problem) {
  Point variance = Point::Zero();  // of x or y, and of θ, summed over some readings
  Vector3 reach = Vector3::Zero();
  double motion = 0;
  const std::size_t count = std::min<std::size_t>(problem.readings.size(), 2000);
  for (std::size_t i = 0; i < count; ++i) {
    Control whole = problem.readings[i];
    whole.share = 1;
    const Motion step = problem.kinematics->move(Pose::Zero(), whole);
    const Matrix3 Q = step.noise();
    variance += Point((Q(0, 0) + Q(1, 1)) / 2, Q(2, 2));
    reach += step.by_control.colwise().squaredNorm().transpose();
    motion += step.pose.squaredNorm();
  }
  Numbers& number = problem.given.number;
  const int noise = problem.given.choice[Choice::noise];
  const auto share = [&](bool is_angle, double of) {
    return of > 0 ? std::sqrt(variance[is_angle ? 1 : 0] / of) : 0;
  };
  for (int i = 0; i < 3; ++i) {
    if (noise >= Noise::pose) number[Number::control + i] = share(problem.control_is_angle[i], reach[i]);
    if (noise != Noise::pose) number[Number::pose_noise + i] = share(i == 2, static_cast<double>(count));
  }
  for (int i = 0; i < 4 && noise != Noise::proportional; ++i)
    number[Number::alpha + i] = share(i >= 2, motion);
}

FilterHypothesis hypothesis_of_parameters(const PathProblem& problem) {
  const Parameters& p = problem.experiment.parameters;
  FilterHypothesis hypothesis;
  auto& choice = hypothesis.choice;
  choice[Choice::task] = p[key::filter::task] == Task::slam           ? Estimates::pose_and_map
                         : p[key::filter::task] == Task::localization ? Estimates::pose
                                                                      : Estimates::as_set;
  if (problem.log().control_kind == ControlKind::wheels) choice[Choice::integration] = Integration::midpoint;
  if (p[key::filter::update] == UpdateOrder::batch) choice[Choice::update] = Update::batch;
  if (p[key::motion::sigma_lateral] > 0) choice[Choice::noise] = Noise::with_slip;
  if (p[key::motion::noise] == MotionNoise::additive) choice[Choice::noise] = Noise::pose;
  if (p[key::motion::noise] == MotionNoise::proportional) choice[Choice::noise] = Noise::proportional;
  if (p[key::sensor::kind] == SightingKind::range) choice[Choice::reading] = Reads::range;
  if (p[key::sensor::kind] == SightingKind::bearing) choice[Choice::reading] = Reads::bearing;
  if (p[key::filter::augment] == AugmentOrder::last || !problem.uses_ids) choice[Choice::birth] = Birth::last;
  hypothesis.limit = {no_limit, no_limit};
  if (!problem.experiment.traits.simulated) {
    if (p[key::sensor::max_range] < Parameters()[key::sensor::max_range])
      hypothesis.limit[0] = p[key::sensor::max_range];
    if (p[key::sensor::fov] < 2 * pi) hypothesis.limit[1] = p[key::sensor::fov] / 2;
  }
  for (int i = 0; i < Number::vague; ++i) {
    const NumberSetting setting = setting_of(i, problem);
    if (setting.parameter.empty()) continue;
    hypothesis.number[i] =
        setting.is_variance ? std::sqrt(p.number(setting.parameter)) : p.number(setting.parameter);
  }
  hypothesis.number[Number::vague] = std::sqrt(1000.0);
  return hypothesis;
}

}  // namespace

PathProblem::PathProblem(const Experiment& stated, const EstimateTable& table, const Progress& progress)
    : experiment(ready_for_replays(stated)),
      estimate(table),
      pairings(pair_rows(*experiment.log, table)),
      replicable(is_textbook_filter(experiment)),
      uses_ids(experiment.parameters[key::association::method] == AssociationMethod::known),
      mount(sensor_mount(experiment.parameters)) {
  gather_frames(*this);
  describe_controls(*this);
  may_be_degrees = may_be_in_degrees(*this);
  given = hypothesis_of_parameters(*this);
  match_other_noises(*this);
  if (replicable) given.labels = label_sightings(*this, given, progress);
  replicable = replicable && (!given.maps() || given.labels->ids.size() <= most_replica_landmarks);
}

Pose PathProblem::their_pose(const FilterHypothesis& hypothesis, std::size_t row) const {
  Pose pose = estimate.rows[row].pose;
  if (hypothesis.choice[Choice::degrees] != 0) pose.z() = radians(pose.z());
  return pose;
}

Vector3 PathProblem::rounding(const FilterHypothesis& hypothesis, std::size_t row) const {
  Vector3 rounding = estimate.rows[row].rounding;
  if (hypothesis.choice[Choice::degrees] != 0) rounding.z() = radians(rounding.z());
  return rounding;
}

Vector3 PathProblem::tolerance(const FilterHypothesis& hypothesis, std::size_t row) const {
  constexpr double arithmetic_slack = 1e-6;
  return rounding(hypothesis, row).array() + arithmetic_slack;
}

std::vector<int> PathProblem::used_numbers(const FilterHypothesis& hypothesis) const {
  std::vector<int> used;
  used.reserve(Number::count);
  const auto use = [&](int first, std::size_t count) {
    for (int i = first; i < first + static_cast<int>(count); ++i) {
      if (replicable) {
        used.push_back(i);
        continue;
      }
      // Slamscope's own filter has one parameter for some pairs.
      const std::string_view name = setting_of(i, *this).parameter;
      const auto is_same = [&](int other) { return setting_of(other, *this).parameter == name; };
      if (!name.empty() && std::none_of(used.begin(), used.end(), is_same)) used.push_back(i);
    }
  };
  use(Number::start, 6);
  const int noise = hypothesis.choice[Choice::noise];
  if (!has_logged_control_noise) {
    if (noise <= Noise::with_slip || noise == Noise::both) use(Number::control, control_size);
    if (noise >= Noise::pose && noise <= Noise::both) use(Number::pose_noise, 3);
    if (noise == Noise::proportional) use(Number::alpha, 4);
  }
  if (noise == Noise::with_slip) use(Number::slip, 1);
  if (!has_logged_sighting_noise) {
    if (hypothesis.choice[Choice::reading] != Reads::bearing) use(Number::range, 1);
    if (hypothesis.choice[Choice::reading] != Reads::range) use(Number::bearing, 1);
  }
  if (hypothesis.has_vague_landmarks()) use(Number::vague, 1);
  use(Number::perturbation, perturbations_of(hypothesis.perturbed_stage).size());
  return used;
}

}  // namespace slamscope::checking
