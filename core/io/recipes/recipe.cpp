#include "core/io/recipes/recipe.h"

#include <algorithm>
#include <set>

#include "core/io/bags/clocks.h"
#include "core/io/bags/roles.h"
#include "core/io/files/embedded_files.h"
#include "core/io/files/input_file.h"
#include "core/io/limits.h"
#include "core/io/recipes/value_text.h"
#include "core/io/text/encoding.h"
#include "core/io/text/ini.h"
#include "core/io/text/numbers.h"
#include "core/parameters/parameters.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

std::string text_of(const IniEntry& entry) {
  if (entry.quoted) return entry.value;
  const std::string_view value = entry.value;
  return std::string(
      trim(value.substr(0, value.starts_with('#') ? 0 : std::min(value.find(" #"), value.find("\t#")))));
}

bool parse_yes_or_no(const std::string& text) {
  const std::string word = lower_case(text);
  if (word != "yes" && word != "no" && word != "true" && word != "false")
    throw InputError("expected yes or no, not " + in_quotes(text));
  return word == "yes" || word == "true";
}

double parse_within(std::string_view text, double low, double high) {
  const std::optional<double> number = parse_number(trim(text));
  if (!number || *number < low || *number > high)
    throw InputError("expected a number from " + format_number(low) + " to " + format_number(high) +
                     ", not " + in_quotes(text));
  return *number;
}

int parse_whole(std::string_view text, double low, double high) {
  const double number = parse_within(text, low, high);
  if (number != std::floor(number)) throw InputError("expected a whole number, not " + in_quotes(text));
  return static_cast<int>(number);
}

std::string parse_pattern(const std::string& text) {
  const std::filesystem::path path = text;
  if (text.empty() || text.size() > 300 || text.find('\0') != std::string::npos)
    throw InputError("expected a file's name, in which * stands for any letters");
  if (path.is_absolute() || std::find(path.begin(), path.end(), "..") != path.end())
    throw InputError(in_quotes(text) +
                     " leads out of the log's folder, and a recipe reads only beside the log");
  return text;
}

Value parse_entry(const IniEntry& entry, Column column) {
  return entry.quoted && !entry.value.empty() ? Value{column, {{entry.value}}}
                                              : parse_value(text_of(entry), column);
}

Value parse_single(const IniEntry& entry, Column column) {
  Value value = parse_entry(entry, column);
  if (value.is_list() || value.is_item_number || !value.constants.empty())
    throw InputError("expected one column");
  return value;
}

void parse_clock(const IniEntry& entry, const Recipe& recipe, Section& section) {
  const std::string text = entry.quoted ? "" : lower_case(text_of(entry));
  const std::string_view word = trim(std::string_view(text).substr(0, text.find('+')));
  if (word == "step" || word == "file" || word == "cell") {
    section.clock = word == "step" ? Clock::step : Clock::file;
    if (text.find('+') != std::string::npos)
      section.first_step = parse_whole(text.substr(text.find('+') + 1), 0, 1e6);
  } else if (text.starts_with("row of ") || text.starts_with("last ")) {
    section.clock = text.starts_with("last ") ? Clock::last : Clock::row_of;
    const std::string name = text.substr(section.clock == Clock::last ? 5 : 7);
    const auto other = std::ranges::find_if(recipe.sections, [&](const Section& s) {
      return s.name == trim(name) || "[" + s.name + "]" == trim(name);
    });
    section.other = other - recipe.sections.begin();
    if (section.other + 1 >= recipe.sections.size())
      throw InputError("there is no section " + in_quotes(name) + " above this one");
  } else {
    section.clock = Clock::column;
    section.values.push_back(parse_single(entry, Column::time));
    if (section.values.back().constant)
      throw InputError("expected a column, as in $" + text +
                       ", or step, file, \"row of SECTION\" or \"last SECTION\"");
  }
}

void parse_tag(const std::string& text, Section& section) {
  const std::size_t in = text.find(" in ");
  const std::string words = text.substr(0, in);
  for (const std::string_view word : split(words, " \t")) section.tag.emplace_back(word);
  if (section.tag.empty()) throw InputError("expected the word that such rows begin with");
  if (in == std::string::npos) return;
  const Value place = parse_value(text.substr(in + 4), Column::id);
  if (place.is_list() || place.places.empty()) throw InputError("expected one column after \"in\"");
  section.tag_place = place.places[0];
}

void parse_rows_key(const std::string& text, Section& section) {
  const std::size_t of = text.find(" of ");
  if (of == std::string::npos) throw InputError("expected something like \"1 of 2\"");
  section.rows = parse_whole(text.substr(of + 4), 1, 1000);
  section.row = parse_whole(text.substr(0, of), 1, section.rows);
}

