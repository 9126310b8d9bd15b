#include "widgets/parameters/parameter_display.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/math/angle.h"
#include "core/parameters/keys.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

bool is_probability(const ParameterSpec& spec) { return spec.unit == "probability"; }
bool counts_singly(const ParameterSpec& spec) {
  return spec.type == ParameterType::integer && spec.scale == Scale::linear &&
         spec.slider.high - spec.slider.low <= slider_steps;
}
bool log_reaches_zero(const ParameterSpec& spec) {
  return spec.scale == Scale::log && !is_probability(spec) && spec.valid.low == 0;
}

/// The quantity that a slider moves evenly.
double along_slider(const ParameterSpec& spec, double value) {
  constexpr double tiny = 1e-300;
  if (is_probability(spec)) return -std::log(std::max(1 - value, tiny));
  return spec.scale == Scale::log ? std::log(std::max(value, tiny)) : value;
}

double to_digits(double value, int digits) {
  return parse_number(format_number(value, digits)).value_or(value);
}

}  // namespace

int slider_maximum(const ParameterSpec& spec) {
  return counts_singly(spec) ? static_cast<int>(spec.slider.high - spec.slider.low) : slider_steps;
}

int slider_position(const ParameterSpec& spec, double value) {
  const double low = along_slider(spec, spec.slider.low);
  const double share = (along_slider(spec, value) - low) / (along_slider(spec, spec.slider.high) - low);
  const int position = static_cast<int>(std::lround(std::clamp(share, 0.0, 1.0) * slider_maximum(spec)));
  return log_reaches_zero(spec) && value > 0 ? std::max(position, 1) : position;
}

double slider_value(const ParameterSpec& spec, int position) {
  if (position == 0 && log_reaches_zero(spec)) return 0;
  const double low = along_slider(spec, spec.slider.low);
  const double span = along_slider(spec, spec.slider.high) - low;
  const double along = low + span * position / slider_maximum(spec);
  const double unit = spec.is_angle() ? degrees(1) : 1;
  double value = 0;
  if (is_probability(spec)) {
    value = to_digits(1 - to_digits(std::exp(-along), 2), 14);
  } else if (spec.scale == Scale::log) {
    value = to_digits(std::exp(along) * unit, 3);
  } else {
    const double grain = std::pow(10.0, std::ceil(std::log10(span * unit / slider_steps) - 0.5));
    value = to_digits(std::round(along * unit / grain) * grain + 0.0, 12);
  }
  if (spec.type == ParameterType::integer) value = std::round(value);
  return std::clamp(spec.is_angle() ? radians(value) : value, spec.valid.low, spec.valid.high);
}

QString shown_unit(const ParameterSpec& spec) {
  if (is_probability(spec)) return {};
  return spec.is_angle() ? "°" + to_qt(spec.unit).mid(3) : to_qt(spec.unit);
}

QString shown_unit(const ParameterSpec& spec, const Parameters& parameters, const LogTraits& traits) {
  if (spec.unit != "m or m/s") return shown_unit(spec);
  return parameters.applies(parameter(key::motion::sigma_v), traits) ? "m/s" : "m";
}

QString shown_number(const ParameterSpec& spec, double value) {
  const int digits = spec.type == ParameterType::integer || is_probability(spec) ? 12 : 4;
  return to_qt(format_number(spec.is_angle() ? degrees(value) : value, digits));
}

std::string typed_value(const ParameterSpec& spec, const QString& typed) {
  const std::string text = typed.trimmed().replace(',', '.').replace(QChar(0x2212), '-').toStdString();
  return spec.is_angle() && parse_number(text) ? text + "deg" : text;
}

QString shown_choice(const std::string& choice) {
  for (const char* initials : {"slam", "ekf", "ukf", "fej", "jcbb"}) {
    if (choice == initials) return to_qt(choice).toUpper();
  }
  return to_qt(choice).replace('_', ' ');
}

std::string heading_of(const ParameterSpec& spec) {
  if (spec.stream.empty()) return spec.group.empty() ? std::string(spec.section()) : spec.group;
  return (spec.role == Role::simulator || spec.role == Role::true_noise ? "Simulator: " : "Sensor: ") +
         spec.stream;
}

QString settings_in_words(const Assignments& settings) {
  constexpr int longest_list = 60;
  QStringList lines;
  for (const auto& [name, value] : settings) {
    const ParameterSpec& spec = parameter(name);
    const std::optional<double> number =
        spec.type == ParameterType::number ? parse_angle(value) : std::nullopt;
    const QString shown = number ? shown_number(spec, *number) + " " + shown_unit(spec)
                          : spec.type == ParameterType::choice ? shown_choice(value)
                                                               : to_qt(value);
    lines << full_label(spec) + " = " +
                 (shown.size() > longest_list ? shown.left(longest_list) + "…" : shown.trimmed());
  }
  return lines.join('\n');
}

QString full_label(const ParameterSpec& spec) {
  const QString section = spec.stream.empty() ? section_title(spec.section()) : to_qt(spec.stream);
  const QString label = to_qt(spec.label);
  return label.contains(section, Qt::CaseInsensitive) ? label : section + ": " + label;
}

QString section_title(std::string_view section) {
  static const std::map<std::string_view, const char*> titles{{"gps", "GPS"},
                                                              {"sim", "Simulator"},
                                                              {"start", "Start pose"},
                                                              {"trees", "Trees from scans"},
                                                              {"walls", "Walls from scans"}};
  if (const auto found = titles.find(section); found != titles.end()) return found->second;
  const QString title = to_qt(section);
  return title.left(1).toUpper() + title.mid(1);
}

}  // namespace slamscope
