#include "core/log/retiming.h"

#include <algorithm>
#include <iterator>
#include <limits>
#include <utility>

#include "core/log/excerpts.h"
#include "core/log/streams.h"

namespace slamscope {
namespace {

constexpr double same_instant = 1e-6;  // [s]; a stamp less its delay is seldom another stamp to the last bit

enum class MovedStream { sensor, gps, truth };

struct MovedReading {
  double time;
  MovedStream stream;
  const Frame* source;
  int sensor;  ///< which stream of sightings
};

/// When the motion of frame `i` begins.
double control_begin(const std::vector<Frame>& frames, std::size_t i) {
  const Frame& frame = frames[i];
  if (i == 0 || !frame.control) return frame.time;
  const double begin = frame.time - frame.control->duration * frame.control->share;
  return begin > frames[i - 1].time + same_instant ? begin : frames[i - 1].time;
}

bool holds_a_reading(const Frame& frame) {
  return frame.scan || !frame.sightings.empty() || frame.gps || frame.compass || frame.truth;
}

class Retimer {
 public:
  Retimer(const Log& log, const Delays& delays, Outside outside)
      : frames_(log.frames),
        delays_(delays),
        result_{first_frames(log, 0), {}, {}, {}},
        out_(result_.log.frames) {
    const auto drives = [](const Frame& frame) { return frame.control.has_value(); };
    const auto first = std::find_if(frames_.begin(), frames_.end(), drives);
    has_odometry_ = first != frames_.end();
    begin_ = has_odometry_ ? control_begin(frames_, first - frames_.begin()) : frames_.front().time;
    end_ = has_odometry_ ? std::find_if(frames_.rbegin(), frames_.rend(), drives)->time : frames_.back().time;
    list_moved(outside);
  }

  RetimedLog run() && {
    out_.reserve(frames_.size() + moved_.size());
    double share_of_reading = 0;
    double carried_share = 0;  // of frames that were there only for a reading that has moved away
    double since = begin_;
    for (std::size_t i = 0; i < frames_.size(); ++i) {
      Frame frame = what_stays(frames_[i]);
      const bool emptied = holds_a_reading(frames_[i]) && !holds_a_reading(frame);
      if (frame.control) {
        if (carried_share == 0) since = control_begin(frames_, i);
        share_of_reading += frame.control->share;
        frame.control->share += std::exchange(carried_share, 0);
        if (share_of_reading > 1 - 1e-9) {
          share_of_reading = 0;
        } else if (emptied && frame.time < end_) {
          carried_share = frame.control->share;
          continue;
        }
      } else if (emptied && frame.time != begin_) {
        continue;
      }
      place_moved_before(frame, since);
      out_.push_back(std::move(frame));
    }
    Frame beyond;
    beyond.time = std::numeric_limits<double>::infinity();
    place_moved_before(beyond, since);
    if (!has_odometry_) interpolate_truth();
    return std::move(result_);
  }

 private:
  void list_moved(Outside outside) {
    const auto list = [&](MovedStream stream, double delay, double rate, StreamCount& count,
                          const auto& holds, int sensor = 0) {
      if (delay == 0 && rate == 0) return;
      const auto earlier = std::ssize(moved_);
      for (const Frame& frame : frames_) {
        if (!holds(frame)) continue;
        ++count.all;
        const double time = frame.time - delay - rate * (frame.time - frames_.front().time);
        if (outside == Outside::keep || (time >= begin_ - same_instant && time <= end_ + same_instant)) {
          moved_.push_back({time, stream, &frame, sensor});
        } else {
          ++count.left_out;
        }
      }
      std::inplace_merge(moved_.begin(), moved_.begin() + earlier, moved_.end(),
                         [](const MovedReading& a, const MovedReading& b) { return a.time < b.time; });
    };
    result_.sensors.resize(result_.log.stream_count());
    for (int i = 0; i < result_.log.stream_count(); ++i)
      list(
          MovedStream::sensor, delays_.of_stream(i), delays_.rate_of_stream(i), result_.sensors[i],
          [i](const Frame& f) { return holds_stream(f, i); }, i);
    list(MovedStream::gps, delays_.gps, delays_.gps_rate, result_.gps,
         [](const Frame& f) { return f.gps.has_value(); });
    list(MovedStream::truth, delays_.truth, 0, result_.truth,
         [](const Frame& f) { return f.truth.has_value(); });
  }

