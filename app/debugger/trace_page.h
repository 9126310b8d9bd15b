#pragma once

class QWidget;

namespace slamscope {

class Workbench;

/// The stages of the open trace; hidden while there is none. It also keeps the banner that says whose filter
/// is shown, and reads the trace again whenever the user's program has written it.
[[nodiscard]] QWidget* make_trace_page(Workbench& workbench);

}  // namespace slamscope
