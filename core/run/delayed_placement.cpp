#include "core/run/delayed_placement.h"

#include "core/filter/small_algebra.h"

namespace slamscope {
namespace {

// The widest Gaussians that are worth linearizing about, as σ over range.
constexpr double width_in_passing = 0.1;
constexpr double width_after_passing = 0.3;  // no more sightings are coming, so take what there is
constexpr double decisive_share = 0.97;

/// One pass's mode as a reading of where a parked landmark lies in the robot's frame.
LinearReading read_parked(const State& state, int row, const PendingLandmark::Hypothesis& mode) {
  const Point local = to_local(state.pose(), state.map().mean(row).head<2>());
  LinearReading reading{.size = 2, .row = row};
  reading.expected.head<2>() = local;
  reading.innovation.head<2>() = mode.mean - local;
  reading.by_landmark.topLeftCorner<2, 2>() = rotation(-state.pose().z());
  reading.by_pose = -reading.by_landmark;
  reading.by_pose.topRightCorner<2, 1>() = -perpendicular(local);
  reading.noise.topLeftCorner<2, 2>() = mode.covariance;
  return reading;
}

double likelihood_of(const State& state, const LinearReading& reading) {
  const Whitening S(state.covariance_between(reading, reading) + reading.noise, reading.size);
  return S.positive() ? std::exp(-S.squared_distance(reading.innovation) / 2) / std::sqrt(S.determinant) : 0;
}

}  // namespace

void DelayedPlacement::follow(const Motion& motion) {
  if (step_.estimate.pending.empty()) return;
  const Pose& robot = step_.state().pose();
  Matrix3 into_robot = Matrix3::Identity();
  into_robot.topLeftCorner<2, 2>() = rotation(-robot.z());
  const Pose step = between(robot, motion.pose);
  const Matrix3 noise = into_robot * motion.noise() * into_robot.transpose();
  for (auto& [id, waiting] : step_.estimate.pending) {
    if (waiting.pass) waiting.pass->follow(step, noise);
  }
}

void DelayedPlacement::observe(int sighting) {
  Decision& decision = step_.decisions[sighting];
  const bool overridden = decision.reason == Reason::overridden;
  const bool seeks_its_landmark = !overridden && !step_.stream->associator.uses_ids();
  MapUpkeep::name_landmark(step_, sighting, seeks_its_landmark ? nearest_pending(sighting) : no_id);
  const std::optional<Placement> placement = place_when_ready(sighting);
  upkeep_.add_landmark(step_, sighting, placement);
  const bool settled = !placement && settle_parked(decision.landmark);
  if (settled) upkeep_.note_sighting(step_, sighting);
  if (!overridden) decision.reason = placement || settled ? Reason::placed : Reason::not_placed_yet;
}

int DelayedPlacement::nearest_pending(int sighting) const {
  int nearest = no_id;
  double least = step_.stream->associator.match_gate();
  for (const auto& entry : step_.estimate.pending) {
    const bool taken = std::any_of(step_.decisions.begin(), step_.decisions.begin() + sighting,
                                   [&](const Decision& earlier) { return earlier.landmark == entry.first; });
    if (taken || !entry.second.pass) continue;
    if (const double distance = entry.second.pass->distance(step_.sensor(), step_.measurements[sighting]);
        distance < least) {
      least = distance;
      nearest = entry.first;
    }
  }
  return nearest;
}

std::optional<Placement> DelayedPlacement::place_when_ready(int sighting) {
  const Measurement& measured = step_.measurements[sighting];
  const Pose& robot = step_.state().pose();
  const int id = step_.decisions[sighting].landmark;
  Estimate::Pending& waiting = step_.estimate.pending[id];
  waiting.true_id = step_.sightings[sighting].id;
  waiting.sensor = step_.stream->sensor_pose(robot);
  waiting.reading = measured.value[0];
  waiting.stream = step_.stream->stream;
  if (!waiting.pass) {
    waiting.pass.emplace(step_.sensor(), measured, step_.stream->view);
    return std::nullopt;
  }
  waiting.pass->look_from(step_.stream->view);
  waiting.pass->observe(step_.sensor(), measured);
  const auto settled = waiting.pass->merged(width_in_passing);
  if (!settled || !waiting.parked.empty()) return std::nullopt;
  step_.estimate.pending.erase(id);
  return place_hypothesis(robot, *settled);
}

/// Sets each parked place against each mode of the current pass. If one pairing holds nearly all the weight,
/// that place becomes the landmark, and the mode updates it, which closes the loop.
bool DelayedPlacement::settle_parked(int id) {
  Estimate::Pending& waiting = step_.estimate.pending.at(id);
  if (waiting.parked.empty()) return false;
  State& state = step_.state();
  LinearReading best;
  double best_weight = 0;
  double total = 0;
  for (const auto& mode : waiting.pass->modes(width_after_passing)) {
    for (const Estimate::Parked& parked : waiting.parked) {
      const LinearReading reading = read_parked(state, parked.row, mode);
      const double weight = parked.weight * mode.weight * likelihood_of(state, reading);
      total += weight;
      if (weight <= best_weight) continue;
      best = reading;
      best_weight = weight;
    }
  }
  if (!(best_weight > decisive_share * total)) return false;

  for (const Estimate::Parked& parked : waiting.parked) {
    if (parked.row != best.row) state.remove(parked.row);
  }
  upkeep_.enter(step_, id, waiting.true_id, best.row);
  step_.estimate.pending.erase(id);
  const ReadingSource source{ReadingSource::Kind::hypotheses, -1, id, best.expected + best.innovation};
  step_.as_one_correction([&] { step_.update(source, best); });
  return true;
}

void DelayedPlacement::close_finished_passes() {
  if (step_.estimate.pending.empty()) return;
  State& state = step_.state();
  for (auto& [id, waiting] : step_.estimate.pending) {
    if (!waiting.pass || !waiting.pass->is_left_behind()) continue;
    const auto modes = waiting.pass->modes(width_after_passing);
    waiting.pass.reset();
    step_.stream = &step_.setup.sensor(waiting.stream);
    // Without ids, nothing would tie a later pass to the parked pair.
    if (!waiting.parked.empty() || (modes.size() > 1 && !step_.stream->associator.uses_ids())) continue;
    for (const auto& mode : modes) {
      const int row = state.augment(step_.variant().adjust(state, place_hypothesis(state.pose(), mode)),
                                    landmark_size(LandmarkKind::point));
      if (modes.size() == 1) {
        upkeep_.enter(step_, id, waiting.true_id, row).sightings = 1;
      } else {
        waiting.parked.push_back({row, mode.weight});
      }
    }
  }
  std::erase_if(step_.estimate.pending,
                [](const auto& entry) { return !entry.second.pass && entry.second.parked.empty(); });
}

}  // namespace slamscope
