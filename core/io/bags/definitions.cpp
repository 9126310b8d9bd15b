#include "core/io/bags/definitions.h"

#include <algorithm>
#include <map>

#include "core/io/bags/bag_limits.h"
#include "core/io/files/embedded_files.h"
#include "core/io/files/input_file.h"
#include "core/io/text/encoding.h"
#include "core/parameters/text.h"

namespace slamscope::bags {
namespace {

using TypePointer = std::shared_ptr<const Type>;
using DefinitionTexts = std::map<std::string, std::string, std::less<>>;

/// A definition followed by those of its parts, each under "MSG: name", as bags store them.
DefinitionTexts split_definitions(const std::string& first, std::string_view text) {
  DefinitionTexts texts;
  std::string* current = &texts[first];
  for (const std::string_view line : split(text, "\n")) {
    if (line.starts_with("MSG:")) {
      current = &texts[short_type(trim(line.substr(4)))];
      current->clear();
    } else if (!line.starts_with("==")) {
      current->append(line).append("\n");
    }
  }
  return texts;
}

const DefinitionTexts& standard_definitions() {
  static const DefinitionTexts all = split_definitions(
      "", std::ranges::find(embedded_files(), "messages/standard.msg", &EmbeddedFile::name)->content);
  return all;
}

TypePointer plain_type(std::string_view name, bool is_ros1) {
  using K = Type::Kind;
  static const std::map<std::string_view, Type> plain = {{"bool", {K::unsigned_integer, 1}},
                                                         {"char", {K::unsigned_integer, 1}},
                                                         {"byte", {K::unsigned_integer, 1}},
                                                         {"uint8", {K::unsigned_integer, 1}},
                                                         {"uint16", {K::unsigned_integer, 2}},
                                                         {"uint32", {K::unsigned_integer, 4}},
                                                         {"uint64", {K::unsigned_integer, 8}},
                                                         {"int8", {K::signed_integer, 1}},
                                                         {"int16", {K::signed_integer, 2}},
                                                         {"int32", {K::signed_integer, 4}},
                                                         {"int64", {K::signed_integer, 8}},
                                                         {"float32", {K::real, 4}},
                                                         {"float64", {K::real, 8}},
                                                         {"string", {K::text}}};
  if (name == "time" || name == "duration") {
    const TypePointer part = plain_type(name == "time" ? "uint32" : "int32", is_ros1);
    return std::make_shared<const Type>(Type{K::structure, 0, {{"sec", part}, {"nanosec", part}}});
  }
  const auto found = plain.find(is_ros1 && name == "byte" ? "int8" : name);
  return found == plain.end() ? nullptr : std::make_shared<const Type>(found->second);
}

/// Their layouts have not changed since ROS 2 began.
bool is_ros_package(std::string_view type) {
  return std::ranges::count(split("std_msgs geometry_msgs sensor_msgs nav_msgs tf2_msgs", " "),
                            type.substr(0, type.find('/'))) > 0;
}

class TypeResolver {
 public:
  TypeResolver(const Topic& topic, Workspaces& workspaces)
      : is_ros1_(topic.encoding == "ros1"), workspaces_(workspaces) {
    if (!trim(topic.definition).empty()) own_ = split_definitions(topic.type, topic.definition);
  }

  TypePointer resolve(const std::string& name, int depth) {
    if (const auto known = types_.find(name); known != types_.end()) return known->second;
    if (depth > deepest_nesting) throw InputError("the definition of " + name + " contains itself");
    Type type;
    const std::string text = text_of(name);
    for (std::string_view line : split(text, "\n")) {
      line = trim(line.substr(0, line.find('#')));
      if (std::optional<Type::Field> field = line.empty() ? std::nullopt : field_in(line, name, depth)) {
        type.depth = std::max(type.depth, field->type->depth + 1);
        type.fields.push_back(std::move(*field));
      }
    }
    if (type.depth > deepest_nesting) throw InputError("the definition of " + name + " is nested too deeply");
    type.is_certain = own_.contains(name) || is_ros_package(name);
    return types_[name] = std::make_shared<const Type>(std::move(type));
  }

