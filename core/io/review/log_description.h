#pragma once

#include "core/log/log.h"

namespace slamscope {

/// What a log holds in all, as a sentence.
[[nodiscard]] std::string contents_of(const Log& log);

/// Adds to the log's account what it holds in all, and what any log takes for granted: its clock, its start
/// and its noise.
void describe_log(Log& log);

/// The sentence, after the name of the stream and with its parameters' own names, if the log has several.
[[nodiscard]] std::string about_stream(const Log& log, int stream, const std::string& sentence);

}  // namespace slamscope
