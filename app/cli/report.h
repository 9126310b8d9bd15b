#pragma once

#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "app/cli/command.h"
#include "core/diagnosis/findings.h"
#include "core/metrics/summary.h"
#include "core/metrics/verdict.h"

// What several commands print.
namespace slamscope {

using Json = nlohmann::ordered_json;

void add_json_option(boost::program_options::options_description& options);
void print_json(const Json& json, std::ostream& out);

/// Puts a figure under its key; the counts of decisions go under "associations".
void put_metric(Json& json, const Metric& metric, const Json& value);
void put_verdict(Json& summary, const Diagnosis& diagnosis);
[[nodiscard]] Json summary_json(const Run& run, FrameRange range = {});

/// Numbers as numbers and switches as booleans.
[[nodiscard]] Json parameters_json(const Assignments& values);
/// Their times are on the clock of `log`'s own files.
[[nodiscard]] Json findings_json(std::span<const Finding> findings, const Log& log);
/// Numbered, each with its fix as flags.
void print_findings(std::span<const Finding> findings, std::ostream& out);
/// Wrapped to a terminal's width.
void print_paragraph(const std::string& text, const std::string& indent, std::ostream& out);

/// A paragraph that starts "Details:", unless there are none.
void print_details(const std::string& details, const std::string& indent, std::ostream& out);
/// The explanation after `opening`, the advice and the details.
void print_verdict(const std::string& opening, const Diagnosis& diagnosis, std::ostream& out);

/// Four digits and the unit; a dash for none.
[[nodiscard]] std::string format_figure(std::optional<double> value, const std::string& unit = "");

/// Aligned columns, two spaces apart.
void print_table(const std::vector<std::vector<std::string>>& rows, std::ostream& out);

void print_notices(std::span<const std::string> notices, const Invocation& invocation);
/// Tells the log's notices, and any flag that has no effect on it.
void print_notices(const Experiment& experiment, const Invocation& invocation);

/// Adds `streams` and `learned`.
void put_streams(Json& json, const Summary& summary);
/// The same for a table, which leaves out a log's only stream.
[[nodiscard]] std::vector<std::vector<std::string>> stream_rows(const Summary& summary);

}  // namespace slamscope
