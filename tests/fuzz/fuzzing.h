#pragma once

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "core/log/log.h"
#include "core/parameters/parameters.h"
#include "core/platform/input_error.h"

namespace slamscope::fuzz {

/// Begins each file of a text_log input, and is followed by the file's name and a line end.
inline constexpr char file_mark = '\f';

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

/// An empty folder, the same for each input.
inline const std::filesystem::path& fresh_folder() {
  static const std::filesystem::path folder = [] {
    std::string pattern = std::filesystem::temp_directory_path() / "slamscope-fuzz-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) std::abort();
    return pattern;
  }();
  for (const auto& entry : std::filesystem::directory_iterator(folder)) std::filesystem::remove_all(entry);
  return folder;
}

inline void write(const std::filesystem::path& file, std::string_view bytes) {
  std::ofstream(file, std::ios::binary) << bytes;
}

inline void require(bool holds) {
  if (!holds) std::abort();
}

/// An InputError is the right answer to most inputs; any other exception is a finding.
template <typename Action>
void refused_or_done(const Action& action) {
  try {
    action();
  } catch (const InputError&) {
    return;
  }
}

/// What the filter takes for granted in any log.
inline void check_log(const Log& log) noexcept {
  require(!log.frames.empty());
  double time = log.frames.front().time;
  for (const Frame& frame : log.frames) {
    require(std::isfinite(frame.time) && frame.time >= time);
    time = frame.time;
    if (const auto& control = frame.control) {
      require(control->value.allFinite() && control->duration >= 0 && control->share >= 0 &&
              control->share <= 1);
    }
    require((!frame.truth || frame.truth->head<2>().allFinite()) && (!frame.gps || frame.gps->allFinite()));
    if (const auto& scan = frame.scan) {
      require(scan->angles->size() == scan->ranges.size() &&
              (scan->partition.empty() || scan->partition.size() == scan->ranges.size()));
    }
  }
  for (const GyroReading& reading : log.gyro) require(std::isfinite(reading.time + reading.rate));
  require(traits_of(log).streams.size() == static_cast<std::size_t>(log.stream_count()));
  for (const TrueLandmark& landmark : log.landmarks) require(landmark.value.allFinite());
  Parameters().apply(log.suggestions);
}

}  // namespace slamscope::fuzz
