#include "core/diagnosis/filter/noise_findings.h"

#include <algorithm>

#include "core/diagnosis/comparison/suspects.h"
#include "core/diagnosis/filter/run_findings.h"
#include "core/diagnosis/filter/trial.h"
#include "core/diagnosis/wording.h"
#include "core/experiment/conditioning.h"
#include "core/experiment/scan_setup.h"
#include "core/experiment/start/default_start.h"
#include "core/math/angle.h"
#include "core/models/motion_model.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/tuning/likelihood.h"
#include "core/tuning/noise_tuning.h"
#include "core/tuning/tuning.h"

namespace slamscope::faults {
namespace {

std::string change_text(const std::string& name, double from, double to) {
  const ParameterSpec& spec = parameter(name);
  return spec.label + " " + value_text(spec.unit, to) + " (not " + value_text(spec.unit, from) + ")";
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

/// One step of Fisher scoring on the sure values, with the comparison's own as the prior. The filter
/// integrates a step its own way, which could pull a value off, so none moves by more than its σ.
void refine_values(const fit::FittedNoise& fitted, FaultReport& report) {
  const Assignments fixed_in_the_log = no_conditioning(fitted.frozen.log());
  const std::string refined = "The fix uses the value that suits the filter best, within the uncertainty.";
  std::vector<fit::Unknown> unknowns;
  std::vector<Finding*> owners;
  for (Finding& finding : report.findings) {
    for (const auto& [name, measured] : finding.measured) {
      const bool is_delay = parameter(name).role == Role::clock;
      const bool is_a_unit = unit_near(Term::turn_scale, measured.value) == measured.value;
      if (!finding.sure || finding.is_corrected || is_a_unit || fixed_in_the_log.contains(name) ||
          name == key::truth::delay || !(measured.sigma > 0))
        continue;
      unknowns.push_back({.name = name,
                          .step = is_delay ? 2 * measured.sigma : measured.sigma / 100,
                          .two_sided = is_delay});
      owners.push_back(&finding);
    }
  }
  if (unknowns.empty()) return;
  const fit::Sensitivity here = fit::sensitivity(fitted.frozen, fitted.scatter, unknowns);
  if (here.trace.failed) return;
  Eigen::VectorXd sigmas(unknowns.size());
  for (Eigen::Index i = 0; i < sigmas.size(); ++i) sigmas[i] = owners[i]->measured.at(unknowns[i].name).sigma;
  const fit::Quadratic cost = here.sum();
  const Eigen::MatrixXd prior =
      fitted.widening.factor * sigmas.cwiseAbs2().cwiseInverse().asDiagonal().toDenseMatrix();
  const Eigen::VectorXd step =
      (-fit::solve(cost.curvature + prior, cost.slope)).cwiseMin(sigmas).cwiseMax(-sigmas);
  for (Eigen::Index i = 0; i < sigmas.size() && step.allFinite(); ++i) {
    const std::string& name = unknowns[i].name;
    const Range valid = parameter(name).valid;
    owners[i]->fix[name] =
        rounded_value(std::clamp(fitted.scatter.number(name) + step[i], valid.low, valid.high), sigmas[i]);
    if (std::abs(step[i]) > sigmas[i] / 2 && owners[i]->details.find(refined) == std::string::npos)
      add_detail(*owners[i], refined);
  }
}

void report_sigmas(const Parameters& users, const fit::FittedNoise& fitted, bool fits_most_readings,
                   FaultReport& report) {
  constexpr double least_factor = 2.5;
  constexpr double least_ratio = 1.4;
  const fit::Widening& widening = fitted.widening;
  const bool is_explained = std::ranges::all_of(
      report.findings, [](const Finding& other) { return other.sure || other.is_slight; });
  Finding noise{.cause = "noise", .title = "The sigmas are off", .text = {}};
  Finding correlated{
      .cause = "correlated_errors", .title = "Sensor errors are correlated over time", .text = {}};
  std::vector<std::string> changes;
  std::vector<std::string> widened;
  for (const auto& [name, value] : fitted.values) {
    const double from = users.number(name);
    const double to = parse_number(value).value_or(from);
    const bool is_widened =
        widening.factor > least_factor && widening.sensors.contains(name) && to > least_ratio * from;
    (is_widened ? correlated : noise).fix[name] = format_number(to, 3);
    const double ratio = parameter(name).is_variance ? least_ratio * least_ratio : least_ratio;
    if (to > ratio * from || from > ratio * to)
      (is_widened ? widened : changes).push_back(change_text(name, from, to));
  }
  const auto trace_with = [&](const Parameters& parameters) {
    return fit::trace_of(fitted.frozen.with(parameters), fitted.frozen.progress());
  };
  if (widened.empty() && changes.empty()) return;
  const fit::Trace after = trace_with(fitted.scatter);
  if (!widened.empty()) {
    correlated.text = "About " + format_number(widening.factor, 2) + " successive " +
                      (widening.channel == fit::Channel::sighting ? "sightings of a landmark"
                       : widening.channel == fit::Channel::fix    ? "GPS fixes"
                                                                  : "compass readings") +
                      " repeat the same error, so the ellipses are too small. Use " + in_a_sentence(widened) +
                      ".";
    correlated.details =
        "A sensor that smooths its own output does this, and so does a map that is a little off.";
    // What is left of a fault that was not quite pinned down lasts too, and faults of the data never are.
    correlated.sure = widening.factor > 4 && std::ranges::all_of(report.findings, [](const Finding& other) {
                        return other.sure && !other.uncertainty.empty();
                      });
    correlated.evidence = successive_residuals(after, widening);
    noise.fix = overlay(noise.fix, correlated.fix);
    report.findings.push_back(std::move(correlated));
  }
  if (changes.empty()) return;
  Parameters as_stated = fitted.scatter;
  for (const auto& entry : fitted.values) as_stated.set(entry.first, users.text(entry.first));
  const fit::Trace before = trace_with(as_stated);
  noise.gain = std::fmin(before.cost() - after.cost(), 50) * after.count();
  // Sigmas that are within chance of the stated ones gain next to nothing.
  if (noise.gain < 8 && widened.empty()) return;
  noise.text = "The log fits best with " + in_a_sentence(changes) + ".";
  if (!is_explained) add_doubt(noise, "these sigmas also absorb whatever is still unexplained");
  if (!fits_most_readings)
    add_doubt(noise, "many readings fit no landmark, so wrong matches may have widened the sigmas");
  noise.evidence = residuals_in_sigmas(before, after);
  report.findings.push_back(std::move(noise));
}

}  // namespace

std::optional<Finding> find_impossible_noise(const Experiment& fitted) {
  constexpr double widest_angle = 0.5;      // of one reading, and of odometry over a second [rad]
  constexpr double most_speed_error = 0.6;  // over a second, as a share of the usual speed
  const Parameters& p = fitted.parameters;
  const Log& log = *fitted.log;
  std::vector<std::string> parts;
  for (const std::string& name : tunable_parameters(fitted)) {
    const ParameterSpec& spec = parameter(name);
    if (spec.role != Role::motion_noise && spec.unit == "rad" && p.number(name) > widest_angle &&
        plain_row(spec).name != key::sensor::sigma_tag_theta)
      parts.push_back(spec.label + " is " + value_text(spec.unit, p.number(name)));
  }
  const Odometry odometry(log, p);
  DeviceCalibration wheels;
  wheels[Term::scale] = p[key::motion::distance_scale];
  const Drive drive(odometry, wheels);
  const auto model = make_motion_model(log.control_kind, p);
  Point variances = Point::Zero();
  double seconds = 0;
  for (const Odometry::Reading& reading : odometry.readings) {
    if (!odometry.covers(reading.begin, reading.end)) continue;
    const Matrix3 Q = model->move(Pose::Zero(), {reading.value, reading.end - reading.begin}).noise();
    variances += Point(Q(0, 0), Q(2, 2));
    seconds += reading.end - reading.begin;
  }
  const Point in_a_second = (variances / std::max(seconds, 1.0)).cwiseSqrt();
  if (drive.moves && log.has_clock && in_a_second.x() > std::max(0.1, most_speed_error * drive.speed))
    parts.push_back("odometry is off by " + value_text("m", in_a_second.x()) +
                    " in a second, in which the robot drives " + value_text("m", drive.speed));
  if (log.has_clock && in_a_second.y() > widest_angle)
    parts.push_back("odometry's heading is off by " + value_text("rad", in_a_second.y()) + " in a second");
  if (parts.empty()) return std::nullopt;
  return Finding{
      .cause = "unexplained",
      .title = "The sigmas that fit are too large for a real robot",
      .text =
          "The filter follows this log only if " + in_a_sentence(parts) +
          ". That is too much for noise, so look for a fault in the robot, its log or the filter's model.",
      .sure = false};
}

void examine_noise(const Experiment& experiment, FaultReport& report, const Progress& progress) {
  const Assignments fixes = report.fixes();
  const Experiment users = with_changes(with_plain_filter(experiment), fixes);
  Experiment mended = with_landmarks_for_scans(users);
  const LogTraits& traits = mended.traits;
  std::vector<std::string> names = tunable_parameters(mended);
  const std::vector<std::string> of_the_users = tunable_parameters(users);
  std::erase_if(names, [&](const std::string& name) {
    return fixes.contains(name) || std::ranges::count(of_the_users, name) == 0;
  });
  // Scans are matched under the survey's own measure of the odometry's noise, which a fit through walls would
  // not better.
  const bool matches_scans = mended.parameters != users.parameters;
  if (names.empty() || report.tested.empty() || matches_scans ||
      !(traits.has_sightings || traits.has_gps || traits.has_compass))
    return;
  const fit::FittedNoise fitted = fit::fit_noise_to_innovations(mended, names, progress.part(0, 0.8));
  const bool is_explained = std::ranges::all_of(
      report.findings, [](const Finding& other) { return other.sure || other.is_slight; });
  if (!traits.any_stream(&StreamTraits::has_scans)) refine_values(fitted, report);
  Experiment scattered = mended;
  for (const std::string& name : names) scattered.parameters.set(name, fitted.scatter.text(name));
  std::optional<Finding> impossible = find_impossible_noise(scattered);
  const bool is_possible = !impossible;
  if (impossible) report.findings.push_back(std::move(*impossible));
  const auto lets_the_pose_go = [](const Finding& finding) {
    return finding.fix.contains(key::motion::jumps);
  };
  const bool was_lost = std::ranges::any_of(report.findings, lets_the_pose_go);
  const bool may_be_lost = std::ranges::any_of(
      report.findings, [&](const Finding& finding) { return !finding.sure && lets_the_pose_go(finding); });
  // A filter that is lost, or bent by another fault, finds wild readings and doubles landmarks too.
  const auto add_if_sound = [&](std::optional<Finding> finding) {
    if (!finding || !is_possible || (!is_explained && !finding->sure)) return;
    finding->sure = finding->sure && is_explained && !was_lost;
    if (!is_explained || was_lost) finding->gain = 0;
    report.findings.push_back(std::move(*finding));
  };
  scattered.parameters = fit::with_robust_association(scattered.parameters, *scattered.log);
  std::vector<Range> episodes;
  for (const Finding& finding : report.findings) {
    if (finding.sure && finding.landmarks.empty())
      std::ranges::copy(finding.times, std::back_inserter(episodes));
  }
  const auto run = compute_run(scattered, {.progress = progress.part(0.8, 0.9)});
  if (traits.streams.size() < 2 && !may_be_lost)
    add_if_sound(find_outliers(users.parameters, *run, episodes));
  mended.parameters.apply(fitted.values);
  if (mended.parameters[key::filter::task] == Task::slam)
    add_if_sound(find_duplicates(*compute_run(mended, {.progress = progress.part(0.9, 1)})));
  constexpr double most_readings = 0.75;
  report_sigmas(users.parameters, fitted, fit::Likelihood(*run).share_used() > most_readings, report);
}

}  // namespace slamscope::faults
