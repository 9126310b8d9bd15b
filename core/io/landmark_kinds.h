#pragma once

#include "core/log/log.h"

namespace slamscope {

/// Says what each true landmark is, once the log has its frames. With one stream, all are what that sees.
/// With several, a map's row with no orientation is a tag if the sensors say so, and one with an orientation
/// is a point if none sees tags.
void settle_landmark_kinds(Log& log);

/// Keeps the first stream and `sighting_kind` alike.
void set_stream_kind(Log& log, int stream, SightingKind kind);

}  // namespace slamscope
