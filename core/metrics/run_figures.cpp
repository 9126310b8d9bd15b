#include "core/metrics/run_figures.h"

#include <array>
#include <unordered_map>

#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/run/stepper.h"
#include "core/tuning/correlation.h"

namespace slamscope {
namespace {

constexpr std::size_t least_samples = 20;

MeanRatio mean_ratio(const std::vector<double>& ratios) {
  constexpr int stretches = 10;
  std::array<Moments, stretches> parts;
  for (std::size_t i = 0; i < ratios.size(); ++i) parts[i * stretches / ratios.size()].add(ratios[i]);
  Moments means;
  for (const Moments& part : parts) means.add(*part.mean());
  const double mean = *Moments(ratios).mean();
  const double factor =
      mean > 0 ? std::exp(student_factor(stretches) * *means.deviation() / std::sqrt(stretches - 1) / mean)
               : 1;
  return {mean, {mean / factor, mean * factor}};
}

struct WhitenedReading {
  double time;
  int source;
  Eigen::Vector3f value;
};

std::optional<double> successive_correlation(const std::vector<WhitenedReading>& readings) {
  std::unordered_map<int, Eigen::Vector3f> previous;
  double product = 0;
  double energy = 0;
  std::size_t pairs = 0;
  for (const WhitenedReading& reading : readings) {
    const auto [entry, first] = previous.try_emplace(reading.source, reading.value);
    if (first) continue;
    const Vector3 now = reading.value.cast<double>();
    const Vector3 before = entry->second.cast<double>();
    product += now.dot(before);
    energy += (now.squaredNorm() + before.squaredNorm()) / 2;
    entry->second = reading.value;
    ++pairs;
  }
  return pairs >= least_samples && energy > 0 ? std::optional(product / energy) : std::nullopt;
}

InnovationFigures figures_of(std::string source, const std::vector<WhitenedReading>& readings,
                             const std::vector<Quantity>& quantities) {
  const int size = static_cast<int>(quantities.size());
  std::vector<double> ratios;
  ratios.reserve(readings.size());
  Vector3 squares = Vector3::Zero();
  for (const WhitenedReading& reading : readings) {
    const Vector3 own = reading.value.cast<double>().cwiseAbs2();
    squares += own;
    ratios.push_back(own.sum() / size);
  }

  // This follows every move of a slider, so a long run gives only its middle.
  constexpr std::size_t most_samples = 5000;
  const std::size_t count = std::min(readings.size(), most_samples);
  const auto middle = std::span(readings).subspan((readings.size() - count) / 2, count);
  double correlation_factor = 0;
  std::vector<fit::Sample> samples(count);
  for (int row = 0; row < size; ++row) {
    for (std::size_t i = 0; i < count; ++i)
      samples[i] = {middle[i].time, middle[i].source, middle[i].value[row]};
    correlation_factor += fit::samples_per_independent_one(samples) / size;
  }
  const double* const first = squares.data();
  return {std::move(source),
          size,
          mean_ratio(ratios),
          quantities[std::max_element(first, first + size) - first].name,
          quantities[std::min_element(first, first + size) - first].name,
          successive_correlation(readings),
          correlation_factor};
}

/// The updates' corrections and the odometry's motion, in the robot's frame, over half a second or more.
struct MotionWindow {
  Vector3 correction = Vector3::Zero();
  Vector3 motion = Vector3::Zero();
  double seconds = 0;
};

std::vector<MotionWindow> motion_windows(const Run& run) {
  std::vector<MotionWindow> windows(1);
  for (std::size_t i = 1; i < run.frames.size(); ++i) {
    const FrameRecord& record = run.frames[i];
    MotionWindow& window = windows.back();
    const Pose& before = run.frames[i - 1].odometry;
    window.motion +=
        Vector3((record.odometry - before).head<2>().norm(), 0, wrap(record.odometry.z() - before.z()));
    window.seconds += run.log().frames[i].time - run.log().frames[i - 1].time;
    if (record.pose == record.predicted) continue;
    window.correction += between(record.predicted, record.pose);
    if (window.seconds >= 0.5) windows.emplace_back();
  }
  windows.pop_back();
  return windows;
}

}  // namespace

std::vector<InnovationFigures> innovation_figures(const Run& run) {
  struct ReadingSeries {
    std::string name;
    std::vector<Quantity> quantities;
    bool may_share_errors = false;
    std::vector<WhitenedReading> readings = {};
  };
  const Setup& setup = run.setup();
  const int streams = setup.sensor_count();
  std::vector<ReadingSeries> sources;
  sources.reserve(streams + 3);
  for (int i = 0; i < streams; ++i)
    sources.push_back({streams == 1 ? "" : setup.sensor(i).name,
                       setup.sensor(i).parts.sensor->reading_quantities(), setup.sensor(i).matches_scans()});
  ReadingSeries& fixes = sources.emplace_back(ReadingSeries{"GPS", {{"x", "m"}, {"y", "m"}}});
  ReadingSeries& headings = sources.emplace_back(ReadingSeries{"compass", {{"θ", "rad"}}});
  // Many drivers take the odometry's heading from the gyro.
  ReadingSeries& turns = sources.emplace_back(ReadingSeries{"gyro", {{"turn", "rad"}}, true});

  const std::vector<Frame>& frames = run.log().frames;
  sources.front().readings.reserve(run.decisions.size());
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    for (const Decision& decision : run.decisions_at(i)) {
      if (decision.outcome == Outcome::matched)
        sources[decision.stream].readings.push_back({frames[i].time, decision.landmark, decision.whitened});
    }
  }
  for (const AidRecord& aid : run.aids) {
    if (aid.used)
      (aid.is_fix ? fixes : headings).readings.push_back({frames[aid.frame].time, 0, aid.whitened});
  }
  for (const GyroRecord& record : run.gyro)
    turns.readings.push_back({frames[record.frame].time, 0, {static_cast<float>(record.whitened()), 0, 0}});

