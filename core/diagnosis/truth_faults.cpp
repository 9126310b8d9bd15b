#include "core/diagnosis/truth_faults.h"

#include <array>

#include "core/diagnosis/evidence.h"
#include "core/diagnosis/wording.h"
#include "core/log/excerpts.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

struct TruePose {
  std::size_t frame;
  double time;
  Pose pose;
};

/// The truth's motion over about a second.
struct Stride {
  double begin;
  double end;
  Pose motion;
};

Pose estimate_at(const Run& run, double time) {
  const std::size_t frame = std::min(frame_at(run.log(), time), run.frames.size() - 2);
  const double begin = run.log().frames[frame].time;
  const double length = run.log().frames[frame + 1].time - begin;
  const double share = length > 0 ? std::clamp((time - begin) / length, 0.0, 1.0) : 0;
  return run.frames[frame].pose + share * pose_difference(run.frames[frame + 1].pose, run.frames[frame].pose);
}

/// How the truth's clock fits the estimate's.
class ClockFit {
 public:
  ClockFit(const Run& run, const std::vector<TruePose>& truth) : run_(run) {
    constexpr std::size_t most_strides = 1500;
    const std::size_t skip = truth.size() / most_strides + 1;
    for (std::size_t i = 0, k = 0; i < truth.size(); i += skip) {
      while (k < truth.size() && truth[k].time < truth[i].time + 1) ++k;
      if (k < truth.size())
        strides_.push_back({truth[i].time, truth[k].time, between(truth[i].pose, truth[k].pose)});
    }
  }

  [[nodiscard]] std::size_t size() const { return strides_.size(); }

  /// In distance and in turn.
  [[nodiscard]] Point mismatch(std::size_t i, double delay) const {
    const Stride& stride = strides_[i];
    const Pose motion =
        between(estimate_at(run_, stride.begin - delay), estimate_at(run_, stride.end - delay));
    return {motion.head<2>().norm() - stride.motion.head<2>().norm(), wrap(motion.z() - stride.motion.z())};
  }

  /// The mean logarithm of the mismatches, which wild poses hardly move, over each `every`th sixth from
  /// `first` on.
  [[nodiscard]] double cost(double delay, std::size_t first = 0, std::size_t every = 1) const {
    Moments cost;
    for (std::size_t i = 0; i < size(); ++i) {
      if (i * 6 / size() % every != first) continue;
      const Point squares = mismatch(i, delay).cwiseAbs2() + scales_.cwiseAbs2();
      cost.add(std::log(squares.x() * squares.y()) / 2);
    }
    return cost.mean().value_or(0);
  }

  /// Takes what is usual at this delay for the size of a mismatch that does not matter.
  void set_scales(double delay) {
    std::array<std::vector<double>, 2> sizes;
    for (std::size_t i = 0; i < size(); ++i) {
      for (int k = 0; k < 2; ++k) sizes[k].push_back(std::abs(mismatch(i, delay)[k]));
    }
    scales_ = (3 * Point(*median(sizes[0]), *median(sizes[1]))).cwiseMax(1e-3);
  }

  [[nodiscard]] double best_near(double centre, double step, int steps, std::size_t first = 0,
                                 std::size_t every = 1) const {
    double best = centre;
    double least = cost(centre, first, every);
    for (int i = -steps; i <= steps; ++i) {
      if (const double here = cost(centre + i * step, first, every); here < least - 1e-9) {
        least = here;
        best = centre + i * step;
      }
    }
    return best;
  }

  [[nodiscard]] std::vector<Point> turn_residuals(double delay) const {
    std::vector<Point> points;
    for (std::size_t i = 0; i < size(); ++i)
      points.emplace_back(strides_[i].begin, degrees(mismatch(i, delay).y()));
    return points;
  }

 private:
  const Run& run_;
  std::vector<Stride> strides_;
  Point scales_ = Point::Constant(1e-3);
};

