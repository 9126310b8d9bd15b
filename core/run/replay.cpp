#include "core/run/replay.h"

#include <algorithm>

#include "core/run/recorded_filter.h"
#include "core/run/step_recorder.h"
#include "core/run/views.h"

namespace slamscope {
namespace {

/// Brings the stepper to just before `frame`, from where it stands or from the nearest checkpoint.
void advance(std::unique_ptr<Stepper>& stepper, const Run& run, std::size_t frame, const Progress& progress) {
  const auto after =
      std::partition_point(run.checkpoints.begin(), run.checkpoints.end(),
                           [&](const Checkpoint& checkpoint) { return checkpoint.frame <= frame; });
  const Checkpoint& checkpoint = *std::prev(after);
  if (!stepper) {
    stepper = std::make_unique<Stepper>(*checkpoint.stepper);
  } else if (stepper->next_frame() > frame || stepper->next_frame() < checkpoint.frame) {
    *stepper = *checkpoint.stepper;
  }
  const std::size_t start = stepper->next_frame();
  while (stepper->next_frame() < frame) {
    if (!stepper->sightings().empty()) {
      progress.report(static_cast<double>(stepper->next_frame() - start) /
                      static_cast<double>(frame - start));
    }
    stepper->step();
  }
}

}  // namespace

Replay::Replay(std::shared_ptr<const Run> run) : run_(std::move(run)) {}
Replay::Replay(Replay&&) noexcept = default;
Replay& Replay::operator=(Replay&&) noexcept = default;
Replay::~Replay() = default;

std::shared_ptr<const Snapshot> Replay::snapshot(std::size_t frame, const SnapshotRequest& request,
                                                 const Progress& progress) {
  if (frame >= run_->frames.size()) throw std::out_of_range("the run has no frame " + std::to_string(frame));
  if (run_->recorded) return std::make_shared<Snapshot>(run_->recorded->snapshot(frame, request));
  auto snapshot = std::make_shared<Snapshot>();
  snapshot->frame = frame;
  if (request.steps) {
    advance(stepper_, *run_, frame, progress);
    StepRecorder recorder(*stepper_, *snapshot);
    stepper_->step(&recorder);
    recorder.finish();
  } else {
    advance(stepper_, *run_, frame + 1, progress);
  }
  snapshot->belief = stepper_->estimate().belief(stepper_->setup());
  snapshot->sightings = sighting_views(*stepper_);
  snapshot->scan = stepper_->scan();
  if (request.covariance) snapshot->covariance = covariance_view(*stepper_);
  snapshot->correlation = correlations_with(stepper_->estimate(), request.selected);
  return snapshot;
}

std::size_t last_sensed_frame(const Run& run, std::size_t frame, double seconds) {
  const std::vector<Frame>& frames = run.log().frames;
  for (std::size_t i = frame + 1; i-- > 0 && frames[frame].time - frames[i].time <= seconds;) {
    if (run.frames[i].decision_count > 0 || frames[i].scan) return i;
  }
  return frame;
}

const std::shared_ptr<const Scan>& analysed_scan(const Run& run, const Snapshot& snapshot) {
  return snapshot.scan->corrected ? snapshot.scan->corrected : run.log().frames[snapshot.frame].scan;
}

std::vector<MapSample> map_history(const Run& run, int id, std::size_t samples, const Progress& progress) {
  std::vector<MapSample> history;
  std::unique_ptr<Stepper> stepper;
  const std::size_t count = std::min(samples, run.frames.size());
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t frame = count == 1 ? run.frames.size() - 1 : i * (run.frames.size() - 1) / (count - 1);
    const double done = static_cast<double>(i) / static_cast<double>(count);
    progress.report(done);
    if (!run.recorded) advance(stepper, run, frame + 1, progress.part(done, done));
    MapSample sample{frame, run.recorded ? run.recorded->snapshot(frame, {}).belief.landmarks
                                         : stepper->estimate().belief(stepper->setup()).landmarks};
    if (id != no_id) {
      std::erase_if(sample.landmarks, [id](const LandmarkEstimate& landmark) { return landmark.id != id; });
      sample.landmarks.shrink_to_fit();
    }
    history.push_back(std::move(sample));
  }
  return history;
}

}  // namespace slamscope