  [[nodiscard]] Frame what_stays(const Frame& frame) const {
    Frame kept;
    kept.time = frame.time;
    kept.control = frame.control;
    kept.compass = frame.compass;
    std::ranges::copy_if(frame.sightings, std::back_inserter(kept.sightings),
                         [&](const Sighting& sighting) { return !delays_.moves_stream(sighting.stream); });
    if (frame.scan && !delays_.moves_stream(frame.scan->stream)) kept.scan = frame.scan;
    if (!delays_.moves_fixes()) {
      kept.gps = frame.gps;
      kept.gps_sigma = frame.gps_sigma;
    }
    if (delays_.truth == 0) kept.truth = frame.truth;
    return kept;
  }

  /// Each new frame takes its share of the control of `next`, whose motion begins at `since`.
  void place_moved_before(Frame& next, double since) {
    for (; placed_ < moved_.size() && moved_[placed_].time < next.time - same_instant; ++placed_) {
      const MovedReading& reading = moved_[placed_];
      if (out_.empty() || reading.time > out_.back().time + same_instant) {
        Frame& frame = out_.emplace_back();
        frame.time = reading.time;
        if (next.control && reading.time > since) {
          frame.control = next.control;
          frame.control->share *= (reading.time - since) / (next.time - since);
          next.control->share -= frame.control->share;
          since = reading.time;
        }
      }
      add_to_last_frame(reading);
    }
  }

  void add_to_last_frame(const MovedReading& reading) {
    const Frame& source = *reading.source;
    if (reading.stream == MovedStream::gps) {
      out_.back().gps = source.gps;
      out_.back().gps_sigma = source.gps_sigma;
    } else if (reading.stream == MovedStream::truth) {
      out_.back().truth = source.truth;
    } else {
      const bool has_scan = source.scan && source.scan->stream == reading.sensor;
      if (has_scan && out_.back().scan) {  // a frame holds one scan
        const double time = out_.back().time;
        out_.emplace_back().time = time;
      }
      if (has_scan) out_.back().scan = source.scan;
      std::ranges::copy_if(source.sightings, std::back_inserter(out_.back().sightings),
                           [&](const Sighting& sighting) { return sighting.stream == reading.sensor; });
    }
  }

  /// Without odometry, only the true poses on either side can say where a moved sighting was made.
  void interpolate_truth() {
    std::optional<std::size_t> previous;
    for (std::size_t next = 0; next < out_.size(); ++next) {
      if (!out_[next].truth) continue;
      for (std::size_t i = previous.value_or(next) + 1; i < next && out_[next].time > out_[*previous].time;
           ++i) {
        const Frame& from = out_[*previous];
        const double share = (out_[i].time - from.time) / (out_[next].time - from.time);
        out_[i].truth = *from.truth + share * pose_difference(*out_[next].truth, *from.truth);
      }
      previous = next;
    }
  }

  const std::vector<Frame>& frames_;
  const Delays& delays_;
  RetimedLog result_;
  std::vector<Frame>& out_;
  bool has_odometry_ = false;
  double begin_ = 0;
  double end_ = 0;
  std::vector<MovedReading> moved_;  ///< in order of their new times
  std::size_t placed_ = 0;
};

}  // namespace

RetimedLog retimed(const Log& log, const Delays& delays, Outside outside) {
  if (log.frames.empty()) return {log, {}, {}, {}};
  return Retimer(log, delays, outside).run();
}

}  // namespace slamscope
