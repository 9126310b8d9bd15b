#include "core/io/recipes/draft.h"

#include <algorithm>

#include "core/io/bags/bag_log.h"
#include "core/io/files/archives.h"
#include "core/io/files/input_file.h"
#include "core/io/recipes/recipe.h"
#include "core/io/tables/table_group.h"
#include "core/io/tables/table_layout.h"
#include "core/io/text/ini.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::recipes {
namespace {

/// By name where that is safe, so that the recipe also fits a file with its columns in another order.
std::string reference_to(const TablePreview& table, std::size_t column) {
  const std::string name = column < table.header.size() ? table.header[column] : "";
  const auto is_alike = [&](const std::string& other) { return lower_case(other) == lower_case(name); };
  if (name.empty() || name.find_first_of("\"*#\\\n") != std::string::npos ||
      std::ranges::count_if(table.header, is_alike) > 1)
    return "$" + std::to_string(column + 1);
  const bool is_word =
      std::ranges::all_of(
          name,
          [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.'; }) &&
      std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
      std::ranges::count(split("step file cell place", " "), lower_case(name)) == 0;
  return is_word ? name : '"' + name + '"';
}

std::string section_text(const Draft& draft, const TablePreview& table, std::size_t number) {
  std::map<Column, std::pair<std::vector<std::string>, const Unit*>> columns;
  bool has_names = false;
  for (std::size_t i = 0; i < table.meanings.size(); ++i) {
    const std::optional<Heading> heading = parse_heading(table.meanings[i]);
    if (!heading) continue;
    auto& [references, unit] = columns[heading->column];
    std::string& reference = references.emplace_back(reference_to(table, i));
    has_names |= !reference.starts_with('$');
    // A bare word would be the sensor's name, and not its column's.
    if (heading->column == Column::sensor && reference.find_first_of("$\"") != 0)
      reference.insert(0, 1, '"') += '"';
    if (unit == nullptr) unit = heading->unit;
  }
  if (columns.empty()) return {};
  std::string text = "\n[table " + std::to_string(number) + "]\n";
  const auto has_same_header = [&](const TablePreview& other) { return other.header == table.header; };
  if (draft.is_for_bag) {
    text += format_ini_entry("topic", table.file.string());
  } else if (draft.tables.size() > 1 &&
             (!has_names || std::ranges::count_if(draft.tables, has_same_header) > 1)) {
    text += format_ini_entry("file", name_of(table.file));
  }
  for (const auto& [column, source] : columns) {
    text.append(spec_of(column).name).append(" = ").append(join(source.first, ", "));
    if (source.second != nullptr) text.append(" [").append(source.second->name).append("]");
    text += '\n';
  }
  const auto has = [&](std::initializer_list<Column> any) {
    return std::ranges::any_of(any, [&](Column c) { return columns.contains(c); });
  };
  if (draft.totals && has({Column::s_right, Column::distance})) text += "totals = yes\n";
  if (draft.hold && has({Column::omega, Column::steering, Column::v_right})) text += "hold = yes\n";
  return text;
}

/// False if the section is not about this table.
bool adopt_section(const Section& section, TablePreview& table) {
  if (!section.file.empty() && section.file != name_of(table.file)) return false;
  if (!section.topic.empty() && section.topic != table.file) return false;
  std::vector<std::string> meanings(table.meanings.size());
  for (const Value& value : section.values) {
    for (const Place& place : value.places) {
      const std::size_t column = place.name.empty()
                                     ? place.number - 1
                                     : std::ranges::find(table.header, place.name) - table.header.begin();
      if (column >= (place.name.empty() ? meanings.size() : table.header.size())) return false;
      meanings[column] = format_heading({value.column, value.unit});
    }
  }
  table.meanings = std::move(meanings);
  return true;
}

/// As the table log would read them, with the vaguer names settled.
void settle_meanings(TablePreview& preview, const LogFiles& files, std::string_view columns) {
  Table head = Table::peek(preview.file);
  std::optional<Records> records = name_columns(head, files, columns);
  std::ranges::fill(preview.meanings, "");
  if (!records) {
    for (std::size_t i = 0; i < preview.header.size(); ++i) {
      if (const auto heading = parse_heading(preview.header[i]); heading && heading->column == Column::time)
        preview.meanings[i] = format_heading(*heading);
    }
    return;
  }
  std::ignore = lay_out(*records);
  for (std::size_t i = 0; i < column_count; ++i) {
    const auto column = static_cast<Column>(i);
    if (!records->has(column) || column == Column::x || column == Column::y || column == Column::theta ||
        records->place_of(column) >= preview.meanings.size())
      continue;
    preview.meanings[records->place_of(column)] = format_heading({column, records->heading(column).unit});
  }
}

Draft draft_of_unpacked(const LogFiles& files, const Assignments& import, const Progress& progress) {
  if (bags::is_bag(files)) return bags::draft_of_bag(files, import, progress);
  constexpr std::size_t most_tables = 12;
  const auto choice = [&](const std::string& name) {
    return import.contains(name) ? import.at(name) : std::string();
  };
  const std::string columns = choice(key::import::columns);
  std::vector<std::filesystem::path> paths = files.text_files();
  if (!files.is_folder()) {
    try {
      paths = table_group(files, columns, true);
    } catch (const InputError&) {
      paths = {files.opened()};  // its folder holds several logs
    }
    std::stable_partition(paths.begin(), paths.end(),
                          [&](const auto& path) { return path == files.opened(); });
  }
  Draft draft{{}, states(import, key::import::wheels, WheelTravel::cumulative)};
  for (const auto& path : paths) {
    try {
      if (draft.tables.size() < most_tables)
        settle_meanings(draft.tables.emplace_back(preview_table(path)), files, columns);
    } catch (const InputError&) {
      continue;  // no table
    }
  }
  return draft;
}

}  // namespace

std::string Draft::text() const {
  std::string text = "[recipe]\nversion = " + std::to_string(recipe_version) + "\n";
  if (!topics.empty()) text += "\n[topics]\n";
  for (const TopicChoice& choice : topics) text += format_ini_entry(choice.role, choice.chosen);
  if (!clocks.empty()) text += "\n[clocks]\n";
  for (const auto& [topic, clock] : clocks) text += format_ini_entry("/" + topic, clock);
  for (std::size_t i = 0; i < tables.size(); ++i) text += section_text(*this, tables[i], i + 1);
  return text;
}

bool Draft::adopt(const std::string& recipe) {
  Draft chosen{tables, false, false, is_for_bag, topics};
  for (TablePreview& table : chosen.tables) std::ranges::fill(table.meanings, "");
  try {
    auto next = chosen.tables.begin();
    const Recipe parsed = parse_recipe(recipe, "");
    chosen.clocks = parsed.clocks;
    for (TopicChoice& choice : chosen.topics) {
      if (parsed.topics.contains(choice.role)) choice.chosen = parsed.topics.at(choice.role);
    }
    for (const Section& section : parsed.sections) {
      while (next != chosen.tables.end() && !adopt_section(section, *next)) ++next;
      if (next == chosen.tables.end()) return false;
      ++next;
      chosen.totals |= section.totals;
      chosen.hold |= section.hold;
    }
  } catch (const InputError&) {
    return false;
  }
  if (trim(chosen.text()) != trim(recipe)) return false;
  *this = std::move(chosen);
  return true;
}

Draft draft_for(const std::filesystem::path& path, const Assignments& import, const Progress& progress) {
  if (!is_zipped_log(path)) return draft_of_unpacked(LogFiles(path), import, progress);
  const TemporaryFolder scratch;
  return draft_of_unpacked(LogFiles(unzip(path, scratch, progress)), import, progress);
}

}  // namespace slamscope::recipes
