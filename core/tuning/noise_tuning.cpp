#include "core/tuning/noise_tuning.h"

#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/tuning/likelihood.h"
#include "core/tuning/widening.h"

namespace slamscope::fit {
namespace {

/// Decisions and sigmas in turn, until the sigmas stay.
Trials settle(const Trials& trials, const Noise& noise, Parameters& parameters, int most_rounds) {
  constexpr double settled = 0.25;
  for (int round = 1;; ++round) {
    Trials frozen = trials.frozen(parameters);
    if (noise.fit(frozen, parameters, 4) < settled || round == most_rounds) return frozen;
  }
}

/// A sigma that was zero stays zero unless the fit really gains by it.
void drop_needless_noise(const Trials& frozen, const Noise& noise, const Parameters& stated,
                         Parameters& parameters) {
  constexpr double real_gain = 4;
  for (const Unknown& unknown : noise.unknowns()) {
    if (stated.number(unknown.name) != 0) continue;
    Parameters without = parameters;
    without.set(unknown.name, "0");
    const Trace trace = trace_of(frozen.with(parameters), frozen.progress());
    if ((trace_of(frozen.with(without), frozen.progress()).cost() - trace.cost()) * trace.count() < real_gain)
      parameters = without;
  }
}

/// Innovations test short-term errors only, but correlated errors add up over a long loop. An overconfident
/// filter then maps the same landmarks again, or gates its readings out. So the user's own filter is run over
/// the whole log, and if wider sigmas clearly keep it from diverging, they are taken, with a margin.
class StabilityTest {
 public:
  StabilityTest(Experiment experiment, const Noise& noise, const Progress& progress)
      : experiment_(std::move(experiment)), noise_(noise), progress_(progress) {}

  int runs = 0;

  [[nodiscard]] Parameters parameters_that_hold() {
    const Parameters& p = experiment_.parameters;
    bool gates = p.applies(parameter(key::gps::gate), experiment_.traits);
    for (int i = 0; i < experiment_.log->stream_count(); ++i) {
      const Parameters own = stream_parameters(p, *experiment_.log, i);
      gates |= experiment_.traits.of_stream(i).has_sightings &&
               (own[key::association::method] != AssociationMethod::known ||
                own[key::association::gate_known] || own[key::association::robust]);
    }
    if (!gates) return p;
    const Outcome wide = outcome_at(4, p[key::map::max_landmarks]);
    // Sigmas that are too wide can also lose a filter among close landmarks. Its innovations then fill them.
    constexpr double filled = 0.75;
    if (wide.innovation_size > filled || holds(1, wide)) return p;
    return widened(holds(2, wide) ? 4 : 8);
  }

 private:
  struct Outcome {
    std::size_t landmarks = 0;
    double share_used = 0;
    double innovation_size = 0;  ///< over its predicted value
  };

  [[nodiscard]] Parameters widened(double factor) const {
    Parameters parameters = experiment_.parameters;
    noise_.scale(parameters, factor, std::sqrt(factor));
    // Fixes and headings pull a lost filter back, and would do that less.
    for (const auto name : {key::gps::sigma, key::compass::sigma})
      parameters.set(name, experiment_.parameters.text(name));
    return parameters;
  }

  Outcome outcome_at(double factor, double most_landmarks) {
    Experiment trial = experiment_;
    trial.parameters = widened(factor);
    trial.parameters.set_number(
        key::map::max_landmarks,
        std::min(std::floor(most_landmarks), trial.parameters.number(key::map::max_landmarks)));
    const double done = runs++ / 3.0;
    const auto run = compute_run(trial, {.progress = progress_.part(done, done + 1 / 3.0)});
    const Likelihood likelihood(*run);
    return {run->frames.empty() ? 0 : static_cast<std::size_t>(run->frames.back().landmarks),
            likelihood.share_used(), likelihood.best_factor()};
  }

  bool holds(double factor, const Outcome& wide) {
    const double most_landmarks = 1.1 * static_cast<double>(wide.landmarks) + 1;
    const Outcome narrow =
        outcome_at(factor, 1.3 * most_landmarks + 100);  // a map that doubles is slow, and has failed already
    return static_cast<double>(narrow.landmarks) <= most_landmarks &&
           narrow.share_used > wide.share_used - 0.1;
  }

  Experiment experiment_;
  const Noise& noise_;
  const Progress& progress_;
};

}  // namespace

FittedNoise fit_noise_to_innovations(const Experiment& experiment, const std::vector<std::string>& names,
                                     const Progress& progress) {
  const Noise noise(names, experiment.parameters);
  Parameters parameters = with_robust_association(experiment.parameters, *experiment.log);
  noise.lift_from_zero(parameters);
  const Trials opening(experiment, parameters, Length::medium, progress.part(0.1, 0.1));
  noise.survey(opening, parameters);
  Trials frozen = settle(opening, noise, parameters, 4);
  drop_needless_noise(frozen, noise, experiment.parameters, parameters);
  const bool goes_on = affordable_length(opening, parameters) == Length::lengthy;
  if (goes_on)
    frozen = settle(Trials(experiment, parameters, Length::lengthy, progress.part(0.4, 0.4)), noise,
                    parameters, 1);
  const Widening widening = widen_for_correlation(frozen, parameters, noise);

  Experiment fitted = experiment;
  fitted.parameters.apply(overlay(overlay(noise.values_in(parameters), widening.sensors), widening.motion));
  const Progress rest = progress.part(0.7, 1);
  StabilityTest test(fitted, noise, rest);
  const Parameters holding = test.parameters_that_hold();
  FittedNoise result{
      {}, test.runs + opening.count() + (goes_on ? frozen.count() : 0), parameters, frozen, widening};
  for (const std::string& name : names) result.values[name] = format_number(holding.number(name), 4);
  return result;
}

}  // namespace slamscope::fit