void parse_column_key(const std::string& key, const IniEntry& entry, Section& section) {
  const std::vector<std::string> columns = column_names();
  const auto found = std::ranges::find(columns, key);
  const auto column = static_cast<Column>(found - columns.begin());
  if (found == columns.end()) {
    std::vector<std::string> keys = {
        "file",    "variable", "tag",       "rows",      "optional",      "count",    "nanoseconds",
        "nothing", "totals",   "wrap",      "hold",      "may_face_back", "cells",    "scan_span",
        "topic",   "join",     "range_min", "range_max", "sensor_x",      "sensor_y", "sensor_theta"};
    keys.insert(keys.end(), columns.begin(), columns.end());
    throw InputError("there is no key " + in_quotes(key) + "; did you mean " + nearest_word(key, keys) + "?");
  }
  if (column == Column::x || column == Column::y || column == Column::theta)
    throw InputError("say whose it is: odom_" + key + ", true_" + key + ", landmark_" + key +
                     (column == Column::theta ? " or tag_" : ", gps_" + key + " or seen_") + key);
  section.values.push_back(parse_entry(entry, column));
}

void parse_section_key(const std::string& key, const IniEntry& entry, Recipe& recipe) {
  Section& section = recipe.sections.back();
  const std::string text = text_of(entry);
  if (key == "file") {
    section.file = parse_pattern(text);
  } else if (key == "variable") {
    section.turned = text.ends_with('\'');
    section.variable = text.substr(0, text.size() - (section.turned ? 1 : 0));
  } else if (key == "topic") {
    section.topic = text;
  } else if (key == "sensor" && !entry.quoted && !text.starts_with('$')) {
    section.sensor = text;
  } else if (key == "tag") {
    parse_tag(text, section);
  } else if (key == "rows") {
    parse_rows_key(text, section);
  } else if (key == "time") {
    parse_clock(entry, recipe, section);
  } else if (key == "count" || key == "nanoseconds") {
    (key == "count" ? section.count : section.nanoseconds) = parse_single(entry, Column::id);
  } else if (key == "nothing") {
    for (const std::string_view word : split(text, ", "))
      section.nothing.push_back(parse_within(word, -1e300, 1e300));
  } else if (key == "cells") {
    section.cells = parse_whole(text, 1, 1e6);
  } else if (key == "join") {
    section.join = lower_case(text);
    const auto lead = std::ranges::find(recipe.sections, section.join, &Section::name);
    if (lead >= recipe.sections.end() - 1)
      throw InputError("there is no section " + in_quotes(text) + " above this one");
    if (!lead->join.empty()) section.join = lead->join;
  } else if (key == "range_min" || key == "range_max") {
    section.range_limits[key == "range_max" ? 1 : 0] = parse_single(entry, Column::range);
  } else if (key == "sensor_x" || key == "sensor_y") {
    section.sensor_pose[key == "sensor_y" ? 1 : 0] = parse_single(entry, Column::odom_x);
  } else if (key == "sensor_theta") {
    section.sensor_pose[2] = parse_single(entry, Column::odom_theta);
  } else if (key == "scan_span" && !entry.quoted && lower_case(text) == "sick") {
    section.values.push_back({.column = Column::scan_first, .constant = 0});
    section.values.push_back({.column = Column::scan_step, .constant = 0});
    section.is_sick = true;
  } else if (key == "scan_span") {
    section.values.push_back(parse_single(entry, Column::scan_step));
    section.step_is_span = true;
  } else if (key == "wrap") {
    section.wrap = parse_within(text, 1e-9, 1e20);
  } else if (key == "optional" || key == "totals" || key == "hold" || key == "may_face_back") {
    (key == "optional" ? section.optional
     : key == "totals" ? section.totals
     : key == "hold"   ? section.hold
                       : section.may_face_back) = parse_yes_or_no(text);
  } else {
    parse_column_key(key, entry, section);
  }
}

void parse_heading_key(const std::string& key, const std::string& text, Recipe& recipe) {
  if (key == "name") {
    recipe.name = text;
  } else if (key == "rate") {
    recipe.rate = parse_within(text, 1e-3, 1e6);
  } else if (key == "map" || key == "truth") {
    (key == "map" ? recipe.map : recipe.truth) = parse_pattern(text);
  } else if (key != "version") {
    throw InputError("[recipe] has no key " + in_quotes(key) +
                     "; it takes version, name, rate, map and truth");
  }
}

void parse_suggestion(const std::string& name, const std::string& text, Recipe& recipe) {
  const ParameterSpec& spec = parameter(name);
  if (spec.type == ParameterType::path || spec.section() == "import" || spec.section() == "sim")
    throw InputError("a recipe suggests only parameters of the filter, and " + name + " is not one");
  recipe.suggestions[name] = spec.type == ParameterType::number ? with_decimal_point(text) : text;
  Parameters().set(name, recipe.suggestions[name]);
}

