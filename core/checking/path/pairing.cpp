#include "core/checking/path/pairing.h"

#include <algorithm>
#include <cmath>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::checking {
namespace {

using Frames = std::vector<std::ptrdiff_t>;  ///< of each row; one may lie just outside the log

bool measures(const Frame& frame) {
  return !frame.sightings.empty() || frame.scan || frame.gps || frame.compass;
}

/// Stays outside the log when it is shifted by one.
constexpr std::ptrdiff_t no_frame = -2;

/// A few rows may lie between frames, as at sightings that the log leaves out. Empty if more do.
Frames frames_by_time(const std::vector<Frame>& frames, const std::vector<TrajectoryRow>& rows,
                      double offset) {
  Frames found;
  for (const TrajectoryRow& row : rows) {
    const double time = row.time + offset;
    auto frame =
        std::partition_point(frames.begin(), frames.end(), [&](const Frame& f) { return f.time < time; });
    if (frame == frames.end() ||
        (frame != frames.begin() && time - std::prev(frame)->time < frame->time - time))
      --frame;
    while (std::next(frame) != frames.end() && std::next(frame)->time == frame->time) ++frame;
    if (std::abs(frame->time - time) <= row.time_rounding + 1e-6) {
      found.push_back(frame - frames.begin());
    } else if (&row == &rows.front() && time < frames.front().time) {
      found.push_back(-1);
    } else if (&row == &rows.back() && !found.empty() && found.back() + 1 == std::ssize(frames)) {
      found.push_back(std::ssize(frames));
    } else {
      found.push_back(no_frame);
    }
  }
  constexpr int rows_for_each_stray = 10;
  return rows_for_each_stray * std::ranges::count(found, no_frame) <= std::ssize(found) ? found : Frames();
}

/// Rows that follow one another stand for those of the frames that `counts` accepts.
template <typename Counts>
Frames frames_by_count(const std::vector<Frame>& frames, std::size_t rows, int leader, const Counts& counts) {
  Frames found(leader, -1);
  for (std::size_t i = 0; i < frames.size() && found.size() < rows; ++i) {
    if (counts(frames[i])) found.push_back(static_cast<std::ptrdiff_t>(i));
  }
  if (found.size() + 1 == rows) found.push_back(std::ssize(frames));
  return found.size() == rows ? found : Frames();
}

/// Of several rows for one frame, as after each sighting, the last counts.
void add_pairing(const std::vector<Frame>& frames, const Frames& found, int shift, const std::string& words,
                 std::vector<Pairing>& pairings) {
  Pairing pairing{{}, words};
  for (std::size_t row = 0; row < found.size(); ++row) {
    const std::ptrdiff_t frame = found[row] + shift;
    if (frame < 0 || frame >= std::ssize(frames) || (row + 1 < found.size() && found[row + 1] == found[row]))
      continue;
    const std::size_t from = pairing.rows.empty() ? 0 : pairing.rows.back().frame + 1;
    if (frame < static_cast<std::ptrdiff_t>(from)) return;
    pairing.rows.push_back({row, static_cast<std::size_t>(frame),
                            std::any_of(frames.begin() + static_cast<std::ptrdiff_t>(from),
                                        frames.begin() + frame + 1, measures)});
  }
  const auto is_same = [&](const Pairing& other) { return other.rows == pairing.rows; };
  if (!pairing.rows.empty() && std::none_of(pairings.begin(), pairings.end(), is_same))
    pairings.push_back(std::move(pairing));
}

/// Whether the times may be nothing but a count of steps.
bool only_count(const Log& log, const EstimateTable& estimate) {
  const std::vector<TrajectoryRow>& rows = estimate.rows;
  if (!estimate.has_times || (rows.size() + 1 >= log.frames.size() && rows.size() <= log.frames.size() + 1))
    return true;
  const double step =
      rows.size() < 2 ? 0 : (rows.back().time - rows[0].time) / static_cast<double>(rows.size() - 1);
  if (!(step > 0) || std::abs(rows[0].time) > 1.01 * step || (log.has_clock && step != 1)) return false;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (std::abs(rows[i].time - rows[i - 1].time - step) > step / 4) return false;
  }
  return true;
}

}  // namespace

std::vector<Pairing> pair_rows(const Log& log, const EstimateTable& estimate) {
  const std::vector<TrajectoryRow>& rows = estimate.rows;
  const std::vector<Frame>& frames = log.frames;
  if (rows.empty() || frames.empty()) throw InputError("the estimate has no rows to compare");
  std::vector<Pairing> pairings;
  const auto add = [&](const Frames& found, int shift, const std::string& words) {
    add_pairing(frames, found, shift, words, pairings);
  };
  if (estimate.has_times) {
    Frames found = frames_by_time(frames, rows, 0);
    std::string words;
    if (found.empty() && rows[0].time >= 0 &&
        rows[0].time <= frames[std::min<std::size_t>(1, frames.size() - 1)].time - frames[0].time + 1e-6) {
      found = frames_by_time(frames, rows, frames[0].time);
      words = "counts its time from the log's first frame";
    }
    add(found, 0, words);
    add(found, 1, "stamps each row with the time of the frame before");
    add(found, -1, "stamps each row with the time of the next frame");
  }
  if (only_count(log, estimate)) {
    const auto add_counted = [&](const std::string& what, const auto& counts) {
      const Frames found = frames_by_count(frames, rows.size(), 0, counts);
      add(found, 0, "saves a row for each " + what);
      add(frames_by_count(frames, rows.size(), 1, counts), 0, "saves the start, then a row for each " + what);
      Frames later = frames_by_count(frames, rows.size() + 1, 0, counts);
      if (!later.empty()) later.erase(later.begin());
      add(later, 0, "saves a row for each " + what + " but the first");
    };
    double covered = 0;
    add_counted("frame", [](const Frame&) { return true; });
    add_counted("odometry reading", [&](const Frame& frame) {
      if (&frame == frames.data()) covered = 0;
      covered += frame.control ? frame.control->share : 0;
      const bool ends = covered > 1 - 1e-9;
      if (ends) covered = 0;
      return ends;
    });
    add_counted("frame with sightings", measures);
  }
  if (pairings.empty()) {
    const auto span = [](const auto& items) {
      return " from " + format_number(items.front().time, 9) + " to " + format_number(items.back().time, 9) +
             " s";
    };
    throw InputError("the estimate does not fit this log: it has " + std::to_string(rows.size()) + " rows" +
                     (estimate.has_times ? span(rows) : "") + ", and the log has " +
                     std::to_string(frames.size()) + " frames" + span(frames) +
                     ". Give each row the time of its frame");
  }
  return pairings;
}

}  // namespace slamscope::checking
