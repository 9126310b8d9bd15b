#include "core/checking/stages/timeline.h"

#include <algorithm>
#include <array>

#include "core/log/odometry_readings.h"
#include "core/math/pose.h"

namespace slamscope::checking::stages {
namespace {

using traces::Call;
using traces::Field;

constexpr std::size_t scored_steps = 240;
constexpr int no_reading = -1;

/// What one predict would cover, under some way of running through the log.
struct Tick {
  int reading = no_reading;
  double share = 0;
  double last_share = 0;
  std::size_t first_frame = 0;
  std::size_t end_frame = 0;

  bool operator==(const Tick&) const = default;
};
using Ticks = std::vector<Tick>;

/// Step s stands for tick s − 1 + `offset`, and takes the control of the reading `shift` later.
struct Candidate {
  const Ticks* ticks = nullptr;
  int offset = 0;
  int shift = 0;
  double motion_score = 0;
  double sighting_score = 0;
  std::optional<int> id_offset = std::nullopt;
};

/// Says how well two series go together, whatever their units: 0 for not at all, about 18 for exactly.
class Likeness {
 public:
  void add(double a, double b) {
    if (!std::isfinite(a * a)) return;
    sums_ += Eigen::Array<double, 6, 1>(1, a, b, a * a, b * b, a * b);
  }
  [[nodiscard]] double score() const {
    const Eigen::Array<double, 6, 1> mean = sums_ / std::max(sums_[0], 1.0);
    const double first = mean[3] - mean[1] * mean[1];
    const double second = mean[4] - mean[2] * mean[2];
    if (!(first > 1e-9 * mean[3] && second > 1e-9 * mean[4])) return 0;
    return -std::log(std::max(1e-8, 1 - std::pow(mean[5] - mean[1] * mean[2], 2) / (first * second)));
  }

 private:
  Eigen::Array<double, 6, 1> sums_ = Eigen::Array<double, 6, 1>::Zero();
};

class TimelineSearch {
 public:
  TimelineSearch(const LogData& log, const traces::Trace& trace)
      : log_(log),
        frames_(log.log().frames),
        records_(trace.records),
        readings_(odometry_readings(log.log())) {
    steps_.emplace_back();
    for (std::size_t i = 0; i < records_.size(); ++i) {
      if (records_[i].call() == Call::predicted) steps_.push_back({.first_record = i});
      steps_.back().end_record = i + 1;
    }
    // Once a filter has blown up, its steps are lost in the rounding.
    const auto lost = std::ranges::find_if(records_, [](const traces::Record& record) {
      constexpr double farthest = 1e8;
      return !(record.x().head<3>().array().abs() < farthest).all();
    });
    std::vector<std::size_t> sound = {0};
    while (sound.size() < steps_.size() &&
           lost - records_.begin() > static_cast<std::ptrdiff_t>(steps_[sound.size()].first_record))
      sound.push_back(sound.size());
    sample_ = sample_of(sound, scored_steps);
    const auto is_wrapped = [](const traces::Record& record) { return std::abs(record.x()[2]) < 7; };
    wraps_radians_ = 10 * std::count_if(records_.begin(), lost, is_wrapped) > 9 * (lost - records_.begin());
  }

  std::vector<Timeline> run() {
    const Ticks every_frame = by_frame();
    std::vector<Ticks> clocks;
    for (Ticks ticks : {by_time(every_frame), every_frame, by_reading(), by_ids(every_frame)}) {
      if (!ticks.empty() && std::ranges::count(clocks, ticks) == 0) clocks.push_back(std::move(ticks));
    }
    std::vector<Candidate> candidates;
    for (const Ticks& ticks : clocks) {
      const int later = later_start(ticks);
      for (const int shift : {0, -1, 1}) {
        for (const int offset : {0, 1, 2, -1}) candidates.push_back(scored({&ticks, offset, shift}));
        if (later - shift > 2) candidates.push_back(scored({&ticks, later - shift, shift}));
      }
    }
    keep_near_best(
        candidates, [](const Candidate& c) { return c.motion_score + 20 * c.sighting_score; }, 1);
    constexpr std::size_t most = 6;
    std::vector<Timeline> timelines;
    for (std::size_t i = 0; i < std::min(most, candidates.size()); ++i)
      timelines.push_back(timeline_of(candidates[i]));
    return timelines;
  }

