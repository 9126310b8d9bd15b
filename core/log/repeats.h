#pragma once

#include "core/log/log.h"

namespace slamscope {

struct RepeatCount {
  std::size_t sightings = 0;
  std::size_t scans = 0;
  std::size_t fixes = 0;
  std::size_t headings = 0;

  [[nodiscard]] std::size_t total() const { return sightings + scans + fixes + headings; }
};

/// Takes out every reading that is an exact copy of the one before it from the same source.
RepeatCount drop_repeats(Log& log);

/// Such as "960 GPS fixes and 12 sightings".
[[nodiscard]] std::string describe(const RepeatCount& count);

}  // namespace slamscope
