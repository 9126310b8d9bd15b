#pragma once

#include "core/io/limits.h"

// A bag may have any size. These bound what is held of it at once.
namespace slamscope::bags {

inline constexpr std::size_t most_topics = 5'000;
inline constexpr std::size_t chunk_bytes = 512 * limits::megabyte;  ///< compressed, or once unpacked
inline constexpr std::size_t message_bytes = 4 * limits::megabyte;  ///< of one that is used; of a definition
inline constexpr std::size_t cloud_bytes = 256 * limits::megabyte;  ///< of one point cloud, which is not kept
inline constexpr std::size_t wanted_bytes = 2048 * limits::megabyte;
inline constexpr std::size_t most_values = 200'000;  ///< in one message, not counting lists of numbers
inline constexpr int deepest_nesting = 24;

}  // namespace slamscope::bags
