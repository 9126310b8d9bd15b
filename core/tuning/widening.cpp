#include "core/tuning/widening.h"

#include "core/math/statistics.h"
#include "core/models/pose_sensors.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/tuning/correlation.h"
#include "core/tuning/likelihood.h"

namespace slamscope::fit {
namespace {

/// The diagonal of R for a channel's typical reading.
Vector3 typical_variances(const Experiment& trial, Channel channel, int stream) {
  if (channel != Channel::sighting)
    return (channel == Channel::fix ? make_gps : make_compass)(trial.parameters)
        ->measure({})
        .noise.diagonal();
  constexpr std::size_t enough = 200;
  const SensorModelPointer sensor =
      trial.sensor && stream == 0
          ? trial.sensor
          : make_sensor_model(stream_parameters(trial.parameters, *trial.log, stream));
  std::array<std::vector<double>, 3> variances;
  for (auto frame = trial.log->frames.begin();
       frame != trial.log->frames.end() && variances[0].size() < enough; ++frame) {
    for (const Sighting& sighting : frame->sightings) {
      for (int i = 0; i < 3 && sighting.stream == stream; ++i)
        variances[i].push_back(sensor->measure(sighting).noise(i, i));
    }
  }
  return {median(variances[0]).value_or(0), median(variances[1]).value_or(0),
          median(variances[2]).value_or(0)};
}

/// Multiplies the variances of a channel's readings by these factors. Which rows a sigma feeds, and how much,
/// is asked of the model, so that any model will do.
Assignments widened(const Experiment& trial, const Noise& noise, Channel channel, int stream,
                    const Vector3& factors) {
  Assignments sigmas;
  const Vector3 variances = typical_variances(trial, channel, stream);
  for (const Unknown& unknown : noise.unknowns()) {
    Experiment doubled = trial;
    unknown.move(doubled.parameters, std::log(2) / 2);
    const Vector3 own = typical_variances(doubled, channel, stream) - variances;
    Moments growth;
    for (int i = 0; i < 3; ++i) {
      if (own[i] > 1e-12 * variances[i] && own[i] > 0) growth.add((factors[i] - 1) * variances[i] / own[i]);
    }
    if (!(growth.mean() > 0)) continue;
    const double sigma = trial.parameters.number(unknown.name) * std::sqrt(1 + *growth.mean());
    sigmas[unknown.name] = format_number(std::min(sigma, parameter(unknown.name).valid.high), 4);
  }
  return sigmas;
}

/// The mean square of each whitened number, without its tail.
Vector3 mean_squares(const Trace& trace, Channel channel, int stream) {
  Vector3 sums = Vector3::Zero();
  double count = 0;
  for (const Innovation& reading : trace[channel]) {
    if (reading.size == 0 || reading.stream != stream) continue;
    sums += tail_weight(reading.nis(), reading.size) * reading.whitened.cwiseAbs2();
    ++count;
  }
  return sums / std::max(count, 1.0);
}

}  // namespace

Widening widen_for_correlation(const Trials& frozen, Parameters parameters, const Noise& noise) {
  Widening widening;
  const Noise motion = noise.of_the_motion();
  // Not the gyro: what is correlated in its innovations may as well be the wheels' slip.
  std::vector<std::pair<Channel, int>> sources;
  sources.reserve(frozen.log().stream_count() + 2);
  for (int i = 0; i < frozen.log().stream_count(); ++i) sources.emplace_back(Channel::sighting, i);
  sources.insert(sources.end(), {{Channel::fix, 0}, {Channel::heading, 0}});
  for (int round = 0; round < 2; ++round) {
    const Trace trace = trace_of(frozen.with(parameters), frozen.progress());
    for (const auto& [channel, stream] : sources) {
      const Vector3 factors = correlation_factors(trace, channel, stream);
      int row = 0;
      if (factors.maxCoeff(&row) > widening.factor && round == 0)
        widening = {widening.sensors, {}, factors[row], channel, row};
      const Vector3 slow_variances =
          (factors.array() > 1)
              .select(factors.cwiseProduct(mean_squares(trace, channel, stream)).cwiseMax(1), 1);
      widening.sensors =
          overlay(widening.sensors, widened(frozen.with(parameters), noise, channel, stream, slow_variances));
    }
    if (widening.sensors.empty()) break;
    parameters.apply(widening.sensors);
    // Innovations under widened sigmas are small by design, and would drive the motion's noise to zero too.
    const Parameters before = parameters;
    motion.fit(frozen, parameters, 2);
    for (const Unknown& unknown : motion.unknowns())
      parameters.set_number(unknown.name,
                            std::max(before.number(unknown.name), parameters.number(unknown.name)));
    for (const Unknown& unknown : motion.unknowns())
      widening.motion[unknown.name] = format_number(parameters.number(unknown.name), 4);
  }
  return widening;
}

}  // namespace slamscope::fit
