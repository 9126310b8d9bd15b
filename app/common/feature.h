#pragma once

#include <span>

namespace slamscope {

class Workbench;

/// Attaches something that the window offers beyond playing a run.
using Feature = void (*)(Workbench&);
using Features = std::span<const Feature>;

}  // namespace slamscope
