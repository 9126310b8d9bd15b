#pragma once

#include "core/checking/stages/log_data.h"
#include "core/io/traces/trace_file.h"

// Which control and which sightings of the log each step of a trace stands for.
namespace slamscope::checking::stages {

/// A predict and the records up to the next. Step 0 is all that comes before the first.
struct TraceStep {
  std::size_t first_record = 0;
  std::size_t end_record = 0;
  std::optional<Control> control = std::nullopt;  ///< empty where the log does not fix the motion
  double last_share = 1;                          ///< of the reading, since the last frame before this
  std::size_t first_frame = 0;
  std::size_t end_frame = 0;
};

struct Timeline {
  std::vector<TraceStep> steps;
  std::optional<int> id_offset = std::nullopt;  ///< the log's id less the user's; empty if theirs are others
  std::vector<std::string> choices = {};        ///< each completes "It …"
  double motion_score = 0;
  double sighting_score = 0;
};

/// The few that suit the trace's motion and ids equally well, the plainest first.
[[nodiscard]] std::vector<Timeline> likely_timelines(const LogData& log, const traces::Trace& trace);

/// Up to `count` of the items: the first third of that, and the rest spread evenly.
template <typename Item>
[[nodiscard]] std::vector<Item> sample_of(const std::vector<Item>& items, std::size_t count) {
  if (items.size() <= count) return items;
  const std::size_t first = (count + 2) / 3;
  std::vector<Item> sample;
  sample.reserve(count);
  for (std::size_t i = 0; i < count; ++i)
    sample.push_back(items[i < first ? i : first + (items.size() - first) * (i - first) / (count - first)]);
  return sample;
}

}  // namespace slamscope::checking::stages
