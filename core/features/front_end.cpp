#include "core/features/front_end.h"

#include "core/features/tree_finder.h"
#include "core/features/wall_finder.h"

namespace slamscope {

std::shared_ptr<const FrontEnd> make_front_end(const Parameters& parameters) {
  if (parameters.is("sensor.kind", "wall")) return std::make_shared<features::WallFinder>(parameters);
  return std::make_shared<features::TreeFinder>(parameters);
}

}  // namespace slamscope