 private:
  template <typename Score>
  static void keep_near_best(std::vector<Candidate>& candidates, const Score& score, double margin) {
    const double best = score(*std::ranges::max_element(candidates, {}, score));
    std::erase_if(candidates, [&](const Candidate& candidate) { return score(candidate) < best - margin; });
  }

  [[nodiscard]] Ticks by_frame() const {
    Ticks ticks;
    std::size_t reading = 0;
    for (std::size_t i = 0; i < frames_.size(); ++i) {
      Tick& tick = ticks.emplace_back(Tick{.first_frame = i, .end_frame = i + 1});
      if (!frames_[i].control) continue;
      while (readings_[reading].last_frame < i) ++reading;
      tick.reading = static_cast<int>(reading);
      tick.share = tick.last_share = frames_[i].control->share;
    }
    return ticks;
  }

  /// A sighting during a reading is used at the pose after the reading before.
  [[nodiscard]] Ticks by_reading() const {
    Ticks ticks;
    if (!readings_.empty() && readings_[0].last_frame > 0)
      ticks.push_back({.end_frame = readings_[0].last_frame});
    for (std::size_t i = 0; i < readings_.size(); ++i) {
      const std::size_t last = readings_[i].last_frame;
      ticks.push_back({static_cast<int>(i), 1, frames_[last].control->share, last,
                       i + 1 < readings_.size() ? readings_[i + 1].last_frame : frames_.size()});
    }
    return ticks;
  }

  /// Empty unless every predict gives its time. The first tick is that of step 0.
  [[nodiscard]] Ticks by_time(const Ticks& every_frame) const {
    std::vector<double> times;
    for (std::size_t s = 1; s < steps_.size(); ++s) {
      const auto t = records_[steps_[s].first_record].find(Field::t);
      if (!t || t->size() != 1 || !std::isfinite((*t)(0, 0))) return {};
      times.push_back((*t)(0, 0));
    }
    if (times.empty()) return {};
    const auto origin = static_cast<double>(log_.log().time_origin);
    const double from = origin != 0 && times[0] >= origin ? -origin
                        : times[0] < frames_[0].time      ? frames_[0].time
                                                          : 0;
    constexpr double slack = 1e-5;  // [s]; a Unix time in a double is good to 2e-7
    Ticks ticks;
    for (std::size_t s = 0; s < times.size(); ++s) {
      const double time = times[s] + from;
      const std::size_t at =
          std::ranges::partition_point(frames_, [&](const Frame& f) { return f.time < time - slack; }) -
          frames_.begin();
      if (at == frames_.size()) break;
      if (s == 0) ticks.push_back({.first_frame = at > 0 ? at - 1 : 0, .end_frame = at});
      Tick tick = every_frame[at];
      if (frames_[at].time > time + slack) tick.end_frame = at;  // an event that the log leaves out
      if (s > 0 && log_.has_rates && tick.reading != no_reading) {
        tick.share = (times[s] - times[s - 1]) / readings_[tick.reading].control->duration;
        if (std::abs(tick.share - tick.last_share) < 1e-4) tick.share = tick.last_share;
        if (!(tick.share < 1 + 1e-4)) tick.reading = no_reading;
      }
      ticks.push_back(tick);
    }
    return ticks;
  }

