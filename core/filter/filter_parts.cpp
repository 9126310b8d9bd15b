#include "core/filter/filter_parts.h"

#include "core/models/linear_tags.h"

namespace slamscope {

FilterParts make_filter_parts(ControlKind kind, const Parameters& parameters) {
  if (parameters.is("filter.kind", "linear")) {
    return {make_linear_tag_motion(kind, parameters), make_linear_tag_sensor(parameters),
            make_variant(parameters)};
  }
  return {make_motion_model(kind, parameters), make_sensor_model(parameters), make_variant(parameters)};
}

}  // namespace slamscope
