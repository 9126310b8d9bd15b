#include "core/metrics/monte_carlo.h"

#include "core/math/statistics.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/platform/parallel.h"

namespace slamscope {
namespace {

constexpr int most_trials = 1'000'000;
constexpr std::size_t trials_per_batch = 256;  // whose NEES series are in memory at once

/// Sums each frame's NEES in the order of the trials, so the bits do not depend on which thread finished
/// first.
struct NeesSums {
  std::vector<double> sums;
  int trials = 0;

  void add(const std::vector<double>& series) {
    if (trials++ == 0) sums.assign(series.size(), 0);
    sums.resize(std::min(sums.size(), series.size()));
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += series[i];
  }
};

void add_average_nees(const NeesSums& nees, Study& study) {
  if (nees.trials == 0) return study.times.clear();
  study.times.resize(nees.sums.size());
  study.nees_band = chi_square_band(3, nees.trials);
  Moments inside;
  for (const double sum : nees.sums) {
    study.average_nees.push_back(sum / nees.trials);
    if (std::isfinite(sum)) inside.add(study.nees_band.contains(study.average_nees.back()) ? 1 : 0);
  }
  study.share_in_band = inside.mean();
}

std::string csv_header() {
  std::string header = "seed,frames";
  for (const Metric& metric : metrics()) header.append(",").append(metric.key);
  return header + ",failed_at_frame\n";
}

std::string csv_rows(const Study& study, const std::string& prefix) {
  std::string rows;
  for (const Trial& trial : study.trials) {
    rows += prefix + std::to_string(trial.seed) + "," + std::to_string(trial.summary.frames);
    for (const Metric& metric : metrics()) {
      const std::optional<double> value = metric.of(trial.summary);
      rows += "," + (value ? format_number(*value) : "");
    }
    rows += "," + (trial.failure ? std::to_string(trial.failure->frame) : "") + "\n";
  }
  return rows;
}

}  // namespace

std::optional<Statistic> Study::statistic(const Metric& metric) const {
  Moments moments;
  for (const Trial& trial : trials) {
    if (const std::optional<double> value = metric.of(trial.summary); value && !trial.failure)
      moments.add(*value);
  }
  const int count = moments.count();
  if (count == 0) return std::nullopt;
  const double mean = *moments.mean();
  if (count == 1) return Statistic{1, mean, 0, {mean, mean}};
  const double deviation = *moments.deviation() * std::sqrt(count / (count - 1.0));
  const double margin = student_factor(count) * deviation / std::sqrt(count);
  return Statistic{count, mean, deviation, {mean - margin, mean + margin}};
}

Study run_study(const Source& source, const Assignments& changes, const StudyOptions& options) {
  if (source.recorded) {
    throw InputError("a Monte-Carlo study needs a simulated scenario, and " + source.scenario.name +
                     " is a recorded log; open a scenario, and let it drive this log's path (sim.controls)");
  }
  if (options.trials < 1 || options.trials > most_trials) {
    throw InputError("the number of trials must be from 1 to " + std::to_string(most_trials));
  }
  Scenario scenario = source.scenario;
  scenario.parameters = overlay(scenario.parameters, changes);
  const Source studied = open_scenario(scenario);
  const int first_seed = resolve(studied)[key::sim::seed];
  resolve(studied).set_number(key::sim::seed, first_seed + (options.trials - 1.0));

  Study study;
  study.trials.resize(options.trials);
  NeesSums nees;
  const auto share = [&](std::size_t trials) { return static_cast<double>(trials) / options.trials; };
  for (std::size_t first = 0; first < study.trials.size(); first += trials_per_batch) {
    std::vector<std::vector<double>> series(std::min(trials_per_batch, study.trials.size() - first));
    const Progress progress = options.progress.part(share(first), share(first + series.size()));
    parallel_for(series.size(), options.threads, progress, [&](std::size_t i, const Progress& stop) {
      const int seed = first_seed + static_cast<int>(first + i);
      const auto run =
          compute_run(prepare(studied, {{key::sim::seed, std::to_string(seed)}}, stop), {.progress = stop});
      study.trials[first + i] = {seed, summarize(*run), run->failure};
      for (const FrameRecord& record : run->frames) series[i].push_back(record.nees);
      if (first + i > 0) return;
      for (const Frame& frame : run->log().frames) study.times.push_back(frame.time);
    });
    for (std::size_t i = 0; i < series.size(); ++i) {
      if (!study.trials[first + i].failure) nees.add(series[i]);
    }
  }
  add_average_nees(nees, study);
  return study;
}

std::size_t Study::failures() const {
  return std::count_if(trials.begin(), trials.end(),
                       [](const Trial& trial) { return trial.failure.has_value(); });
}

std::string Sweep::text(std::size_t index) const {
  const ParameterSpec& spec = slamscope::parameter(parameter);
  return spec.type == ParameterType::choice ? spec.choices.at(static_cast<std::size_t>(values[index]))
                                            : format_number(values[index]);
}

bool can_sweep(const ParameterSpec& spec) {
  const bool has_order = spec.type == ParameterType::number || spec.type == ParameterType::integer;
  return (has_order || spec.type == ParameterType::choice) && spec.name != key::sim::seed;
}

Sweep run_sweep(const Source& source, const Assignments& changes, const std::string& name,
                const std::vector<double>& values, const StudyOptions& options) {
  if (name.empty()) return {{}, {}, {run_study(source, changes, options)}};
  if (!can_sweep(parameter(name)))
    throw InputError(name + " cannot be swept; take a number or a choice, other than the seed");
  Sweep sweep{name, values, {}};
  for (std::size_t i = 0; i < values.size(); ++i) Parameters().set(name, sweep.text(i));
  const auto count = static_cast<double>(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    StudyOptions part = options;
    part.progress = options.progress.part(static_cast<double>(i) / count, static_cast<double>(i + 1) / count);
    sweep.studies.push_back(run_study(source, overlay(changes, {{name, sweep.text(i)}}), part));
  }
  return sweep;
}

std::vector<double> spread_values(const ParameterSpec& spec, Range range, int count) {
  const bool of_the_rest = spec.unit == "probability" && range.low < 1 && range.high < 1;
  const bool by_ratio = spec.scale == Scale::log && range.low > 0 && range.high > 0;
  std::vector<double> values;
  for (int i = 0; i < count; ++i) {
    const double t = count == 1 ? 0 : i / (count - 1.0);
    double value = of_the_rest ? 1 - (1 - range.low) * std::pow((1 - range.high) / (1 - range.low), t)
                   : by_ratio  ? range.low * std::pow(range.high / range.low, t)
                               : std::lerp(range.low, range.high, t);
    if (t == 0 || t == 1) value = t == 0 ? range.low : range.high;
    if (spec.type == ParameterType::integer) value = std::round(value);
    if (values.empty() || value != values.back()) values.push_back(value);
  }
  return values;
}

std::string to_csv(const Sweep& sweep) {
  if (sweep.parameter.empty()) return csv_header() + csv_rows(sweep.studies.front(), "");
  std::string csv = sweep.parameter + "," + csv_header();
  for (std::size_t i = 0; i < sweep.studies.size(); ++i)
    csv += csv_rows(sweep.studies[i], sweep.text(i) + ",");
  return csv;
}

}  // namespace slamscope
