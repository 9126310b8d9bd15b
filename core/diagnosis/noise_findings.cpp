#include "core/diagnosis/noise_findings.h"

#include "core/diagnosis/wording.h"
#include "core/experiment/start/default_start.h"
#include "core/parameters/text.h"
#include "core/tuning/noise_tuning.h"
#include "core/tuning/widening.h"

namespace slamscope::faults {
namespace {

std::string change_text(const std::string& name, double from, double to) {
  return parameter(name).label + " " + value_text(name, to) + " (not " + value_text(name, from) + ")";
}

/// Each whitened innovation against the one before from the same landmark.
Evidence successive_residuals(const fit::Trace& trace, const fit::Widening& widening) {
  Evidence evidence{"a residual [σ]", "the next from the same source [σ]", {}, {}};
  std::map<int, double> latest;
  const std::vector<fit::Innovation>& readings = trace[widening.channel];
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (readings[i].size <= widening.row) continue;
    const double value = readings[i].whitened[widening.row];
    if (latest.contains(readings[i].landmark) && i % (readings.size() / 1500 + 1) == 0)
      evidence.before.emplace_back(latest[readings[i].landmark], value);
    latest[readings[i].landmark] = value;
  }
  return evidence;
}

Evidence residuals_in_sigmas(const fit::Trace& before, const fit::Trace& after) {
  Evidence evidence{"time [s]", "residual [σ]", {}, {}};
  const auto collect = [](const fit::Trace& trace, std::vector<Point>& points) {
    const auto stride = static_cast<std::size_t>(trace.count()) / 1500 + 1;
    std::size_t count = 0;
    trace.for_each([&](const fit::Innovation& reading) {
      if (count++ % stride == 0)
        points.emplace_back(reading.time, reading.whitened[static_cast<int>(points.size()) % reading.size]);
    });
  };
  collect(before, evidence.before);
  collect(after, evidence.after);
  return evidence;
}

}  // namespace

void report_noise(const Inquiry& inquiry, const FineResult& fine, const fit::Trials& trials,
                  FaultReport& report) {
  constexpr double least_factor = 2.5;
  constexpr double least_ratio = 1.4;
  const Parameters& users = inquiry.experiment.parameters;
  const fit::Trials frozen = trials.frozen(inquiry.now);
  const fit::Trace trace = fit::trace_of(frozen.with(inquiry.now), frozen.progress());
  const fit::Widening widening = widen_for_correlation(frozen, inquiry.now, inquiry.noise);
  const bool lasts = widening.factor > least_factor;
  const Assignments fitted = overlay(inquiry.noise.values_in(inquiry.now),
                                     lasts ? overlay(widening.sensors, widening.motion) : Assignments{});
  const Parameters holding = noise_that_holds(
      with_changes(inquiry.experiment, overlay(report.fixes(), fitted)), inquiry.noise, frozen.progress());

  Finding noise{.cause = "noise", .title = "The sigmas are off", .text = {}};
  Finding correlated{.cause = "correlated_errors", .title = "A sensor's errors last", .text = {}};
  std::vector<std::string> changes;
  std::vector<std::string> widened;
  for (std::size_t i = 0; i < fine.noise_sigmas.size(); ++i) {
    const std::string& name = inquiry.noise.unknowns()[i].name;
    const double from = users.number(name);
    const double log_sigma = fine.noise_sigmas[i];
    const double to = holding.number(name);
    if (lasts && widening.sensors.contains(name)) {
      correlated.fix[name] = format_number(to, 3);
      if (to > least_ratio * from) widened.push_back(change_text(name, from, to));
      continue;
    }
    // One that was zero stays zero unless the log plainly has some.
    if (from == 0 && log_sigma > 0.15) continue;
    noise.fix[name] = format_number(to, 3);
    noise.uncertainty[name] = to * log_sigma;
    if (std::abs(std::log(to / from)) > std::max(std::log(least_ratio), 3 * log_sigma))
      changes.push_back(change_text(name, from, to));
  }

  if (!widened.empty()) {
    correlated.text = std::string(widening.channel == fit::Channel::sighting ? "A landmark's"
                                  : widening.channel == fit::Channel::fix    ? "The GPS's"
                                                                             : "The compass's") +
                      " errors last for a while, so about " + format_number(widening.factor, 2) +
                      " readings tell as much as one, and the filter grows too sure of itself. "
                      "Is the sensor filtered, or the map a little off? Honest ellipses need " +
                      in_a_sentence(widened) + ".";
    // What is left of a fault that was not quite pinned down lasts too, and faults of the data never are.
    correlated.sure = widening.factor > 4 && std::ranges::all_of(report.findings, [](const Finding& other) {
                        return other.sure && !other.uncertainty.empty();
                      });
    correlated.evidence = successive_residuals(trace, widening);
    report.findings.push_back(std::move(correlated));
  }
  if (changes.empty()) return;
  Parameters as_stated = inquiry.now;
  for (const auto& entry : noise.fix) as_stated.set(entry.first, users.text(entry.first));
  Parameters fixed = inquiry.now;
  fixed.apply(noise.fix);
  const fit::Trace before = fit::trace_of(frozen.with(as_stated), frozen.progress());
  const fit::Trace after = fit::trace_of(frozen.with(fixed), frozen.progress());
  noise.gain = std::fmin(before.cost() - after.cost(), 50) * trace.count();
  noise.text = "The log calls for " + in_a_sentence(changes) + "." +
               (noise.gain > 1
                    ? " That raises the log likelihood by " + format_number(std::round(noise.gain), 12) + "."
                    : "");
  noise.evidence = residuals_in_sigmas(before, after);
  report.findings.push_back(std::move(noise));
}

}  // namespace slamscope::faults
