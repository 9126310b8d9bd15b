#include "core/checking/path/row_alignment.h"

#include <algorithm>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

constexpr double arithmetic_slack = 1e-6;

AlignedRow at_frame(std::size_t frame, const TrajectoryRow& row) {
  return {frame, row.pose, row.rounding.array() + arithmetic_slack};
}

/// Of several rows for one frame, as after each sighting, the last counts. Empty if a row has no frame.
Alignment align_by_time(const std::vector<Frame>& frames, const std::vector<TrajectoryRow>& rows) {
  Alignment aligned;
  for (const TrajectoryRow& row : rows) {
    auto frame =
        std::partition_point(frames.begin(), frames.end(), [&](const Frame& f) { return f.time < row.time; });
    if (frame == frames.end() ||
        (frame != frames.begin() && row.time - std::prev(frame)->time < frame->time - row.time))
      --frame;
    if (std::abs(frame->time - row.time) > row.time_rounding + arithmetic_slack) {
      if (&row == &rows.front() && row.time < frames.front().time) continue;  // the start pose
      return {};
    }
    const auto index = static_cast<std::size_t>(frame - frames.begin());
    if (!aligned.empty() && aligned.back().frame > index) return {};
    if (!aligned.empty() && aligned.back().frame == index) aligned.pop_back();
    aligned.push_back(at_frame(index, row));
  }
  return aligned;
}

/// The last row is the last frame.
Alignment align_by_count(std::size_t frames, const std::vector<TrajectoryRow>& rows) {
  Alignment aligned;
  if (rows.size() + 1 < frames || rows.size() > frames + 1) return aligned;
  for (std::size_t left = std::min(frames, rows.size()); left > 0; --left)
    aligned.push_back(at_frame(frames - left, rows[rows.size() - left]));
  return aligned;
}

}  // namespace

bool AlignedRow::agrees_with(const Pose& ours) const {
  return (pose_difference(pose, ours).cwiseAbs().array() <= tolerance.array()).all();
}

std::vector<Alignment> align_rows(const Log& log, const std::vector<TrajectoryRow>& rows) {
  if (rows.empty() || log.frames.empty()) throw InputError("the estimate has no rows to compare");
  std::vector<Alignment> alignments = {align_by_time(log.frames, rows),
                                       align_by_count(log.frames.size(), rows)};
  const auto same_frame = [](const AlignedRow& a, const AlignedRow& b) { return a.frame == b.frame; };
  if (std::equal(alignments[0].begin(), alignments[0].end(), alignments[1].begin(), alignments[1].end(),
                 same_frame))
    alignments.pop_back();
  std::erase_if(alignments, [](const Alignment& alignment) { return alignment.empty(); });
  if (alignments.empty()) {
    const auto span = [](const auto& items) {
      return " from " + format_number(items.front().time, 9) + " to " + format_number(items.back().time, 9) +
             " s";
    };
    throw InputError("the estimate does not fit this log: it has " + std::to_string(rows.size()) + " rows" +
                     span(rows) + ", and the log has " + std::to_string(log.frames.size()) + " frames" +
                     span(log.frames) + ". Give each row the time of its frame");
  }
  return alignments;
}

}  // namespace slamscope