std::optional<Finding> find_truth_delay(const Run& run, const std::vector<TruePose>& truth,
                                        const Progress& progress) {
  ClockFit clock(run, truth);
  if (clock.size() < 30) return std::nullopt;
  clock.set_scales(0);
  const double reach = std::min(10.0, (truth.back().time - truth.front().time) / 4);
  double delay = clock.best_near(0, 0.25, static_cast<int>(reach / 0.25));
  progress.report(0);
  clock.set_scales(delay);
  delay = clock.best_near(clock.best_near(delay, 0.05, 5), 0.005, 8);

  // Each half of the log, as alternate sixths, must pay for what the other has found.
  Moments halves;
  for (const std::size_t half : {0, 1}) {
    const double own = clock.best_near(delay, 0.02, 12, half, 2);
    if (!(clock.cost(own, 1 - half, 2) < clock.cost(0, 1 - half, 2) - 0.02)) return std::nullopt;
    halves.add(own);
  }
  const double sigma = std::hypot(*halves.deviation(), std::max(odometry_period(run.log()), 0.01) / 5);
  if (std::abs(delay) < 3 * sigma) return std::nullopt;

  const double gain = clock.cost(0) - clock.cost(delay);
  Finding finding{
      .cause = "truth_delay",
      .title = {},
      .text = {},
      .fix = {{key::truth::delay, rounded_value(run.parameters()[key::truth::delay] + delay, sigma)}},
      .uncertainty = {{key::truth::delay, sigma}},
      .gain = gain * (truth.back().time - truth.front().time),
      .evidence = {"time [s]", "turn in a second, less the truth's [°]", clock.turn_residuals(0),
                   clock.turn_residuals(delay)}};
  put_into_words(finding, "the estimate's motion and the truth's agree " +
                              format_number(std::exp(gain / 2), 2) + " times as well");
  return finding;
}

/// A true pose has jumped where neither odometry nor the estimate has.
std::optional<Finding> find_truth_outliers(const Run& run, const std::vector<TruePose>& truth, double delay) {
  constexpr double least_jump = 0.3;  // [m] or [rad]
  Evidence evidence{"time [s]", "step of the truth, less the robot's [m or rad]", {}, {}};
  std::vector<double> sizes;
  for (std::size_t i = 1; i < truth.size(); ++i) {
    const Pose step = between(truth[i - 1].pose, truth[i].pose);
    const auto against = [&](const Pose& from, const Pose& to) {
      const Pose own = between(from, to);
      return std::max(std::abs(step.head<2>().norm() - own.head<2>().norm()),
                      std::abs(wrap(step.z() - own.z())));
    };
    // Over a hole in the truth, any estimate may have drifted.
    const double size =
        std::min(
            against(run.frames[truth[i - 1].frame].odometry, run.frames[truth[i].frame].odometry),
            against(estimate_at(run, truth[i - 1].time - delay), estimate_at(run, truth[i].time - delay))) /
        std::max(1.0, truth[i].time - truth[i - 1].time);
    sizes.push_back(size);
    evidence.before.emplace_back(truth[i].time, size);
  }
  const double limit = std::max(least_jump, 20 * median(sizes).value_or(0));
  const std::vector<std::vector<double>> known =
      parse_rows(key::motion::jumps, run.parameters()[key::motion::jumps], 3, 3);
  std::vector<Point> jumps;
  std::copy_if(evidence.before.begin(), evidence.before.end(), std::back_inserter(jumps),
               [&](const Point& step) {
                 return step.y() > limit && std::none_of(known.begin(), known.end(), [&](const auto& jump) {
                          return std::abs(jump[0] - step.x()) < 5;
                        });
               });
  if (jumps.empty()) return std::nullopt;
  const Point& worst = *std::max_element(jumps.begin(), jumps.end(),
                                         [](const Point& a, const Point& b) { return a.y() < b.y(); });
  thin_out(evidence);
  return Finding{.cause = "truth_outliers",
                 .title = "The truth jumps",
                 .text = "The true pose jumps " +
                         (jumps.size() == 1 ? "once" : std::to_string(jumps.size()) + " times") +
                         " where neither odometry nor the estimate does, most of all at " +
                         format_number(worst.x(), 5) + " s, by " + format_number(worst.y(), 2) +
                         " m or rad. Did the reference lose track? "
                         "RMSE and NEES then blame the filter for it; the median NEES does not.",
                 .gain = 5 * static_cast<double>(jumps.size()),
                 .evidence = std::move(evidence)};
}

}  // namespace

std::vector<Finding> find_truth_faults(const Run& run, const Progress& progress) {
  std::vector<TruePose> truth;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    const Frame& frame = run.log().frames[i];
    if (!frame.truth) continue;
    // Where it has no heading, the estimate's stands in, so only its positions are on trial.
    const double heading = std::isnan(frame.truth->z()) ? run.frames[i].pose.z() : frame.truth->z();
    truth.push_back({i, frame.time, {frame.truth->x(), frame.truth->y(), heading}});
  }
  std::vector<Finding> findings;
  if (truth.size() < 3) return findings;
  double delay = 0;
  if (auto finding = find_truth_delay(run, truth, progress)) {
    delay = *parse_number(finding->fix.at(key::truth::delay)) - run.parameters()[key::truth::delay];
    findings.push_back(std::move(*finding));
  }
  if (auto finding = find_truth_outliers(run, truth, delay)) findings.push_back(std::move(*finding));
  return findings;
}

}  // namespace slamscope::faults
