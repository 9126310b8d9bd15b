#include "core/analysis/fit/noise_tuning.h"

#include "core/analysis/fit/likelihood.h"
#include "core/analysis/fit/widening.h"
#include "core/parameters/text.h"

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

}  // namespace

FittedNoise fit_noise_to_innovations(const Experiment& experiment, const std::vector<std::string>& names,
                                     const Progress& progress) {
  const Noise noise(names);
  Parameters parameters = hard_to_lose(experiment.parameters, *experiment.log);
  noise.lift_from_zero(parameters);
  const Trials opening(experiment, parameters, Length::medium, progress.part(0.1, 0.1));
  noise.survey(opening, parameters);
  Trials frozen = settle(opening, noise, parameters, 4);
  drop_needless_noise(frozen, noise, experiment.parameters, parameters);
  FittedNoise fitted{{}, opening.count()};
  if (!opening.is_whole_log()) {
    const Trials all(experiment, parameters, Length::lengthy, progress.part(0.5, 0.5));
    frozen = settle(all, noise, parameters, 1);
    fitted.runs += all.count();
  }

  progress.report(0.9);
  for (const auto& [name, value] : noise.values_in(parameters))
    fitted.values[name] = format_number(parameters.number(name), 4);
  const Widening widening = widen_for_correlation(frozen, parameters, noise,
                                                  trace_of(frozen.with(parameters), progress.part(0.9, 0.9)));
  if (getenv("RAW") == nullptr) fitted.values = overlay(fitted.values, widening.sigmas);
  return fitted;
}

}  // namespace slamscope::fit
