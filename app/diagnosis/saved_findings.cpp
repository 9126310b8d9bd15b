#include "app/diagnosis/saved_findings.h"

#include <cmath>

#include <nlohmann/json.hpp>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace nlohmann {

template <>
struct adl_serializer<slamscope::Point> {
  static void to_json(json& out, const slamscope::Point& point) { out = {point.x(), point.y()}; }
  static void from_json(const json& in, slamscope::Point& point) {
    point = {in.at(0).get<double>(), in.at(1).get<double>()};
  }
};

}  // namespace nlohmann

namespace slamscope {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Range, low, high)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(MeasuredValue, value, sigma)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Alternative, cause, fix)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Evidence, x_label, y_label, before, after, before_label,
                                                after_label)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Finding, cause, title, text, fix, uncertainty, sure,
                                                alternatives, gain, evidence, times, landmarks, measured,
                                                is_corrected, is_slight, details)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(FaultReport, limits, tested, untested, measured)

namespace {

constexpr int findings_version = 1;

std::string finding_key(std::size_t index) { return "finding." + std::to_string(index + 1); }

/// Enough to tell that a file now holds another recording.
nlohmann::json outline_of(const Source& source) {
  if (!source.recorded || source.recorded->frames.empty()) return nullptr;
  return {source.recorded->frames.size(), format_number(source.recorded->frames.back().time, 9)};
}

/// As many points as a plot needs, to six digits, so that the file stays small.
void thin(std::vector<Point>& points) {
  constexpr std::size_t most_points = 400;
  const auto rounded = [](double value) { return parse_number(format_number(value, 6)).value_or(0); };
  std::vector<Point> kept;
  for (std::size_t i = 0; i < points.size(); i += points.size() / most_points + 1) {
    if (points[i].allFinite()) kept.emplace_back(rounded(points[i].x()), rounded(points[i].y()));
  }
  points = std::move(kept);
}

/// JSON has no infinity, and would write null.
std::string as_text(nlohmann::json json) {
  const std::function<void(nlohmann::json&)> limit = [&](nlohmann::json& value) {
    if (value.is_number_float() && !std::isfinite(value.get<double>()))
      value = std::numeric_limits<double>::max();
    if (value.is_structured()) std::for_each(value.begin(), value.end(), limit);
  };
  limit(json);
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

void save_findings(const Diagnosed& diagnosed, const Source& source, const Parameters& now,
                   Assignments& view) {
  view["diagnosis"] = as_text({{"version", findings_version},
                               {"report", diagnosed.report},
                               {"whole", diagnosed.is_whole},
                               {"log", outline_of(source)},
                               {"parameters", resolve(source, diagnosed.changes).differences_from(now)}});
  for (std::size_t i = 0; i < diagnosed.report.findings.size(); ++i) {
    Finding finding = diagnosed.report.findings[i];
    thin(finding.evidence.before);
    thin(finding.evidence.after);
    view[finding_key(i)] = as_text(finding);
  }
}

std::optional<Diagnosed> saved_findings(const Assignments& view, const Source& source) {
  if (!view.contains("diagnosis")) return std::nullopt;
  try {
    const auto json = nlohmann::json::parse(view.at("diagnosis"));
    if (json.at("version") != findings_version)
      throw InputError("the findings are from a newer Slamscope. Diagnose again.");
    if (json.at("log") != outline_of(source))
      throw InputError("the findings are left out, as the log has changed since. Diagnose again.");
    Diagnosed saved{json.at("report").get<FaultReport>(), json.at("parameters").get<Assignments>(),
                    json.at("whole").get<bool>()};
    Parameters().apply(saved.changes);  // throws for a value that no parameter takes
    for (std::size_t i = 0; view.contains(finding_key(i)); ++i)
      Parameters().apply(
          saved.report.findings.emplace_back(nlohmann::json::parse(view.at(finding_key(i))).get<Finding>())
              .fix);
    return saved;
  } catch (const nlohmann::json::exception&) {
    throw InputError("the findings are damaged. Diagnose again.");
  }
}

}  // namespace slamscope
