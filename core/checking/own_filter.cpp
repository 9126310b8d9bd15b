#include "core/checking/own_filter.h"

#include <algorithm>

#include "core/checking/replica_motion.h"
#include "core/checking/settings.h"
#include "core/filter/fault.h"
#include "core/run/stepper.h"

namespace slamscope::checking {
namespace {

/// The id of each sighting's landmark in our filter's map.
std::vector<int> associated_ids(const Subject& subject, const Theory& theory, const Progress& progress) {
  Experiment experiment = subject.experiment;
  experiment.parameters.apply(settings_of(theory, subject));
  experiment.motion = std::make_shared<ReplicaMotion>(subject, theory);
  std::vector<int> ids(subject.sightings.size(), no_id);
  Stepper stepper(experiment);
  try {
    for (const Moment& moment : subject.moments) {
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
        while (at < moment.end_sighting && differs(subject.sightings[at])) ++at;  // beyond a limit
        if (at < moment.end_sighting && stepper.decisions()[i].outcome != Outcome::discarded)
          ids[at] = stepper.decisions()[i].landmark;
      }
      if (theory.maps() && record.landmarks > static_cast<int>(most_replica_landmarks)) break;
    }
  } catch (const FilterFault&) {
    return ids;
  }
  return ids;
}

}  // namespace

std::shared_ptr<const Labels> label_sightings(const Subject& subject, const Theory& theory,
                                              const Progress& progress) {
  std::vector<int> ids;
  if (subject.uses_ids) {
    for (const Sighting& sighting : subject.sightings) ids.push_back(sighting.id);
  } else {
    ids = associated_ids(subject, theory, progress);
  }
  std::map<int, std::optional<Point>> places;
  if (subject.uses_ids || !theory.maps()) {
    for (const TrueLandmark& landmark : subject.log().landmarks)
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

double replay_own_filter(const Subject& subject, const Theory& theory, const Window& window,
                         const RowVisitor& visit) {
  Experiment experiment = subject.experiment;
  experiment.parameters.apply(settings_of(theory, subject));
  const std::vector<PairedRow>& rows = subject.pairing(theory).rows;
  double work = 1000 + static_cast<double>(subject.log().frames.size()) / 10;  // of setting it up
  Stepper stepper(experiment);
  FrameRecord record;
  try {
    for (std::size_t i = 0; i < std::min(window.rows, rows.size()); ++i) {
      while (stepper.next_frame() <= rows[i].frame) {
        record = stepper.step();
        const double mapped = theory.maps() ? record.landmarks : 0;
        work += 5 + (stepper.scan() ? 300 : 0) +
                static_cast<double>(stepper.sightings().size()) * (5 + mapped * mapped / 300);
      }
      const bool before = theory.choice[Choice::rows_before_update] != 0;
      if (!visit(i, {before ? record.predicted : record.pose, record.covariance})) break;
    }
  } catch (const FilterFault&) {
    return work;
  }
  return work;
}

}  // namespace slamscope::checking
