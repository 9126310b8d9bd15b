#include "core/diagnosis/comparison/coarse_fit.h"

#include <algorithm>
#include <functional>

#include "core/diagnosis/causes.h"
#include "core/diagnosis/comparison/windows.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"

namespace slamscope::faults {
namespace {

constexpr std::size_t sample_size = 200;  // windows of each source

/// How well odometry predicts a sample of one source's windows. It needs no σ: each window scores the
/// logarithm of its error over its reading, so 0 is no better than assuming that nothing moves.
class Agreement {
 public:
  Agreement(const Reckoning& reckoning, std::size_t source, std::vector<Window> windows)
      : source_(source), windows_(std::move(windows)) {
    constexpr double close_enough = 0.05;  // of the usual reading
    std::array<std::vector<double>, quantities> reads;
    double seconds = 0;
    const MotionSource& own = reckoning.sources.all[source];
    for (const Window& window : windows_) {
      seconds += own.end(window) - own.begin(window);
      for (const Residual& residual : reckoning.residuals(source, window)) {
        if (std::isfinite(residual.read)) reads[static_cast<int>(residual.quantity)].push_back(residual.read);
      }
    }
    for (int q = 0; q < quantities; ++q)
      floors_[q] = std::pow(close_enough * usual_size(reads[q]), 2) + 1e-12;
    const auto count = static_cast<double>(windows_.size());
    if (count > 0)
      independent_ =
          count * std::min(1.0, (own.end(windows_.back()) - own.begin(windows_.front())) / seconds);
  }

  [[nodiscard]] Eigen::ArrayXd scores(const Reckoning& reckoning, bool turns_only = false) const {
    Eigen::ArrayXd all = Eigen::ArrayXd::Zero(std::ssize(windows_));
    for (Eigen::Index i = 0; i < all.size(); ++i) {
      if (const Range span = reckoning.span_of(source_, windows_[i]);
          !reckoning.sources.odometry.covers(span.low, span.high))
        continue;
      Moments score;
      for (const auto& [quantity, read, error] : reckoning.residuals(source_, windows_[i])) {
        const double floor = floors_[static_cast<int>(quantity)];
        if (std::isfinite(error) && (!turns_only || quantity == Quantity::angle))
          score.add(std::log((error * error + floor) / (read * read + floor)) / 2);
      }
      all[i] = score.mean().value_or(0);
    }
    return all;
  }

  [[nodiscard]] bool is_beyond_chance(const Eigen::ArrayXd& gains) const {
    constexpr double standard_errors = 3;
    return gains.size() > 0 && gains.mean() * std::sqrt(independent_) >
                                   standard_errors * std::sqrt((gains - gains.mean()).square().mean());
  }

