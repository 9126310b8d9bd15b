#include "app/cli/examination_output.h"

#include <ostream>

#include <nlohmann/json.hpp>

#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/report/test_drive.h"
#include "core/robot_fixes/quoting.h"

namespace slamscope {
namespace {

Json number_or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

Json value_and_sigma(const MeasuredValue& measured) {
  return {{"value", measured.value}, {"sigma", measured.sigma}};
}

Json review_json(const EstimateReview& review, const Log& log) {
  const auto origin = static_cast<double>(log.time_origin);
  Json events = Json::array();
  for (const EstimateEvent& event : review.events)
    events.push_back({{"kind", event.kind},
                      {"time", origin + event.time},
                      {"until", origin + event.until},
                      {"text", event.text()},
                      {"cause", event.cause.empty() ? Json() : Json(event.cause)}});
  return {{"name", review.name},
          {"position_rmse", number_or_null(review.position_rmse)},
          {"largest_gap", number_or_null(review.largest_gap)},
          {"events", events},
          {"notices", review.notices}};
}

}  // namespace

void put_own_estimates(Json& json, std::span<const EstimateReview> reviews, const Log& log) {
  json["own_estimate"] = reviews.empty() ? Json() : review_json(reviews.front(), log);
  json["own_estimates"] = Json::array();
  for (const EstimateReview& review : reviews) json["own_estimates"].push_back(review_json(review, log));
}

void print_own_estimates(std::span<const EstimateReview> reviews, std::ostream& out) {
  for (const EstimateReview& review : reviews) {
    out << '\n';
    print_paragraph("The robot's own estimate: " + one_line(review.summary()), "", out);
    for (const EstimateEvent& event : review.events) print_paragraph("- " + event.text(), "   ", out);
    for (const std::string& notice : review.notices) print_paragraph(one_line(notice), "   ", out);
  }
}

Json test_drive_json(const Examination& examination) {
  const std::optional<TestDrive> drive =
      test_drive_for(examination.report.untested, examination.before->log());
  return drive ? Json{{"title", drive->title},
                      {"seconds", drive->seconds()},
                      {"parameters", drive->parameters},
                      {"text", drive->text()}}
               : Json();
}

void print_test_drive(const Examination& examination, std::ostream& out) {
  const std::optional<TestDrive> drive =
      test_drive_for(examination.report.untested, examination.before->log());
  if (drive) print_paragraph("The drive that would test the rest: " + drive->text(), "", out << '\n');
}

Json combined_json(const CombinedDiagnosis& combined) {
  Json values = Json::object();
  for (const CombinedValue& value : combined.values) {
    Json& json = values[value.parameter] = value_and_sigma(value.all);
    for (const auto& each : value.each) json["each"].push_back(each ? value_and_sigma(*each) : Json());
    json.update({{"changed", value.has_changed}, {"is_fault", value.is_fault}, {"text", value.text}});
  }
  return values;
}

void print_combined(std::span<const Examination> recordings, const CombinedDiagnosis& combined,
                    std::ostream& out) {
  std::vector<std::vector<std::string>> rows = {{""}};
  for (const Examination& recording : recordings) rows[0].push_back(one_line(recording.before->log().name));
  rows[0].emplace_back("all");
  for (const CombinedValue& value : combined.values) {
    std::vector<std::string>& row = rows.emplace_back(1, value.parameter);
    for (const auto& each : value.each) row.push_back(each ? measured_text(value.parameter, *each) : "-");
    row.push_back(measured_text(value.parameter, value.all) +
                  (value.has_changed ? ", since it changed" : ""));
  }
  if (rows.size() > 1) print_table(rows, out);
  out << '\n';
  for (const CombinedValue& value : combined.values) {
    if (value.has_changed && !value.is_fault) print_paragraph(value.text, "", out);
  }
}

void add_examination_options(boost::program_options::options_description& options) {
  const auto path = [](const char* name) {
    return boost::program_options::value<std::string>()->value_name(name);
  };
  options.add_options()("report", path("FILE.html"), "write the whole diagnosis as one web page");
  options.add_options()("robot", path("DIR"),
                        "write the sure fixes there, as text to paste into the robot's files");
}

void refuse_to_replace_log(const Invocation& invocation, const Log& log) {
  for (const char* option : {"to", "report"}) {
    if (invocation.options.contains(option))
      refuse_to_replace(log.files, invocation.options[option].as<std::string>());
  }
}

void write_examination(const Invocation& invocation, std::span<const Examination> recordings,
                       const CombinedExamination* combined) {
  const auto& options = invocation.options;
  if (options.contains("report")) {
    std::string command = diagnose_command_line(invocation.operands, invocation.parameters);
    if (options.contains("like")) command += " " + shell_word("--like=" + options["like"].as<std::string>());
    write_atomically(options["report"].as<std::string>(), report_page(recordings, combined, command));
  }
  if (!options.contains("robot")) return;
  const Examination& robot = combined != nullptr ? combined->robot : recordings.front();
  const std::vector<RobotFile> files = robot_files(*robot.after, robot.report.findings);
  std::vector<std::filesystem::path> inputs;
  for (const Examination& recording : recordings)
    std::ranges::copy(recording.before->log().files, std::back_inserter(inputs));
  write_robot_files(options["robot"].as<std::string>(), files, inputs);
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const RobotFile& file : files) names.push_back(file.name);
  invocation.err << "note: "
                 << (files.empty() ? "nothing is sure enough to write for the robot"
                                   : "for the robot: " + join(names, ", "))
                 << ".\n";
}

}  // namespace slamscope
