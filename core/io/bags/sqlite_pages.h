#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>

#include "core/platform/progress.h"

// SQLite cannot query a file that was cut off, as the pages that lead to its rows may be the ones lost.
namespace slamscope::bags {

enum class PageState {
  whole,
  cut,      ///< the file has fewer pages than its header says
  doubtful  ///< it has more, or ends in an empty one: as after a power loss, but also after rows were deleted
};
[[nodiscard]] PageState page_state(const std::filesystem::path& file);

struct SalvagedRow {
  std::int64_t topic = 0;
  std::int64_t time = 0;
  std::uint64_t size = 0;
  std::function<std::string()> data;
};

/// Visits each whole row of the shape (id, integer, integer, blob) on the file's leaf pages, in file order.
void salvage_messages(const std::filesystem::path& file, const std::function<void(const SalvagedRow&)>& visit,
                      const Progress& progress);

}  // namespace slamscope::bags
