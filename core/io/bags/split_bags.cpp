#include "core/io/bags/split_bags.h"

#include <algorithm>
#include <charconv>

namespace slamscope::bags {
namespace {

/// Takes a date such as 2024-01-31-12-00-00 or 2024_01_31-12_00_00 off the end of a name.
std::string take_date(std::string& name) {
  constexpr std::string_view form = "0000-00-00-00-00-00";
  if (name.size() < form.size()) return {};
  std::string date = name.substr(name.size() - form.size());
  const auto fits = [](char letter, char wanted) {
    return wanted == '0' ? letter >= '0' && letter <= '9' : letter == '-' || letter == '_';
  };
  if (!std::ranges::equal(date, form, fits)) return {};
  name.resize(name.size() - form.size());
  return date;
}

std::optional<std::size_t> part_number(std::string_view digits) {
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return error == std::errc() && end == digits.data() + digits.size() ? std::optional(number) : std::nullopt;
}

}  // namespace

std::filesystem::path unpacked_name(const std::filesystem::path& file) {
  return file.extension() == ".zstd" || file.extension() == ".gz" ? file.parent_path() / file.stem() : file;
}

std::optional<PartName> part_name(const std::filesystem::path& file) {
  const std::filesystem::path plain = unpacked_name(file);
  std::string name = (plain.extension() == ".active" ? plain.stem().stem() : plain.stem()).string();
  std::string date = take_date(name);
  const bool counts_in_front = !date.empty();
  const std::size_t mark = counts_in_front ? name.find('_') : name.rfind('_');
  if (mark == std::string::npos) return std::nullopt;
  const auto number = part_number(counts_in_front ? name.substr(0, mark) : name.substr(mark + 1));
  if (!number) return std::nullopt;
  name = counts_in_front ? name.substr(mark) : name.substr(0, mark);
  // rosbag2 dates a whole recording, with underscores; ROS 1 dates each part, with dashes.
  if (std::string rest = name; !counts_in_front && (date = take_date(rest)).find('_') == std::string::npos) {
    name = rest;
  } else if (!counts_in_front) {
    date.clear();
  }
  return PartName{name, date, *number};
}

std::vector<std::filesystem::path> parts_with(const std::filesystem::path& part,
                                              std::vector<std::filesystem::path> files) {
  const std::optional<PartName> own = part_name(part);
  if (!own) return {part};
  std::erase_if(files, [&](const auto& file) {
    const std::optional<PartName> name = part_name(file);
    return !name || name->series != own->series || name->date.empty() != own->date.empty();
  });
  // A part that is there both packed and unpacked counts once, and the unpacked one sorts first.
  std::ranges::sort(files, {}, [](const auto& file) {
    PartName name = *part_name(file);
    return std::tuple(std::move(name.date), name.number, file);
  });
  const auto are_twins = [](const auto& a, const auto& b) { return unpacked_name(a) == unpacked_name(b); };
  files.erase(std::unique(files.begin(), files.end(), are_twins), files.end());
  // The next recording of the same name counts from the start again.
  auto first = std::ranges::find(files, unpacked_name(part), unpacked_name);
  if (first == files.end()) return {part};
  auto last = first + 1;
  const auto follows = [](auto file) { return part_name(file[-1])->number < part_name(*file)->number; };
  while (first != files.begin() && follows(first)) --first;
  while (last != files.end() && follows(last)) ++last;
  return {first, last};
}

std::vector<std::string> missing_parts(const std::vector<std::filesystem::path>& parts) {
  std::vector<std::string> missing;
  std::size_t next = 0;
  for (const auto& part : parts) {
    const std::optional<PartName> name = part_name(part);
    if (!name) return {};
    if (name->number > next)
      missing.push_back(std::to_string(next) +
                        (name->number > next + 1 ? " to " + std::to_string(name->number - 1) : ""));
    next = name->number + 1;
  }
  return missing;
}

}  // namespace slamscope::bags
