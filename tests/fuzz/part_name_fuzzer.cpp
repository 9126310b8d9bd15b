// The names of a split bag's parts, one a line. The first is the part that was opened.
#include <algorithm>

#include "core/io/bags/split_bags.h"
#include "core/parameters/text.h"
#include "tests/fuzz/fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  std::vector<std::filesystem::path> files;
  for (const std::string_view name : split(fuzz::as_text(data, size), "\n/")) files.emplace_back(name);
  if (files.empty()) return 0;
  const std::vector<std::filesystem::path> parts = bags::parts_with(files[0], files);
  fuzz::require(std::ranges::count(parts, bags::unpacked_name(files[0]), bags::unpacked_name) == 1);
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const std::optional<bags::PartName> before = bags::part_name(parts[i - 1]);
    const std::optional<bags::PartName> name = bags::part_name(parts[i]);
    fuzz::require(before && name && before->series == name->series && before->number < name->number);
  }
  fuzz::require(bags::missing_parts(parts).size() <= parts.size());
  return 0;
}
