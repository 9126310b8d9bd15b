#pragma once

namespace slamscope {

/// Fusion's layout, drawn flat in the theme's colours. Installing it again does nothing.
void install_flat_style();

}  // namespace slamscope
