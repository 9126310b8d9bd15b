#include "core/report/recordings.h"

#include <algorithm>
#include <chrono>
#include <numeric>
#include <set>

#include "core/math/angle.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace recordings {
namespace {

constexpr double plainly = 4;  // σ

/// Two drives of a sound robot differ by this much with the floor and the load, which no one log shows.
double spread_between_drives(const ParameterSpec& spec) {
  return spec.unit == "m" || spec.unit == "s" ? 0.005 : spec.unit.empty() || spec.unit == "rad" ? 0.004 : 0;
}

class Pool {
 public:
  explicit Pool(const ParameterSpec& spec)
      : spread_(spread_between_drives(spec)), wraps_(spec.unit == "rad") {}

  void add(const MeasuredValue& measured) {
    const double weight = 1 / std::max(measured.sigma * measured.sigma + spread_ * spread_, 1e-18);
    mean_ = weights_ == 0 ? measured.value
                          : mean_ + difference(measured.value, mean_) * weight / (weights_ + weight);
    weights_ += weight;
    ++count_;
  }

  [[nodiscard]] MeasuredValue mean() const { return {wraps_ ? wrap(mean_) : mean_, 1 / std::sqrt(weights_)}; }
  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] bool is_plainly_not(double value, double sigma) const {
    return count_ > 0 && std::abs(difference(value, mean_)) > plainly * std::hypot(sigma, mean().sigma);
  }
  [[nodiscard]] bool disagrees_with(const MeasuredValue& other) const {
    return is_plainly_not(other.value, std::hypot(other.sigma, spread_));
  }

 private:
  [[nodiscard]] double difference(double a, double b) const { return wraps_ ? wrap(a - b) : a - b; }

  double spread_;
  bool wraps_;
  double mean_ = 0;
  double weights_ = 0;
  std::size_t count_ = 0;
};

std::vector<std::size_t> latest_first(std::span<const Examination> recordings) {
  std::vector<std::size_t> order(recordings.size());
  std::iota(order.rbegin(), order.rend(), 0);
  const auto origin = [&](std::size_t i) { return recordings[i].before->log().time_origin; };
  if (std::ranges::count(order, 0, origin) == 0) std::ranges::stable_sort(order, std::greater(), origin);
  return order;
}

std::optional<MeasuredValue> measured_in(const FaultReport& report, const std::string& name) {
  for (const Finding& finding : report.findings) {
    if (finding.measured.contains(name)) return finding.measured.at(name);
  }
  return report.measured.contains(name) ? std::optional(report.measured.at(name)) : std::nullopt;
}

const Finding* finding_of(const FaultReport& report, const std::string& name) {
  const auto found = std::ranges::find_if(report.findings, [&](const Finding& finding) {
    return finding.measured.contains(name) && finding.fix.contains(name);
  });
  return found == report.findings.end() ? nullptr : &*found;
}

/// Puts a finding as its alternative, whose value is as well known if it has the same unit.
void restate(Finding& finding, const Alternative& other, FaultReport& report) {
  Finding restated{
      other.cause, finding.title, finding.text, other.fix, {}, finding.sure, {{finding.cause, finding.fix}}};
  for (const auto& entry : finding.fix) report.measured.erase(entry.first);
  for (const auto& [name, value] : other.fix) {
    report.measured.erase(name);
    const std::optional<double> number = parse_number(value);
    if (number && finding.measured.size() == 1 &&
        parameter(name).unit == parameter(finding.measured.begin()->first).unit)
      restated.measured[name] = {*number, finding.measured.begin()->second.sigma};
  }
  restated.details = finding.details;
  finding = std::move(restated);
}

