#pragma once

#include <atomic>
#include <memory>

#include "core/log/retiming.h"
#include "core/run/run.h"

namespace slamscope::fit {

/// How much of a log to work on, in frames and sightings while the robot moves.
enum class Length { brief = 8'000, medium = 25'000, lengthy = 150'000, whole = 2'000'000'000 };

/// The opening of a log, made cheap to run again and again: its clocks are set, its repeats dropped and its
/// scans turned into sightings, once. Trials may then differ from those settings.
class Trials {
 public:
  /// The experiment's own parameters are not read.
  Trials(const Experiment& experiment, const Parameters& parameters, Length length, const Progress& progress);

  [[nodiscard]] const Log& log() const { return *base_.log; }
  [[nodiscard]] bool is_whole_log() const { return is_whole_log_; }
  [[nodiscard]] const Progress& progress() const { return progress_; }
  /// How many trials have been made, by these and by all that were derived from them.
  [[nodiscard]] int count() const { return *count_; }
  void report_as(Progress progress) { progress_ = std::move(progress); }

  [[nodiscard]] Experiment with(const Parameters& parameters) const;
  /// Null for a delay that is longer than the excerpt.
  [[nodiscard]] std::shared_ptr<const Run> run(const Parameters& parameters) const;

  /// The same trials with the decisions of a run made final: each sighting that was used has its landmark's
  /// id, and the others are gone. Their cost is then a smooth function of the parameters.
  [[nodiscard]] Trials frozen(const Parameters& parameters) const;

  /// The same trials on another log.
  [[nodiscard]] Trials on(Log log) const;

 private:
  Experiment base_;
  Delays delays_;       ///< that are already taken off
  Assignments pinned_;  ///< whatever a trial says
  bool is_whole_log_ = true;
  Progress progress_;
  std::shared_ptr<std::atomic<int>> count_ = std::make_shared<std::atomic<int>>(0);
};

/// The longest excerpt that can be run many times: a step's cost grows with the square of the map.
[[nodiscard]] Length affordable_length(const Trials& medium, const Parameters& parameters);

/// Whether a reading holds dozens of sightings, which makes association under wide sigmas most of a run's
/// cost.
[[nodiscard]] bool is_crowded(const Log& log);

/// The same filter with wide gates, and proof against outliers and clutter, so that its decisions hold while
/// its sigmas are still wrong, and cut no tail off what they are fitted to.
[[nodiscard]] Parameters with_robust_association(Parameters parameters, const Log& log);

[[nodiscard]] Assignments start_at(const Pose& pose, double sigma_xy, double sigma_theta);

}  // namespace slamscope::fit
