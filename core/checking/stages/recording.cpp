#include "core/checking/stages/recording.h"

#include "core/checking/stages/given_values.h"

namespace slamscope::checking::stages {

Recording::Recording(std::shared_ptr<const LogData> log, std::shared_ptr<const traces::Trace> trace,
                     Timeline timeline, const StateLayout& layout, std::size_t end)
    : log_(std::move(log)), trace_(std::move(trace)), timeline_(std::move(timeline)), layout_(layout) {
  std::size_t frame = 0;
  for (const TraceStep& step : timeline_.steps) {
    if (step.first_record >= end) break;
    step_of_.resize(std::min(step.end_record, end), static_cast<std::uint32_t>(frame_of_step_.size()));
    frame = std::max(frame, std::min(step.first_frame, log_->log().frames.size() - 1));
    frame_of_step_.push_back(frame);
  }
  for (std::size_t i = 0; i < size(); ++i) maps_ |= record(i).size() > 3;
  reading_layout_ = find_reading_layout(*this);
  for (std::size_t i = 0; i < size(); ++i) {
    if (record(i).find(traces::Field::z)) own_readings_[i] = given_readings(*this, i, reading_layout_);
  }
}

bool Recording::reads_the_log() const {
  std::ptrdiff_t surplus = 0;
  for (const auto& [record, readings] : own_readings_)
    surplus += 2 * std::ranges::count_if(readings, &Reading::is_logged) - std::ssize(readings);
  return surplus >= 0;
}

std::vector<std::size_t> Recording::records_of(traces::Call call) const {
  std::vector<std::size_t> found;
  for (std::size_t i = 1; i < size(); ++i) {
    if (record(i).call() == call) found.push_back(i);
  }
  return found;
}

std::span<const Reading> Recording::readings(std::size_t record) const {
  if (const auto own = own_readings_.find(record); own != own_readings_.end()) return own->second;
  return log_->readings(step(record).first_frame, step(record).end_frame);
}

void Recording::load(std::size_t record, Transition& transition) const {
  transition.record = record;
  layout_.read(this->record(record), transition.after);
  if (record > 0) {
    layout_.read(this->record(record - 1), transition.before);
  } else {
    transition.before = {transition.after.pose(), transition.after.P.topLeftCorner<3, 3>()};
  }
  const std::size_t first = step(record).first_record;
  layout_.read_mean(this->record(first), transition.predicted);
  transition.before_predict =
      this->record(first > 0 ? first - 1 : 0)
          .x()
          .head<3>()
          .cwiseProduct(Vector3(layout_.length_unit, layout_.length_unit, layout_.angle_unit));
}

Transition Recording::transition(std::size_t record) const {
  Transition loaded;
  load(record, loaded);
  return loaded;
}

double Recording::rounding() const { return layout_.is_single_precision ? 2e-6 : 1e-13; }

std::vector<std::string> Recording::choices() const {
  std::vector<std::string> words = layout_.choices();
  words.insert(words.end(), timeline_.choices.begin(), timeline_.choices.end());
  if (reading_layout_.is_reversed) words.emplace_back("puts a reading's angle first");
  return words;
}

}  // namespace slamscope::checking::stages
