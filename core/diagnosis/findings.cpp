#include "core/diagnosis/findings.h"

#include <algorithm>

#include "core/diagnosis/compare_sources.h"
#include "core/diagnosis/filter/noise_findings.h"
#include "core/diagnosis/filter/trial.h"
#include "core/diagnosis/stream_checks.h"
#include "core/diagnosis/wording.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace faults {
namespace {

/// What the reader or the survey has mended is still wrong with the robot. A value that the comparison has
/// measured again is reported by it.
void report_repairs(const Experiment& experiment, FaultReport& report) {
  for (const LogRepair& repair : experiment.log->repairs) {
    const auto is_in_force = [&](const auto& entry) { return is_set(experiment.parameters, {entry}); };
    const auto was_measured = [&](const auto& entry) { return report.measured.contains(entry.first); };
    if (!std::ranges::all_of(repair.fix, is_in_force) || std::ranges::any_of(repair.fix, was_measured) ||
        repair.cause == "gyro_bias")
      continue;
    const bool is_body = repair.cause == "own_body";
    report.findings.push_back({.cause = repair.cause,
                               .title = is_body              ? "The lidar sees the robot itself"
                                        : repair.fix.empty() ? "Some readings are corrupt"
                                                             : "The sensor's clock is off",
                               .text = repair.text,
                               .fix = repair.fix,
                               .sure = is_body || repair.fix.empty(),
                               .gain = is_body ? plain_gain : 0,
                               .is_corrected = true});
  }
}

/// Sigmas come last, and before them what has no name.
int rank_of(const Finding& finding) {
  return finding.is_about_noise() ? 2 : finding.cause == "unexplained" ? 1 : 0;
}

}  // namespace
}  // namespace faults

Assignments with_fix(Assignments values, const Assignments& fix) {
  for (const auto& [name, value] : fix) {
    std::string& merged = values[name];
    const bool is_list = name == key::motion::jumps || name == key::motion::ignore ||
                         name == key::gps::ignore || name == key::map::ignore || name == key::map::move;
    if (!is_list) {
      merged = value;
      continue;
    }
    for (const std::string_view entry : split(value, ";")) {
      if (std::ranges::count(split(merged, ";"), entry) == 0)
        merged.append(merged.empty() ? "" : "; ").append(entry);
    }
  }
  return values;
}

Assignments FaultReport::fixes(bool with_noise) const {
  Assignments all;
  // A fix of the robot that sets a sigma has the last word on it.
  for (const bool of_noise : {true, false}) {
    for (const Finding& finding : findings) {
      if (finding.sure && finding.is_about_noise() == of_noise && (with_noise || !of_noise))
        all = with_fix(std::move(all), finding.fix);
    }
  }
  return all;
}

std::string FaultReport::headline() const {
  const auto count = [&](const auto& holds) { return std::ranges::count_if(findings, holds); };
  const auto sure = count([](const Finding& finding) { return finding.sure && !finding.is_about_noise(); });
  const auto unsure =
      count([](const Finding& finding) { return !finding.sure && !finding.is_about_noise(); });
  std::vector<std::string> pairs;
  pairs.reserve(tested.size());
  for (const auto& [a, b] : tested) pairs.push_back(std::string(a).append(" with ").append(b));
  const std::string compared = "Compared: " + join(pairs, ", ") + ".";
  const std::string nothing =
      "Nothing could be compared, as no second sensor of the robot's motion is in use. If the log has other "
      "poses, choose them as the true path.";
  if (sure + unsure == 0) return tested.empty() ? nothing : "No fault was found. " + compared;
  std::vector<std::string> parts;
  if (sure > 0)
    parts.push_back(std::to_string(sure) + (sure == 1 ? " finding is sure" : " findings are sure"));
  if (unsure > 0)
    parts.push_back(std::to_string(unsure) +
                    (sure > 0      ? ""
                     : unsure == 1 ? " finding"
                                   : " findings") +
                    (unsure == 1 ? " is not" : " are not") + (sure > 0 ? "" : " sure"));
  return tested.empty() ? nothing + " From checking each sensor alone, " + join(parts, ", and ") + "."
                        : join(parts, ", and ") + ". " + compared;
}

FaultReport find_faults(const Experiment& experiment, const Progress& progress, Thoroughness thoroughness,
                        const std::vector<std::string>& left_out) {
  using namespace faults;
  const double compared = thoroughness == Thoroughness::full ? 0.4 : 1;
  FaultReport report;
  if (experiment.parameters[key::filter::mistake] != Mistake::none)
    report.limits.emplace_back("A mistake is switched on in the filter. The log was tested without it.");
  report.findings = check_streams(experiment, left_out);
  compare_sources(experiment, left_out, report, progress.part(0, compared));
  report_repairs(experiment, report);
  if (thoroughness == Thoroughness::full) {
    try_fixes(experiment, report, progress.part(compared, 0.6));
    examine_noise(experiment, report, progress.part(0.6, 1));
  }
  std::erase_if(report.findings,
                [&](const Finding& finding) { return std::ranges::count(left_out, finding.cause) > 0; });
  for (Finding& finding : report.findings) {
    // A list adds to the user's own.
    Assignments stated;
    for (const auto& entry : finding.fix) stated[entry.first] = experiment.parameters.text(entry.first);
    finding.fix = with_fix(std::move(stated), finding.fix);
    thin_out(finding.evidence);
  }
  std::ranges::stable_sort(report.findings, {},
                           [](const Finding& finding) { return std::pair(rank_of(finding), -finding.gain); });
  return report;
}

}  // namespace slamscope
