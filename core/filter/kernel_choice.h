#pragma once

#include <string_view>
#include <vector>

// For tests, which hold every kernel to the dense filter, and not only the one that the host would choose.
namespace slamscope {

/// The instruction sets that this machine can run, the widest first.
[[nodiscard]] std::vector<std::string_view> runnable_kernels();

/// One of those, for all threads from now on.
void use_kernels(std::string_view name);

}  // namespace slamscope
