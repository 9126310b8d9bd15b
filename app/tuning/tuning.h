#pragma once

namespace slamscope {

class Workbench;

/// The right side of the Tune and the Diagnose workspace. They are one feature, as tuning can come across
/// faults.
void attach_tuning(Workbench& workbench);

}  // namespace slamscope
