#include "widgets/notices/remedy.h"

#include <QRegularExpression>
#include <map>
#include <optional>

#include "core/parameters/keys.h"
#include "core/parameters/parameter_spec.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_display.h"

namespace slamscope {
namespace {

QRegularExpressionMatchIterator parentheses_in(const QString& message) {
  static const QRegularExpression parenthesis(R"( ?\(([a-z]+\.[^()]+)\))");
  return parenthesis.globalMatch(message);
}

/// Empty unless the text is nothing but parameters.
std::optional<Remedy> remedy_from(const QString& text) {
  static const QRegularExpression separator(R"(, (?=[a-z]+\.[a-z]))");
  Remedy remedy;
  for (const QString& entry : text.split(separator)) {
    const ParameterSpec* const spec = find_parameter(entry.section('=', 0, 0).trimmed().toStdString());
    if (spec == nullptr) return std::nullopt;
    remedy.parameters.push_back(spec->name);
    if (entry.contains('=') && spec->type != ParameterType::path)
      remedy.values[spec->name] = entry.section('=', 1).trimmed().remove('"').toStdString();
  }
  return remedy;
}

}  // namespace

Assignments Remedy::values_after(const Assignments& now) const {
  Assignments merged = values;
  for (auto& [name, value] : merged) {
    if ((name != key::import::topics && name != key::import::clocks) || !now.contains(name)) continue;
    const std::string replaced = value.substr(0, value.find('=') + 1);
    for (const std::string_view entry : split(now.at(name), ",;")) {
      if (!entry.starts_with(replaced)) value.append(", ").append(entry);
    }
  }
  return merged;
}

QString Remedy::label() const {
  static const std::map<std::string_view, const char*> asked_in_a_dialog{
      {key::import::map, "Attach a map…"},
      {key::import::truth, "Attach a true path…"},
      {key::import::estimate, "Attach an estimate…"},
      {key::import::messages, "Find message definitions…"},
      {key::import::wheel_radius, "Give the wheels' size…"},
      {key::import::topics, "Choose topics…"},
      {key::import::clocks, "Choose clocks…"},
      {key::import::columns, "Choose columns…"},
      {key::import::recipe, "Write a recipe…"}};
  const ParameterSpec& first = parameter(parameters.front());
  if (const auto found = asked_in_a_dialog.find(first.name); found != asked_in_a_dialog.end())
    return values.empty() ? found->second : "Read it again that way";
  if (values.empty() && parameters.size() > 1) return section_title(first.section()) + "…";
  if (values.empty()) return to_qt(first.label) + "…";
  if (values.size() > 1 || !values.contains(first.name)) return "Set these";
  const std::string& value = values.at(first.name);
  if (first.type == ParameterType::flag) return to_qt(first.label) + (value == "true" ? ": on" : ": off");
  return to_qt(first.label) + (first.type == ParameterType::choice ? ": " + shown_choice(value) : ": set");
}

std::vector<Remedy> remedies_in(const QString& message) {
  std::vector<Remedy> remedies;
  for (const QRegularExpressionMatch& match : parentheses_in(message)) {
    if (std::optional<Remedy> remedy = remedy_from(match.captured(1))) remedies.push_back(std::move(*remedy));
  }
  return remedies;
}

QString without_remedies(const QString& message) {
  QString plain = message;
  for (const QRegularExpressionMatch& match : parentheses_in(message)) {
    if (remedy_from(match.captured(1))) plain.remove(match.captured());
  }
  return plain;
}

}  // namespace slamscope
