#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace slamscope::recipes {

/// "*" stands for any letters, and case does not matter.
[[nodiscard]] bool matches(std::string_view pattern, std::string_view text);

/// Runs of digits are compared as numbers, so that step_9 comes before step_10.
[[nodiscard]] bool comes_before(std::string_view a, std::string_view b);

/// The step of each of these files, in that order, from the last number in its name: the first is step 0, and
/// a number that is left out is a step with no file. Empty if the numbers do not count steps.
[[nodiscard]] std::vector<std::size_t> steps_by_name(const std::vector<std::filesystem::path>& files);
[[nodiscard]] std::optional<std::size_t> number_in_name(const std::filesystem::path& file);

/// The files under `folder` that a relative pattern names, as they are or packed by gzip, in that order.
[[nodiscard]] std::vector<std::filesystem::path> files_matching(const std::filesystem::path& folder,
                                                                const std::filesystem::path& pattern);

}  // namespace slamscope::recipes
