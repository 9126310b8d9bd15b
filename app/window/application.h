#pragma once

#include <memory>

class QApplication;

namespace slamscope {

enum class Display { needed, none };

/// Starts Qt, unless it runs already, in which case the result is null. Throws an InputError if a display is
/// needed and there is none.
[[nodiscard]] std::unique_ptr<QApplication> start_application(Display display);

}  // namespace slamscope