/// Two recordings may give one fault two names, such as a turned sensor and a drift angle. It would then be
/// mended twice, so each takes the name that a later recording gave it.
std::vector<FaultReport> in_the_same_terms(std::span<const Examination> recordings,
                                           std::span<const std::size_t> order) {
  std::vector<FaultReport> reports(recordings.size());
  std::set<std::string> named;
  const auto is_named = [&](const Alternative& other) { return named.contains(other.cause); };
  for (const std::size_t i : order) {
    FaultReport& report = reports[i] = recordings[i].report;
    for (Finding& finding : report.findings) {
      const auto other = std::ranges::find_if(finding.alternatives, is_named);
      if (!named.contains(finding.cause) && other != finding.alternatives.end() &&
          std::ranges::count(report.findings, other->cause, &Finding::cause) == 0)
        restate(finding, *other, report);
    }
    for (const Finding& finding : report.findings) named.insert(finding.cause);
  }
  return reports;
}

/// Two drives that hint at the same value are as good as one that is sure of it, unless another cause fits
/// both.
bool is_backed_by(std::span<const Finding* const> findings) {
  const auto has_no_rival = [](const Finding* finding) { return finding->alternatives.empty(); };
  return std::ranges::any_of(findings, &Finding::sure) ||
         (findings.size() > 1 && std::ranges::any_of(findings, has_no_rival));
}

/// Goes back in time from the latest recording, for as long as they agree.
void combine(CombinedValue& value, std::span<const Examination> recordings,
             std::span<const FaultReport> reports, std::span<const std::size_t> order, FaultReport& report) {
  const std::string& name = value.parameter;
  const ParameterSpec& spec = parameter(name);
  Pool pool(spec);
  std::vector<const Finding*> findings;
  std::string change;
  std::size_t since = order[0];
  for (const std::size_t i : order) {
    if (!value.each[i]) continue;
    if (pool.disagrees_with(*value.each[i])) {
      change = " It changed: it was " + measured_text(name, *value.each[i]) + " in " +
               recording_title(recordings[i].before->log()) + ", before " +
               recording_title(recordings[since].before->log()) + ".";
      break;
    }
    pool.add(*value.each[i]);
    since = i;
    if (const Finding* const finding = finding_of(reports[i], name)) findings.push_back(finding);
  }
  value.all = pool.mean();
  value.has_changed = !change.empty();
  const bool is_sure_in_latest =
      !findings.empty() && findings[0]->sure && findings[0] == finding_of(reports[order[0]], name);
  value.is_fault =
      is_sure_in_latest || (is_backed_by(findings) &&
                            pool.is_plainly_not(recordings[order[0]].before->parameters().number(name), 0));
  value.text = spec.label + " is " + measured_text(name, value.all) +
               (pool.count() > 1 ? ", on which " + std::to_string(pool.count()) + " recordings agree."
                                 : ", from one recording.") +
               change;
  if (!value.is_fault) return;
  const Finding& newest = *findings[0];
  auto finding = std::ranges::find(report.findings, newest.title, &Finding::title);
  if (finding == report.findings.end())
    finding = report.findings.insert(finding, {newest.cause, newest.title, ""});
  finding->text += (finding->text.empty() ? "" : " ") + value.text;
  finding->fix[name] = format_number(value.all.value, 5);
  finding->measured[name] = value.all;
  finding->uncertainty[name] = value.all.sigma;
}

}  // namespace
}  // namespace recordings

CombinedExamination examine_together(std::span<const Source> sources,
                                     std::span<const Examination> recordings) {
  const CombinedDiagnosis diagnosis = combine_recordings(recordings);
  const Examination& latest = recordings[diagnosis.latest];
  FaultReport report = diagnosis.report;
  std::ranges::copy_if(latest.report.findings, std::back_inserter(report.findings),
                       [](const Finding& finding) { return !finding.times.empty(); });
  return {diagnosis, examine(sources[diagnosis.latest], {}, latest.before, std::move(report))};
}

