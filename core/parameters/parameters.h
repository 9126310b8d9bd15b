#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/log/log.h"
#include "core/parameters/parameter_spec.h"

namespace slamscope {

template <typename Value>
struct Key;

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

  // The same by a typed key, which is how Slamscope's own code names a parameter.
  template <typename Type>
  [[nodiscard]] decltype(auto) operator[](Key<Type> key) const {
    if constexpr (std::is_same_v<Type, std::string>) {
      return text(key);
    } else {
      return static_cast<Type>(number(key));
    }
  }
  template <typename Type>
  void set(Key<Type> key, const std::type_identity_t<Type>& value);
  template <typename Type>
  requires(!std::is_same_v<Type, std::string>) void set(Key<Type> key, const char* value) = delete;
  template <typename Type>
  bool is(Key<Type> key, std::string_view value) const = delete;

  [[nodiscard]] bool applies(const ParameterSpec& spec, const LogTraits& traits) const;

  /// What one stream's models read: its "section.NAME.key", or else the default, under each plain name. The
  /// first stream has the plain names already, and is not asked for by name.
  [[nodiscard]] Parameters of_stream(std::string_view name) const;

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
  [[nodiscard]] const Value& value_of(std::string_view name) const;
  void store(std::size_t index, Value value);

  std::vector<Value> values_;  ///< shorter than the table, if a model was registered since
  std::map<std::string, Value, std::less<>> of_streams_;  ///< "section.NAME.key", where it is not the default
};

/// `upper` laid over `lower`.
[[nodiscard]] Assignments overlay(Assignments lower, const Assignments& upper);

}  // namespace slamscope
