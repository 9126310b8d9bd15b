#pragma once

namespace slamscope {

/// A scenario file of version 1 keeps its results, so it keeps the survey that it was made with: that matched
/// scans beam by beam, masked none, and chose between walls and pillars.
enum class SurveyVersion { first, latest };

}  // namespace slamscope
