#include "core/diagnosis/comparison/comparison.h"

#include <algorithm>

#include "core/math/pose.h"
#include "core/math/statistics.h"

namespace slamscope::faults {
namespace {

double spread_of(const std::vector<double>& values) {
  return quantile(values, 0.98).value_or(0) - quantile(values, 0.02).value_or(0);
}

/// The upper quartile of the sizes that are not next to nothing.
double usual_when_moving(std::vector<double> rates) {
  for (double& rate : rates) rate = std::abs(rate);
  const double top = quantile(rates, 0.98).value_or(0);
  std::erase_if(rates, [&](double rate) { return rate < top / 10; });
  return quantile(rates, 0.75).value_or(0);
}

/// Odometry errs least at rest and most in turns, so each has its own σ.
enum class Gait : std::uint8_t { still, straight, turning };

std::array<double, 3> sigmas_by_gait(const std::array<std::vector<double>, 3>& sizes, double least) {
  constexpr std::size_t enough = 15;
  std::vector<double> all = sizes[1];
  all.insert(all.end(), sizes[2].begin(), sizes[2].end());
  if (all.size() < enough) all.insert(all.end(), sizes[0].begin(), sizes[0].end());
  std::array<double, 3> sigmas{};
  for (std::size_t i = 0; i < 3; ++i)
    sigmas[i] =
        std::max(least, sigmas_per_median * median(sizes[i].size() < enough ? all : sizes[i]).value_or(0));
  return {std::max(sigmas[0], sigmas[1] / 2), sigmas[1], std::max(sigmas[1], sigmas[2])};
}

}  // namespace

Drive::Drive(const Odometry& odometry, const DeviceCalibration& wheels, std::span<const Range> stretches) {
  constexpr double plain_spread = 8;    // noise alone spreads over 4σ
  constexpr double least_travel = 0.5;  // [m]
  constexpr double least_turn = 0.05;   // [rad]
  const double span = std::max(2.0, 8 * odometry.period);
  std::array<std::vector<double>, 2> rates;    // speed and turn rate, over each span
  std::array<std::vector<double>, 2> jitters;  // from one reading to the next
  Vector3 sum = Vector3::Zero();
  Vector3 before = Vector3::Zero();
  double seconds = 0;
  double travel = 0;
  double forwards = 0;
  for (const Odometry::Reading& reading : odometry.readings) {
    const auto stretch = std::ranges::lower_bound(stretches, reading.end, {}, &Range::high);
    const bool is_seen = stretches.empty() || (stretch != stretches.end() && stretch->low <= reading.end);
    if (!is_seen || !odometry.covers(reading.begin, reading.end)) continue;
    const Vector3 step = odometry.step(reading, wheels);
    jitters[0].push_back(std::abs(step.x() - before.x()));
    jitters[1].push_back(std::abs(step.z() - before.z()));
    sum += before = step;
    if ((seconds += reading.end - reading.begin) < span) continue;
    rates[0].push_back(std::copysign(sum.head<2>().norm(), sum.x()) / seconds);
    rates[1].push_back(sum.z() / seconds);
    travel += sum.head<2>().norm();
    forwards += sum.x();
    sum.setZero();
    seconds = 0;
  }
  const auto noise = [&](std::size_t i) {
    return odometry.period > 0
               ? sigmas_per_median * median(jitters[i]).value_or(0) / std::sqrt(2 * span * odometry.period)
               : 0;
  };
  speed = usual_when_moving(rates[0]);
  turn_rate = usual_when_moving(rates[1]);
  mean_turn_rate = Moments(rates[1]).mean().value_or(0);
  moves = travel > least_travel && speed > 3 * noise(0);
  is_backwards = !odometry.is_in_world_axes && forwards < -travel / 2;
  speed_varies = moves && spread_of(rates[0]) > std::max(plain_spread * noise(0), speed / 5);
  turn_varies = spread_of(rates[1]) > std::max(plain_spread * noise(1), least_turn / span);
}

double Comparison::windows_end_to_end(std::size_t source) const {
  const MotionSource& own = sources.all[source];
  const Window& middle = windows[source][windows[source].size() / 2];
  return (own.end(windows[source].back()) - own.begin(windows[source].front())) /
         (own.end(middle) - own.begin(middle));
}

bool Comparison::knows_lengths() const {
  for (std::size_t i = 1; i < now.size(); ++i) {
    const MotionSource& source = sources.all[i];
    if (uses(i) && (source.reads == Reads::poses || source.reads == Reads::positions ||
                    (source.sees_halves() && !source.map.empty())))
      return true;
  }
  return !map_scales.empty();
}

void Comparison::measure_drive() {
  const double longest_silence = std::max(5.0, 10 * sources.odometry.period);  // [s]
  std::vector<double> times;
  for (std::size_t i = 1; i < now.size(); ++i) {
    if (sources.all[i].device == Device::commands) continue;
    for (const Observation& each : sources.all[i].observations)
      times.push_back(sources.instant(each.time, now[i]));
  }
  std::ranges::sort(times);
  std::vector<Range> stretches;
  for (const double time : times) {
    if (stretches.empty() || time > stretches.back().high + longest_silence)
      stretches.push_back({time, time});
    stretches.back().high = time;
  }
  // A source on quite another clock has yet to be lined up.
  const auto& readings = sources.odometry.readings;
  const auto shared = std::ranges::count_if(times, [&](double time) {
    return !readings.empty() && time > readings.front().begin && time < readings.back().end;
  });
  if (2 * shared < std::ssize(times)) stretches.clear();
  drive = Drive(sources.odometry, now[0], stretches);
}

std::vector<Window> Comparison::covered(std::size_t source, std::vector<Window> all) const {
  std::erase_if(all, [&](const Window& window) {
    return !sources.odometry.covers(sources.instant(sources.all[source].begin(window), now[source]),
                                    sources.instant(sources.all[source].end(window), now[source]));
  });
  return all;
}

bool Comparison::moves_in(const DeadReckoning& path, const Range& span) const {
  constexpr double least_share = 0.15;  // of the usual speed
  const Pose change = (path.at(span.high) - path.at(span.low)) / (span.high - span.low);
  return (drive.moves && change.head<2>().norm() > least_share * drive.speed) ||
         (drive.turn_varies && std::abs(change.z()) > least_share * drive.turn_rate);
}

Rows Comparison::rows_of(const Reckoning& reckoning, std::size_t source,
                         const std::vector<Window>& of) const {
  constexpr double finest = 1e-3;  // no source is trusted beyond this [m] or [rad]
  Rows rows;
  std::vector<double> read;
  std::vector<double> error;
  std::vector<Gait> gaits;
  std::array<std::array<std::vector<double>, 3>, quantities> sizes;
  for (std::size_t i = 0; i < of.size(); ++i) {
    const Range span = reckoning.span_of(source, of[i]);
    const double middle = reckoning.path.at((span.low + span.high) / 2).z();
    const double turn = std::abs(reckoning.path.at(span.high).z() - middle) +
                        std::abs(middle - reckoning.path.at(span.low).z());
    const double usual_turn = drive.turn_rate * (span.high - span.low);
    const bool turns = drive.turn_varies && turn > usual_turn / 2;
    rows.moves.push_back(moves_in(reckoning.path, span));
    gaits.push_back(!rows.moves.back() ? Gait::still : turns ? Gait::turning : Gait::straight);
    for (const Residual& residual : reckoning.residuals(source, of[i])) {
      const bool is_number = std::isfinite(residual.error);
      read.push_back(is_number ? residual.read : 0);
      error.push_back(is_number ? residual.error : 0);
      rows.quantity.push_back(residual.quantity);
      rows.window.push_back(i);
      sizes[static_cast<int>(residual.quantity)][static_cast<int>(gaits.back())].push_back(
          std::abs(error.back()));
    }
  }
  std::array<std::array<double, 3>, quantities> sigmas{};
  for (int q = 0; q < quantities; ++q)
    sigmas[q] = sigmas_by_gait(sizes[q], finest * reckoning.unit_of(source, static_cast<Quantity>(q)));
  rows.read = Eigen::Map<Eigen::ArrayXd>(read.data(), std::ssize(read));
  rows.error = Eigen::Map<Eigen::ArrayXd>(error.data(), std::ssize(error));
  rows.sigma.resize(rows.size());
  for (Eigen::Index i = 0; i < rows.size(); ++i)
    rows.sigma[i] = sigmas[static_cast<int>(rows.quantity[i])][static_cast<int>(gaits[rows.window[i]])];
  return rows;
}

Rows Comparison::rows_of(std::size_t source, const std::vector<Window>& of) const {
  const DeadReckoning path(sources.odometry, now[0]);
  return rows_of({sources, now, path}, source, of);
}

Eigen::ArrayXd errors_of(const Reckoning& reckoning, std::size_t source, const std::vector<Window>& windows) {
  std::vector<double> errors;
  for (const Window& window : windows) {
    for (const Residual& residual : reckoning.residuals(source, window))
      errors.push_back(std::isfinite(residual.error) ? residual.error : 0);
  }
  return Eigen::Map<Eigen::ArrayXd>(errors.data(), std::ssize(errors));
}

double usual_size(std::vector<double> values) {
  for (double& value : values) value = std::abs(value);
  const double cut = quantile(values, 0.9).value_or(0);
  for (double& value : values) value = std::min(value, cut);
  return Moments(values).rms().value_or(0);
}

void mirror(Calibration& calibration) {
  for (DeviceCalibration& device : calibration) {
    for (const Term term :
         {Term::turn_scale, Term::turn_bias, Term::left, Term::yaw, Term::steering, Term::iron_y})
      device[term] = 0 - device[term];
  }
}

}  // namespace slamscope::faults
