#include "core/log/odometry_readings.h"

#include <algorithm>

#include "core/math/statistics.h"

namespace slamscope {
namespace {

double usual_period(const std::vector<GyroReading>& gyro) {
  constexpr std::size_t enough = 1001;
  std::vector<double> periods;
  for (std::size_t i = 1; i < gyro.size() && periods.size() < enough; ++i) {
    if (gyro[i].time > gyro[i - 1].time) periods.push_back(gyro[i].time - gyro[i - 1].time);
  }
  // Not the median, which is near zero where a driver stamps its samples in bunches.
  return quantile(std::move(periods), 0.9).value_or(0);
}

}  // namespace

std::vector<OdometryReading> odometry_readings(const Log& log) {
  std::vector<OdometryReading> readings;
  double share = 0;
  for (std::size_t i = 0; i < log.frames.size(); ++i) {
    const std::optional<Control>& control = log.frames[i].control;
    if (!control) continue;
    if (share == 0)
      readings.push_back({i, i, log.frames[i].time - control->duration * control->share, &*control});
    readings.back().last_frame = i;
    if ((share += control->share) > 1 - 1e-9) share = 0;
  }
  return readings;
}

std::vector<GyroMean> gyro_means(const std::vector<GyroReading>& gyro,
                                 const std::vector<OdometryReading>& readings) {
  constexpr double periods_in_a_gap = 5;  // a sample says nothing of so long before it
  constexpr double least_cover = 0.9;     // of a reading's time, or the wheels go alone
  const double period = usual_period(gyro);
  const auto span_of = [&](std::size_t i) {
    const bool follows_on = i > 0 && gyro[i].time - gyro[i - 1].time <= periods_in_a_gap * period;
    return follows_on ? gyro[i].time - gyro[i - 1].time : period;
  };

  std::vector<GyroMean> means(readings.size());
  std::size_t first = 0;
  for (std::size_t k = 0; k < readings.size(); ++k) {
    const double begin = readings[k].begin;
    const double end = begin + readings[k].control->duration;
    while (first < gyro.size() && gyro[first].time <= begin) ++first;
    double covered = 0;
    double turn = 0;
    double variance = 0;  // of the turn, over one sample's; the parts of a split sample add up to the whole
    for (std::size_t i = first; i < gyro.size() && gyro[i].time - span_of(i) < end; ++i) {
      const double overlap = std::min(gyro[i].time, end) - std::max(gyro[i].time - span_of(i), begin);
      covered += overlap;
      turn += overlap * gyro[i].rate;
      variance += overlap * span_of(i);
    }
    if (variance > 0 && covered >= least_cover * (end - begin))
      means[k] = {turn / covered, covered * covered / variance};
  }
  return means;
}

}  // namespace slamscope
