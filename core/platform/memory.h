#pragma once

namespace slamscope {

/// The machine's memory, or less under a ulimit or in a container [bytes].
[[nodiscard]] double allowed_memory();

}  // namespace slamscope
