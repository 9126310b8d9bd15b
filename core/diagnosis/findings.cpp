#include "core/diagnosis/findings.h"

#include "core/diagnosis/data_faults.h"
#include "core/diagnosis/gross_search.h"
#include "core/diagnosis/jumps.h"
#include "core/diagnosis/known_map.h"
#include "core/diagnosis/noise_findings.h"
#include "core/diagnosis/robot_findings.h"
#include "core/diagnosis/truth_faults.h"
#include "core/experiment/scan_setup.h"
#include "core/experiment/single_stream.h"
#include "core/experiment/start/default_start.h"
#include "core/metrics/summary.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/tuning/likelihood.h"

namespace slamscope {
namespace faults {
namespace {

void add_if_any(FaultReport& report, std::optional<Finding> finding) {
  if (finding) report.findings.push_back(std::move(*finding));
}

/// Of sightings that can be held against an earlier one, fixes and compass readings.
bool has_enough_readings(const Inquiry& inquiry) {
  constexpr std::size_t enough = 30;
  std::size_t readings = 0;
  for (const Frame& frame : inquiry.experiment.log->frames)
    readings += frame.sightings.size() + (frame.scan ? 1 : 0);
  const auto count = [&](bool used, const auto& holds) {
    return used ? std::count_if(inquiry.experiment.log->frames.begin(), inquiry.experiment.log->frames.end(),
                                holds)
                : 0;
  };
  return readings + count(inquiry.uses_gps(), [](const Frame& f) { return f.gps.has_value(); }) +
             count(inquiry.uses_compass(), [](const Frame& f) { return f.compass.has_value(); }) >=
         enough;
}

/// Gross faults first, as a local search cannot reach them; then the fine ones, which may bring another gross
/// one to light.
void search(Inquiry& inquiry, const Progress& progress) {
  search_gross_faults(inquiry, progress.part(0, 0.4));
  const Parameters before = inquiry.now;
  search_fine_faults(inquiry, fit::Length::brief, Care::explore, progress.part(0.4, 0.6));
  if (!has_moved_far(inquiry, before) || !search_gross_faults(inquiry, progress.part(0.6, 0.9))) return;
  search_fine_faults(inquiry, fit::Length::brief, Care::explore, progress.part(0.9, 1));
}

/// A robot with one odd fault that no cause describes can be half explained by many.
void doubt_a_poor_account(const Run& mended, FaultReport& report) {
  constexpr double least_share_used = 0.7;
  constexpr int most_at_once = 3;
  const auto is_fitted = [](const Finding& finding) { return !finding.uncertainty.empty(); };
  const bool loses_readings = fit::Likelihood(mended).share_used() < least_share_used;
  const bool is_frail = !mended.parameters().applies(parameter(key::sensor::yaw), mended.experiment.traits) &&
                        mended.experiment.traits.has_sightings &&
                        mended.parameters()[key::filter::task] == Task::slam;
  if (!loses_readings && !(is_frail && std::ranges::count_if(report.findings, is_fitted) >= most_at_once))
    return;
  for (Finding& finding : report.findings) finding.sure = finding.sure && !is_fitted(finding);
  report.limits.emplace_back(
      loses_readings
          ? "With all these fixes many readings still do not fit, so none of the fitted values is sure."
          : "A map from ranges alone can settle in a wrong shape, which looks like several faults at once, "
            "so none of the fitted values is sure.");
}

/// At one speed and one turn rate the filter's own approximations look just like a fault.
void doubt_a_steady_drive(const Inquiry& inquiry, FaultReport& report) {
  if (!inquiry.speed_is_steady || !inquiry.turn_is_steady) return;
  bool doubted = false;
  for (Finding& finding : report.findings) {
    if (finding.uncertainty.empty() || finding.cause.starts_with("range_")) continue;
    doubted = true;
    finding.sure = false;
  }
  if (doubted) {
    report.limits.emplace_back(
        "The robot keeps one speed and one turn rate throughout, so its geometry and its clocks cannot be "
        "told "
        "for sure.");
  }
}

/// A jump that is placed at the wrong moment is half explained by a clock that is off.
void doubt_delays_beside_jumps(FaultReport& report) {
  if (std::ranges::count(report.findings, "jump", &Finding::cause) == 0) return;
  for (Finding& finding : report.findings) finding.sure = finding.sure && !finding.cause.ends_with("_delay");
}

void examine_the_robot(Inquiry& inquiry, FaultReport& report, Thoroughness thoroughness,
                       const Progress& progress) {
  const std::string known_jumps = inquiry.now[key::motion::jumps];
  suspect_spikes(inquiry);
  const bool map_is_held_back = hold_back_the_map(inquiry);
  search(inquiry, progress.part(0, 0.45));
  if (map_is_held_back) bring_in_the_map(inquiry, report, progress.part(0.45, 0.45));
  if (thoroughness == Thoroughness::full || map_is_held_back)
    search_fine_faults(inquiry, fit::Length::medium, Care::explore, progress.part(0.45, 0.6));
  const bool start_has_decided = let_the_start_decide(inquiry, progress.part(0.6, 0.6));
  const fit::Length length =
      thoroughness == Thoroughness::opening
          ? fit::Length::medium
          : affordable_length(inquiry.excerpt(fit::Length::medium, progress.part(0.6, 0.6)), inquiry.now);
  const FineResult fine = search_fine_faults(inquiry, length, Care::convict, progress.part(0.6, 0.9));
  if (!fine.concluded) {
    report.limits.emplace_back(
        "No account of the robot was found under which the filter can follow this log, so its calibration "
        "was not tested.");
    return;
  }

  const fit::Trials trials = inquiry.excerpt(length, progress.part(0.9, 0.9));
  add_if_any(report, confirm_jumps(inquiry, trials, known_jumps));
  report_robot_faults(inquiry, fine, trials, report);
  for (Finding& finding : report.findings) {
    if (start_has_decided && finding.cause == "drift_angle")
      finding.text +=
          " The drift is named first because the start's heading, as it is given, agrees with the sensor as "
          "it is mounted.";
  }
  doubt_a_steady_drive(inquiry, report);
  doubt_delays_beside_jumps(report);
  if (const auto run = trials.run(inquiry.now)) {
    doubt_a_poor_account(*run, report);
    add_if_any(report, find_outliers(inquiry, *run));
  }
  const Experiment mended = with_changes(inquiry.experiment, report.fixes());
  if (auto start = test_the_start(inquiry, mended.parameters, progress.part(0.95, 0.95))) {
    // A start that the reader reckoned from the first fixes is thrown off by a gap or a jump among them.
    start->sure = start->sure && (mended.log->start_from != Log::StartFrom::fixes ||
                                  mended.parameters[key::motion::jumps].empty());
    report.findings.push_back(std::move(*start));
  }
  if (thoroughness == Thoroughness::full) report_noise(inquiry, fine, trials, report);
  if (!trials.is_whole_log() && thoroughness == Thoroughness::full) {
    report.limits.push_back(
        "The robot was tested on the first " +
        format_number(std::round(trials.log().frames.back().time - trials.log().frames.front().time), 12) +
        " s of the log.");
  }
}

/// The truth has no say in the findings, but the user should hear when it speaks against them.
void warn_of_harm(const Run& stated, const Run& mended, FaultReport& report) {
  constexpr double harm = 1.15;
  const Summary before = summarize(stated);
  const Summary after = summarize(mended);
  for (const char* key : {"position_rmse", "landmark_aligned_rmse", "gps_aligned_rmse"}) {
    const std::optional<double> was = metric(key).of(before);
    const std::optional<double> is = metric(key).of(after);
    if (!was || !is) continue;
    if (*is > harm * *was) {
      report.limits.push_back(
          "Take care: with all the fixes the readings agree better, but the error against the log's own "
          "reference rises from " +
          format_number(*was, 3) + " m to " + format_number(*is, 3) +
          " m. Some may stand in for a fault that is not tested for, so try them one at a time.");
    }
    return;
  }
}

}  // namespace
}  // namespace faults

Assignments FaultReport::fixes(bool with_noise) const {
  Assignments all;
  for (const Finding& finding : findings) {
    for (const auto& [name, value] : finding.fix) {
      // A later list of jumps holds the earlier ones.
      if ((with_noise || !finding.is_about_noise()) &&
          (name != key::motion::jumps || value.size() > all[name].size()))
        all[name] = value;
    }
  }
  return all;
}

FaultReport find_faults(const Experiment& whole, const Progress& progress, Thoroughness thoroughness) {
  using namespace faults;
  FaultReport report;
  const int stream = first_stream_in_use(whole);
  const Experiment experiment = with_single_stream(with_landmarks_for_scans(whole), stream);
  if (whole.log->stream_count() > 1)
    report.limits.push_back("Of the streams, only " + whole.log->stream(stream).name +
                            " was tested. To test another, switch off those before it.");
  if (table::matches_scans(stream_parameters(whole.parameters, *whole.log, stream)))
    report.limits.emplace_back(
        "The robot was tested with the walls or pillars in its scans, not by scan matching.");
  if (whole.traits.has_gyro)
    report.limits.emplace_back("The gyro was not tested, and the wheels were tested without it.");
  Inquiry inquiry(experiment);
  if (experiment.parameters[key::filter::mistake] != Mistake::none)
    report.limits.emplace_back("A mistake is switched on in the filter. The log was tested without it.");
  add_if_any(report, find_repeats(inquiry));
  add_if_any(report, find_gaps(inquiry));
  if (has_enough_readings(inquiry)) {
    line_up_clocks(inquiry);
    examine_the_robot(inquiry, report, thoroughness, progress.part(0, 0.92));
  } else {
    report.limits.emplace_back(
        "There are too few sightings, fixes and compass readings to hold the odometry against, so the robot "
        "was not tested.");
    if (hold_back_the_map(inquiry)) bring_in_the_map(inquiry, report, progress.part(0, 0));
  }

  if (thoroughness == Thoroughness::full) {
    const auto mended =
        compute_run(with_changes(experiment, report.fixes()), {.progress = progress.part(0.92, 0.97)});
    if (!report.fixes().empty())
      warn_of_harm(*compute_run(experiment, {.progress = progress.part(0.97, 0.97)}), *mended, report);
    add_if_any(report, find_duplicates(*mended));
    if (experiment.parameters[key::filter::task] != Task::mapping) {
      for (Finding& finding : find_truth_faults(*mended, progress.part(0.97, 1)))
        report.findings.push_back(std::move(finding));
    }
  }
  for (Finding& finding : report.findings) {
    finding.fix = in_stream(finding.fix, *whole.log, stream);
    for (auto& alternative : finding.alternatives)
      alternative.fix = in_stream(alternative.fix, *whole.log, stream);
  }
  std::stable_sort(report.findings.begin(), report.findings.end(), [](const Finding& a, const Finding& b) {
    return a.is_about_noise() || b.is_about_noise() ? b.is_about_noise() && !a.is_about_noise()
                                                    : a.gain > b.gain;
  });
  return report;
}

}  // namespace slamscope
