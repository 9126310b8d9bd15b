#pragma once

#include <cstddef>
#include <string>

#include "core/platform/input_error.h"

// What a reader accepts. Each is far above real use, and keeps a bad file from exhausting the machine.
namespace slamscope::limits {

inline constexpr std::size_t megabyte = std::size_t{1} << 20U;
inline constexpr std::size_t file_bytes = 512 * megabyte;
inline constexpr std::size_t unpacked_bytes = 1024 * megabyte;  ///< of a zip archive; of arrays, as doubles
inline constexpr std::size_t line_bytes = megabyte;
inline constexpr std::size_t rows = 20'000'000;
inline constexpr std::size_t cells = 60'000'000;
inline constexpr std::size_t frames = 2'000'000;
inline constexpr std::size_t landmarks = 10'000;
inline constexpr std::size_t sightings_per_frame = 1'000;
inline constexpr std::size_t beams = 20'000;
inline constexpr std::size_t archive_files = 100'000;  ///< also the files of a recipe's pattern
inline constexpr std::size_t recipe_bytes = 64 * std::size_t{1024};
inline constexpr std::size_t recipe_sections = 32;
/// Of any reading. Squares and products of such numbers stay finite.
inline constexpr double magnitude = 1e12;

/// The whole file is too much, and not one of its rows wrong.
class Exceeded : public InputError {
 public:
  using InputError::InputError;
};

inline void check_count(std::size_t count, std::size_t limit, const std::string& where, const char* what) {
  if (count <= limit) return;
  throw Exceeded(where + ": too many " + what + "; the limit is " + std::to_string(limit));
}

inline void check_bytes(std::size_t bytes, std::size_t limit, const std::string& where, const char* what) {
  if (bytes <= limit) return;
  throw Exceeded(where + ": " + what + " is too large; the limit is " + std::to_string(limit / megabyte) +
                 " MB");
}

}  // namespace slamscope::limits