 private:
  /// Empty for a constant.
  std::optional<Type::Field> field_in(std::string_view line, const std::string& owner, int depth) {
    const auto refusal = [&] {
      return InputError("the definition of " + owner + " has the line " + in_quotes(line.substr(0, 60)) +
                        "; expected a type and a name");
    };
    const std::size_t blank = line.find_first_of(" \t");
    if (blank == std::string_view::npos) throw refusal();
    const std::string_view rest = trim(line.substr(blank));
    const std::string_view name = rest.substr(0, rest.find_first_of(" \t="));
    if (trim(rest.substr(name.size())).starts_with('=')) return std::nullopt;

    const std::string_view spelled = line.substr(0, blank);
    Type::Field field{std::string(name), nullptr};
    if (const std::size_t bracket = spelled.find('['); bracket != std::string_view::npos) {
      if (!spelled.ends_with(']')) throw refusal();
      const std::string_view size = spelled.substr(bracket + 1, spelled.size() - bracket - 2);
      const double count = size.empty() || size.starts_with("<=") ? 0 : parse_number(size).value_or(-1);
      if (count < 0 || count > message_bytes) throw refusal();
      field.is_list = true;
      field.count = static_cast<std::size_t>(count);
    }
    const std::string base = short_type(spelled.substr(0, spelled.find_first_of("[<")));
    field.type = plain_type(base, is_ros1_);
    if (base == "wstring") throw InputError(owner + " has a wstring, which is not decoded");
    if (!field.type)
      field.type =
          resolve(base == "Header"                      ? "std_msgs/Header"
                  : base.find('/') != std::string::npos ? base
                                                        : owner.substr(0, owner.find('/') + 1) + base,
                  depth + 1);
    return field;
  }

  [[nodiscard]] std::string text_of(const std::string& name) const {
    if (const auto own = own_.find(name); own != own_.end()) return own->second;
    const std::vector<std::string_view> parts = split(name, "/");
    const bool is_plain = parts.size() == 2 && name.find('.') == std::string::npos;
    const std::string file = is_plain ? std::string(parts[1]) + ".msg" : "";
    const auto text_in = [&](const std::filesystem::path& path) {
      std::error_code absent;
      return std::filesystem::file_size(path, absent) == 0 ? "" : decode_text(read_file(path), file);
    };
    if (const auto path = is_plain ? workspaces_.find_named(parts[0], file) : std::nullopt)
      return text_in(*path);
    if (is_ros1_ && name == "std_msgs/Header") return "uint32 seq\ntime stamp\nstring frame_id";
    if (const auto standard = standard_definitions().find(name);
        is_plain && standard != standard_definitions().end())
      return standard->second;
    if (const auto path = is_plain ? workspaces_.find_sourced(parts[0], file) : std::nullopt)
      return text_in(*path);
    throw InputError("the bag does not define " + name +
                     (is_plain ? "; source its workspace, or choose a folder that holds " +
                                     std::string(parts[0]) + "/msg/" + file + " (import.messages)"
                               : ""));
  }

  bool is_ros1_;
  Workspaces& workspaces_;
  DefinitionTexts own_;
  std::map<std::string, TypePointer> types_;
};

}  // namespace

std::shared_ptr<const Type> type_of(const Topic& topic, Workspaces& workspaces) {
  if (!topic.is_ros())
    throw InputError("its messages are encoded as " +
                     (topic.encoding == "json" ? "JSON" : in_quotes(topic.encoding)) +
                     ", and only those of ROS 1 and ROS 2 (CDR) are read");
  return TypeResolver(topic, workspaces).resolve(topic.type, 0);
}

}  // namespace slamscope::bags