 private:
  std::size_t source_;
  std::vector<Window> windows_;
  std::array<double, quantities> floors_{};
  double independent_ = 0;  ///< windows
};

/// Of what a source reads: the size that nine in ten stay under.
double top_of(const MotionSource& source, const std::function<double(const Observation&)>& size) {
  std::vector<double> sizes;
  for (const Observation& each : source.observations) sizes.push_back(std::abs(size(each)));
  return quantile(sizes, 0.9).value_or(0);
}

/// No robot turns, drives or sees like this, so the unit must be another.
void take_possible_units(Comparison& c) {
  constexpr double fastest_turn = 8;      // [rad/s]
  constexpr double fastest_drive = 60;    // [m/s]
  constexpr double furthest_sight = 600;  // [m]
  const Odometry& odometry = c.sources.odometry;
  std::vector<double> steering(odometry.readings.size());
  for (std::size_t i = 0; i < steering.size(); ++i)
    steering[i] = std::abs(odometry.readings[i].value[1] / c.now[0][Term::turn_scale]);
  const bool is_car = odometry.kind == ControlKind::ackermann;
  if (c.drive.speed > fastest_drive && c.sources.has_wheels) c.now[0][Term::scale] *= 1000;
  if (is_car ? quantile(steering, 0.9) > pi / 2 : c.drive.turn_rate > fastest_turn && c.sources.has_wheels)
    c.now[0][Term::turn_scale] *=
        odometry.kind == ControlKind::wheels && c.drive.speed > fastest_drive ? 1000 : degrees(1);
  c.measure_drive();
  for (std::size_t i = 1; i < c.now.size(); ++i) {
    const MotionSource& source = c.sources.all[i];
    DeviceCalibration& device = c.now[i];
    const bool is_tags = source.reads == Reads::tags;
    const auto angle = [&](const Observation& each) {
      return each.value[source.sees_landmarks() && !is_tags ? 1 : 2] / device[Term::turn_scale];
    };
    const auto range = [&](const Observation& each) {
      return (is_tags ? each.value.head<2>().norm() : each.value[0]) / device[Term::scale];
    };
    const auto rate = [&](const Observation& each) {
      const Observation& before = &each == source.observations.data() ? each : *std::prev(&each);
      return each.time > before.time ? (angle(each) - angle(before)) / (each.time - before.time) : 0;
    };
    if (source.sees_landmarks() && top_of(source, range) > furthest_sight) device[Term::scale] *= 1000;
    // A compass may count on beyond a whole turn, but then not by much from one reading to the next.
    if ((source.sees_landmarks() && top_of(source, angle) > 2.1 * pi) ||
        (source.device == Device::gyro && top_of(source, rate) > fastest_turn / 2) ||
        (source.device == Device::compass && top_of(source, angle) > 2.1 * pi &&
         top_of(source, rate) > fastest_turn / 2))
      device[Term::turn_scale] *= degrees(1);
  }
}

/// Another calibration of one device, and what must be gained to take it. Where two gain the same, they
/// describe one robot, and the price decides.
struct Change {
  DeviceCalibration device;
  double price;
};
constexpr double least_gain = 0.05;

std::vector<double> factors_to_try(bool with_units) {
  std::vector<double> factors = {0.35, 0.5, 0.7, 1.4, 2, 2.8};
  if (with_units) factors.insert(factors.end(), {0.1, 10, 33, 100, 330, 1000});
  return factors;
}

std::vector<Change> changes_of_the_wheels(const Comparison& c) {
  std::vector<Change> changes;
  const auto add = [&](std::initializer_list<std::pair<Term, double>> factors, double price) {
    Change& change = changes.emplace_back(Change{c.now[0], price});
    for (const auto& [term, factor] : factors) change.device[term] *= factor;
  };
  const ControlKind kind = c.sources.odometry.kind;
  if (!c.sources.has_wheels) return changes;
  // Robots mostly drive forwards.
  const double to_reverse = (c.drive.is_backwards ? 0.5 : 1.6) * least_gain;
  if (c.drive.moves) add({{Term::scale, -1}}, to_reverse);
  if (c.drive.moves) add({{Term::scale, -1}, {Term::turn_scale, -1}}, to_reverse + least_gain);
  const bool turns = c.drive.turn_varies || c.drive.circles();
  const bool is_two_wheeled = has_two_wheels(c.sources.odometry.kind);
  if ((c.drive.moves || turns) && is_two_wheeled) {
    for (const Term wheel : {Term::left_wheel, Term::right_wheel}) add({{wheel, -1}}, 2 * least_gain);
  }
  for (const double factor : factors_to_try(true)) {
    if (c.drive.moves) add({{Term::scale, factor}}, least_gain);
    if (c.drive.moves && kind == ControlKind::wheels)
      add({{Term::scale, factor}, {Term::turn_scale, factor}}, least_gain);
  }
  // Over a window, a large drift of the heading is beyond a local fit.
  for (const double size : {-8, -4, -2, -1, 1, 2, 4, 8}) {
    constexpr double least_bias = 0.025;  // [rad/s]
    constexpr double least_ratio = 0.02;
    if (c.drive.circles() || c.drive.is_parked()) break;
    changes.emplace_back(Change{c.now[0], least_gain}).device[Term::turn_bias] += size * least_bias;
    if (is_two_wheeled && c.drive.moves) add({{Term::left_wheel, std::exp(size * least_ratio)}}, least_gain);
  }
  if (!turns) return changes;
  add({{Term::turn_scale, -1}}, 1.3 * least_gain);
  for (const double factor : factors_to_try(false)) add({{Term::turn_scale, factor}}, least_gain);
  for (const double factor : {degrees(1), -degrees(1), radians(1)})
    add({{Term::turn_scale, factor}}, 2 * least_gain);
  return changes;
}

/// Around the present delay; and around the one that lines up the two spans of time, if that is far from it.
std::vector<double> delays_to_try(const Comparison& c, std::size_t index) {
  constexpr int steps = 24;
  const double step = std::max(0.25, c.sources.odometry.period);  // [s]
  const auto& seen = c.sources.all[index].observations;
  const auto& readings = c.sources.odometry.readings;
  std::vector<double> centres = {c.now[index][Term::delay]};
  for (const double lined_up :
       {seen.front().time - readings.front().begin, seen.back().time - readings.back().end}) {
    if (std::ranges::all_of(centres,
                            [&](double centre) { return std::abs(lined_up - centre) > steps * step * 0.75; }))
      centres.push_back(lined_up);
  }
  std::vector<double> delays;
  for (const double centre : centres) {
    for (int k = -steps; k <= steps; ++k) delays.push_back(centre + k * step);
  }
  return delays;
}

std::vector<Change> changes_of(const Comparison& c, std::size_t index) {
  const MotionSource& source = c.sources.all[index];
  const DeviceCalibration& device = c.now[index];
  const bool has_angles = source.reads != Reads::ranges && source.reads != Reads::positions;
  const bool may_be_mirrored =
      has_angles && source.device != Device::truth && source.device != Device::commands;
  std::vector<Change> changes;
  for (int sides = 0; sides <= static_cast<int>(may_be_mirrored); ++sides) {
    const auto add = [&](Term term, double value, bool is_new) {
      // A gyro is no likelier to be upside down than the wheels are to be swapped.
      const double to_mirror = sides * (source.device == Device::gyro ? 1.5 : 1);
      Change& change = changes.emplace_back(Change{device, (to_mirror + (is_new ? 1 : 0)) * least_gain});
      change.device[term] = value;
      if (sides == 1) change.device[Term::turn_scale] *= -1;
    };
    const bool has_yaw = has_angles && source.device != Device::gyro && source.device != Device::commands;
    for (int k = 1 - sides; k < (has_yaw && c.drive.moves ? 8 : 1); ++k)
      add(Term::yaw, wrap(device[Term::yaw] + k * pi / 4), k > 0);
    if (!c.drive.turn_varies && !c.drive.speed_varies) continue;
    for (const double delay : delays_to_try(c, index)) {
      add(Term::delay, delay, true);
      changes.back().price +=
          least_gain * std::min(std::abs(delay - c.stated[index][Term::delay]), 10.0) / 10;
    }
  }
  for (const double factor : factors_to_try(true)) {
    if (!source.sees_landmarks() || source.reads == Reads::bearings || !c.drive.moves) break;
    changes.emplace_back(Change{device, 1.2 * least_gain}).device[Term::scale] *= factor;
  }
  return changes;
}

/// Whether each term that a change touches belongs to a known cause.
bool is_known(const Comparison& c, std::size_t index, const DeviceCalibration& changed) {
  const MotionSource& source = c.sources.all[index];
  const Device device = source.device == Device::scanner ? Device::sensor : source.device;
  if (device == Device::sensor && changed.handedness() != c.now[index].handedness() &&
      !c.knows("mirrored_bearing"))
    return false;
  return std::ranges::none_of(causes(), [&](const Cause& cause) {
    const Term term = cause.terms.front();
    return cause.device == device && changed[term] != c.now[index][term] &&
           !c.knows(changed[term] < 0 && cause.name == "wheel_ratio" ? "wheel_sign" : cause.name);
  });
}

/// A scale that shrinks the wheels' motion also shrinks their errors. So it must do better than one that
/// leaves no motion at all.
bool beats_standing_still(const Comparison& c, const std::vector<Agreement>& agreements,
                          const Calibration& trial) {
  const auto score = [&](const Calibration& calibration) {
    const DeadReckoning path(c.sources.odometry, calibration[0]);
    double sum = 0;
    for (const Agreement& agreement : agreements) {
      const Eigen::ArrayXd scores = agreement.scores({c.sources, calibration, path});
      sum += scores.size() > 0 ? scores.mean() : 0;
    }
    return sum;
  };
  return std::ranges::all_of(std::array{Term::scale, Term::turn_scale}, [&](Term term) {
    if (std::abs(trial[0][term]) <= std::abs(c.now[0][term])) return true;
    Calibration still = trial;
    still[0][term] *= 1e6;
    return score(trial) < score(still) - least_gain;
  });
}

/// A sign that had to be changed says which source is wrong only if something else takes sides.
bool takes_sides(const Comparison& c, const std::vector<Eigen::ArrayXd>& scores) {
  constexpr double agrees = -0.15;
  int witnesses = 0;
  for (std::size_t i = 1; i < scores.size(); ++i) {
    const MotionSource& source = c.sources.all[i];
    if (scores[i].size() == 0 || scores[i].mean() > agrees) continue;
    const bool is_absolute = source.device == Device::gps || source.device == Device::truth ||
                             (source.sees_halves() && !source.map.empty());
    witnesses += is_absolute ? 2 : 1;
  }
  return witnesses > 1;
}

}  // namespace

void fit_coarsely(Comparison& c, const std::vector<bool>& doubtful, const Progress& progress) {
  constexpr int most_changes = 8;
  take_possible_units(c);
  std::vector<Agreement> agreements;
  std::vector<Eigen::ArrayXd> scores;
  DeadReckoning path(c.sources.odometry, c.now[0]);
  for (std::size_t i = 0; i < c.now.size(); ++i) {
    const std::size_t most = i == 0 || doubtful[i]            ? 0
                             : c.sources.all[i].sees_halves() ? sample_size / 4
                                                              : sample_size;
    agreements.emplace_back(
        Reckoning{c.sources, c.now, path}, i,
        most == 0 ? std::vector<Window>() : spread_out(long_windows(c.sources, i, c.drive.speed), most));
    scores.push_back(agreements[i].scores({c.sources, c.now, path}));
  }
  for (int round = 0; round < most_changes; ++round) {
    Calibration best = c.now;
    double best_gain = 0;
    for (std::size_t changed = 0; changed < c.now.size(); ++changed) {
      if (changed > 0 && scores[changed].size() == 0) continue;
      progress.report(1.0 * round / most_changes);
      for (const Change& change : changed == 0 ? changes_of_the_wheels(c) : changes_of(c, changed)) {
        if (!is_known(c, changed, change.device)) continue;
        Calibration trial = c.now;
        trial[changed] = change.device;
        const std::optional<DeadReckoning> other =
            changed == 0 ? std::optional(DeadReckoning(c.sources.odometry, trial[0])) : std::nullopt;
        double gain = -change.price;
        bool is_plain = false;
        for (std::size_t i = 1; i < trial.size(); ++i) {
          if ((changed != 0 && changed != i) || scores[i].size() == 0) continue;
          const Eigen::ArrayXd gains =
              scores[i] - agreements[i].scores({c.sources, trial, other ? *other : path});
          gain += gains.mean();
          is_plain = is_plain || agreements[i].is_beyond_chance(gains);
        }
        if (is_plain && gain > best_gain && (changed > 0 || beats_standing_still(c, agreements, trial)))
          std::tie(best_gain, best) = std::pair(gain, trial);
      }
    }
    if (best_gain == 0) break;
    c.now = best;
    c.measure_drive();
    path = DeadReckoning(c.sources.odometry, c.now[0]);
    for (std::size_t i = 1; i < c.now.size(); ++i) scores[i] = agreements[i].scores({c.sources, c.now, path});
  }
  c.coarse = c.now;
  c.knows_left_from_right = takes_sides(c, scores);
}

std::optional<bool> agree_directly(const Comparison& c, std::size_t a, std::size_t b) {
  constexpr double agrees = -0.3;
  const auto rank = [&](std::size_t i) {
    return c.sources.all[i].reads == Reads::poses ? 2 : c.sources.all[i].reads == Reads::headings ? 1 : 0;
  };
  if (rank(b) > rank(a)) std::swap(a, b);
  if (rank(a) == 0 || (rank(a) == 1 && rank(b) == 0)) return std::nullopt;
  const DeadReckoning wheels(c.sources.odometry, c.now[0]);
  const Reckoning by_wheels{c.sources, c.now, wheels};
  const MotionSource& source = c.sources.all[a];
  const DeviceCalibration& device = c.now[a];
  const auto robot = [&](const Observation& each) -> Pose {
    if (source.device == Device::compass) return {0, 0, by_wheels.heading_of(a, each)};
    const Pose read(each.value.x() / device[Term::scale],
                    device.handedness() * each.value.y() / device[Term::scale],
                    each.value.z() / device[Term::turn_scale] - device[Term::turn_bias] * each.time);
    return compose(read, between(device.mount(), Pose::Zero()));
  };
  MotionSources pair{c.sources.all, Odometry(), true, c.sources.first_time};
  pair.odometry.add_steps(source.observations, robot,
                          [&](double stamp) { return c.sources.instant(stamp, device); });
  const DeadReckoning path(pair.odometry, {});
  const Reckoning by_source{pair, c.now, path};
  const Eigen::ArrayXd scores =
      Agreement(by_source, b, spread_out(long_windows(c.sources, b, c.drive.speed), sample_size))
          .scores(by_source, rank(a) == 1);
  const auto compared = static_cast<double>((scores != 0).count());
  return compared == 0 ? std::nullopt : std::optional(scores.sum() / compared < agrees);
}

}  // namespace slamscope::faults
