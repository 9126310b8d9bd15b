#pragma once

#include "core/log/log.h"

namespace slamscope {

// The settings that a log leaves open, for a reader or the survey to suggest.

/// What the log already suggests stands, and a value that the parameter does not take is left out.
void suggest_unless_set(Log& log, const Assignments& settings);

/// Of these values, those that one stream's models read, under their plain names. The first stream's must
/// have their plain names already.
[[nodiscard]] Assignments seen_by_stream(const Assignments& values, const Log& log, int stream);

/// Whether a stream holds scans, no other sightings, and no word on how its scans are to be searched.
[[nodiscard]] bool needs_scan_survey(const Log& log, int stream);

}  // namespace slamscope
