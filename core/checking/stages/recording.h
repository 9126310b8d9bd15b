#pragma once

#include "core/checking/stages/state_layout.h"

namespace slamscope::checking::stages {

/// How a user's z, H, innovation and sensor noise hold their readings.
struct ReadingLayout {
  int width = 2;              ///< one more than a reading has, with a signature
  bool is_reversed = false;   ///< the angle comes first
  bool by_columns = false;    ///< a square z has a column for each reading
  bool is_cartesian = false;  ///< a point's z is ahead and left
  double length_unit = 1;     ///< [m]
  double angle_unit = 1;      ///< [rad]
};

/// One call of the recorder, with the state that it started from.
struct Transition {
  std::size_t record = 0;
  Gaussian before;
  Gaussian after;
  Pose before_predict = Pose::Zero();  ///< of this step
  Eigen::VectorXd predicted;
};

/// A trace laid beside its log.
class Recording {
 public:
  /// Only the records before `end` are used.
  Recording(std::shared_ptr<const LogData> log, std::shared_ptr<const traces::Trace> trace, Timeline timeline,
            const StateLayout& layout, std::size_t end);

  [[nodiscard]] const LogData& log() const { return *log_; }
  [[nodiscard]] const traces::Trace& trace() const { return *trace_; }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }
  [[nodiscard]] const StateLayout& layout() const { return layout_; }
  [[nodiscard]] const ReadingLayout& reading_layout() const { return reading_layout_; }

  [[nodiscard]] std::size_t size() const { return step_of_.size(); }
  [[nodiscard]] const traces::Record& record(std::size_t i) const { return trace_->records[i]; }
  [[nodiscard]] std::size_t step_number(std::size_t record) const { return step_of_[record]; }
  [[nodiscard]] const TraceStep& step(std::size_t record) const { return timeline_.steps[step_of_[record]]; }
  /// The frame that shows this record.
  [[nodiscard]] std::size_t frame(std::size_t record) const { return frame_of_step_[step_of_[record]]; }
  /// Those with a record before them.
  [[nodiscard]] std::vector<std::size_t> records_of(traces::Call call) const;
  [[nodiscard]] bool maps() const { return maps_; }

  /// The record's z, or else all that the log has for its step.
  [[nodiscard]] std::span<const Reading> readings(std::size_t record) const;
  [[nodiscard]] bool has_own_readings(std::size_t record) const { return own_readings_.contains(record); }

  /// False if most of the recorded z are not in the log.
  [[nodiscard]] bool reads_the_log() const;

  /// For record 0, `before` is its pose alone.
  void load(std::size_t record, Transition& transition) const;
  [[nodiscard]] Transition transition(std::size_t record) const;

  /// The relative error that the user's arithmetic may leave in a stage.
  [[nodiscard]] double rounding() const;
  /// Each completes "It …".
  [[nodiscard]] std::vector<std::string> choices() const;

 private:
  std::shared_ptr<const LogData> log_;
  std::shared_ptr<const traces::Trace> trace_;
  Timeline timeline_;
  StateLayout layout_;
  ReadingLayout reading_layout_;
  std::vector<std::uint32_t> step_of_;
  std::vector<std::size_t> frame_of_step_;
  std::map<std::size_t, std::vector<Reading>> own_readings_;
  bool maps_ = false;
};

}  // namespace slamscope::checking::stages
