#include "core/diagnosis/comparison/suspects.h"

#include <algorithm>

#include "core/diagnosis/comparison/windows.h"
#include "core/math/angle.h"

namespace slamscope::faults {
namespace {

bool belongs_to(const Cause& cause, const Comparison& c, std::size_t index) {
  constexpr double widest_camera = 1;  // to either side [rad]
  const MotionSource& source = c.sources.all[index];
  const Term term = cause.terms.front();
  const ControlKind kind = c.sources.odometry.kind;
  if (source.device == Device::scanner)
    return cause.device == Device::scanner ||
           (cause.device == Device::sensor && term != Term::scale && term != Term::bias &&
            term != Term::turn_scale && term != Term::depth);
  if (cause.device != source.device) return false;
  switch (term) {
    case Term::left_wheel:
    case Term::right_wheel:
      return has_two_wheels(c.sources.odometry.kind);
    case Term::steering:
      return kind == ControlKind::ackermann;
    case Term::phase:
      return c.sources.odometry.turns_within_a_step();
    case Term::scale:
    case Term::bias:
      return source.reads != Reads::bearings &&
             (index > 0 || term == Term::scale || !c.sources.odometry.is_in_world_axes);
    case Term::yaw:
      return index == 0 ? !c.sources.odometry.is_in_world_axes
             : source.device == Device::compass
                 ? std::ranges::any_of(c.windows[index],
                                       [](const Window& window) { return window.fixes.has_value(); })
                 : source.reads != Reads::ranges && source.reads != Reads::positions;
    case Term::depth:
      return source.reads == Reads::points &&
             std::ranges::all_of(source.observations, [&](const Observation& each) {
               return std::abs(each.value[1] / c.now[index][Term::turn_scale]) < widest_camera;
             });
    case Term::turn_scale:
      return source.reads != Reads::ranges && (source.reads != Reads::tags || source.has_tag_headings);
    default:
      return true;
  }
}

/// Whether the drive has the motion through which alone this term shows.
bool is_excited(Term term, Device device, const Drive& drive) {
  const bool circles = drive.circles();
  switch (term) {
    case Term::bias:
      return device == Device::wheels ? drive.speed_varies : drive.moves;
    case Term::turn_scale:
      return drive.turn_varies || (circles && device == Device::wheels);
    case Term::turn_bias:
      return !circles;
    case Term::left_wheel:
    case Term::right_wheel:
    case Term::steering:
      return drive.moves && !circles;
    case Term::ahead:
      return drive.turn_varies || (circles && !drive.moves);
    case Term::iron_x:
      return drive.turn_varies;
    case Term::delay:
    case Term::clock_rate:
      return drive.turn_varies || drive.speed_varies;
    default:
      return drive.moves;
  }
}

/// Fits a cause's general sizes to this log.
Suspect suspect_of(const Cause& cause, const Comparison& c, std::size_t source) {
  Suspect suspect{&cause, source, 0, cause.tolerance, cause.typical, cause.rarity};
  const Odometry& odometry = c.sources.odometry;
  const Term term = cause.terms.front();
  // A log does not say just where in its period a reading holds.
  if (term == Term::delay || term == Term::clock_rate) suspect.tolerance += odometry.period / 8;
  if (term == Term::delay) suspect.least_sigma = odometry.period / 8;
  // Longer ranges make their noise matter less to the bearings, which draws the bias by a part of that noise.
  if (term == Term::bias && source > 0 && c.sources.all[source].reads != Reads::ranges) {
    constexpr double drawn = 0.12;
    const Rows rows = c.rows_of(source, spread_out(c.windows[source], 200));
    suspect.least_sigma = drawn * rows.sigma[0];
  }
  // With no driving to blur it, even a creep of the heading shows.
  if (term == Term::turn_bias && c.drive.is_parked()) suspect.tolerance /= 40;
  if (term == Term::ahead) suspect.tolerance += c.drive.speed * odometry.period / 8;
  if (term == Term::clock_rate) {
    const double seconds = std::max(1.0, odometry.readings.back().end - odometry.readings.front().begin);
    suspect.tolerance /= seconds;
    suspect.typical /= seconds;
  }
  // Encoders and steering read nothing at rest. Other odometry may come from a gyro, and need not have two
  // wheels.
  const bool is_raw = odometry.kind == ControlKind::wheels || odometry.kind == ControlKind::ackermann;
  if (cause.device == Device::wheels && term == Term::turn_bias && is_raw) suspect.rarity += 3;
  // Of wheels and a gyro, the one that reads no turn at rest has no bias.
  if (term == Term::turn_bias && c.sources.find(Device::gyro) && !is_raw) {
    const auto stands = [&](const Odometry::Reading& reading) {
      return odometry.step(reading, c.stated[0]).cwiseAbs().maxCoeff() <
             cause.tolerance * (reading.end - reading.begin);
    };
    const bool ever_stands = std::ranges::count_if(odometry.readings, stands) > 1 / odometry.period;
    suspect.rarity += ever_stands == (cause.device == Device::wheels) ? 3 : 0;
  }
  if ((term == Term::left_wheel || term == Term::right_wheel) && !is_raw) suspect.rarity += 1;
  return suspect;
}

}  // namespace

std::optional<double> unit_near(Term term, double scale) {
  constexpr double reach = 0.25;  // in the logarithm
  // Two wheels in millimetres give such turns too.
  const std::vector<double> units = term == Term::turn_scale
                                        ? std::vector{1.0, degrees(1), radians(1), 100.0, 1000.0}
                                        : std::vector{1.0, 100.0, 1000.0, 0.01, 0.001};
  for (const double unit : units) {
    if (std::abs(std::log(std::abs(scale) / unit)) < reach) return std::copysign(unit, scale);
  }
  return std::nullopt;
}

Suspects::Suspects(const Comparison& c) : centre_(c.stated) {
  constexpr double another_unit = 4;  // a factor that no wear or misadjustment gives
  const bool has_reversed_wheel = c.now[0][Term::left_wheel] * c.now[0][Term::right_wheel] < 0;
  for (std::size_t source = c.sources.has_wheels ? 0 : 1; source < c.now.size(); ++source) {
    for (const Cause& cause : causes()) {
      if ((source > 0 && !c.uses(source)) || !belongs_to(cause, c, source) || !c.knows(cause.name)) continue;
      Suspect suspect = suspect_of(cause, c, source);
      const Term term = cause.terms.front();
      if (is_scale(term)) {
        const double ratio = c.now[source][term] / c.stated[source][term];
        const double coarse_ratio = c.coarse[source][term] / c.stated[source][term];
        // A fit that has run away has found no unit; a map may have.
        const bool is_far =
            std::abs(std::log(std::abs(ratio))) > std::log(another_unit) &&
            (std::abs(std::log(std::abs(coarse_ratio))) > std::log(2) || unit_near(term, ratio));
        // A sensor's handedness is a cause of its own.
        suspect.is_coarse = is_far || (ratio < 0 && cause.device != Device::sensor);
        centre_[source][term] = is_far ? unit_near(term, c.now[source][term]).value_or(c.now[source][term])
                                       : std::copysign(c.stated[source][term], c.now[source][term]);
      }
      if (!suspect.is_coarse && !is_excited(term, cause.device, c.drive)) {
        unexcited.push_back(suspect);
        continue;
      }
      suspect.curves_the_path =
          suspect.is_a_wheel() || term == Term::steering ||
          (source == 0 && term == Term::turn_bias && !c.drive.speed_varies && !has_reversed_wheel);
      suspect.column = std::exchange(columns_, columns_ + suspect.size());
      all.push_back(suspect);
    }
  }
}

Eigen::VectorXd Suspects::values_in(const Calibration& calibration) const {
  Eigen::VectorXd values(columns_);
  for (const Suspect& suspect : all) {
    for (Eigen::Index k = 0; k < suspect.size(); ++k) {
      const Term term = suspect.cause->terms[k];
      const double value = calibration[suspect.source][term];
      const double centre = centre_[suspect.source][term];
      values[suspect.column + k] = is_scale(term)      ? std::log(std::abs(value / centre))
                                   : term == Term::yaw ? wrap(value - centre)
                                                       : value - centre;
    }
  }
  return values;
}

Calibration Suspects::with_values(Calibration calibration, const Eigen::VectorXd& values) const {
  for (const Suspect& suspect : all) {
    for (Eigen::Index k = 0; k < suspect.size(); ++k) {
      const Term term = suspect.cause->terms[k];
      const double centre = centre_[suspect.source][term];
      const double value = values[suspect.column + k];
      calibration[suspect.source][term] = is_scale(term) ? centre * std::exp(value) : centre + value;
    }
  }
  return calibration;
}

}  // namespace slamscope::faults
