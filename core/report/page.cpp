#include "core/report/page.h"

#include <algorithm>

#include "core/diagnosis/checked_tuning.h"
#include "core/experiment/account.h"
#include "core/math/ellipse.h"
#include "core/metrics/occupancy.h"
#include "core/parameters/text.h"
#include "core/report/figures.h"
#include "core/report/test_drive.h"
#include "core/robot_fixes/mended_robot.h"
#include "core/robot_fixes/quoting.h"
#include "core/run/keyframes/final_path.h"

namespace slamscope {
namespace html {
namespace {

constexpr std::string_view page_head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="generator" content="Slamscope report, format 1">
<style>
body{font:15px/1.5 system-ui,sans-serif;color:#1d2430;background:#fff;max-width:760px;margin:2em auto;padding:0 1em;overflow-wrap:anywhere}
h1{font-size:1.7em;margin-bottom:.2em} h1~h1{margin-top:2em} h2{font-size:1.3em;border-bottom:1px solid #ccd2db;margin-top:1.6em}
h3{font-size:1.05em;margin:1.4em 0 .3em} h1,h2,h3{break-after:avoid;line-height:1.25} p{margin:.5em 0}
.lead{font-size:1.2em;font-weight:600} .small{font-size:.87em;color:#4a5566}
pre{font-size:.8em;background:#f3f5f8;border:1px solid #dde2e9;border-radius:4px;padding:.7em;white-space:pre-wrap}
pre,figure,tr,li{break-inside:avoid} figure{margin:.8em 0} .drive{max-width:340px}
figcaption{font-size:.85em;text-align:center} figcaption span{margin:0 .7em;display:inline-block}
table{border-collapse:collapse;width:100%;table-layout:fixed;font-size:.85em} th,td{text-align:left;padding:.3em .6em;border-bottom:1px solid #dde2e9}
svg{width:100%;display:block} text{font-size:12px;text-anchor:middle;fill:#4a5566} .end{text-anchor:end}
path{fill:none;stroke:currentColor;stroke-linejoin:round} .rule{color:#e3e7ed} .wall{color:#59626f}
.line{stroke-width:1.6;stroke-linecap:round} .dots{stroke-width:3;stroke-linecap:round;opacity:.6} .mark{fill:#fff;stroke:#c0392b}
.best{color:#0b66c3} .odometry{color:#a3abb7} .truth,.landmark{color:#1d2430} .fix{color:#8c6d1f} .before{color:#d1495b} .after{color:#00897b}
.own0{color:#e07b00} .own1{color:#9c4dcc} .own2{color:#00897b} .ellipse{stroke-width:.7} .landmark.dots{stroke-width:6}
@media print{body{margin:0;max-width:none;font-size:11pt} h1~h1{break-before:page}}
</style>
)";

std::string element(const std::string& tag, std::string_view text, const std::string& look = {}) {
  return "<" + tag + (look.empty() ? "" : " class=\"" + look + "\"") + ">" + xml_text(text) + "</" + tag +
         ">\n";
}

std::string list_of(std::span<const std::string> items, const std::string& tag,
                    const std::string& look = {}) {
  std::string text;
  for (const std::string& item : items) text += element("li", item, look);
  return items.empty() ? "" : "<" + tag + ">" + text + "</" + tag + ">\n";
}

std::string own_look(std::size_t index) { return "own" + std::to_string(index % 3); }

/// The 3σ ellipses at a dozen of the poses, each ended by a gap.
Curve ellipses_of(const EstimateReview& review, const std::string& look) {
  constexpr int corners = 32;
  constexpr double widest = 10;  // one that is wider would hide the map [m]
  Curve curve{"", look + " ellipse", {}};
  for (std::size_t i = 0; i < review.poses.size(); i += review.poses.size() / 12 + 1) {
    const EstimatedPose& pose = review.poses[i];
    const Ellipse ellipse =
        pose.covariance ? covariance_ellipse(pose.covariance->topLeftCorner<2, 2>()) : Ellipse();
    if (ellipse.major == 0 || ellipse.major > widest) continue;
    for (int k = 0; k <= corners; ++k)
      curve.points.emplace_back(
          pose.pose.head<2>() +
          rotation(ellipse.angle) *
              direction(2 * pi * k / corners).cwiseProduct(Point(ellipse.major, ellipse.minor)));
    curve.points.emplace_back(Point::Constant(std::nan("")));
  }
  return curve;
}

std::size_t pose_at_event(const EstimateReview& review, const EstimateEvent& event) {
  return std::ranges::lower_bound(review.poses, event.time, {}, &EstimatedPose::time) - review.poses.begin();
}

std::string map_of(const Examination& examination) {
  const Run& run = *examination.after;
  const std::vector<Pose> path = final_path(run);
  Figure figure{"x [m]",
                "y [m]",
                {{"odometry, as logged", "odometry", {}},
                 {"true path", "truth", {}},
                 {"GPS", "fix", {}, true},
                 {"landmarks", "landmark", {}, true},
                 {"Slamscope's path", "best", {}}},
                {720, 480},
                true};
  for (const FrameRecord& record : examination.before->frames)
    figure.curves[0].points.emplace_back(record.odometry.head<2>());
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Frame& frame = run.log().frames[i];
    if (frame.truth) figure.curves[1].points.emplace_back(frame.truth->head<2>());
    if (frame.gps) figure.curves[2].points.push_back(*frame.gps);
    figure.curves[4].points.emplace_back(path[i].head<2>());
  }
  for (const LandmarkEstimate& landmark : run.last.landmarks) {
    if (const LandmarkKind kind = run.kind_of(landmark);
        kind == LandmarkKind::point || kind == LandmarkKind::tag)
      figure.curves[3].points.emplace_back(landmark.value.head<2>());
  }
  for (std::size_t i = 0; i < examination.estimates.size(); ++i) {
    const EstimateReview& review = examination.estimates[i];
    figure.curves.push_back(ellipses_of(review, own_look(i)));
    const bool has_ellipses = !figure.curves.back().points.empty();
    Curve& curve =
        figure.curves.emplace_back(Curve{review.name + (has_ellipses ? ", with 3σ" : ""), own_look(i), {}});
    for (const EstimatedPose& pose : review.poses) curve.points.emplace_back(pose.pose.head<2>());
  }
  const OccupancyGrid grid = run.log().grid ? *run.log().grid : occupancy_of(run, path);
  figure.grid = &grid;
  return draw(figure);
}

std::string estimates_of(const Examination& examination) {
  std::string text;
  for (std::size_t i = 0; i < examination.estimates.size(); ++i) {
    const EstimateReview& review = examination.estimates[i];
    Figure figure{"time [s]", "gap from the best path [m]", {{"", own_look(i), {}}}};
    for (std::size_t k = 0; k < review.poses.size(); ++k)
      figure.curves[0].points.emplace_back(review.poses[k].time, review.gaps[k].head<2>().norm());
    std::vector<std::string> events;
    for (const EstimateEvent& event : review.events) {
      events.push_back(event.text());
      figure.marks.emplace_back(figure.curves[0].points[pose_at_event(review, event)],
                                std::to_string(events.size()));
    }
    text += element("p", review.summary()) + draw(figure) + list_of(events, "ol");
    if (!review.notices.empty()) text += element("p", join(review.notices, " "), "small");
  }
  return text.empty() ? "" : element("h2", "The robot's own estimate") + text;
}

std::string details_of(const std::string& details) {
  return details.empty() ? "" : element("p", "Details: " + details, "small");
}

/// With the fixes for the robot, if its examination is given.
std::string findings_of(std::span<const Finding> findings, const Examination* robot) {
  std::vector<RobotFile> files;
  if (robot != nullptr) files = robot_files(*robot->after, robot->report.findings);
  std::erase_if(files, [](const RobotFile& file) { return file.name == robot_fixes::to_do_file; });
  std::vector<std::string> shown;
  const auto file_block = [&](const RobotFile& file) {
    if (std::ranges::count(shown, file.name) > 0)
      return element("p", "Its fix is part of " + file.name + ", above.", "small");
    shown.push_back(file.name);
    return "<figure>" + element("p", file.name, "small") + element("pre", file.text) + "</figure>\n";
  };
  std::string text;
  int number = 0;
  for (const Finding& finding : findings) {
    const Evidence& evidence = finding.evidence;
    text += element("h3", std::to_string(++number) + ". " + finding.headline()) + element("p", finding.text) +
            details_of(finding.details) +
            draw({evidence.x_label,
                  evidence.y_label,
                  {{evidence.before_label, "before", evidence.before, true},
                   {evidence.after_label, "after", evidence.after, true}}});
    std::string flags;
    for (const auto& [name, value] : finding.fix)
      flags.append(" ").append(shell_word(std::string("--").append(name).append("=").append(value)));
    if (!flags.empty()) text += element("p", "In Slamscope:" + flags, "small");
    if (robot == nullptr || !finding.sure) continue;
    std::string fix;
    for (const RobotFile& file : files) {
      if (std::ranges::count(file.causes, finding.cause) > 0) fix += file_block(file);
    }
    const std::string changes = robot_fixes::driver_changes(finding, *robot->after);
    text += fix.empty() && !changes.empty() ? element("pre", changes) : fix;
  }
  std::string rest;
  for (const RobotFile& file : files) {
    if (std::ranges::count(shown, file.name) == 0) rest += file_block(file);
  }
  return (text.empty() ? "" : element("h2", "Findings") + text) +
         (rest.empty() ? "" : element("h2", "More for the robot") + rest);
}

std::string drive_for(const Examination& examination) {
  const std::optional<TestDrive> drive =
      test_drive_for(examination.report.untested, examination.before->log());
  if (!drive) return {};
  Figure figure{
      "x [m]", "y [m]", {{"", "best", {}}, {"start", "landmark", {Point::Zero()}, true}}, {340, 200}, true};
  for (const Pose& pose : drive->path()) figure.curves[0].points.emplace_back(pose.head<2>());
  return element("h2", "The drive that would test the rest") + element("p", drive->text()) +
         "<div class=\"drive\">" + draw(figure) + "</div>\n";
}

std::string basis_of(const Examination& examination) {
  std::vector<std::string> pairs;
  for (const auto& [one, other] : examination.report.tested)
    pairs.push_back(std::string(one).append(" against ").append(other));
  std::vector<std::string> assumed = account_of(examination.before->experiment).assumed;
  for (const auto* notices : {&examination.before->log().notices, &examination.before->notices}) {
    for (const std::string& notice : *notices) {
      if (std::ranges::count(assumed, notice) == 0) assumed.push_back(notice);
    }
  }
  return element("h2", "What was compared") +
         element("p", pairs.empty() ? "Nothing, as no two sensors measure the motion."
                                    : "The motion by " + join(pairs, "; ") + ".") +
         list_of(examination.report.limits, "ul", "small") + element("h2", "What was assumed") +
         (assumed.empty() ? element("p", "Nothing.") : list_of(assumed, "ul", "small"));
}

std::string verdicts_of(const Examination& examination) {
  const auto line = [](const char* when, const Run& run, std::vector<Finding> not_applied) {
    const Diagnosis verdict = verdict_with(run, std::move(not_applied));
    // For any other verdict, the findings say what to do.
    const std::string advice = verdict.verdict == Verdict::lost ? " " + verdict.advice : "";
    return "<p><b>" + xml_text(when + std::string(describe(verdict.verdict))) + ".</b> " +
           xml_text(verdict.explanation + advice) + "</p>\n" + details_of(verdict.details);
  };
  return element("p", examination.report.headline(), "lead") +
         line("Slamscope's filter on this log: ", *examination.before, examination.report.findings) +
         (examination.after == examination.before
              ? ""
              : line("With the sure fixes: ", *examination.after, not_mended(examination.report)));
}

std::string values_of(std::span<const Examination> recordings, const CombinedDiagnosis& combined) {
  std::string rows = "<tr><th></th>";
  for (const Examination& recording : recordings)
    rows += element("th", recording_title(recording.before->log()));
  rows += "<th>all</th></tr>";
  std::vector<std::string> changes;
  for (const CombinedValue& value : combined.values) {
    rows += "<tr>" + element(value.is_fault ? "th" : "td", parameter(value.parameter).label);
    for (const auto& each : value.each)
      rows += element("td", each ? measured_text(value.parameter, *each) : "not tested");
    rows += element(value.is_fault ? "th" : "td", measured_text(value.parameter, value.all) +
                                                      (value.has_changed ? ", since it changed" : "")) +
            "</tr>";
    if (value.has_changed) changes.push_back(value.text);
  }
  return "<table>" + rows + "</table>\n" + list_of(changes, "ul");
}

}  // namespace
}  // namespace html

std::string report_page(std::span<const Examination> recordings, const CombinedExamination* combined,
                        const std::string& command) {
  using namespace html;
  const std::string title = combined != nullptr
                                ? "Diagnosis of " + std::to_string(recordings.size()) + " recordings"
                                : "Diagnosis of " + recording_title(recordings[0].before->log());
  std::string page =
      std::string(page_head) + element("title", title) + "</head><body>\n" + element("h1", title);
  if (combined != nullptr)
    page += element("p", combined->diagnosis.report.headline(), "lead") +
            values_of(recordings, combined->diagnosis) +
            findings_of(combined->diagnosis.report.findings, &combined->robot) + drive_for(combined->robot);
  for (const Examination& recording : recordings) {
    if (combined != nullptr) page += element("h1", recording_title(recording.before->log()));
    page += verdicts_of(recording) + map_of(recording) + estimates_of(recording) +
            findings_of(recording.report.findings, combined == nullptr ? &recording : nullptr) +
            (combined == nullptr ? drive_for(recording) : "") + basis_of(recording);
  }
  return page + element("h2", "To repeat it") + element("pre", command) + "</body></html>\n";
}

std::string diagnose_command_line(std::span<const std::string> sources, const Assignments& flags) {
  std::string command = "slamscope diagnose";
  for (const std::string& source : sources)
    command += " " + shell_word(source.starts_with('-') ? "./" + source : source);
  for (const auto& [name, value] : flags)
    command.append(" ").append(shell_word(std::string("--").append(name).append("=").append(value)));
  return command + " --report report.html";
}

}  // namespace slamscope
