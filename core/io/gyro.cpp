#include "core/io/gyro.h"

#include <algorithm>

#include "core/io/suggestions.h"
#include "core/io/text/table_use.h"
#include "core/math/angle.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/parameters.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

constexpr double least_compared_turn = 1;  // below it, wheels and gyro differ by their noise alone [rad]

/// The gyro's heading over time.
class IntegratedGyro {
 public:
  explicit IntegratedGyro(const std::vector<GyroReading>& readings)
      : readings_(readings), headings_(readings.size()) {
    for (std::size_t i = 1; i < readings.size(); ++i)
      headings_[i] = headings_[i - 1] + readings[i].rate * (readings[i].time - readings[i - 1].time);
  }

  [[nodiscard]] bool covers(double from, double to) const {
    return !readings_.empty() && from >= readings_.front().time && to <= readings_.back().time;
  }

  /// The first and the last rate hold beyond the ends [rad].
  [[nodiscard]] double turn(double from, double to) const { return heading_at(to) - heading_at(from); }

 private:
  [[nodiscard]] double heading_at(double time) const {
    const auto next =
        std::ranges::lower_bound(readings_.begin(), readings_.end() - 1, time, {}, &GyroReading::time);
    return headings_[next - readings_.begin()] - next->rate * (next->time - time);
  }

  const std::vector<GyroReading>& readings_;
  std::vector<double> headings_;
};

/// One stretch of the drive, as both saw it.
struct TurnPair {
  double seconds = 0;
  double distance = 0;
  double by_wheels = 0;  ///< [rad]
  double both_ways = 0;  ///< the wheels' turns, all taken as positive [rad]
  double by_gyro = 0;
};

Parameters gyro_suggestions(const Log& log) {
  Parameters suggested;
  suggested.apply(log.suggestions);
  return suggested;
}

std::vector<TurnPair> compare_turns(const Log& log) {
  constexpr double stretch = 2;  // long against the lag between the two, short against a manoeuvre [s]
  std::vector<TurnPair> pairs;
  if (log.gyro.size() < 2) return pairs;
  const IntegratedGyro gyro(log.gyro);
  const std::vector<Pose> path = dead_reckon(log);
  TurnPair pair;
  std::optional<double> begin;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Frame& frame = log.frames[i];
    if (!frame.control) continue;
    if (!begin) {
      begin = frame.time;
      continue;
    }
    const Vector3 step = pose_difference(path[i], path[i - 1]);
    pair.distance += step.head<2>().norm();
    pair.by_wheels += step.z();
    pair.both_ways += std::abs(step.z());
    pair.seconds = frame.time - *begin;
    if (pair.seconds < stretch) continue;
    pair.by_gyro = gyro.turn(*begin, frame.time);
    if (gyro.covers(*begin, frame.time)) pairs.push_back(pair);
    pair = {};
    begin = frame.time;
  }
  return pairs;
}

/// Empty for a gyro that may be right.
std::string what_ails_the_gyro(const Log& log) {
  constexpr double widest_ratio = 3;  // a skid-steer's wheels may be off by two
  constexpr double least_correlation = 0.8;
  if (std::ranges::all_of(log.gyro, [](const GyroReading& reading) { return reading.rate == 0; }))
    return "it reads 0 throughout";
  double turned = 0;
  Matrix2 moments = Matrix2::Zero();
  for (const TurnPair& pair : compare_turns(log)) {
    const Point both(pair.by_wheels, pair.by_gyro);
    moments += both * both.transpose();
    turned += std::abs(pair.by_wheels);
  }
  if (turned < least_compared_turn) return {};
  const double ratio = moments(0, 1) / moments(0, 0);
  const bool are_related =
      std::abs(moments(0, 1)) > least_correlation * std::sqrt(moments(0, 0) * moments(1, 1));
  if (!are_related || (ratio > 1 / widest_ratio && ratio < widest_ratio)) return {};
  return "it turns " + format_number(ratio, 3) +
         " times as much as the wheels, so one of the two has the wrong " + (ratio < 0 ? "sign" : "unit");
}

}  // namespace

