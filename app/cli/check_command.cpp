#include <algorithm>
#include <ostream>

#include <nlohmann/json.hpp>

#include "app/cli/progress_line.h"
#include "app/cli/report.h"
#include "core/checking/class_check.h"
#include "core/parameters/text.h"
#include "core/platform/atomic_file.h"
#include "core/platform/file_endings.h"

namespace slamscope {
namespace {

using checking::CheckedFile;
using checking::CheckReport;

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json stage_json(const checking::StageReport& stage) {
  const auto& [first, entry] = std::tie(stage.first, stage.entry);
  return {{"tested", stage.tested},
          {"wrong", stage.wrong},
          {"first_step", first ? Json(first->step) : Json()},
          {"first_frame", first ? Json(first->frame) : Json()},
          {"entry",
           entry ? Json{{"name", entry->name}, {"yours", entry->yours}, {"right", entry->right}} : Json()},
          {"mistake", text_or_null(stage.mistake)},
          {"slip", text_or_null(stage.slip)},
          {"cost", or_null(stage.cost)},
          {"text", stage.text},
          {"details", stage.details}};
}

Json check_json(const CheckReport& report) {
  Json stages;
  Json details;
  for (const checking::StageReport& stage : report.stages) {
    const std::string name(info_of(stage.stage).name);
    stages[name] = name_of(stage.status);
    details[name] = stage_json(stage);
  }
  const auto three = [](const Pose& pose) { return Json{pose.x(), pose.y(), pose.z()}; };
  const std::optional<checking::ComparedRow>& row = report.first_difference;
  return {
      {"agrees", report.agrees},
      {"verdict", name_of(report.ruling)},
      {"first_divergent_frame", or_null(report.first_divergent_frame)},
      {"likely_mistake", or_null(report.likely_mistake)},
      {"mistakes", report.mistakes},
      {"gap_opens_in",
       report.gap_opens_in ? Json(report.gap_opens_in == Phase::predict ? "predict" : "update") : Json()},
      {"place", text_or_null(report.place)},
      {"guesses", report.guesses},
      {"stages", stages},
      {"stage_details", details},
      {"diverges_at", or_null(report.diverges_at)},
      {"largest_gap", or_null(report.largest_gap)},
      {"first_difference",
       row ? Json{{"time", row->time}, {"yours", three(row->theirs)}, {"ours", three(row->ours)}} : Json()},
      {"choices", report.choices},
      {"reproduced_by", report.reproduced_by},
      {"notes", report.notes},
      {"explanation", report.explanation}};
}

void print_check(const CheckReport& report, std::ostream& out) {
  for (std::size_t i = 0; i < report.findings.size(); ++i) {
    print_paragraph(report.findings[i], "", out);
    print_details(report.details_of(i), "", out);
    if (!report.stages.empty() && i + 1 < report.findings.size()) out << '\n';
  }
  if (const auto& row = report.first_difference) {
    const auto cells = [](const char* label, const Pose& pose, int digits) {
      return std::vector<std::string>{label, format_number(pose.x(), digits), format_number(pose.y(), digits),
                                      format_number(pose.z(), digits)};
    };
    out << '\n';
    print_table({{"frame " + std::to_string(row->frame), "x [m]", "y [m]", "theta [rad]"},
                 cells("yours", row->theirs, 8),
                 cells("ours", row->ours, 8),
                 cells("difference", row->theirs - row->ours, 2)},
                out);
    if (report.largest_gap) out << "The largest gap is " << format_number(*report.largest_gap, 3) << " m.\n";
  }
  if (!report.reproduced_by.empty()) out << "\nAs flags:";
  for (const auto& [name, value] : report.reproduced_by)
    out << " --" << name << '=' << (value.find(' ') == std::string::npos ? value : "'" + value + "'");
  if (!report.reproduced_by.empty()) out << '\n';
  if (!report.notes.empty()) out << '\n';
  for (const std::string& note : report.notes) print_paragraph(note, "", out);
  if (!report.wants_a_trace) return;
  out << "\nA trace shows what a path cannot. Run \"slamscope recorder --to .\", add these lines to your "
         "filter,\neach after its stage, and check mine.trace. MATLAB and C++ have the same calls.\n\n";
  for (const std::string_view line : split(checking::recording_lines, "\n")) out << "    " << line << '\n';
}

void print_class(const std::vector<CheckedFile>& files, const Invocation& invocation) {
  Json list = Json::array();
  std::vector<std::vector<std::string>> lines;
  for (const CheckedFile& file : files) {
    Json& entry = list.emplace_back(Json{{"file", file.name}});
    entry.update(file.report ? check_json(*file.report)
                             : Json{{"agrees", false}, {"verdict", "unreadable"}, {"error", file.error}});
    lines.push_back({file.name, entry["verdict"], file.report ? in_brief(*file.report) : file.error});
    for (std::string& cell : lines.back())
      std::replace_if(
          cell.begin(), cell.end(), [](unsigned char c) { return c < ' '; }, '?');
  }
  invocation.options.contains("json") ? print_json({{"files", list}}, invocation.out)
                                      : print_table(lines, invocation.out);
}

int run_check(const Invocation& invocation) {
  const Source source = open_source(invocation.operands[0], invocation.parameters);
  const Experiment experiment = prepare(source);
  print_notices(experiment, invocation);
  const std::filesystem::path path = invocation.operands[1];
  std::error_code error;
  const bool is_class = std::filesystem::is_directory(path, error);
  const std::vector<std::filesystem::path> inputs =
      is_class ? checking::files_handed_in(path) : std::vector{path};
  const std::string csv =
      invocation.options.contains("csv") ? invocation.options["csv"].as<std::string>() : "";
  for (const auto& read : {experiment.log->files, inputs}) {
    if (!csv.empty()) refuse_to_replace(read, csv);
  }
  refuse_other_format(csv, ".csv");

  std::vector<CheckedFile> files;
  {
    ProgressLine line("checking", invocation.err);
    files = is_class
                ? checking::check_class(experiment, path, inputs, line.progress())
                : std::vector<CheckedFile>{{path.filename().string(),
                                            checking::check_file(experiment, path, line.progress()), ""}};
  }
  if (is_class) {
    print_class(files, invocation);
  } else if (invocation.options.contains("json")) {
    print_json(check_json(*files[0].report), invocation.out);
  } else {
    print_check(*files[0].report, invocation.out);
  }
  if (!csv.empty()) write_atomically(csv, checking::class_csv(files));
  return 0;
}

}  // namespace

Command check_command() {
  return {"check", "SOURCE TRACE",
          "Checks your own filter from its trace or its path, or a folder of students' files.",
          [](boost::program_options::options_description& options) {
            options.add_options()("csv", boost::program_options::value<std::string>()->value_name("FILE"),
                                  "write one row per file");
            add_json_option(options);
          },
          run_check};
}

}  // namespace slamscope