  /// For a filter that also predicts at events which the log leaves out. Its ids tie steps to frames, and the
  /// motion between two such steps is known if there are as many steps as frames.
  [[nodiscard]] Ticks by_ids(const Ticks& every_frame) const {
    if (!log_.has_ids || !log_.has_rates || readings_.size() + 1 >= frames_.size()) return {};
    Ticks ticks(steps_.size());
    std::size_t next_step = 0;
    const std::span<const Reading> all = log_.readings(0, frames_.size());
    auto unused = all.begin();
    std::size_t next_frame = 0;
    for (std::size_t s = 0; s < steps_.size(); ++s) {
      const std::vector<double> ids = ids_in(steps_[s]);
      if (ids.empty()) continue;
      const auto seen =
          std::find_if(unused, all.end(), [&](const Reading& r) { return r.sighting.id == ids[0]; });
      if (seen == all.end()) return {};
      std::size_t frame = next_frame > 0 ? next_frame - 1 : 0;
      while (log_.readings(0, frame + 1).end() <= seen) ++frame;
      unused = ids.size() == 1 ? seen + 1 : log_.readings(0, frame + 1).end();
      ticks[s] = {.first_frame = frame, .end_frame = frame + 1};
      if (frame + 1 - next_frame == s + 1 - next_step)
        std::copy_n(every_frame.begin() + static_cast<std::ptrdiff_t>(next_frame), s + 1 - next_step,
                    ticks.begin() + static_cast<std::ptrdiff_t>(next_step));
      next_step = s + 1;
      next_frame = frame + 1;
    }
    return next_step == 0 ? Ticks() : ticks;
  }

  [[nodiscard]] std::vector<double> ids_in(const TraceStep& step) const {
    std::vector<double> ids;
    for (std::size_t i = step.first_record; i < step.end_record; ++i) {
      if (const auto given = records_[i].find(Field::landmarks))
        ids.insert(ids.end(), given->data(), given->data() + given->size());
    }
    return ids;
  }

  [[nodiscard]] TraceStep step_under(const Candidate& candidate, std::size_t s) const {
    TraceStep step = steps_[s];
    const std::ptrdiff_t index = static_cast<std::ptrdiff_t>(s) - 1 + candidate.offset;
    if (index < 0 || index >= std::ssize(*candidate.ticks)) return step;
    const Tick& tick = (*candidate.ticks)[index];
    step.first_frame = tick.first_frame;
    step.end_frame = tick.end_frame;
    const int shifted = tick.reading + candidate.shift;
    if (s == 0 || step.first_record == 0 || tick.reading == no_reading || shifted < 0 ||
        shifted >= std::ssize(readings_))
      return step;
    Control control = *readings_[shifted].control;
    control.duration = readings_[tick.reading].control->duration;
    control.share = tick.share;
    step.last_share = tick.last_share;
    if (control.share > 0 && (!log_.has_rates || control.duration > 0)) step.control = control;
    return step;
  }

  /// The distance and the turn of a predict, in the user's units.
  [[nodiscard]] Point their_motion(std::size_t s) const {
    const std::size_t record = steps_[s].first_record;
    if (record == 0) return Point::Constant(std::nan(""));
    const Vector3 change = records_[record].x().head<3>() - records_[record - 1].x().head<3>();
    return {change.head<2>().norm(), wraps_radians_ ? wrap(change.z()) : std::remainder(change.z(), 360)};
  }

  [[nodiscard]] Point right_motion(const Control& control) const {
    const Pose moved = log_.motion->move(Pose::Zero(), control).pose;
    return {moved.head<2>().norm(), moved.z()};
  }

  /// The offset at which the log turns as the trace's first turning steps do, for a log that is cut in front.
  [[nodiscard]] int later_start(const Ticks& ticks) const {
    constexpr std::size_t compared = 12;
    std::vector<std::pair<std::size_t, double>> turns;
    for (std::size_t s = 2; s < steps_.size() && turns.size() < compared; ++s) {
      if (const double turn = their_motion(s)[1]; std::abs(turn) > 1e-9) turns.emplace_back(s, turn);
    }
    for (int offset = 0; turns.size() == compared && offset + steps_.size() < ticks.size() + 3; ++offset) {
      const auto is_same = [&](const std::pair<std::size_t, double>& turn) {
        const TraceStep step = step_under({&ticks, offset}, turn.first);
        return step.control && std::abs(right_motion(*step.control)[1] / turn.second - 1) < 1e-3;
      };
      if (std::ranges::all_of(turns, is_same)) return offset;
    }
    return 0;
  }