  std::vector<InnovationFigures> figures;
  for (const ReadingSeries& source : sources) {
    if (source.readings.size() < least_samples) continue;
    figures.push_back(figures_of(source.name, source.readings, source.quantities));
    figures.back().may_share_errors = source.may_share_errors;
  }
  return figures;
}

std::optional<PoseFigures> pose_figures(const Run& run) {
  std::vector<double> ratios;
  Vector3 by_axis = Vector3::Zero();  // squared error over variance: ahead, sideways and in heading
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const FrameRecord& record = run.frames[i];
    if (!std::isfinite(record.nees)) continue;
    const Vector3 error = pose_difference(record.pose, *run.log().frames[i].truth);
    const auto ratio = [&](const Vector3& axis) {
      return std::pow(axis.dot(error), 2) / axis.dot(record.covariance * axis);
    };
    const Point ahead = direction(record.pose.z());
    ratios.push_back(record.nees / 3);
    by_axis +=
        Vector3(ratio({ahead.x(), ahead.y(), 0}), ratio({-ahead.y(), ahead.x(), 0}), ratio(Vector3::UnitZ()));
  }
  if (ratios.size() < least_samples) return std::nullopt;
  by_axis /= static_cast<double>(ratios.size());
  PoseFigures figures{mean_ratio(ratios), by_axis.y() > 2 * std::max({1.25, by_axis.x(), by_axis.z()}),
                      *median(ratios)};

  // With nothing outside the robot to go by, the whole run shares one drift, and counts as about two poses.
  if (run.parameters()[key::filter::task] != Task::localization && run.aids.empty()) {
    const Interval chance = chi_square_band(1, 6);
    MeanRatio& nees = figures.nees;
    nees.band = {std::min(nees.band.low, nees.value / chance.high),
                 std::max(nees.band.high, nees.value / chance.low)};
  }
  return figures;
}

std::optional<std::string> pattern_in_corrections(const Run& run) {
  struct Pattern {
    int corrected;  ///< row of the pose
    double (*motion)(const MotionWindow&);
    const char* words;
  };
  constexpr auto distance = [](const MotionWindow& window) { return window.motion.x(); };
  constexpr std::array<Pattern, 4> patterns = {
      {{2, [](const MotionWindow& window) { return window.motion.z(); },
        "the heading is corrected in step with the turns"},
       {2, [](const MotionWindow& window) { return window.seconds; },
        "the heading is mostly corrected in one direction"},
       {0, distance, "the position is mostly corrected in one direction along the path"},
       {1, distance, "the position is mostly corrected to the same side"}}};
  const std::vector<MotionWindow> windows = motion_windows(run);
  std::optional<std::string> strongest;
  double strongest_correlation = 0.35;
  constexpr double least_way = 0.5;  // a robot that only turns has no path to be corrected along [m]
  double way = 0;
  for (const MotionWindow& window : windows) way += distance(window);
  for (const Pattern& pattern : patterns) {
    if (pattern.corrected < 2 && way < least_way) continue;
    // A correction rightly follows the noise in the motion before it, so it is set against the motion after
    // it.
    constexpr std::size_t stretches = 16;
    std::vector<double> sums(stretches, 0);
    Point squares = Point::Zero();
    for (std::size_t i = 0; i + 2 < windows.size(); ++i) {
      const Point pair(windows[i].correction[pattern.corrected], pattern.motion(windows[i + 2]));
      sums[i * stretches / windows.size()] += pair.prod();
      squares += pair.cwiseAbs2();
    }
    const Moments stretch(sums);
    const double correlation = stretches * std::abs(*stretch.mean()) / std::sqrt(squares.prod());
    constexpr double beyond_chance = 5.5;  // in standard errors
    const bool is_steady =
        std::abs(*stretch.mean()) * std::sqrt(stretches - 1) > beyond_chance * *stretch.deviation();
    if (!is_steady || !(correlation > strongest_correlation)) continue;
    strongest_correlation = correlation;
    strongest = pattern.words;
  }
  return strongest;
}

}  // namespace slamscope
