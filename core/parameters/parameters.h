#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameter_spec.h"

namespace slamscope {

/// A checked value for every parameter. Look-ups go by name, so read them once, outside a loop.
class Parameters {
 public:
  Parameters();  ///< all at their defaults

  /// Each throws an InputError for an unknown name or a value that the parameter does not take.
  void set(std::string_view name, std::string_view value);
  void set_number(std::string_view name, double value);
  void apply(const Assignments& assignments);

  [[nodiscard]] double number(std::string_view name) const;
  [[nodiscard]] int integer(std::string_view name) const { return static_cast<int>(number(name)); }
  [[nodiscard]] bool flag(std::string_view name) const { return number(name) != 0; }
  /// Any parameter as text that reads back to the same bits.
  [[nodiscard]] const std::string& text(std::string_view name) const;
  [[nodiscard]] bool is(std::string_view name, std::string_view value) const { return text(name) == value; }

  [[nodiscard]] bool applies(const ParameterSpec& spec, const LogTraits& traits) const {
    return (spec.applies == nullptr || spec.applies(*this, traits)) &&
           (!spec.only_if || spec.only_if(*this, traits));
  }

  /// The values here that differ from those in `base`.
  [[nodiscard]] Assignments differences_from(const Parameters& base) const;

  bool operator==(const Parameters& other) const;

  /// Throws an InputError if the parameter, which need not be in the table, does not take this value.
  static void check(const ParameterSpec& spec, std::string_view value);

 private:
  struct Value {
    double number = 0;
    std::string text;
    bool operator==(const Value&) const = default;
  };
  [[nodiscard]] static Value parse(const ParameterSpec& spec, std::string_view text);
  [[nodiscard]] static const std::vector<Value>& defaults();
  [[nodiscard]] const Value& value_at(std::size_t index) const;

  std::vector<Value> values_;  ///< shorter than the table, if a model was registered since
};

/// `upper` laid over `lower`.
[[nodiscard]] Assignments overlay(Assignments lower, const Assignments& upper);

}  // namespace slamscope
