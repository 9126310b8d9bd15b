#include "app/cli/report.h"

#include <algorithm>
#include <ostream>
#include <utility>

#include <nlohmann/json.hpp>

#include "core/metrics/verdict.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/parameters/twins.h"

namespace slamscope {
namespace {

std::size_t letters_in(const std::string& utf8) {
  return std::count_if(utf8.begin(), utf8.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

void add_json_option(boost::program_options::options_description& options) {
  options.add_options()("json", "print JSON instead of text");
}

void print_json(const Json& json, std::ostream& out) {
  out << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

void put_metric(Json& json, const Metric& metric, const Json& value) {
  const std::string key = metric.key;
  if (key == "matched" || key == "new" || key == "discarded") {
    json["associations"][key] = value;
  } else if (key == "right" || key == "wrong" || key == "duplicates") {
    json["association_score"][key] = value;
  } else {
    json[key] = value;
  }
}

void put_verdict(Json& summary, const Diagnosis& diagnosis) {
  summary["verdict"] = describe(diagnosis.verdict);
  summary["verdict_is_sure"] = diagnosis.sure;
  summary["lost_since"] = diagnosis.lost_since ? Json(*diagnosis.lost_since) : Json();
  summary["diagnosis"] = diagnosis.explanation;
  summary["advice"] = diagnosis.advice;
  summary["details"] = diagnosis.details;
}

void put_streams(Json& json, const Summary& summary) {
  json["streams"] = json["learned"] = Json::object();
  for (const StreamFigures& stream : summary.streams)
    json["streams"][stream.name] = {{"readings", stream.readings},
                                    {"mean_nis", stream.mean_nis ? Json(*stream.mean_nis) : Json()},
                                    {"degrees_of_freedom", stream.degrees_of_freedom}};
  for (const LearnedEstimate& learned : summary.learned)
    json["learned"][learned.parameter] = {{"value", learned.value}, {"sigma", learned.sigma}};
}

std::vector<std::vector<std::string>> stream_rows(const Summary& summary) {
  std::vector<std::vector<std::string>> rows;
  for (const StreamFigures& stream : summary.streams) {
    if (summary.streams.size() == 1) break;
    const std::string nis = stream.mean_nis ? ", mean NIS " + format_number(*stream.mean_nis, 3) +
                                                  ", ideally " + std::to_string(stream.degrees_of_freedom)
                                            : "";
    rows.push_back({"Stream " + stream.name, std::to_string(stream.readings) + " readings" + nis});
  }
  for (const LearnedEstimate& learned : summary.learned)
    rows.push_back(
        {"Learned " + learned.parameter, format_figure(learned.value, parameter(learned.parameter).unit) +
                                             ", σ " + format_number(learned.sigma, 2)});
  return rows;
}

Json summary_json(const Run& run, FrameRange range) {
  const Summary summary = summarize(run, range);
  Json json;
  json["frames"] = summary.frames;
  json["landmarks"] = summary.landmarks;
  json["final_pose"] = {summary.final_pose.x(), summary.final_pose.y(), summary.final_pose.z()};
  for (const Metric& metric : metrics()) {
    const std::optional<double> value = metric.of(summary);
    const bool is_count = value && *metric.unit == '\0' && *value == std::floor(*value) && *value < 1e15;
    put_metric(json, metric,
               is_count ? Json(static_cast<std::int64_t>(*value))
               : value  ? Json(*value)
                        : Json());
  }
  put_streams(json, summary);
  put_verdict(json, diagnose(run));
  json["notices"] = run.notices;
  json["failure"] =
      run.failure ? Json{{"frame", run.failure->frame}, {"reason", run.failure->reason}} : Json();
  return json;
}

Json parameters_json(const Assignments& values) {
  Parameters parameters;
  parameters.apply(values);
  Json json = Json::object();
  for (const auto& entry : values) {
    const std::string& name = entry.first;
    const ParameterType type = parameter(name).type;
    json[name] = type == ParameterType::number    ? Json(parameters.number(name))
                 : type == ParameterType::integer ? Json(parameters.integer(name))
                 : type == ParameterType::flag    ? Json(parameters.flag(name))
                                                  : Json(parameters.text(name));
  }
  return json;
}

Json findings_json(std::span<const Finding> findings, const Log& log) {
  const auto origin = static_cast<double>(log.time_origin);
  Json list = Json::array();
  for (const Finding& finding : findings) {
    Json alternatives = Json::array();
    for (const Alternative& other : finding.alternatives)
      alternatives.push_back({{"cause", other.cause}, {"fix", parameters_json(other.fix)}});
    Json times = Json::array();
    for (const Range& time : finding.times) times.push_back({origin + time.low, origin + time.high});
    list.push_back({{"cause", finding.cause},
                    {"fix", parameters_json(finding.fix)},
                    {"text", finding.text},
                    {"details", finding.details},
                    {"title", finding.headline()},
                    {"uncertainty", finding.uncertainty},
                    {"sure", finding.sure},
                    {"alternatives", alternatives},
                    {"gain", finding.gain},
                    {"times", times},
                    {"landmarks", finding.landmarks},
                    {"already_corrected", finding.is_corrected}});
  }
  return list;
}

void print_paragraph(const std::string& text, const std::string& indent, std::ostream& out) {
  constexpr std::size_t width = 100;
  std::string line = indent;
  for (const std::string_view word : split(text, " ")) {
    if (line != indent && letters_in(line) + 1 + letters_in(std::string(word)) > width)
      out << std::exchange(line, indent) << '\n';
    line.append(line == indent ? "" : " ").append(word);
  }
  out << line << '\n';
}

void print_details(const std::string& details, const std::string& indent, std::ostream& out) {
  if (!details.empty()) print_paragraph("Details: " + details, indent, out);
}

void print_verdict(const std::string& opening, const Diagnosis& diagnosis, std::ostream& out) {
  print_paragraph(opening + diagnosis.explanation, "", out);
  if (!diagnosis.advice.empty()) print_paragraph(diagnosis.advice, "", out);
  print_details(diagnosis.details, "", out);
}

void print_findings(std::span<const Finding> findings, std::ostream& out) {
  int number = 0;
  for (const Finding& finding : findings) {
    out << ++number << ". " << finding.headline() << '\n';
    print_paragraph(finding.text, "   ", out);
    print_details(finding.details, "   ", out);
    if (!finding.fix.empty())
      out << (finding.is_corrected ? "   Already applied:" : finding.sure ? "   Fix:" : "   To try:");
    for (const auto& [name, value] : finding.fix) {
      const char* quote = value.find_first_of(" ;") == std::string::npos ? "" : "'";
      out << " --" << name << '=' << quote << value << quote;
    }
    out << (finding.fix.empty() ? "\n" : "\n\n");
  }
}

std::string format_figure(std::optional<double> value, const std::string& unit) {
  return value ? format_number(*value, 4) + (unit.empty() ? "" : " " + unit) : "-";
}

void print_table(const std::vector<std::vector<std::string>>& rows, std::ostream& out) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i + 1 < row.size(); ++i) widths[i] = std::max(widths[i], letters_in(row[i]));
  }
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      out << row[i] << (i + 1 < row.size() ? std::string(widths[i] - letters_in(row[i]) + 2, ' ') : "");
    }
    out << '\n';
  }
}

void print_notices(std::span<const std::string> notices, const Invocation& invocation) {
  for (const std::string& notice : notices) invocation.err << "note: " << notice << '\n';
}

void print_notices(const Experiment& experiment, const Invocation& invocation) {
  print_notices(experiment.log->notices, invocation);
  const std::vector<table::Twin> twins = table::twins_of_all_streams(experiment.parameters);
  for (const auto& entry : invocation.parameters) {
    const ParameterSpec& stated = parameter(entry.first);
    const std::string& name =
        stated.stream == experiment.log->stream(0).name ? plain_row(stated).name : stated.name;
    const bool is_read_by = parameter(name).role == Role::import && !experiment.traits.simulated;
    if (is_read_by || experiment.parameters.applies(parameter(name), experiment.traits)) continue;
    const auto twin = std::ranges::find(twins, name, &table::Twin::actual);
    const bool is_linked =
        twin != twins.end() && experiment.traits.simulated && experiment.parameters.flag(twin->link);
    invocation.err << "note: " << entry.first
                   << (is_linked
                           ? " has no effect while " + twin->link + " is on; add --" + twin->link + "=false\n"
                           : " does not apply to this source with these settings\n");
  }
}

}  // namespace slamscope
