#include "core/diagnosis/wording.h"

#include <algorithm>

#include "core/math/angle.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

bool turn_round(std::string& claim, std::size_t from) {
  for (const auto& [word, opposite] : {std::pair<std::string_view, std::string_view>{" later", " earlier"},
                                       {" more than", " less than"},
                                       {" too long", " too short"},
                                       {" too fast", " too slow"},
                                       {" ahead of", " behind"},
                                       {" to its left", " to its right"},
                                       {" to the left", " to the right"},
                                       {" left of", " right of"}}) {
    if (claim.compare(from, word.size(), word) != 0) continue;
    claim.replace(from, word.size(), opposite);
    return true;
  }
  return false;
}

/// Angles are shown in degrees.
double factor_to_show(std::string_view unit) { return unit.starts_with("rad") ? degrees(1) : 1; }

std::string suffix_of(std::string_view unit) {
  if (unit.starts_with("rad")) return "°" + std::string(unit.substr(3));
  return unit.empty() || unit.find(" or ") != std::string_view::npos ? "" : " " + std::string(unit);
}

}  // namespace

std::string in_a_sentence(std::span<const std::string> parts) {
  if (parts.size() < 2) return join(parts, "");
  return join(parts.first(parts.size() - 1), ", ") + " and " + parts.back();
}

std::string capitalized(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text;
}

std::string times_text(std::span<const Range> times) {
  constexpr std::size_t most_listed = 4;
  constexpr double instant = 0.75;  // [s]
  const auto text = [](double time) { return format_number(std::round(10 * time) / 10 + 0.0, 15); };
  std::vector<std::string> parts;
  for (const Range& time : times.first(std::min(times.size(), most_listed)))
    parts.push_back((time.high - time.low < instant ? "at " : "from " + text(time.low) + " to ") +
                    text(time.high) + " s");
  if (times.size() > most_listed) parts.push_back(std::to_string(times.size() - most_listed) + " more times");
  return in_a_sentence(parts);
}

std::string rounded_value(double value, double sigma) {
  if (!(sigma > 0)) return format_number(value, 4);
  const double grain = std::pow(10.0, std::floor(std::log10(sigma)) - 1);
  return format_number(std::round(value / grain) * grain + 0.0, 15);
}

std::string value_text(std::string_view unit, double value, double sigma) {
  const double factor = factor_to_show(unit);
  const std::string suffix = suffix_of(unit);
  if (!(sigma > 0)) return format_number(factor * value, 3) + suffix;
  return rounded_value(factor * value, 3 * factor * sigma) + " ± " +
         rounded_value(factor * sigma, 3 * factor * sigma) + suffix;
}

std::string bare_value_text(std::string_view unit, double value, double sigma) {
  if (!(sigma > 0)) return value_text(unit, value);
  const double factor = factor_to_show(unit);
  return rounded_value(factor * value, 3 * factor * sigma) + suffix_of(unit);
}

std::string uncertainty_text(std::span<const MeasuredValue> values, std::string_view unit) {
  std::vector<std::string> sigmas;
  for (const MeasuredValue& each : values) {
    if (each.sigma > 0) sigmas.push_back(bare_value_text(unit, each.sigma, each.sigma));
  }
  return sigmas.empty() ? "" : "The uncertainty (σ) is " + in_a_sentence(sigmas) + ".";
}

std::string claim_with(std::string claim, std::span<const MeasuredValue> values, std::string_view unit,
                       bool with_sigmas) {
  for (const auto& [value, sigma] : values) {
    const std::size_t slot = claim.find('%');
    if (slot == std::string::npos) break;
    const double shown = value < 0 && turn_round(claim, slot + 1) ? -value : value;
    claim.replace(slot, 1,
                  with_sigmas ? value_text(unit, shown, sigma) : bare_value_text(unit, shown, sigma));
  }
  return claim;
}

void add_detail(Finding& finding, const std::string& sentence) {
  finding.details.append(finding.details.empty() ? "" : " ").append(sentence);
}

void add_doubt(Finding& finding, const std::string& reason) {
  if (finding.sure) {
    finding.text += " This is not sure: " + reason + ".";
  } else {
    add_detail(finding, capitalized(reason) + ".");
  }
  finding.sure = false;
}

bool is_set(const Parameters& parameters, const Assignments& values) {
  Parameters with = parameters;
  with.apply(values);
  return with.differences_from(parameters).empty();
}

void thin_out(Evidence& evidence) {
  constexpr std::size_t most_points = 1500;
  for (std::vector<Point>* points : {&evidence.before, &evidence.after}) {
    const std::size_t stride = points->size() / most_points + 1;
    std::vector<Point> kept;
    for (std::size_t i = 0; i < points->size(); ++i) {
      const Point& point = (*points)[i];
      if (i % stride == 0) kept.push_back(point);
      if (std::abs(point.y()) > std::abs(kept.back().y())) kept.back() = point;
    }
    *points = std::move(kept);
  }
}

}  // namespace slamscope::faults