  [[nodiscard]] Candidate scored(Candidate candidate) const {
    constexpr std::array id_offsets = {0, 1, -1};
    std::array<Likeness, 2> likeness;
    double exact = 0;
    double moves = 0;
    std::array<double, id_offsets.size()> ids_found{};
    double ids = 0;
    double updates = 0;
    double sensed = 0;
    for (const std::size_t s : sample_) {
      const TraceStep step = step_under(candidate, s);
      if (step.control) {
        ++moves;
        const Point theirs = their_motion(s);
        const Point right = right_motion(*step.control);
        for (int i = 0; i < 2; ++i) {
          likeness[i].add(theirs[i], right[i]);
          exact += std::abs(theirs[i] - right[i]) <= 1e-3 * std::abs(right[i]) + 1e-9 ? 1 : 0;
        }
      }
      if (step.end_record - step.first_record < 2) continue;
      const std::span<const Reading> readings = log_.readings(step.first_frame, step.end_frame);
      ++updates;
      sensed += readings.empty() ? 0 : 1;
      for (const double id : log_.has_ids ? ids_in(step) : std::vector<double>()) {
        ++ids;
        for (std::size_t i = 0; i < id_offsets.size(); ++i)
          ids_found[i] += std::ranges::any_of(
              readings, [&](const Reading& r) { return r.sighting.id == id + id_offsets[i]; });
      }
    }
    // A first predict may come before the log's first control.
    const double steps = std::max({moves, static_cast<double>(sample_.size()) - 3, 1.0});
    candidate.motion_score = likeness[0].score() + likeness[1].score() + 10 * exact / steps;
    candidate.sighting_score = sensed / std::max(updates, 1.0);
    const auto* const most = std::ranges::max_element(ids_found);
    if (*most > 0.97 * ids) {
      candidate.id_offset = id_offsets[most - ids_found.begin()];
      candidate.sighting_score +=
          *most == ids ? 2 : *most / ids;  // the next frame often has nearly the same ids
    }
    return candidate;
  }

  [[nodiscard]] Timeline timeline_of(const Candidate& candidate) const {
    Timeline timeline{{}, candidate.id_offset, {}, candidate.motion_score, candidate.sighting_score};
    timeline.steps.reserve(steps_.size());
    for (std::size_t s = 0; s < steps_.size(); ++s) timeline.steps.push_back(step_under(candidate, s));
    if (candidate.shift != 0)
      timeline.choices.emplace_back(candidate.shift < 0 ? "moves by the control of the step before"
                                                        : "moves by the control of the next step");
    if (candidate.offset > 2)
      timeline.choices.push_back("starts at frame " + std::to_string(timeline.steps[0].first_frame));
    if (candidate.id_offset.value_or(0) != 0)
      timeline.choices.emplace_back(candidate.id_offset == 1 ? "numbers landmarks one lower than the log"
                                                             : "numbers landmarks one higher than the log");
    return timeline;
  }

  const LogData& log_;
  const std::vector<Frame>& frames_;
  const std::vector<traces::Record>& records_;
  std::vector<OdometryReading> readings_;
  std::vector<TraceStep> steps_;
  std::vector<std::size_t> sample_;
  bool wraps_radians_ = true;
};

}  // namespace

std::vector<Timeline> likely_timelines(const LogData& log, const traces::Trace& trace) {
  return TimelineSearch(log, trace).run();
}

}  // namespace slamscope::checking::stages
