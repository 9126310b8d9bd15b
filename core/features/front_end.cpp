#include "core/features/front_end.h"

#include "core/features/tree_finder.h"
#include "core/log/input_error.h"

namespace slamscope {

std::shared_ptr<const FrontEnd> make_front_end(const Parameters& parameters) {
  if (parameters.is("sensor.kind", "wall")) throw InputError("walls cannot be found in scans yet");
  return std::make_shared<features::TreeFinder>(parameters);
}

}  // namespace slamscope
