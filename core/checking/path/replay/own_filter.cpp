#include "core/checking/path/replay/own_filter.h"

#include <algorithm>

#include "core/checking/path/replay/replica_motion.h"
#include "core/checking/path/settings.h"
#include "core/filter/fault.h"
#include "core/run/stepper.h"

namespace slamscope::checking {
namespace {

/// The id of each sighting's landmark in our filter's map.
std::vector<int> associated_ids(const PathProblem& problem, const FilterHypothesis& hypothesis,
                                const Progress& progress) {
  Experiment experiment = problem.experiment;
  experiment.parameters.apply(settings_of(hypothesis, problem));
  experiment.motion = std::make_shared<ReplicaMotion>(problem, hypothesis);
  std::vector<int> ids(problem.sightings.size(), no_id);
  Stepper stepper(experiment);
  try {
    for (const Moment& moment : problem.moments) {
      progress.report(0);
      const FrameRecord record = stepper.step();
      std::size_t at = moment.first_sighting;
      for (std::size_t i = 0; i < stepper.sightings().size(); ++i, ++at) {
        const auto differs = [&](const Sighting& other) {
          return (other.value - stepper.sightings()[i].value)
              .array()
              .abs()
              .unaryExpr([](double d) { return d > 0; })
              .any();
        };
        while (at < moment.end_sighting && differs(problem.sightings[at])) ++at;  // beyond a limit
        if (at < moment.end_sighting && stepper.decisions()[i].outcome != Outcome::discarded)
          ids[at] = stepper.decisions()[i].landmark;
      }
      if (hypothesis.maps() && record.landmarks > static_cast<int>(most_replica_landmarks)) break;
    }
  } catch (const FilterFault&) {
    return ids;
  }
  return ids;
}

}  // namespace

std::shared_ptr<const Labels> label_sightings(const PathProblem& problem, const FilterHypothesis& hypothesis,
                                              const Progress& progress) {
  std::vector<int> ids;
  if (problem.uses_ids) {
    for (const Sighting& sighting : problem.sightings) ids.push_back(sighting.id);
  } else {
    ids = associated_ids(problem, hypothesis, progress);
  }
  std::map<int, std::optional<Point>> places;
  if (problem.uses_ids || !hypothesis.maps()) {
    for (const TrueLandmark& landmark : problem.log().landmarks)
      places.emplace(landmark.id >= 0 ? landmark.id : static_cast<int>(places.size()) + 1,
                     landmark.value.head<2>());
  }
  for (const int id : ids) {
    if (id >= 0) places.try_emplace(id);
  }
  auto labels = std::make_shared<Labels>();
  for (const auto& [id, place] : places) {
    labels->ids.push_back(id);
    labels->map.push_back(place);
  }
  for (const int id : ids) {
    const auto found = std::lower_bound(labels->ids.begin(), labels->ids.end(), id);
    labels->of_sighting.push_back(id < 0 ? -1 : static_cast<int>(found - labels->ids.begin()));
  }
  return labels;
}

double replay_own_filter(const PathProblem& problem, const FilterHypothesis& hypothesis, const Window& window,
                         const RowVisitor& visit) {
  Experiment experiment = problem.experiment;
  experiment.parameters.apply(settings_of(hypothesis, problem));
  const std::vector<PairedRow>& rows = problem.pairing(hypothesis).rows;
  double work = 1000 + static_cast<double>(problem.log().frames.size()) / 10;  // of setting it up
  Stepper stepper(experiment);
  FrameRecord record;
  try {
    for (std::size_t i = 0; i < std::min(window.rows, rows.size()); ++i) {
      while (stepper.next_frame() <= rows[i].frame) {
        record = stepper.step();
        const double mapped = hypothesis.maps() ? record.landmarks : 0;
        work += 5 + (stepper.scan() ? 300 : 0) +
                static_cast<double>(stepper.sightings().size()) * (5 + mapped * mapped / 300);
      }
      const bool before = hypothesis.choice[Choice::rows_before_update] != 0;
      if (!visit(i, {before ? record.predicted : record.pose, record.covariance})) break;
    }
  } catch (const FilterFault&) {
    return work;
  }
  return work;
}

}  // namespace slamscope::checking