void refuse_the_same_log_twice(std::span<const Source> sources) {
  const auto same_frame = [](const Frame& a, const Frame& b) {
    return a.time == b.time && a.control.has_value() == b.control.has_value() &&
           (!a.control || a.control->value == b.control->value) &&
           std::ranges::equal(a.sightings, b.sightings, {}, &Sighting::value, &Sighting::value) &&
           a.gps == b.gps;
  };
  for (std::size_t i = 0; i < sources.size(); ++i) {
    for (const Source& earlier : sources.first(i)) {
      const Source& source = sources[i];
      if (source.recorded && earlier.recorded && source.recorded->time_origin == earlier.recorded->time_origin
              ? std::ranges::equal(source.recorded->frames, earlier.recorded->frames, same_frame)
              : source.scenario == earlier.scenario)
        throw InputError(earlier.scenario.name + " and " + source.scenario.name +
                         " are the same drive; give recordings of different drives");
    }
  }
}

std::string recording_title(const Log& log) {
  if (log.time_origin == 0) return log.name;
  const std::chrono::year_month_day day(
      std::chrono::floor<std::chrono::days>(std::chrono::sys_seconds(std::chrono::seconds(log.time_origin))));
  const auto two_digits = [](unsigned number) { return (number < 10 ? "-0" : "-") + std::to_string(number); };
  return log.name + " (" + std::to_string(static_cast<int>(day.year())) +
         two_digits(static_cast<unsigned>(day.month())) + two_digits(static_cast<unsigned>(day.day())) + ")";
}

std::string measured_text(const std::string& parameter_name, const MeasuredValue& measured) {
  const ParameterSpec& spec = parameter(parameter_name);
  const double factor = spec.is_angle() ? degrees(1) : 1;
  const std::string unit = spec.is_angle()     ? "°" + spec.unit.substr(3)
                           : spec.unit.empty() ? ""
                                               : " " + spec.unit;
  const double sigma = factor * measured.sigma;
  const double last_digit = sigma > 0 ? std::pow(10, std::floor(std::log10(sigma))) : 1e-6;
  return format_number(std::round(factor * measured.value / last_digit) * last_digit + 0.0, 9) + " ± " +
         format_number(sigma, 1) + unit;
}

CombinedDiagnosis combine_recordings(std::span<const Examination> all) {
  const std::vector<std::size_t> order = recordings::latest_first(all);
  CombinedDiagnosis combined{{}, {}, order[0]};
  const std::vector<FaultReport> reports = recordings::in_the_same_terms(all, order);
  std::set<std::string> names;
  for (const FaultReport& report : reports) {
    for (const auto& entry : report.measured) names.insert(entry.first);
    for (const Finding& finding : report.findings) {
      for (const auto& entry : finding.measured) names.insert(entry.first);
    }
    for (const auto& pair : report.tested) {
      if (std::ranges::count(combined.report.tested, pair) == 0) combined.report.tested.push_back(pair);
    }
  }
  const Examination& latest = all[combined.latest];
  const std::vector<const ParameterSpec*> known = parameters_for(latest.before->experiment.traits);
  std::erase_if(names, [&](const std::string& name) {
    const Role role = parameter(name).role;
    return (role != Role::mounting && role != Role::clock && role != Role::calibration &&
            role != Role::geometry) ||
           std::ranges::count(known, name, &ParameterSpec::name) == 0;
  });
  for (const std::string& name : names) {
    CombinedValue& value = combined.values.emplace_back(CombinedValue{name});
    for (const FaultReport& report : reports) value.each.push_back(recordings::measured_in(report, name));
    recordings::combine(value, all, reports, order, combined.report);
  }
  for (const Finding& finding : latest.report.findings) {
    const auto is_combined = [&](const auto& entry) { return combined.report.fixes().contains(entry.first); };
    if (finding.times.empty() && std::ranges::none_of(finding.fix, is_combined))
      combined.report.findings.push_back(finding);
  }
  std::ranges::copy_if(latest.report.untested, std::back_inserter(combined.report.untested),
                       [&](const std::string& name) { return !names.contains(name); });
  return combined;
}

}  // namespace slamscope
