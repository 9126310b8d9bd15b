#include "core/tuning/likelihood.h"

#include <limits>

#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/run/stepper.h"

namespace slamscope::fit {
namespace {

constexpr double odds_of_a_wild_reading = 1000;

/// Of a number that is spread evenly over this width, on the scale of a Gaussian's ½(NIS + log det S).
double even_cost(double width) { return std::log(width / std::sqrt(2 * pi)); }

/// A sighting that fits no landmark, or that starts one, is a rare event, uniform over the sensor's view. Its
/// cost depends on no sigma and exceeds a fair match's, so a fit gains nothing by discarding or mapping
/// again.
double wild_sighting_cost(const Run& run, const SensorSetup& stream) {
  const SensorModel& sensor = *stream.parts.sensor;
  double reach = 1;
  double widest_angle = 2 * pi;
  for (const Frame& frame : run.log().frames) {
    for (const Sighting& sighting : frame.sightings) {
      if (sighting.stream != stream.stream) continue;
      reach = std::max(reach, std::abs(sighting.value[0]));
      widest_angle = std::max(widest_angle,
                              std::abs(sighting.value[sensor.landmark_kind() == LandmarkKind::tag ? 2 : 1]));
    }
  }
  if (stream.front_end)
    reach = std::clamp(stream.parameters[key::sensor::max_range], reach, std::max(reach, 100.0));
  double cost = std::log(odds_of_a_wild_reading);
  for (const Quantity& quantity : sensor.reading_quantities())
    cost += even_cost(quantity.unit == "rad" ? widest_angle : reach);
  return cost;
}

double mean_squeeze_of_tags(const Run& run, const SensorSetup& stream) {
  const double bias = stream.parameters[key::sensor::range_bias];
  if (bias == 0 || stream.sighting_kind != SightingKind::tag) return 0;
  Moments squeeze;
  for (const Frame& frame : run.log().frames) {
    for (const Sighting& sighting : frame.sightings)
      if (sighting.stream == stream.stream)
        squeeze.add(log_squeeze_of_a_tag(sighting.value.head<2>().norm(), bias));
  }
  return squeeze.mean().value_or(0);
}

}  // namespace

Vector3 log_reading_scales(const SensorModel& sensor, const Parameters& parameters) {
  Vector3 scales = Vector3::Zero();
  const std::vector<Quantity> quantities = sensor.reading_quantities();
  for (int i = 0; i < sensor.size(); ++i)
    scales[i] = std::log(parameters.number(quantities[i].unit == "rad" ? key::sensor::bearing_scale
                                                                       : key::sensor::range_scale));
  return scales;
}

Likelihood::Likelihood(const Run& run) {
  std::vector<Term> blanks;  // by stream
  for (int i = 0; i < run.setup().sensor_count(); ++i) {
    const SensorSetup& stream = run.setup().sensor(i);
    const double log_scale =
        log_reading_scales(*stream.parts.sensor, stream.parameters).sum() + mean_squeeze_of_tags(run, stream);
    blanks.push_back({0, log_scale, wild_sighting_cost(run, stream), stream.parts.sensor->size()});
  }
  const auto add_unexplained = [&](int stream) {
    ++unexplained_;
    fixed_cost_ += blanks[stream].ceiling;
  };
  explained_.reserve(run.decisions.size() + run.aids.size());
  for (const Decision& decision : run.decisions) {
    // A gate cuts off the tail of even a right model, and that tail still costs only what its likelihood
    // says.
    if (decision.nis >= 0) {
      const Term& blank = blanks[decision.stream];
      add({decision.nis, decision.log_determinant / 2 + blank.log_width, blank.ceiling, blank.size},
          decision.outcome == Outcome::matched);
    } else {
      add_unexplained(decision.stream);
    }
  }

  constexpr double reach_of_a_fix = 1000;  // [m]
  const double compass_scale = std::log(std::abs(run.parameters()[key::compass::scale]));
  const double wild_fix = std::log(odds_of_a_wild_reading) + 2 * even_cost(reach_of_a_fix);
  const double wild_heading = std::log(odds_of_a_wild_reading) + even_cost(360);
  for (const AidRecord& aid : run.aids) {
    add({aid.nis, aid.log_determinant / 2 + (aid.is_fix ? 0 : compass_scale),
         aid.is_fix ? wild_fix : wild_heading, aid.size()},
        aid.used);
  }
  for (const GyroRecord& turn : run.gyro)
    add({turn.nis(), std::log(turn.variance) / 2, std::log(odds_of_a_wild_reading) + even_cost(2 * pi), 1},
        true);
  // Readings after a failure count as outliers.
  for (std::size_t i = run.frames.size(); i < run.log().frames.size(); ++i) {
    for (const Sighting& sighting : run.log().frames[i].sightings) add_unexplained(sighting.stream);
    if (run.log().frames[i].gps) add_unexplained(0);
  }
}

void Likelihood::add(const Term& term, bool used) {
  explained_.push_back(term);
  if (!used) return;
  ++used_;
  used_cost_ += misfit_cost(term.nis, term.size) + term.log_width;
}

double Likelihood::cost(double factor) const {
  if (readings() == 0) return std::numeric_limits<double>::infinity();
  const double log_factor = std::log(factor);
  double sum = fixed_cost_;
  for (const Term& term : explained_)
    sum += std::fmin(
        misfit_cost(term.nis / (factor * factor), term.size) + term.log_width + term.size * log_factor,
        term.ceiling);
  return sum / readings();
}

double Likelihood::best_factor() const {
  // From the median, which no tail can drag, to where the weighted NIS has its right mean.
  constexpr std::array<double, 3> median_nis = {0.455, 1.386, 2.366};
  std::vector<double> ratios;
  ratios.reserve(explained_.size());
  for (const Term& term : explained_) ratios.push_back(term.nis / median_nis[term.size - 1]);
  double variance = std::clamp(median(std::move(ratios)).value_or(1), 1e-8, 1e8);
  for (int i = 0; i < 3; ++i) {
    double sum = 0;
    double due = 0;
    for (const Term& term : explained_) {
      if (term.nis > 10 * variance * tail_begins(term.size)) continue;
      sum += std::min(term.nis, variance * tail_begins(term.size));
      due += term.size;
    }
    if (sum > 0) variance = std::clamp(sum / due, 1e-8, 1e8);
  }
  return std::sqrt(variance);
}

}  // namespace slamscope::fit