void check_recipe_version(const std::vector<IniEntry>& entries, const std::string& name) {
  const auto entry = std::ranges::find_if(
      entries, [](const IniEntry& e) { return e.section == "recipe" && lower_case(e.key) == "version"; });
  if (entry == entries.end())
    throw InputError(name +
                     ": a recipe begins with [recipe] and version = " + std::to_string(recipe_version));
  const std::optional<double> version = parse_number(text_of(*entry));
  if (version == recipe_version) return;
  throw InputError(name + ", line " + std::to_string(entry->line) + ": this recipe has version " +
                   in_quotes(text_of(*entry)) + (version > recipe_version ? ", from a newer Slamscope" : "") +
                   "; this one reads version " + std::to_string(recipe_version));
}

void parse_any_key(const IniEntry& entry, Recipe& recipe) {
  const std::string key = lower_case(entry.key);
  if (entry.section == "recipe") return parse_heading_key(key, text_of(entry), recipe);
  if (entry.section == "suggest") return parse_suggestion(key, text_of(entry), recipe);
  if (entry.section == "topics")
    return recipe.topics.merge(bags::parse_topic_wishes(key + "=" + text_of(entry)));
  if (entry.section == "clocks" && key.starts_with('/'))
    return recipe.clocks.merge(bags::parse_clock_wishes(entry.key + "=" + text_of(entry)));
  if (entry.section.empty()) throw InputError("this key is in no section");
  if (recipe.sections.empty() || recipe.sections.back().name != entry.section) {
    if (std::ranges::count(recipe.sections, entry.section, &Section::name) > 0)
      throw InputError("there is already a section [" + entry.section + "]");
    recipe.sections.push_back({entry.section, entry.line});
    if (recipe.sections.size() > limits::recipe_sections)
      throw InputError("too many sections; the limit is " + std::to_string(limits::recipe_sections));
  }
  parse_section_key(key, entry, recipe);
}

}  // namespace

std::vector<Place> Section::places() const {
  std::vector<Place> all;
  for (const Value& value : values) all.insert(all.end(), value.places.begin(), value.places.end());
  for (const std::optional<Value>& value :
       {count, nanoseconds, sensor_pose[0], sensor_pose[1], sensor_pose[2]}) {
    if (value) all.insert(all.end(), value->places.begin(), value->places.end());
  }
  if (!tag.empty()) all.push_back(tag_place);
  return all;
}

std::vector<std::string> Section::column_names() const {
  std::vector<std::string> names;
  for (const Place& place : places()) {
    if (!place.name.empty() && std::ranges::count(names, place.name) == 0) names.push_back(place.name);
  }
  return names;
}

Recipe parse_recipe(std::string text, const std::string& name) {
  if (text.size() > limits::recipe_bytes)
    throw InputError(name + ": the recipe is too large; the limit is 64 KB");
  const std::vector<IniEntry> entries = parse_ini(text, name);
  check_recipe_version(entries, name);
  Recipe recipe{name, std::move(text), "read by " + name};
  std::set<std::pair<std::string, std::string>> keys;
  for (const IniEntry& entry : entries) {
    try {
      if (!keys.emplace(entry.section, lower_case(entry.key)).second)
        throw InputError(entry.key + " is given twice in [" + entry.section + "]");
      parse_any_key(entry, recipe);
    } catch (const InputError& error) {
      throw InputError(name + ", line " + std::to_string(entry.line) + ": " + error.what());
    }
  }
  for (const Section& section : recipe.sections) {
    const bool is_joined =
        !section.join.empty() || std::ranges::count(recipe.sections, section.name, &Section::join) > 0;
    if (is_joined && (section.optional || section.values.empty()))
      throw InputError(name + ", [" + section.name +
                       "]: a section that is joined must name its columns, and cannot be optional");
  }
  if (recipe.sections.empty() && recipe.topics.empty() && recipe.clocks.empty())
    throw InputError(name + ": the recipe has no section for any rows");
  return recipe;
}

Recipe read_recipe(const std::filesystem::path& file) {
  return parse_recipe(decode_text(read_file(file), name_of(file)), name_of(file));
}

bool is_recipe_file(const std::filesystem::path& file) {
  const std::string head = lower_case(decode_head(read_head(file)));
  const auto lines = split(head, "\n");
  const auto first =
      std::ranges::find_if(lines, [](std::string_view line) { return line[0] != '#' && line[0] != ';'; });
  return first != lines.end() && first->starts_with("[recipe]");
}

const std::vector<Recipe>& builtin_recipes() {
  static const std::vector<Recipe> all = [] {
    std::vector<Recipe> recipes;
    for (const EmbeddedFile& file : embedded_files()) {
      if (file.name.starts_with("recipes/"))
        recipes.emplace_back(parse_recipe(std::string(file.content), name_of(file.name))).is_built_in = true;
    }
    return recipes;
  }();
  return all;
}

const Recipe& builtin_recipe(std::string_view stem) {
  return builtin_recipes().at(
      std::ranges::find(builtin_recipes(), std::string(stem) + ".recipe", &Recipe::file) -
      builtin_recipes().begin());
}

}  // namespace slamscope::recipes
