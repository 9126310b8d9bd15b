#include "core/io/read_array_log.h"

#include "core/io/formats/corke.h"
#include "core/io/formats/ntnu.h"
#include "core/io/formats/plaza.h"
#include "core/io/formats/victoria_park.h"
#include "core/io/formats/woods.h"
#include "core/log/input_error.h"
#include "core/parameters/text.h"

namespace slamscope {

Log read_array_log(Arrays arrays, const LogFiles& files, const Progress& progress) {
  if (is_woods(arrays)) return read_woods(arrays);
  if (is_corke(arrays)) return read_corke(arrays, files, progress);
  if (is_plaza(arrays)) return read_plaza(arrays);
  if (is_ntnu(arrays)) return read_ntnu(arrays);
  if (is_victoria_park_mat(arrays)) return read_victoria_park_mat(std::move(arrays), files, progress);
  std::vector<std::string> names;
  for (const auto& entry : arrays.variables) {
    if (names.size() < 12) names.push_back(in_quotes(entry.first));
  }
  throw InputError(
      arrays.file + ": its variables (" + join(names, ", ") +
      ") are not those of a Woods, Robotics Toolbox, NTNU, Plaza or Victoria Park log; save your own "
      "log as a table");
}

}  // namespace slamscope
