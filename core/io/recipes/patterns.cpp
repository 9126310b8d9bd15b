#include "core/io/recipes/patterns.h"

#include <algorithm>
#include <charconv>

#include <fnmatch.h>

#include "core/io/files/log_files.h"
#include "core/io/limits.h"

namespace slamscope::recipes {

bool matches(std::string_view pattern, std::string_view text) {
  std::string only_stars;
  for (const char letter : pattern) {
    if (letter == '?' || letter == '[' || letter == '\\') only_stars += '\\';
    only_stars += letter;
  }
  return fnmatch(only_stars.c_str(), std::string(text).c_str(), FNM_CASEFOLD) == 0;
}

bool comes_before(std::string_view a, std::string_view b) {
  const auto take_piece = [](std::string_view& text) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    std::string_view piece = text.substr(0, std::max<std::size_t>(digits, 1));
    text.remove_prefix(piece.size());
    while (digits > 0 && piece.size() > 1 && piece[0] == '0') piece.remove_prefix(1);
    return std::pair(digits > 0 ? piece.size() : 0, piece);
  };
  while (!a.empty() && !b.empty()) {
    if (const auto order = take_piece(a) <=> take_piece(b); std::is_neq(order)) return std::is_lt(order);
  }
  return a.size() < b.size();
}

std::optional<std::size_t> number_in_name(const std::filesystem::path& file) {
  const std::string stem = stem_of(file);
  const std::size_t last = stem.find_last_of("0123456789");
  if (last == std::string::npos) return std::nullopt;
  std::size_t number = 0;
  const char* const first = stem.data() + (stem.find_last_not_of("0123456789", last) + 1);
  return std::from_chars(first, &stem[last] + 1, number).ec == std::errc() ? std::optional(number)
                                                                           : std::nullopt;
}

std::vector<std::size_t> steps_by_name(const std::vector<std::filesystem::path>& files) {
  constexpr std::size_t sparsest = 100;  // beyond that, they are times
  std::vector<std::size_t> steps;
  for (const auto& file : files) {
    const std::optional<std::size_t> number = number_in_name(file);
    if (!number || (!steps.empty() && *number <= steps.back())) return {};
    steps.push_back(*number);
  }
  if (steps.empty() || (steps.back() - steps.front()) / sparsest > steps.size()) return {};
  const std::size_t first = steps.front();
  for (std::size_t& step : steps) step -= first;
  return steps;
}

std::vector<std::filesystem::path> files_matching(const std::filesystem::path& folder,
                                                  const std::filesystem::path& pattern) {
  std::vector<std::filesystem::path> found = {folder};
  for (const std::filesystem::path& part : pattern) {
    if (part == ".") continue;
    std::vector<std::filesystem::path> deeper;
    for (const auto& parent : found) {
      const std::vector<std::filesystem::path> entries = entries_of(parent);
      for (const auto& entry : entries) {
        const bool is_packed = entry.extension() == ".gz";
        if (is_packed && std::ranges::binary_search(entries, entry.parent_path() / entry.stem()) &&
            part.extension() != ".gz")
          continue;
        if (matches(part.string(), entry.filename().string()) ||
            (is_packed && matches(part.string(), entry.stem().string())))
          deeper.push_back(entry);
      }
      limits::check_count(deeper.size(), limits::archive_files, pattern.string(), "files");
    }
    found = std::move(deeper);
  }
  std::erase_if(found, [](const std::filesystem::path& path) {
    std::error_code unknown;
    return !std::filesystem::is_regular_file(path, unknown) || path.extension() == ".recipe";
  });
  std::ranges::stable_sort(found,
                           [](const auto& a, const auto& b) { return comes_before(a.native(), b.native()); });
  return found;
}

}  // namespace slamscope::recipes
