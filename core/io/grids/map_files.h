#pragma once

#include <filesystem>
#include <string>

#include "core/io/files/input_file.h"
#include "core/log/log.h"
#include "core/log/occupancy_grid.h"

// Occupancy maps as nav2's map server keeps them: a YAML file that names a picture.
namespace slamscope {

/// Whether this is such a YAML file, or a picture that was named in its place.
[[nodiscard]] bool is_occupancy_map(const std::filesystem::path& file);

/// Gives the log this map to localize on. Throws an InputError.
void attach_occupancy_map(const std::filesystem::path& yaml, Log& log, Ledger& ledger);

[[nodiscard]] std::string map_pgm(const OccupancyGrid& grid);
[[nodiscard]] std::string map_yaml(const OccupancyGrid& grid, const std::string& picture);

}  // namespace slamscope
