#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

// How the recorders name the parts of a recording that they split.
namespace slamscope::bags {

struct PartName {
  std::string series;  ///< what all the parts' names share
  std::string date;    ///< when this part began; empty if the name does not say
  std::size_t number = 0;
};

/// Reads NAME_3, NAME_DATE_3 (ROS 1) and 3_NAME_DATE (rosbag2). Empty for any other name.
[[nodiscard]] std::optional<PartName> part_name(const std::filesystem::path& file);

/// Without a last ".zstd" or ".gz".
[[nodiscard]] std::filesystem::path unpacked_name(const std::filesystem::path& file);

/// Those of `files` that make one recording with `part`, in order and each once.
[[nodiscard]] std::vector<std::filesystem::path> parts_with(const std::filesystem::path& part,
                                                            std::vector<std::filesystem::path> files);

/// "1", "4 to 6": the numbers that these parts, which are in order, skip.
[[nodiscard]] std::vector<std::string> missing_parts(const std::vector<std::filesystem::path>& parts);

}  // namespace slamscope::bags
