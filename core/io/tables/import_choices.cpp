#include "core/io/tables/import_choices.h"

#include <algorithm>

#include "core/io/files/input_file.h"
#include "core/io/text/header.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

constexpr std::string_view columns_advice =
    ". Name the columns in a header row, or list them in order, as in \"time,v,omega,-,range,bearing[deg]\" "
    "(import.columns)";

/// Names for its columns do not help a file that needs a recipe.
std::string_view advice_after(std::string_view cause) {
  return cause.ends_with("formats.md") ? "" : columns_advice;
}

/// A file's name as an entry gives it: the characters that divide entries cannot be part of it.
std::string entry_name(const std::filesystem::path& file) {
  std::string name(trim(name_of(file)));
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == ';' || c == ':'; }, '_');
  return name;
}

bool entry_is_for(std::string_view entry, const std::filesystem::path& file, bool opened) {
  const std::size_t colon = entry.find(':');
  return colon == std::string_view::npos ? opened : trim(entry.substr(0, colon)) == entry_name(file);
}

}  // namespace

UnclearColumns::UnclearColumns(const std::string& cause, TablePreview preview)
    : InputError(name_of(preview.file) + ": " + cause + std::string(advice_after(cause))),
      preview_(std::make_shared<const TablePreview>(std::move(preview))) {}

std::string UnclearColumns::cause() const {
  const std::string message = what();
  const std::size_t start = name_of(preview_->file).size() + 2;
  return message.substr(start, message.size() - start - advice_after(message).size());
}

bool UnclearColumns::wrote(std::string_view message) {
  return message.find(columns_advice) != std::string_view::npos;
}

TablePreview preview_table(const std::filesystem::path& file, std::string_view columns) {
  const Table head = Table::peek(file);
  const std::vector<std::string> assigned = assigned_columns(columns, file, true);
  return head.rows() > 0 ? preview_of(head, assigned) : preview_of(Table::read(file), assigned);
}

std::vector<std::string> assigned_columns(std::string_view columns, const std::filesystem::path& file,
                                          bool opened) {
  std::vector<std::string> meanings;
  for (std::string_view entry : split(columns, ";")) {
    if (!entry_is_for(entry, file, opened)) continue;
    entry.remove_prefix(entry.find(':') + 1);
    meanings.clear();
    for (std::size_t comma = 0; comma != std::string_view::npos; entry.remove_prefix(comma + 1)) {
      comma = entry.find(',');
      const std::string_view meaning = trim(entry.substr(0, comma));
      if (meaning != "-" && !meaning.empty() && !parse_heading(meaning)) {
        throw InputError("import.columns: " + in_quotes(meaning) +
                         " is not a known column name; did you mean " +
                         nearest_word(meaning, column_names()) + "? A column to ignore is \"-\"");
      }
      meanings.emplace_back(meaning == "-" ? "" : meaning);
    }
  }
  return meanings;
}

std::string assign_columns(std::string_view columns, const std::filesystem::path& file, bool opened,
                           const std::vector<std::string>& meanings) {
  std::vector<std::string> entries;
  for (const std::string_view entry : split(columns, ";")) {
    if (!entry_is_for(entry, file, opened)) entries.emplace_back(entry);
  }
  std::vector<std::string> names = meanings;
  std::replace(names.begin(), names.end(), std::string(), std::string("-"));
  entries.push_back((opened ? "" : entry_name(file) + ": ") + join(names, ", "));
  return join(entries, "; ");
}

}  // namespace slamscope
