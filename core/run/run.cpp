#include "core/run/run.h"

#include <chrono>

#include "core/filter/fault.h"
#include "core/run/stepper.h"

namespace slamscope {
namespace {

/// A frame's cost in rough nanoseconds. It is a count and no clock, so the same run gets the same
/// checkpoints.
double work_of(const Stepper& stepper) {
  const double rows = stepper.estimate().state.map().rows();
  const auto sightings = static_cast<double>(stepper.sightings().size());
  if (stepper.estimate().state.uses_dense_algebra())
    return 2000 + (1 + sightings) * rows * rows * (2 + rows / 4);
  // A replay repeats no match, and of a frame's matches only those after the first sweep the covariance.
  if (const auto matches = static_cast<double>(stepper.scan_step().matches.size()); matches > 0)
    return 2e4 + (sightings - 1) * (500 * rows + 0.2 * rows * rows);
  return 200 + (stepper.scan() ? 1e5 : 0) + sightings * (300 + 20 * rows + 0.04 * rows * rows);
}

/// Spaces checkpoints evenly in work, so that every seek costs about the same, and thins them to fit the
/// budget.
class CheckpointKeeper {
 public:
  CheckpointKeeper(std::vector<Checkpoint>& checkpoints, std::size_t budget)
      : checkpoints_(checkpoints), budget_(budget) {}

  void keep(const Stepper& stepper) {
    checkpoints_.push_back({stepper.next_frame(), std::make_shared<Stepper>(stepper)});
    bytes_ += stepper.bytes();
    work_ = 0;
    while (bytes_ > budget_ && checkpoints_.size() > 1) thin();
  }

  void after_frame(const Stepper& stepper, double work) {
    work_ += work;
    if (work_ < spacing_) return;
    const std::size_t bytes = stepper.bytes();
    constexpr double work_per_byte = 5;  // copying must stay a small part of the run
    if (2 * bytes <= budget_ && work_ >= work_per_byte * static_cast<double>(bytes)) keep(stepper);
  }

 private:
  void thin() {
    std::vector<Checkpoint> kept;
    bytes_ = 0;
    for (std::size_t i = 0; i < checkpoints_.size(); i += 2) {
      kept.push_back(checkpoints_[i]);
      bytes_ += kept.back().stepper->bytes();
    }
    checkpoints_ = std::move(kept);
    spacing_ *= 2;
  }

  std::vector<Checkpoint>& checkpoints_;
  std::size_t budget_;
  std::size_t bytes_ = 0;
  double work_ = 0;
  double spacing_ = 5e5;
};

/// Hands out partial copies of a slow run, but never so often that copying slows it down.
class PartialPublisher {
 public:
  explicit PartialPublisher(const RunOptions& options) : options_(options) {}

  void offer(const Run& run, const Stepper& stepper) {
    const auto start = Clock::now();
    if (!options_.on_partial || start < due_) return;
    auto copy = std::make_shared<Run>(run);
    copy->last = stepper.estimate().belief(stepper.setup());
    copy->partial = true;
    options_.on_partial(std::move(copy));
    const auto end = Clock::now();
    due_ = end + std::max<Clock::duration>(interval, 10 * (end - start));
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds interval{150};

  const RunOptions& options_;
  Clock::time_point due_ = Clock::now() + interval;
};

void reserve_for(const Log& log, Run& run) {
  std::size_t sightings = 0;
  for (const Frame& frame : log.frames) sightings += frame.sightings.size();
  run.frames.reserve(log.frames.size());
  run.decisions.reserve(sightings);
}

}  // namespace

const Setup& Run::setup() const { return checkpoints.front().stepper->setup(); }

std::shared_ptr<const Run> compute_run(const Experiment& experiment, const RunOptions& options) {
  Stepper stepper(experiment);
  const std::size_t total = stepper.setup().log->frames.size();
  auto run = std::make_shared<Run>();
  run->experiment = experiment;
  run->landmark_kind = stepper.setup().usual_kind();
  run->reading_size = stepper.setup().parts.sensor->size();
  run->filtered_log = stepper.setup().log;
  run->notices = stepper.setup().notices;
  reserve_for(run->log(), *run);
  CheckpointKeeper keeper(run->checkpoints, options.checkpoint_budget);
  if (stepper.estimate().state.map().has_calibration()) run->calibration.reserve(total);
  PartialPublisher publisher(options);
  keeper.keep(stepper);

  constexpr double work_between_reports = 3e5;
  double unreported_work = 0;
  try {
    while (stepper.next_frame() < total) {
      FrameRecord& record = run->frames.emplace_back(stepper.step());
      record.first_decision = run->decisions.size();
      record.decision_count = stepper.decisions().size();
      run->decisions.insert(run->decisions.end(), stepper.decisions().begin(), stepper.decisions().end());
      run->aids.insert(run->aids.end(), stepper.aids().begin(), stepper.aids().end());

      if (const auto& anchor = stepper.scan_step().anchor) run->anchors.push_back(*anchor);
      if (stepper.gyro()) run->gyro.push_back(*stepper.gyro());
      if (const State& state = stepper.estimate().state; state.map().has_calibration()) {
        run->calibration.push_back(
            {state.calibration().cast<float>(),
             state.map().calibration_covariance().diagonal().cwiseMax(0).cwiseSqrt().cast<float>()});
      }

      const double work = work_of(stepper);
      keeper.after_frame(stepper, work);
      if ((unreported_work += work) < work_between_reports) continue;
      unreported_work = 0;
      options.progress.report(static_cast<double>(stepper.next_frame()) / static_cast<double>(total));
      publisher.offer(*run, stepper);
    }
  } catch (const FilterFault& fault) {
    run->failure = Failure{run->frames.size(), fault.what()};
    // The fault left its frame half done, so go again to just before it.
    stepper = *run->checkpoints.back().stepper;
    while (stepper.next_frame() < run->frames.size()) {
      stepper.step();
      options.progress.report(1);
    }
  }
  run->last = stepper.estimate().belief(stepper.setup());
  return run;
}

}  // namespace slamscope
