#include "core/run/estimate.h"

#include "core/association/wall_extent.h"
#include "core/experiment/odometer.h"
#include "core/experiment/prior_map.h"
#include "core/experiment/scan_setup.h"
#include "core/parameters/keys.h"
#include "core/parameters/learned.h"

namespace slamscope {
namespace {

State start_state(const Setup& setup) {
  const Parameters& p = setup.parameters;
  State state(setup.start, setup.start_covariance, landmark_size(setup.landmark_kind));
  if (p[key::filter::mistake] != Mistake::none) state.tolerate_indefinite_covariance();
  if (p[key::filter::algebra] == Algebra::dense) state.use_dense_algebra();
  if (setup.odometer && setup.odometer->learns())
    state.add_calibration(setup.odometer->stated_calibration(), setup.odometer->stated_covariance());
  return state;
}

/// Where a stream goes by the log's ids, an id that the filter makes up must not be one that the log uses
/// later.
int largest_id_in(const Log& log) {
  int largest = 0;
  for (const Frame& frame : log.frames) {
    for (const Sighting& sighting : frame.sightings) largest = std::max(largest, sighting.id);
    if (!frame.scan) continue;
    for (const int label : frame.scan->labels) largest = std::max(largest, label);
  }
  return largest;
}

}  // namespace

Estimate::Estimate(const Setup& setup) : state(start_state(setup)) {
  if (setup.task == Task::odometry) return;
  const std::vector<LandmarkEstimate> prior = prior_map(setup);
  for (const LandmarkEstimate& landmark : prior) {
    const int row =
        setup.task == Task::localization
            ? no_row
            : state.augment({landmark.value, Matrix3::Zero(), Matrix3::Identity(), landmark.covariance},
                            landmark_size(*landmark.kind));
    book.add({.id = landmark.id,
              .true_id = landmark.id,
              .row = row,
              .given = landmark.value,
              .reach = landmark.extent,
              .from_prior = true,
              .kind = landmark.kind});
  }
  if (setup.task == Task::localization) {
    for (const TrueLandmark& landmark : setup.log->landmarks) {
      const LandmarkKind kind = landmark.kind.value_or(setup.usual_kind());
      if (std::ranges::count(prior, kind, &LandmarkEstimate::kind) > 0)
        continue;  // the prior map replaces it
      const int id = landmark.id >= 0 ? landmark.id : static_cast<int>(book.entries().size()) + 1;
      book.add({.id = id,
                .true_id = landmark.id,
                .given = landmark.value,
                .reach = landmark.extent,
                .kind = kind});
    }
  }
  int largest = book.entries().empty() ? 0 : book.entries().back().id;
  if (setup.uses_ids() && (!setup.overrides.empty() || setup.sensor_count() > 1))
    largest = std::max(largest, largest_id_in(*setup.log));
  first_serial_id = next_serial_id = std::min(largest, 2'000'000'000) + 1;
  if (scanner_on_given_map(setup) != nullptr)
    book.add({.id = next_serial_id++, .kind = LandmarkKind::keyframe});
}

void Estimate::remove(int id) {
  state.remove(book.find(id)->row);
  book.remove(id);
  std::erase(tentative, id);
}

void Estimate::stop_waiting_for(int id) {
  const auto waiting = pending.find(id);
  if (waiting == pending.end()) return;
  for (const Parked& parked : waiting->second.parked) state.remove(parked.row);
  pending.erase(waiting);
}

Belief Estimate::belief(const Setup& setup) const {
  Belief belief{pose(), pose_covariance(), {}, {}};
  belief.names = setup.landmark_names();
  belief.landmarks.reserve(book.entries().size());
  for (const LandmarkEntry& entry : book.entries()) {
    LandmarkEstimate landmark{entry.id,
                              entry.true_id,
                              entry.value(state),
                              Matrix3::Zero(),
                              entry.sightings,
                              entry.confirmed,
                              entry.row == no_row,
                              std::nullopt,
                              entry.kind.value_or(setup.landmark_kind)};
    if (entry.row != no_row) landmark.covariance = state.map().covariance(entry.row, entry.row);
    if (landmark.kind != LandmarkKind::point) {
      double& angle = landmark.value[landmark_size(*landmark.kind) - 1];
      angle = wrap(angle);
    }
    if (entry.seen) landmark.extent = cover_along(landmark.value, *entry.seen, *entry.seen);
    belief.landmarks.push_back(landmark);
  }
  const Matrix2 into_world = rotation(state.pose().z());
  for (const auto& [id, waiting] : pending) {
    PendingEstimate view{
        id, waiting.sensor, !setup.sensor(waiting.stream).parts.sensor->reads_range(), waiting.reading,
        {}, waiting.stream};
    for (const Parked& parked : waiting.parked) {
      view.hypotheses.push_back({state.map().mean(parked.row).head<2>(),
                                 state.map().covariance(parked.row, parked.row).topLeftCorner<2, 2>(),
                                 parked.weight});
    }
    for (std::size_t i = 0; waiting.pass && i < waiting.pass->hypotheses().size(); ++i) {
      const PendingLandmark::Hypothesis& hypothesis = waiting.pass->hypotheses()[i];
      view.hypotheses.push_back({to_world(state.pose(), hypothesis.mean),
                                 into_world * hypothesis.covariance * into_world.transpose(),
                                 hypothesis.weight});
    }
    belief.pending.push_back(std::move(view));
  }
  for (int i = 0; state.map().has_calibration() && i < std::ssize(learnable); ++i) {
    if (setup.odometer->learns(i))
      belief.learned.push_back({learnable[i], state.calibration()[i],
                                std::sqrt(std::max(0.0, state.map().calibration_covariance()(i, i)))});
  }
  return belief;
}

}  // namespace slamscope
