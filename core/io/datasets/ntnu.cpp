#include "core/io/datasets/ntnu.h"

#include "core/io/recipes/recipe_log.h"

namespace slamscope {

bool is_ntnu(const Arrays& arrays) { return arrays.has("odometry") || arrays.has("poseGT"); }

Log read_ntnu(const Arrays& arrays) {
  recipes::FileCache cache(*arrays.ledger);
  cache.put(arrays.file, arrays);
  return recipes::read_by_builtin("ntnu", arrays.file, cache);
}

}  // namespace slamscope
