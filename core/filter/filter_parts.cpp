#include "core/filter/filter_parts.h"

#include "core/models/linear_tags.h"
#include "core/parameters/keys.h"

namespace slamscope {

FilterParts make_filter_parts(ControlKind kind, const Parameters& parameters) {
  if (parameters[key::filter::kind] == FilterKind::linear) {
    return {make_linear_tag_motion(kind, parameters), make_linear_tag_sensor(parameters),
            make_variant(parameters)};
  }
  return {make_motion_model(kind, parameters), make_sensor_model(parameters), make_variant(parameters)};
}

}  // namespace slamscope
