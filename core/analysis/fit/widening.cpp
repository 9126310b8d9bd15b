#include "core/analysis/fit/widening.h"

#include "core/analysis/fit/correlation.h"
#include "core/analysis/statistics.h"
#include "core/models/pose_sensors.h"
#include "core/parameters/text.h"

namespace slamscope::fit {
namespace {

/// The diagonal of R for a channel's typical reading.
Vector3 typical_variances(const Experiment& trial, Channel channel) {
  if (channel != Channel::sighting)
    return (channel == Channel::fix ? make_gps : make_compass)(trial.parameters)
        ->measure({})
        .noise.diagonal();
  constexpr std::size_t enough = 200;
  const SensorModelPointer sensor = trial.sensor ? trial.sensor : make_sensor_model(trial.parameters);
  std::array<std::vector<double>, 3> variances;
  for (auto frame = trial.log->frames.begin();
       frame != trial.log->frames.end() && variances[0].size() < enough; ++frame) {
    for (const Sighting& sighting : frame->sightings) {
      for (int i = 0; i < 3; ++i) variances[i].push_back(sensor->measure(sighting).noise(i, i));
    }
  }
  return {median(variances[0]).value_or(0), median(variances[1]).value_or(0),
          median(variances[2]).value_or(0)};
}

}  // namespace

Widening widen_for_correlation(const Trials& frozen, const Parameters& parameters, const Noise& noise,
                               const Trace& trace) {
  Widening widening;
  const Experiment trial = frozen.with(parameters);
  for (const Channel channel : channels) {
    const Vector3 factors = correlation_factors(trace, channel);
    int row = 0;
    if (factors.maxCoeff(&row) > widening.factor) widening = {widening.sigmas, factors[row], channel, row};
    if (factors[row] == 1) continue;
    const Vector3 variances = typical_variances(trial, channel);
    for (const Unknown& unknown : noise.unknowns()) {
      // Which rows a sigma feeds, and how much, is asked of the model, so that any model will do.
      const double sigma = parameters.number(unknown.name);
      Experiment doubled = trial;
      unknown.move(doubled.parameters, std::log(2) / 2);
      const Vector3 own = typical_variances(doubled, channel) - variances;
      Moments growth;
      for (int i = 0; i < 3; ++i) {
        if (own[i] > 1e-12 * variances[i] && own[i] > 0) growth.add((factors[i] - 1) * variances[i] / own[i]);
      }
      if (growth.mean() > 0)
        widening.sigmas[unknown.name] = format_number(
            std::min(sigma * std::sqrt(1 + *growth.mean()), parameter(unknown.name).valid.high), 4);
    }
  }
  return widening;
}

}  // namespace slamscope::fit
