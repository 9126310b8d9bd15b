#include "core/run/estimate.h"

#include "core/association/wall_extent.h"
#include "core/experiment/prior_map.h"
#include "core/parameters/keys.h"

namespace slamscope {
namespace {

State start_state(const Setup& setup) {
  const Parameters& p = setup.parameters;
  State state(setup.start, setup.start_covariance, landmark_size(setup.landmark_kind));
  if (p[key::filter::mistake] != Mistake::none) state.tolerate_indefinite_covariance();
  if (p[key::filter::algebra] == Algebra::dense) state.use_dense_algebra();
  return state;
}

/// Under known association only an override makes up an id, and it must not be one that the log uses later.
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
  const std::vector<LandmarkEstimate> prior = prior_map(setup.parameters, setup.landmark_kind);
  for (const LandmarkEstimate& landmark : prior) {
    const int row =
        setup.task == Task::localization
            ? no_row
            : state.augment({landmark.value, Matrix3::Zero(), Matrix3::Identity(), landmark.covariance});
    book.add({.id = landmark.id,
              .true_id = landmark.id,
              .row = row,
              .given = landmark.value,
              .reach = landmark.extent,
              .from_prior = true});
  }
  if (setup.task == Task::localization && prior.empty()) {
    for (const TrueLandmark& landmark : setup.log->landmarks) {
      const int id = landmark.id >= 0 ? landmark.id : static_cast<int>(book.entries().size()) + 1;
      book.add({.id = id, .true_id = landmark.id, .given = landmark.value, .reach = landmark.extent});
    }
  }
  int largest = book.entries().empty() ? 0 : book.entries().back().id;
  if (setup.associator.uses_ids() && !setup.overrides.empty())
    largest = std::max(largest, largest_id_in(*setup.log));
  first_serial_id = next_serial_id = std::min(largest, 2'000'000'000) + 1;
}

void Estimate::remove(int id) {
  state.remove(book.find(id)->row);
  book.remove(id);
  std::erase(tentative, id);
}

Belief Estimate::belief(const Setup& setup) const {
  Belief belief{pose(), pose_covariance(), {}, {}};
  belief.names = setup.landmark_names();
  belief.landmarks.reserve(book.entries().size());
  for (const LandmarkEntry& entry : book.entries()) {
    LandmarkEstimate landmark{entry.id,        entry.true_id,   entry.value(state),  Matrix3::Zero(),
                              entry.sightings, entry.confirmed, entry.row == no_row, std::nullopt};
    if (entry.row != no_row) landmark.covariance = state.map().covariance(entry.row, entry.row);
    if (setup.landmark_kind != LandmarkKind::point) {
      double& angle = landmark.value[landmark_size(setup.landmark_kind) - 1];
      angle = wrap(angle);
    }
    if (entry.seen) landmark.extent = cover_along(landmark.value, *entry.seen, *entry.seen);
    belief.landmarks.push_back(landmark);
  }
  const Matrix2 into_world = rotation(state.pose().z());
  for (const auto& [id, waiting] : pending) {
    PendingEstimate view{id, waiting.sensor, !setup.parts.sensor->reads_range(), waiting.reading, {}};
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
  return belief;
}

}  // namespace slamscope