void use_gyro_as_turn(Log& log, Ledger& ledger) {
  if (log.gyro.empty())
    throw InputError(log.name + ": it has a forward speed, but no turn rate and no gyro reading");
  const IntegratedGyro gyro(log.gyro);
  std::size_t uncovered = 0;
  double share = 0;
  std::size_t first = 0;
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    const std::optional<Control>& control = log.frames[i].control;
    if (!control || (share += control->share) < 1 - 1e-9) continue;
    const double end = log.frames[i].time;
    const double begin = end - control->duration;
    const double rate = begin < end ? gyro.turn(begin, end) / (end - begin) : 0;
    uncovered += end < log.gyro.front().time || begin > log.gyro.back().time ? 1 : 0;
    for (; first <= i; ++first) {
      if (log.frames[first].control) log.frames[first].control->value[1] = rate;
    }
    share = 0;
  }
  ledger.assumed(
      "The wheels give no turn rate, so the gyro's is used, with the odometry's turn noise and bias "
      "(motion.sigma_omega, motion.turn_bias).");
  if (uncovered > 0)
    log.notices.push_back("The gyro does not cover " + counted(uncovered, "control") +
                          ", for which its nearest reading is used.");
  log.gyro.clear();
}

void review_gyro(Log& log, Ledger& ledger) {
  if (log.gyro.empty() || log.suggestions.contains(key::gyro::enabled)) return;
  const std::string fault = what_ails_the_gyro(log);
  if (fault.empty()) return;
  assign(log.suggestions, key::gyro::enabled, false);
  ledger.report_ignored(log, "The gyro is not used, as " + fault + " (gyro.enabled).");
}

void suggest_gyro_noise(Log& log, Ledger& ledger) {
  constexpr double still_speed = 1e-3;  // [m/s]
  constexpr double still_turn = 5e-3;   // an odometry that takes its heading from the gyro creeps [rad/s]
  // A cheap gyro's bias and scale leave an error of about this size, which lasts for about this long.
  constexpr double lasting_error = 0.003;  // [rad/s]
  constexpr double lasts = 10;             // [s]
  if (log.gyro.size() < 3 || !gyro_suggestions(log)[key::gyro::enabled]) return;

  std::vector<double> at_rest;
  for (const TurnPair& pair : compare_turns(log)) {
    if (pair.distance < still_speed * pair.seconds && std::abs(pair.by_wheels) < still_turn * pair.seconds &&
        pair.both_ways < 4 * still_turn * pair.seconds)
      at_rest.push_back(pair.by_gyro / pair.seconds);
  }
  if (const std::optional<double> bias = median(at_rest);
      bias && *bias != 0 && !log.suggestions.contains(key::gyro::bias)) {
    suggest(log, key::gyro::bias, parse_number(format_number(*bias, 3)).value_or(0));
    ledger.assumed("The gyro's bias is taken from what it reads while the wheels stand still (gyro.bias).");
    log.repairs.push_back({"gyro_bias",
                           "It was measured while the wheels stand still.",
                           {{key::gyro::bias, log.suggestions[key::gyro::bias]}}});
  }

  if (log.suggestions.contains(key::gyro::sigma)) return;
  std::vector<double> changes;
  for (std::size_t i = 1; i < log.gyro.size(); ++i)
    changes.push_back(std::abs(log.gyro[i].rate - log.gyro[i - 1].rate));
  const double scatter = sigmas_per_median * median(changes).value_or(0) / std::sqrt(2);
  const double per_second =
      static_cast<double>(changes.size()) / (log.gyro.back().time - log.gyro.front().time);
  const double sigma = std::hypot(scatter, lasting_error * std::sqrt(lasts * per_second));
  suggest(log, key::gyro::sigma, parse_number(format_number(sigma, 2)).value_or(0));
  ledger.assumed("The gyro's readings scatter by " + format_number(scatter, 2) +
                 " rad/s. Its sigma also allows for an error of " + format_number(lasting_error) +
                 " rad/s that lasts for " + format_number(lasts) + " s (gyro.sigma).");
}

std::optional<double> wheel_turn_drift(const Log& log) {
  const Parameters suggested = gyro_suggestions(log);
  if (!suggested[key::gyro::enabled]) return std::nullopt;
  double squares = 0;
  double turned = 0;
  for (const TurnPair& pair : compare_turns(log)) {
    squares += std::pow(pair.by_gyro - suggested[key::gyro::bias] * pair.seconds - pair.by_wheels, 2);
    turned += pair.both_ways;
  }
  return turned < least_compared_turn ? std::nullopt : std::optional(std::sqrt(squares / turned));
}

}  // namespace slamscope
